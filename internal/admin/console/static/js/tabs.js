// A row of tabs: the button #show-NAME shows the element #NAME, if there is one.
import { onClick, part } from "./dom.js";
import { stale } from "./state.js";

/**
 * @template {string} Name
 * @param {Name[]} names the first is on show at the start
 */
export function tabs(names) {
  let current = names[0];
  /** @param {Name} wanted */
  const show = (wanted) => {
    if (wanted === current) return;
    current = wanted;
    for (const name of names) {
      part(`show-${name}`).ariaPressed = String(name === wanted);
      document.getElementById(name)?.toggleAttribute("hidden", name !== wanted);
    }
    stale.set(null);
  };
  for (const name of names) onClick(`show-${name}`, () => show(name));
  return { show, current: () => current };
}
