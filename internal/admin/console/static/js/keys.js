// Keyboard shortcuts, and the list of them.
import { focusLadder } from "./depth.js";
import { edit, find, input, make, onClick, part } from "./dom.js";
import { cancelPicked, focusOrders, replacePicked } from "./orders.js";
import { moveStep, nextDifference } from "./playground.js";
import { stepSymbol } from "./quote.js";
import { tabs } from "./tabs.js";
import { prepare } from "./ticket.js";

const views = tabs(["trade", "activity", "playground"]);
const side = tabs(["ticket", "controls"]);
const showHelp = () => find("help", HTMLDialogElement).showModal();

/** @param {() => void} action */
const trading = (action) => () => {
  views.show("trade");
  action();
};

/** @param {() => void} action */
const playing = (action) => () => views.current() === "playground" && action();

/** @param {string} way */
const order = (way) => trading(() => {
  prepare({ side: way });
  edit(input("qty"));
});

/** @param {string} id */
const control = (id) => trading(() => {
  side.show("controls");
  part(id).focus();
});

/** @type {[string, Record<string, (() => unknown) | null>][]} A key without an action belongs to whatever has the focus. */
const shortcuts = [
  ["Trade, Activity, Playground", { 1: () => views.show("trade"), 2: () => views.show("activity"), 3: () => views.show("playground") }],
  ["Type a symbol", { "/": trading(() => edit(input("symbol"))) }],
  ["Previous or next symbol", { "[": () => stepSymbol(-1), "]": () => stepSymbol(1) }],
  ["Buy or sell: go to the ticket, where Enter sends", { b: order("buy"), s: order("sell") }],
  ["Ladder: the picked price goes into the ticket", { l: trading(focusLadder) }],
  ["My orders, or all members'", { o: trading(() => focusOrders("mine")), a: trading(() => focusOrders("all")) }],
  ["Pick a price, an order or a step", { "↑": null, "↓": null }],
  ["Replace or cancel the picked order", { r: replacePicked, x: cancelPicked }],
  ["Find an order's story", { f: trading(() => edit(input("find-id"))) }],
  ["Controls, or their command line", { c: control("halt"), ":": control("command") }],
  ["Playground: previous or next step", { p: playing(() => moveStep(-1)), n: playing(() => moveStep(1)) }],
  ["Playground: next difference", { d: playing(nextDifference) }],
  ["Leave a field, or close a dialog", { Esc: null }],
  ["This list", { "?": showHelp }],
];
const actions = new Map(shortcuts.flatMap(([, keys]) => Object.entries(keys)));

for (const [meaning, keys] of shortcuts) {
  part("shortcuts").append(make("dt", "", ...Object.keys(keys).map((key) => make("kbd", "", key))), make("dd", "", meaning));
}

onClick("show-help", showHelp);

document.addEventListener("keydown", (event) => {
  const chord = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  if (chord || document.querySelector("dialog[open]")) return;
  const { target } = event;
  if (target instanceof HTMLElement && target.matches("input:not([type=checkbox], [type=radio]), select, textarea")) {
    if (event.key === "Escape") target.blur();
    return;
  }
  const action = actions.get(event.key.toLowerCase());
  if (!action) return;
  event.preventDefault();
  action();
});
