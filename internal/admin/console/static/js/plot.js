// What the charts share: uPlot in the console's colours, sized to its panel.
import { clock } from "./format.js";

/** Ticks fall on round figures, from the smallest price step up. */
const steps = Array.from({ length: 18 }, (_, i) => [1, 2, 5].map((digit) => Number(`${digit}e${i - 4}`))).flat();
const theme = getComputedStyle(document.documentElement);

/** @param {string} name of a variable in base.css */
export const themed = (name) => theme.getPropertyValue(`--${name}`);

/**
 * A time axis that ends at the latest point.
 * @param {number} least seconds that it spans
 * @returns {uPlot.Scale}
 */
export const latest = (least) => ({
  range: ({ data: [times] }) => {
    const to = times[times.length - 1] ?? 0;
    const span = Math.max(least, to - (times[0] ?? to));
    return [to - 1.02 * span, to + 0.02 * span];
  },
});

/** @type {uPlot.Axis} */
const axis = { stroke: themed("dim"), font: `11px ${themed("mono")}`, grid: { stroke: themed("raised"), width: 1 }, ticks: { show: false } };

/**
 * @param {HTMLElement} frame
 * @param {uPlot.Series[]} series all but the first, which is the time in seconds
 * @param {(value: number) => string} label for the value axis
 * @param {Partial<uPlot.Options>} [more]
 */
export function plot(frame, series, label, more) {
  const chart = new uPlot({
    width: 0,
    height: 0,
    padding: [12, 0, 0, 28],
    legend: { show: false },
    cursor: { y: false, drag: { x: false } },
    series: [{}, ...series],
    axes: [
      { ...axis, size: 26, space: 84, values: (_, ticks) => ticks.map((second) => (Number.isInteger(second) ? clock(1000 * second).slice(0, 8) : "")) },
      { ...axis, side: 1, size: 62, space: 36, incrs: steps, values: (_, ticks) => ticks.map((tick) => (tick === null ? "" : label(tick))) },
    ],
    ...more,
  }, [[], ...series.map(() => [])], frame);
  new ResizeObserver(() => frame.clientWidth && chart.setSize({ width: frame.clientWidth, height: frame.clientHeight })).observe(frame);
  return chart;
}
