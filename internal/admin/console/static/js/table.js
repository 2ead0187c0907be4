// A table that is updated in place, so that a click or a selection outlasts new data.
import { make, setText } from "./dom.js";

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => string} text
 * @property {string} [kind] the class of the whole column: number, or fill for the one that takes the spare width
 * @property {(row: Row) => string} [tone] the class of one cell
 * @property {(row: Row) => unknown} [press] makes the text a button
 */

/** @template Row */
export class Table {
  #body = make("tbody");
  #note = make("p", "empty", "Loading…");
  #columns;
  #keyOf;

  /** @type {Map<string, {row: Row, element: HTMLTableRowElement}>} */
  #shown = new Map();

  /**
   * @param {HTMLElement} frame
   * @param {(row: Row, index: number) => string} keyOf
   * @param {Column<Row>[]} columns
   */
  constructor(frame, keyOf, columns) {
    this.#columns = columns;
    this.#keyOf = keyOf;
    const titles = make("tr", "", ...columns.map((column) => make("th", column.kind, column.title)));
    frame.append(make("table", "", make("thead", "", titles), this.#body), this.#note);
  }

  /** @param {string} key */
  row(key) {
    return this.#shown.get(key)?.row;
  }

  /**
   * @param {Row[]} rows
   * @param {string} [otherwise] what to say if there are none
   */
  show(rows, otherwise = "") {
    const before = this.#shown;
    this.#shown = new Map();
    rows.forEach((row, index) => {
      const key = this.#keyOf(row, index);
      this.#shown.set(key, { row, element: before.get(key)?.element ?? this.#newRow(key) });
    });
    for (const [key, { element }] of before) if (!this.#shown.has(key)) element.remove();
    let next = this.#body.firstElementChild;
    for (const { row, element } of this.#shown.values()) {
      if (element === next) next = next.nextElementSibling;
      else this.#body.insertBefore(element, next);
      this.#write(element, row);
    }
    this.#note.hidden = rows.length > 0;
    setText(this.#note, otherwise);
  }

  /** @param {string} key */
  #newRow(key) {
    const cells = this.#columns.map(({ press }) => {
      if (!press) return make("td");
      const button = make("button");
      button.tabIndex = -1; // each has a key of its own, and Tab should not have to pass every row
      button.addEventListener("click", () => {
        const row = this.row(key);
        if (row) press(row);
      });
      return make("td", "", button);
    });
    const element = make("tr", "", ...cells);
    element.dataset.key = key;
    return element;
  }

  /**
   * @param {HTMLTableRowElement} element
   * @param {Row} row
   */
  #write(element, row) {
    this.#columns.forEach((column, i) => {
      const cell = element.cells[i];
      const text = column.text(row);
      const button = cell.querySelector("button");
      setText(button ?? cell, text);
      if (button) button.hidden = !text;
      if (column.kind === "fill") cell.title = text;
      cell.className = `${column.kind ?? ""} ${column.tone?.(row) ?? ""}`;
    });
  }
}
