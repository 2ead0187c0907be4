// What the panels share.

/** @template Value */
class Signal {
  /** @type {((value: Value) => unknown)[]} */
  #watchers = [];

  /** @param {Value} value */
  constructor(value) {
    this.value = value;
  }

  /** @param {Value} value */
  set(value) {
    this.value = value;
    for (const watcher of this.#watchers) watcher(value);
  }

  /** @param {(value: Value) => unknown} watcher */
  watch(watcher) {
    this.#watchers.push(watcher);
  }
}

/** The symbol on show. */
export const symbol = new Signal("");

/** The stream's latest frame. */
export const frame = new Signal(/** @type {Frame | null} */ (null));

/** The symbol's recent trades, oldest first; null until the stream has answered. */
export const trades = new Signal(/** @type {Trade[] | null} */ (null));

export const status = new Signal(/** @type {Status | null} */ (null));
export const away = new Signal(/** @type {Away} */ ({}));

/** The OrderID whose story is on show. */
export const followed = new Signal("");

/** Set when what is polled may be out of date: each second, and after each command. */
export const stale = new Signal(null);
