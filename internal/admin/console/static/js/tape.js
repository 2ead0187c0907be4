// The tape: the symbol's latest trades, newest first.
import { part } from "./dom.js";
import { aligned, clock, count, decimals, sideClass } from "./format.js";
import { status, trades } from "./state.js";
import { Table } from "./table.js";

const length = 100;
let places = 0;

/** @param {Trade} trade */
const tone = (trade) => (trade.taker_side ? sideClass(trade.taker_side) : "");

/** @param {Trade} trade */
const arrow = (trade) => ({ buy: "▲", sell: "▼", "": "" })[tone(trade)];

/** @type {Table<Trade>} */
const table = new Table(part("tape"), (_, index) => String(index), [
  { title: "Time", text: (trade) => clock(trade.time), tone: () => "dim figure" },
  { title: "Price", kind: "number", text: (trade) => `${arrow(trade)} ${aligned(trade.price, places)}`, tone },
  { title: "Size", kind: "number", text: (trade) => count(trade.qty) },
  { title: "At", text: (trade) => trade.venue ?? status.value?.venue ?? "", tone: (trade) => (trade.venue ? "caution" : "dim") },
]);

trades.watch((all) => {
  const latest = (all ?? []).slice(-length).toReversed();
  places = Math.max(0, ...latest.map((trade) => decimals(trade.price)));
  table.show(latest, all ? "No trades yet." : "Loading…");
});
