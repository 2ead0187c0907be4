// Open orders: the user's own in every symbol, or all members' in this one.
import { get, poll } from "./api.js";
import { send } from "./commands.js";
import { Cursor } from "./cursor.js";
import { fill, part } from "./dom.js";
import { count, none, sideClass } from "./format.js";
import { openReplace } from "./replace.js";
import { followed, symbol } from "./state.js";
import { Table } from "./table.js";
import { tabs } from "./tabs.js";

/** The sessions that the API's orders belong to. */
const me = ["#API/MAIN", "#API/EACH"];
const limit = "200";
const panel = part("orders");
const scope = tabs(["mine", "all"]);

/** @param {Order} order */
const isMine = (order) => me.includes(order.member);

/** @param {Order} order */
const cancel = (order) => send({ cmd: "cancel", id: order.cl_ord_id });

/** @type {Table<Order>} */
const table = new Table(panel, (order) => order.order_id, [
  { title: "ClOrdID", text: (order) => order.cl_ord_id, tone: () => "figure" },
  { title: "Member", kind: "member", text: (order) => order.member, tone: () => "dim" },
  { title: "Symbol", kind: "symbol", text: (order) => order.symbol },
  { title: "Side", text: (order) => order.side, tone: (order) => sideClass(order.side) },
  { title: "Open", kind: "number", text: (order) => count(order.open) },
  { title: "Limit", kind: "number", text: (order) => order.limit ?? "market" },
  { title: "Ranked", kind: "number spare", text: (order) => order.ranked ?? (order.held ? "held" : none) },
  { title: "Shown", kind: "number spare", text: (order) => order.shown ?? none },
  { title: "Terms", kind: "fill", text: (order) => order.terms ?? "", tone: () => "dim" },
  { title: "", text: (order) => (isMine(order) ? "Replace" : ""), press: openReplace },
  { title: "", text: (order) => (isMine(order) ? "Cancel" : ""), press: cancel },
]);
const cursor = new Cursor(panel, "Open orders", (id) => followed.set(id));

/** @param {(order: Order) => unknown} action */
function withPicked(action) {
  const order = table.row(cursor.key);
  if (order && isMine(order) && document.activeElement === panel) action(order);
}

export const cancelPicked = () => withPicked(cancel);
export const replacePicked = () => withPicked(openReplace);

/** @param {"mine" | "all"} whose */
export function focusOrders(whose) {
  scope.show(whose);
  panel.focus();
}

poll(panel, async () => {
  const mine = scope.current() === "mine";
  /** @type {OrderList[]} */
  const lists = await Promise.all(mine ? me.map((member) => get("orders", { member, limit })) : [get("orders", { symbol: symbol.value, limit })]);
  const orders = lists.flatMap((list) => list.orders);
  const truncated = lists.some((list) => list.truncated);
  panel.dataset.scope = mine ? "mine" : "all";
  table.show(orders, mine ? "You have no open orders. Press B to buy, or S to sell." : `No member has an open order in ${symbol.value}.`);
  cursor.mark();
  fill({ "orders-count": `${truncated ? "the first " : ""}${orders.length} open in ${mine ? "all symbols" : symbol.value}` });
}, (refusal) => table.show([], refusal));

followed.watch((id) => {
  cursor.key = id;
  cursor.mark();
});
