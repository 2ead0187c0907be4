// The price chart: the last price and the volume of each slice of time.
import { fill, part } from "./dom.js";
import { clock, count } from "./format.js";
import { latest, plot, themed } from "./plot.js";
import { trades } from "./state.js";

const slices = 120;

/** @param {number} price */
const label = (price) => price.toFixed(4).replace(/0{1,2}$/, "");

/** @type {uPlot.Range.Function} Leaves the bottom of the chart to the volume. */
const priceRange = (_, low, high) => {
  const span = Math.max(high - low, high < 1 ? 0.0007 : 0.07);
  return [(low + high) / 2 - 0.95 * span, (low + high) / 2 + 0.6 * span];
};

const chart = plot(part("chart"), [
  { scale: "volume", fill: themed("edge"), width: 0, paths: uPlot.paths.bars?.({ size: [0.7, 8] }), points: { show: false } },
  { stroke: themed("accent"), width: 1.5, paths: uPlot.paths.stepped?.({ align: 1 }), points: { size: 5, space: 24, fill: themed("accent") } },
], label, {
  scales: {
    x: latest(20),
    y: { range: priceRange },
    volume: { range: (_, __, most) => [0, 6 * most] },
  },
  hooks: { setCursor: [showReading] },
});

/** @param {uPlot} plotted */
function showReading({ cursor: { idx }, data }) {
  const [time, volume, price] = typeof idx === "number" ? data.map((series) => series[idx]) : [];
  fill({ "chart-reading": time && volume && price ? `${clock(1000 * time).slice(0, 8)} · ${label(price)} · ${count(volume)}` : "" });
}

/**
 * @param {Trade[]} all
 * @returns {uPlot.AlignedData}
 */
function slice(all) {
  const seconds = all.map((trade) => Date.parse(trade.time) / 1000);
  // A power of two, so that the slices stay put as trades arrive.
  const width = 2 ** Math.ceil(Math.log2(Math.max(0.25, (Math.max(...seconds) - Math.min(...seconds)) / slices)));
  /** @type {Map<number, {time: number, volume: number, price: number}>} */
  const sums = new Map();
  all.forEach((trade, i) => {
    const time = Math.floor(seconds[i] / width) * width;
    sums.set(time, { time, volume: (sums.get(time)?.volume ?? 0) + trade.qty, price: Number(trade.price) });
  });
  const points = [...sums.values()].toSorted((a, b) => a.time - b.time);
  return [points.map((point) => point.time), points.map((point) => point.volume), points.map((point) => point.price)];
}

trades.watch((all) => {
  part("chart-empty").hidden = Boolean(all?.length);
  fill({ "chart-empty": all ? "The chart starts with the first trade." : "Loading…" });
  if (all?.length) chart.setData(slice(all));
});
