// The order ticket. It composes a script line, shows it, and sends that very line.
import { send } from "./commands.js";
import { fill, find, input, make, onClick, onSubmit, part } from "./dom.js";
import { sideClass } from "./format.js";
import { groups } from "./instructions.js";
import { symbol } from "./state.js";

/** @typedef {import("./instructions.js").Instruction} Instruction */

const form = find("ticket", HTMLFormElement);
const sides = /** @type {RadioNodeList} */ (form.elements.namedItem("side"));
const verbs = new Map([["buy", "Buy"], ["sell", "Sell"], ["short", "Short"], ["exempt", "Short exempt"]]);

/** @type {(() => string)[]} Each gives an instruction's word, or nothing. */
const readers = [];
let sending = false;

/** A ClOrdID that other tabs and earlier visits are unlikely to have open. */
export const freshName = () => `C${(Date.now() % 36 ** 5).toString(36).toUpperCase().padStart(5, "0")}`;

/** @param {Instruction} instruction */
function field({ word, label, choices, example }) {
  const control = choices ? make("select", "", ...choices.map((choice) => new Option(choice))) : make("input");
  control.name = word;
  if (control instanceof HTMLSelectElement) {
    readers.push(() => (control.selectedIndex ? `${word}=${control.value}` : ""));
  } else if (example) {
    // A # would turn the rest of the line into a comment, and a space would begin another instruction.
    Object.assign(control, { placeholder: example, pattern: String.raw`\s*[^\s#=]*(,\s*[^\s#=]+)*\s*`, title: "One value, without # or =" });
    readers.push(() => control.value.trim() && `${word}=${control.value.trim()}`);
  } else {
    control.type = "checkbox";
    readers.push(() => (control.checked ? word : ""));
    return make("label", "check", control, label);
  }
  return make("label", "", label, control);
}

function layOut() {
  readers.length = 0;
  part("instructions").replaceChildren(...groups.map(({ title, open, instructions }) => {
    const details = make("details", "", make("summary", "", title), make("div", "fields", ...instructions.map(field)));
    details.open = Boolean(open);
    return details;
  }));
}

/** Shows the line that the ticket now stands for, and returns it. */
function compose() {
  const [name, qty, price] = ["order-name", "qty", "price"].map((id) => input(id).value.trim() || "…");
  const line = [sides.value, name, qty, price, ...readers.map((read) => read()), `symbol=${symbol.value}`].filter(Boolean).join(" ");
  fill({ line, send: `${verbs.get(sides.value)} ${qty} ${symbol.value} at ${price}` });
  part("send").className = `primary ${sideClass(sides.value)}`;
  return line;
}

/** @param {{side?: string, price?: string}} terms */
export function prepare({ side, price }) {
  if (side) sides.value = side;
  if (price) input("price").value = price;
  part("show-ticket").click();
  compose();
}

onSubmit("ticket", async () => {
  if (sending) return;
  sending = true;
  if (await send(compose())) input("order-name").value = freshName();
  sending = false;
  compose();
});
onClick("plain", () => {
  layOut();
  compose();
});
form.addEventListener("input", compose);
form.addEventListener("invalid", ({ target }) => target instanceof Element && target.closest("details")?.setAttribute("open", ""), true);
symbol.watch(() => {
  input("price").value = ""; // one symbol's price is a costly mistake in another
  compose();
});

input("order-name").value = freshName();
layOut();
