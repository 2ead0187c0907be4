// The controls that steer the market. Each sends one script command.
import { send } from "./commands.js";
import { fill, find, make, onClick, onSubmit, part } from "./dom.js";
import { away, frame, status, symbol } from "./state.js";
import { connect } from "./stream.js";

/** @type {Map<string, HTMLInputElement>} */
const switches = new Map();

/** @param {Record<string, string | boolean>} command */
const steer = (command) => send({ ...command, symbol: symbol.value });

/**
 * One side of a quote, which is left out when it has no price.
 * @param {(name: string) => string} field
 * @param {string} side
 */
const quoted = (field, side) => (field(side) ? { [side]: `${field(side)}x${field(`${side}-size`)}` } : {});

/**
 * Aims a typed command at the symbol on show, if it takes one and names none.
 * @param {string} line
 */
function aimed(line) {
  const [command] = line.split("#");
  const takesSymbol = /^(buy|sell|short|exempt|book|quote|dark|auction|taking|bands|ssr|halt|resume|last)\b/i.test(command);
  return takesSymbol && !/\bsymbol\s*=/i.test(command) ? `${command.trim()} symbol=${symbol.value}` : line;
}

/** @param {string} venue */
function addSwitch(venue) {
  const box = Object.assign(make("input"), { type: "checkbox", name: venue });
  box.addEventListener("change", () => send({ cmd: "access", venue, state: box.checked ? "on" : "off" }));
  part("access").append(make("label", "check", box, venue));
  switches.set(venue, box);
  return box;
}

onClick("halt", () => steer({ cmd: frame.value?.book?.halted ? "resume" : "halt" }));
onClick("ssr", () => steer({ cmd: "ssr", state: frame.value?.book?.short_sale_test ? "off" : "on" }));
onSubmit("set-bands", (field) => steer({ cmd: "bands", low: field("low"), high: field("high") }));
onClick("bands-off", () => steer({ cmd: "bands", off: true }));
onSubmit("set-last", (field) => steer({ cmd: "last", price: field("price") }));
onSubmit("set-quote", (field) => steer({ cmd: "quote", venue: field("venue"), ...quoted(field, "bid"), ...quoted(field, "ask") }));
onSubmit("set-clock", (field) => send({ cmd: "time", time: field("time") }));
onSubmit("run-command", (field) => send(aimed(field("command"))));
onClick("reset", () => find("confirm", HTMLDialogElement).showModal());
onClick("confirm-reset", async () => (await send("reset")) && connect());

frame.watch((next) => fill({
  "controls-symbol": symbol.value,
  halt: next?.book?.halted ? "Resume" : "Halt",
  ssr: `${next?.book?.short_sale_test ? "Lift" : "Trip"} short sale breaker`,
}));

status.watch((now) => (part("reset").hidden = !now?.sandbox));

away.watch(({ venues = {} }) => {
  for (const [venue, { accessible }] of Object.entries(venues)) (switches.get(venue) ?? addSwitch(venue)).checked = accessible;
  for (const [venue, box] of switches) box.parentElement?.toggleAttribute("hidden", !(venue in venues));
});
