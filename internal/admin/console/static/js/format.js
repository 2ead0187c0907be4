// Numbers and times as a trader reads them.

export const none = "–";
export const zone = "America/New_York";

const thousands = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const short = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const wall = new Intl.DateTimeFormat("en-GB", { timeZone: zone, hour: "2-digit", minute: "2-digit", second: "2-digit", fractionalSecondDigits: 3 });

/** @param {number} n */
export const count = (n) => thousands.format(n);

/** @param {number} n */
export const compact = (n) => short.format(n);

/** @param {string | number} time RFC 3339, or milliseconds */
export const clock = (time) => wall.format(new Date(time));

/** @param {number} ns */
export const duration = (ns) => (ns < 1e6 ? `${(ns / 1e3).toFixed(1)} µs` : `${(ns / 1e6).toFixed(1)} ms`);

/** @param {Quote | undefined} q */
export const quote = (q) => (q?.bid || q?.ask ? `${q.bid ?? none} × ${q.ask ?? none}` : none);

/** @param {string} side */
export const sideClass = (side) => (side === "buy" ? "buy" : "sell");

/** @param {string} price */
export const decimals = (price) => price.split(".")[1]?.length ?? 0;

/**
 * Pads with figure spaces, so that the points of a right-aligned column line up.
 * @param {string} price
 * @param {number} places
 */
export const aligned = (price, places) => price + "\u2007".repeat(Math.max(0, places - decimals(price)));

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));
