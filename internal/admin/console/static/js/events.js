// Events in words, each with its rule.
import { make } from "./dom.js";
import { clock } from "./format.js";

/**
 * A command's events cite their rule within the text, as `lowlat run` prints it. A story's give it apart.
 * @param {Happening} event
 */
function split({ text, rule, rule_title: title }) {
  const cited = title ? null : /^(.*) {2}\[([^[\]]+)\](?:\s+(.*))?$/s.exec(text);
  if (cited) return { words: [cited[1], cited[3]].filter(Boolean).join("\n"), rule: cited[2] };
  return { words: text, rule: [rule, title].filter(Boolean).join(" ") };
}

/**
 * @param {Happening[]} events
 * @param {{timed?: boolean, differs?: (event: Happening) => boolean}} [options]
 */
export function eventList(events, { timed, differs } = {}) {
  return make("ol", "events", ...events.map((event) => {
    const { words, rule } = split(event);
    const said = make("div", event.kind === "rejected" ? "rejected" : "", words, make("span", "rule", rule));
    const time = timed && event.time ? [make("time", "", clock(event.time))] : [];
    return make("li", differs?.(event) ? "differs" : "", ...time, said);
  }));
}
