/** A check that the type checker can follow. */

/** Throws if a value that has to be there is not. @template T @param {T | null | undefined} value @returns {T} */
export function required(value) {
  if (value === null || value === undefined) throw new Error("The page has lost track of something: reload it.");
  return value;
}
