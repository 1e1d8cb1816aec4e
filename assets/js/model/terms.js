/** Which method a switch of one term leads to. */

import { configuration } from "./state.js";

/**
 * Of the methods that have the term the other way, it is the one that shares most terms with the present one.
 * So the correction comes and goes with both others, and the last term gives way to another.
 * @param {string} method @param {string} term @returns {string}
 */
export function methodAfter(method, term) {
  const present = configuration.methods[method].terms;
  /** @param {string[]} terms @returns {number} */
  const changes = (terms) =>
    new Set([...terms, ...present]).size - terms.filter((each) => present.includes(each)).length;
  const others = Object.entries(configuration.methods).filter(
    ([, { terms }]) => terms.length && terms.includes(term) !== present.includes(term),
  );
  return others.sort(([, a], [, b]) => changes(a.terms) - changes(b.terms))[0][0];
}
