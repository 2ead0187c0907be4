// Picking a table's rows by mouse or keyboard. The focus stays on the table's frame, so rows may come and go under it.

export class Cursor {
  /** The data-key of the picked row. */
  key = "";
  #frame;
  /** Where the picked row last stood, to go on from if it has gone. */
  #index = -1;

  /**
   * @param {HTMLElement} frame
   * @param {string} label
   * @param {(key: string) => void} moved
   * @param {(key: string) => void} [chosen] by a click or Enter
   */
  constructor(frame, label, moved, chosen) {
    this.#frame = frame;
    this.moved = moved;
    Object.assign(frame, { tabIndex: 0, role: "grid", ariaLabel: label });
    frame.classList.add("pickable");
    frame.addEventListener("click", ({ target }) => {
      const key = target instanceof Element && target.closest("tr")?.dataset.key;
      if (!key) return;
      frame.focus();
      this.pick(key);
      chosen?.(key);
    });
    frame.addEventListener("keydown", (event) => {
      const by = { ArrowUp: -1, ArrowDown: 1, Home: -Infinity, End: Infinity }[event.key];
      if (by) this.move(by);
      else if (event.key === "Enter" && this.key) chosen?.(this.key);
      else return;
      event.preventDefault();
    });
  }

  #rows() {
    return [...this.#frame.querySelectorAll("tr")].filter((row) => row.dataset.key);
  }

  /** @param {number} by rows */
  move(by) {
    const rows = this.#rows();
    const gone = rows[this.#index]?.dataset.key !== this.key;
    const at = gone && by > 0 ? Math.max(-1, this.#index - 1) : this.#index;
    const key = rows[Math.max(0, Math.min(rows.length - 1, at + by))]?.dataset.key;
    if (key) this.pick(key);
  }

  /** @param {string} key */
  pick(key) {
    this.key = key;
    this.mark()?.scrollIntoView({ block: "nearest" });
    this.moved(key);
  }

  /** Marks the picked row, which must be done again whenever the rows change. */
  mark() {
    for (const row of this.#frame.querySelectorAll("tr[aria-selected]")) row.ariaSelected = null;
    const rows = this.#rows();
    const picked = rows.find((row) => row.dataset.key === this.key);
    if (picked) this.#index = rows.indexOf(picked);
    this.#frame.querySelector("tr[id]")?.removeAttribute("id");
    if (picked) Object.assign(picked, { ariaSelected: "true", id: `${this.#frame.id}-cursor` });
    this.#frame.setAttribute("aria-activedescendant", picked?.id ?? "");
    return picked;
  }
}
