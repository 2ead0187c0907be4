// Throughput, latency and rejects: the figures at the foot of the page, and their charts.
import { fill, part } from "./dom.js";
import { compact, count, duration, none } from "./format.js";
import { latest, plot, themed } from "./plot.js";
import { frame } from "./state.js";
import { Table } from "./table.js";

const keptSeconds = 300;

/** @type {{time: number, messages: number, trades: number, p50: number | null, p99: number | null}[]} */
const samples = [];

/** @type {{time: number, stats: Stats} | undefined} */
let previous;

/**
 * @param {string} id
 * @param {(value: number) => string} label
 * @param {uPlot.Scale} y
 */
function pair(id, label, y) {
  const series = [{ stroke: themed("accent"), width: 1.5 }, { stroke: themed("caution"), width: 1.5, dash: [5, 3] }];
  return plot(part(id), series.map((line) => ({ ...line, points: { show: false } })), label, { scales: { x: latest(30), y } });
}

const throughput = pair("throughput", compact, { range: (_, __, most) => [0, 1.1 * (most || 1)] });
const latency = pair("latency", (ns) => duration(ns).replace(".0", ""), { distr: 3 }); // logarithmic, or p99 would flatten p50

/** @type {Table<[string, number]>} */
const rejects = new Table(part("rejects"), ([why]) => why, [
  { title: "Reason", kind: "fill", text: ([why]) => why.replaceAll("_", " ") },
  { title: "Count", kind: "number", text: ([, times]) => count(times) },
]);

/** @param {Stats} stats */
function sample(stats) {
  const time = Date.now() / 1000;
  previous ??= { time, stats };
  const { time: then, stats: earlier } = previous;
  if (time - then < 1) return;
  previous = { time, stats };
  /** @param {"messages" | "trades"} total which falls when the server starts again */
  const rate = (total) => Math.max(0, stats[total] - earlier[total]) / (time - then);
  /** @param {number} ns */
  const timed = (ns) => (stats.latency.count && ns) || null;
  samples.push({ time, messages: rate("messages"), trades: rate("trades"), p50: timed(stats.latency.p50_ns), p99: timed(stats.latency.p99_ns) });
  if (samples.length > keptSeconds) samples.shift();
  fill({ rate: count(rate("messages")) });
  draw();
}

function draw() {
  const times = samples.map((s) => s.time);
  throughput.setData([times, samples.map((s) => s.messages), samples.map((s) => s.trades)]);
  latency.setData([times, samples.map((s) => s.p50), samples.map((s) => s.p99)]);
  part("latency-empty").hidden = samples.some((s) => s.p50 !== null);
}

frame.watch((next) => {
  if (!next) return;
  const { stats } = next;
  sample(stats);
  fill({
    "trade-count": count(stats.trades),
    p50: stats.latency.count ? duration(stats.latency.p50_ns) : none,
    p99: stats.latency.count ? duration(stats.latency.p99_ns) : none,
    connections: count(stats.connections),
  });
  rejects.show(Object.entries(stats.rejects ?? {}).toSorted((a, b) => b[1] - a[1]), "Nothing has been rejected.");
});
