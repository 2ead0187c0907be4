// The live stream of one symbol. It is read with fetch, because EventSource cannot send a token.
import { Refusal, request } from "./api.js";
import { fill, part } from "./dom.js";
import { reason } from "./format.js";
import { frame, symbol, trades } from "./state.js";

const keptTrades = 5000;
const silenceMs = 15_000;
const longestRetryMs = 4000;

let current = new AbortController();
let retryTimer = 0;

/** Starts the stream anew, so that the tape is what the server now has. */
export function connect(retryMs = 250) {
  current.abort();
  clearTimeout(retryTimer);
  const attempt = (current = new AbortController());
  // A browser allows about six connections to a server, so a tab that nobody sees gives its own up.
  if (document.hidden) return;
  let heard = false;
  read(attempt, (next) => {
    take(next, !heard);
    heard = true;
  }).catch((error) => {
    if (attempt !== current) return;
    showLink(`${error instanceof Refusal ? `No data for ${symbol.value}` : "Disconnected"}: ${reason(error)}.`);
    retryTimer = setTimeout(() => connect(heard ? undefined : Math.min(2 * retryMs, longestRetryMs)), retryMs);
  });
}

/**
 * Passes on frames until the stream fails.
 * @param {AbortController} attempt
 * @param {(frame: Frame) => void} deliver
 */
async function read(attempt, deliver) {
  const response = await request(`stream?${new URLSearchParams({ symbol: symbol.value })}`, { signal: attempt.signal });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let partial = "";
  let deadline = performance.now() + silenceMs; // for a frame: keep-alives come even while matching is stuck
  for (;;) {
    const watchdog = setTimeout(() => attempt.abort(), deadline - performance.now());
    const chunk = await reader?.read().catch(() => undefined);
    clearTimeout(watchdog);
    if (!chunk?.value) throw new Error(attempt.signal.aborted ? "the exchange has gone quiet" : "the connection was lost");
    const lines = (partial + chunk.value).split("\n");
    partial = lines.pop() ?? "";
    for (const line of lines) {
      if (!line.startsWith("data:") || attempt !== current) continue;
      deadline = performance.now() + silenceMs;
      deliver(JSON.parse(line.slice("data:".length)));
    }
  }
}

/**
 * @param {Frame} next
 * @param {boolean} first it repeats the trades that an earlier stream brought
 */
function take(next, first) {
  const wasReset = !first && (next.book?.volume ?? 0) < (frame.value?.book?.volume ?? 0);
  const earlier = first || wasReset ? [] : (trades.value ?? []);
  showLink("");
  frame.set(next);
  if (first || wasReset || next.trades?.length) trades.set([...earlier, ...(next.trades ?? [])].slice(-keptTrades));
}

/** @param {string} fault empty while all is well */
function showLink(fault) {
  document.body.dataset.link = fault ? "down" : "live";
  part("banner").hidden = !fault;
  fill({ link: fault ? "Reconnecting" : "Live", banner: fault && `${fault} What you see is out of date. Trying again…` });
}

document.addEventListener("visibilitychange", () => symbol.value && connect());
symbol.watch(() => {
  frame.set(null);
  trades.set(null);
  connect();
});
