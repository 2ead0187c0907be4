// The live ladder's panel: picking a price, and the welcome that stands in for an empty book.
import { send } from "./commands.js";
import { Cursor } from "./cursor.js";
import { edit, fill, input, onClick, part } from "./dom.js";
import { Ladder } from "./ladder.js";
import { frame, status, symbol } from "./state.js";
import { freshName, prepare } from "./ticket.js";

const depth = 25;
const panel = part("ladder");
const ladder = new Ladder(panel, depth);
const cursor = new Cursor(panel, "Ladder", (price) => prepare({ price }), () => edit(input("price")));

/** A book with displayed, reserve and hidden orders, whose best offer is 10.02. */
const sample = [
  ["buy", "500 9.97"], ["buy", "800 9.98 floor=200"], ["buy", "300 9.99"], ["buy", "200 10.00 hidden"],
  ["sell", "300 10.02"], ["sell", "400 10.03"], ["sell", "600 10.04 hidden"], ["sell", "700 10.05"],
];

function centre() {
  panel.scrollTop = (panel.scrollHeight - panel.clientHeight) / 2;
}

/** Puts the cursor at the inside of the market. */
export function focusLadder() {
  const book = frame.value?.book;
  centre();
  panel.focus();
  cursor.key = book?.nbbo?.bid ?? book?.nbbo?.ask ?? "";
  cursor.mark();
}

frame.watch((next) => {
  const book = next?.book;
  ladder.show(book);
  cursor.mark();
  const bare = !book?.bids?.length && !book?.asks?.length && !book?.nbbo?.bid && !book?.nbbo?.ask;
  const boe = status.value?.services.BOE;
  const sandbox = Boolean(next && status.value?.sandbox);
  part("welcome").hidden = !bare;
  part("welcome-sample").hidden = part("seed").hidden = !sandbox || Boolean(book?.halted);
  fill({
    "welcome-title": next ? `No orders in ${symbol.value}` : "Loading…",
    "welcome-client": sandbox && boe ? `Or connect a BOE client to ${boe}, as user TEST with password test.` : "",
  });
});

onClick("seed", async () => {
  const name = freshName();
  const orders = sample.map(([side, terms], i) => `${side} ${name}.${i + 1} ${terms} symbol=${symbol.value}`);
  if (!(await send(orders.join("\n")))) return;
  prepare({ side: "buy", price: "10.02" });
  part("send").focus();
});

ladder.show(null);
symbol.watch(centre);
new ResizeObserver(centre).observe(panel);
