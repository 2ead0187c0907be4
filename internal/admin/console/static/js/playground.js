// The playground: a script played step by step, without and with an amendment.
import { get, poll, post } from "./api.js";
import { Cursor } from "./cursor.js";
import { fill, find, make, onClick, onSubmit, part } from "./dom.js";
import { eventList } from "./events.js";
import { reason } from "./format.js";
import { Ladder } from "./ladder.js";
import { Table } from "./table.js";

const form = find("play", HTMLFormElement);
const script = find("script", HTMLTextAreaElement);
const example = find("example", HTMLSelectElement);
const amendment = find("amendment", HTMLSelectElement);
const ladders = { with: new Ladder(part("with-ladder")), without: new Ladder(part("without-ladder")) };

/** @type {Example[] | undefined} */
let examples;

/** @type {Step[]} */
let steps = [];

/** What the user last typed, which outlasts a look at an example. */
let own = "quote NYSE bid=10.00x100 ask=10.04x100\nbuy B1 100 10.02\nsell S1 100 10.02\n";
let runs = 0;

/** @type {Table<Step>} */
const table = new Table(part("steps"), (_, index) => String(index), [
  { title: "Line", kind: "number", text: (step) => String(step.line), tone: () => "dim" },
  { title: "Command", kind: "fill", text: (step) => step.command, tone: () => "figure" },
  { title: "", text: (step) => (step.differs ? "≠ differs" : ""), tone: () => "caution" },
]);
const cursor = new Cursor(part("steps"), "Steps", (key) => showStep(Number(key)));

/**
 * @param {"with" | "without"} run
 * @param {Outcome | null | undefined} outcome
 * @param {Outcome | null | undefined} other the run to compare it with, if they differ
 */
function showRun(run, outcome, other) {
  /** @param {Happening} event */
  const differs = (event) => Boolean(other) && !other?.events?.some(({ text }) => text === event.text);
  const words = outcome?.events?.length ? eventList(outcome.events, { differs }) : make("p", "empty", outcome ? "This line touches no order." : "");
  part(`${run}-events`).replaceChildren(words);
  ladders[run].show(outcome?.book);
}

/** @param {number} index */
function showStep(index) {
  const step = steps.at(index);
  showRun("without", step?.without, step?.differs ? step.with : null);
  showRun("with", step?.with, step?.differs ? step.without : null);
  fill({ "step-count": step ? `${index + 1} of ${steps.length}` : "" });
}

/** @param {number} by */
export const moveStep = (by) => cursor.move(by);

export function nextDifference() {
  const differing = [...steps.keys()].filter((index) => steps[index].differs);
  const next = differing.find((index) => index > Number(cursor.key)) ?? differing.at(0);
  if (next !== undefined) cursor.pick(String(next));
}

async function play() {
  const run = ++runs;
  const name = amendment.value;
  /** @type {{steps: Step[], error?: string}} */
  const answer = await post("playground", JSON.stringify({ script: script.value, amendment: name || undefined }))
    .catch((error) => ({ steps: [], error: reason(error) }));
  if (run !== runs) return;
  steps = answer.steps;
  table.show(steps, answer.error ? "The script did not run." : "The script has no commands.");
  part("without").hidden = !name;
  find("step-differs", HTMLButtonElement).disabled = !steps.some((step) => step.differs);
  fill({ "play-error": answer.error ?? "", "without-title": `Without ${name}`, "with-title": name ? `With ${name}` : "Outcome" });
  cursor.pick("0");
}

function load() {
  const chosen = examples?.find(({ name }) => name === example.value);
  script.value = chosen?.script ?? own;
  if (chosen) amendment.value = chosen.amendment;
  return play();
}

poll(form, async () => {
  if (examples) return;
  const all = /** @type {Example[]} */ (await get("examples"));
  examples = all;
  example.append(...all.map(({ name, title }) => new Option(title, name)), new Option("Your own script", ""));
  amendment.append(...[...new Set(all.map((each) => each.amendment))].filter(Boolean).map((name) => new Option(name)), new Option("none", ""));
  await load();
}, (refusal) => table.show([], refusal));

onSubmit("play", play);
example.addEventListener("change", load);
amendment.addEventListener("change", play);
script.addEventListener("input", () => {
  own = script.value;
  example.value = "";
});
script.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && form.requestSubmit());
onClick("step-back", () => moveStep(-1));
onClick("step-on", () => moveStep(1));
onClick("step-differs", nextDifference);
