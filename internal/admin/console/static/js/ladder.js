// A book drawn as a ladder: ranked prices fall down the middle, with each kind of interest in its own column.
import { make, setText } from "./dom.js";
import { aligned, compact, count, decimals } from "./format.js";

/** @typedef {{price: string, buy?: Level, sell?: Level}} Rung */

/** From the price outwards. */
const kinds = /** @type {const} */ (["displayed", "hidden", "slid"]);
const titles = { displayed: "Displayed", hidden: "Hidden", slid: "Slid", mark: "", price: "Price" };
const columns = /** @type {const} */ (["mark", ...kinds.toReversed(), "price", ...kinds, "mark"]);
const priceColumn = columns.indexOf("price");

export class Ladder {
  #body = make("tbody");
  #depth;

  /**
   * @param {HTMLElement} frame
   * @param {number} [depth] rows on each side of the spread, which then stays in one place
   */
  constructor(frame, depth) {
    this.#depth = depth;
    const sides = make("tr", "", heading("buy", "BIDS"), make("th"), heading("sell", "OFFERS"));
    const names = make("tr", "", ...columns.map((column) => make("th", column, titles[column])));
    const widths = make("colgroup", "", ...columns.map((column) => make("col", column)));
    frame.append(make("table", "ladder", widths, make("thead", "", sides, names), this.#body));
  }

  /** @param {Book | null | undefined} book */
  show(book) {
    const rungs = book ? rungsOf(book) : [];
    const spread = book ? rungsAbove(rungs, book) : 0;
    const first = this.#depth ? spread - this.#depth : 0;
    const length = this.#depth ? 2 * this.#depth : rungs.length;
    const levels = [...(book?.bids ?? []), ...(book?.asks ?? [])];
    const largest = Math.max(1, ...levels.flatMap((level) => [level.displayed, level.hidden]));
    const places = Math.max(0, ...rungs.map((rung) => decimals(rung.price)));
    while (this.#body.rows.length > length) this.#body.deleteRow(-1);
    for (let i = 0; i < length; i++) {
      const row = this.#body.rows[i] ?? this.#body.appendChild(make("tr", "", ...columns.map(() => make("td"))));
      const rung = rungs[first + i] ?? { price: "" };
      row.dataset.key = rung.price;
      row.classList.toggle("inside", first + i === spread);
      row.classList.toggle("band", same(rung.price, book?.bands?.low) || same(rung.price, book?.bands?.high));
      writePrice(row.cells[priceColumn], rung.price, places, book?.nbbo);
      writeSide(row, "buy", rung.buy, largest, marks(rung.price, { NBB: book?.nbbo?.bid, AWAY: book?.away?.bid, BAND: book?.bands?.low }));
      writeSide(row, "sell", rung.sell, largest, marks(rung.price, { NBO: book?.nbbo?.ask, AWAY: book?.away?.ask, BAND: book?.bands?.high }));
    }
  }
}

/**
 * @param {string} side
 * @param {string} text
 */
function heading(side, text) {
  return Object.assign(make("th", side, text), { colSpan: priceColumn });
}

/**
 * @param {Price} a
 * @param {Price} b
 */
function same(a, b) {
  return Boolean(a && b) && Number(a) === Number(b);
}

/**
 * Every price that has interest or a mark, highest first.
 * @param {Book} book
 */
function rungsOf(book) {
  /** @type {Map<number, Rung>} */
  const rungs = new Map();
  /** @param {Rung} rung */
  const add = (rung) => rungs.set(Number(rung.price), { ...rungs.get(Number(rung.price)), ...rung });
  for (const price of [book.nbbo?.bid, book.nbbo?.ask, book.away?.bid, book.away?.ask, book.bands?.low, book.bands?.high]) {
    if (price) add({ price });
  }
  for (const buy of book.bids ?? []) add({ price: buy.price, buy });
  for (const sell of book.asks ?? []) add({ price: sell.price, sell });
  return [...rungs.values()].toSorted((a, b) => Number(b.price) - Number(a.price));
}

/**
 * How many rungs lie above the best bid, displayed or not.
 * @param {Rung[]} rungs
 * @param {Book} book
 */
function rungsAbove(rungs, book) {
  const bid = Math.max(...[book.bids?.[0]?.price, book.nbbo?.bid, book.bands?.low].map((price) => Number(price ?? 0)));
  return rungs.filter((rung) => Number(rung.price) > bid).length;
}

/**
 * @param {string} price
 * @param {Record<string, Price>} prices by the name of their mark
 */
function marks(price, prices) {
  return Object.keys(prices).filter((name) => same(price, prices[name])).join(" ");
}

/**
 * @param {HTMLElement} cell
 * @param {string} price
 * @param {number} places
 * @param {Quote | undefined} nbbo
 */
function writePrice(cell, price, places, nbbo) {
  setText(cell, price && aligned(price, places));
  cell.className = "price";
  cell.classList.toggle("buy", same(price, nbbo?.bid));
  cell.classList.toggle("sell", same(price, nbbo?.ask));
}

/**
 * @param {HTMLTableRowElement} row
 * @param {"buy" | "sell"} side
 * @param {Level | undefined} level
 * @param {number} largest the size that fills a cell
 * @param {string} mark
 */
function writeSide(row, side, level, largest, mark) {
  /** @param {number} steps */
  const outwards = (steps) => row.cells[priceColumn + (side === "buy" ? -steps : steps)];
  kinds.forEach((kind, i) => {
    const cell = outwards(i + 1);
    const shares = level?.[kind] ?? 0;
    cell.className = `${side} ${kind}`;
    cell.title = level && shares ? `${level.partial ? "at least " : ""}${count(shares)} ${kind}; orders at this price: ${level.orders}` : "";
    cell.style.setProperty("--share", `${Math.ceil((100 * shares) / largest)}%`);
    setText(cell, shares ? (shares < 10_000 ? count : compact)(shares) + (level?.partial ? "+" : "") : "");
  });
  const edge = outwards(priceColumn);
  edge.className = `${side} mark`;
  setText(edge, mark);
}
