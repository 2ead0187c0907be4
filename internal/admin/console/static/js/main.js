// Starts the console. Each panel sets itself up when it is imported.
import "./chart.js";
import "./controls.js";
import "./keys.js";
import "./load.js";
import "./members.js";
import "./story.js";
import "./tape.js";
import { get, poll } from "./api.js";
import { fill } from "./dom.js";
import { count } from "./format.js";
import { stale, status, symbol } from "./state.js";

const pollMs = 1000;

/** The symbol in the address, or else the one that has traded most. */
async function firstSymbol() {
  const asked = new URLSearchParams(location.search).get("symbol");
  if (asked) return asked.toUpperCase();
  /** @type {{symbol: string, volume: number}[]} */
  const listed = await get("symbols").catch(() => []);
  return listed.toSorted((a, b) => b.volume - a.volume).at(0)?.symbol ?? "XYZ";
}

poll(document.body, async () => status.set(await get("status")));

status.watch((now) => now && fill({
  identity: [`${now.venue} rules`, now.sandbox && "sandbox", now.clock && `clock set: ${now.clock}`].filter(Boolean).join(" · "),
  "open-orders": count(now.open_orders),
  services: Object.entries(now.services).map((service) => service.join(" ")).join(" · "),
}));

symbol.watch(() => stale.set(null));
symbol.set(await firstSymbol());
setInterval(() => stale.set(null), pollMs);
