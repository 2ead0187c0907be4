// The dialog that replaces one of the user's orders.
import { send } from "./commands.js";
import { fill, find, onClick, onSubmit } from "./dom.js";

const dialog = find("replace", HTMLDialogElement);
const form = find("replace-form", HTMLFormElement);

let id = "";

/** @type {Record<string, string>} */
let before = {};

/** @param {Order} order */
export function openReplace(order) {
  id = order.cl_ord_id;
  before = { price: order.limit ?? "market", qty: String(order.qty), side: order.side, floor: "", stop: "" };
  for (const [name, value] of Object.entries(before)) Object.assign(form.elements.namedItem(name) ?? {}, { value });
  fill({ "replace-title": `Replace ${id} in ${order.symbol}` });
  dialog.showModal();
  form.querySelector("input")?.select();
}

onSubmit("replace-form", (field) => {
  const changes = Object.keys(before).filter((name) => field(name) && field(name) !== before[name]);
  if (changes.length) send({ cmd: "replace", id, ...Object.fromEntries(changes.map((name) => [name, field(name)])) });
});
onClick("replace-close", () => dialog.close());
