// Sending script commands to the live exchange, and showing what came of them.
import { post } from "./api.js";
import { make, part } from "./dom.js";
import { eventList } from "./events.js";
import { reason } from "./format.js";
import { followed, stale } from "./state.js";

/** @param {Result} result */
function describe({ command, ok, events, error }) {
  const said = events?.some((event) => event.kind === "rejected");
  const verdict = ok ? make("p", "dim", events?.length ? "" : "Done.") : make("p", "error", said ? "" : (error ?? "Refused."));
  return make("div", "", make("code", "dim", command), eventList(events ?? []), verdict);
}

/**
 * Resolves to whether every command was carried out.
 * @param {string | Record<string, string | boolean>} script text, or one command as JSON, in which no value can be misread as another word
 */
export async function send(script) {
  const outcome = part("outcome");
  try {
    /** @type {{results: Result[]}} */
    const { results } = await post("commands", typeof script === "string" ? script : JSON.stringify(script));
    outcome.replaceChildren(...results.map(describe));
    const order = results.findLast((result) => result.order_id)?.order_id;
    if (order) followed.set(order);
    return results.every((result) => result.ok);
  } catch (error) {
    outcome.replaceChildren(make("p", "error", reason(error)));
    return false;
  } finally {
    outcome.scrollTop = 0;
    stale.set(null);
  }
}
