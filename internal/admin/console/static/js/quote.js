// The strip above the ladder: the symbol picker and that symbol's state.
import { fill, input, onClick, onSubmit, part } from "./dom.js";
import { count, none, quote } from "./format.js";
import { frame, symbol } from "./state.js";

const picker = input("symbol");

/** @type {string[]} */
let listed = [];

/** @param {string} name */
function choose(name) {
  const wanted = name.trim().toUpperCase();
  if (wanted && wanted !== symbol.value) symbol.set(wanted);
}

/** @param {1 | -1} by */
export function stepSymbol(by) {
  choose(listed.at((listed.indexOf(symbol.value) + by) % listed.length) ?? "");
}

/** @param {Quote} nbbo */
function condition({ bid, ask }) {
  if (!bid || !ask || Number(bid) < Number(ask)) return "";
  return bid === ask ? "locked" : "crossed";
}

/** @param {string[]} names */
function list(names) {
  if (names.join() === listed.join()) return;
  listed = names;
  part("symbols").replaceChildren(...names.map((name) => new Option(name)));
}

symbol.watch((name) => {
  picker.value = "";
  picker.placeholder = name; // an empty field lets the browser offer every symbol
  document.title = `${name} · lowlat`;
  history.replaceState(null, "", `?${new URLSearchParams({ symbol: name })}`);
});

frame.watch((next) => {
  const book = next?.book;
  if (next) list(next.symbols ?? []);
  fill({
    last: book?.last ?? none,
    nbbo: quote(book?.nbbo),
    "nbbo-state": condition(book?.nbbo ?? {}),
    away: quote(book?.away),
    bands: book?.bands?.low ? `${book.bands.low} – ${book.bands.high}` : none,
    volume: book ? count(book.volume) : none,
  });
  part("halted").hidden = !book?.halted;
  part("restricted").hidden = !book?.short_sale_test;
});

onSubmit("picker", () => {
  choose(picker.value);
  picker.blur();
});
picker.addEventListener("change", () => picker.validity.valid && choose(picker.value));
picker.addEventListener("blur", () => (picker.value = ""));
onClick("symbol-previous", () => stepSymbol(-1));
onClick("symbol-next", () => stepSymbol(1));
