// One order's story: each step with its rule, and the children that it sent to other venues.
import { get, poll } from "./api.js";
import { input, make, onSubmit, part } from "./dom.js";
import { eventList } from "./events.js";
import { count, none, reason, sideClass } from "./format.js";
import { followed, stale } from "./state.js";
import { Table } from "./table.js";

const panel = part("story");

/** The story on show, as JSON: an unchanged one is not drawn again. */
let drawn = "";
let ended = false;

/** @param {string} text */
function say(text) {
  drawn = "";
  ended = true;
  panel.replaceChildren(make("p", "empty", text));
}

/** @param {Child[]} children */
function drawChildren(children) {
  /** @type {Table<Child>} */
  const table = new Table(panel, (child) => String(child.id), [
    { title: "Child", text: (child) => String(child.id), tone: () => "dim figure" },
    { title: "Venue", text: (child) => child.venue },
    { title: "Sent", kind: "number", text: (child) => count(child.qty) },
    { title: "Price", kind: "number", text: (child) => child.price ?? none },
    { title: "Filled", kind: "number", text: (child) => count(child.filled) },
    { title: "State", text: (child) => child.state },
  ]);
  table.show(children);
}

/** @param {Story} story */
function draw({ order, state, story, children, complete, note }) {
  const terms = `${order.side} ${count(order.qty)} ${order.symbol} at ${order.limit ?? "market"}`;
  const title = make("span", "", `${order.cl_ord_id} `, make("span", sideClass(order.side), terms));
  panel.replaceChildren(
    make("h3", "", title, make("span", "badge dim", state)),
    make("p", "dim", [order.member, `OrderID ${order.order_id}`, order.terms].filter(Boolean).join(" · ")),
    ...(complete ? [] : [make("p", "caution", note ?? "Some steps are no longer kept.")]),
  );
  if (children?.length) drawChildren(children);
  panel.append(eventList(story ?? [], { timed: true }));
}

poll(panel, async () => {
  const id = followed.value;
  if (!id || ended) return;
  /** @type {Story} */
  const story = await get(`orders/${encodeURIComponent(id)}`);
  if (id !== followed.value || JSON.stringify(story) === drawn) return;
  drawn = JSON.stringify(story);
  draw(story);
}, (refusal) => say(`No story for ${followed.value}: ${refusal}`));

followed.watch(() => {
  ended = false;
  stale.set(null);
});

onSubmit("find", async () => {
  const id = input("find-id").value.trim();
  try {
    /** @type {OrderList} */
    const { orders } = await get("orders", { cl_ord_id: id });
    followed.set(orders.at(0)?.order_id ?? id); // the newest
  } catch (error) {
    say(reason(error));
  }
});
