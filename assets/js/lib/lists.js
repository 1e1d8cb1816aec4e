/** Helpers for lists. Safari before 16 lacks the built-in with and toSpliced. */

/** @template T @param {T[]} list @param {number} place @param {T} item @returns {T[]} */
export const withItem = (list, place, item) => list.map((old, k) => (k === place ? item : old));

/** @template T @param {T[]} list @param {number} place @returns {T[]} */
export const withoutItem = (list, place) => list.filter((_, k) => k !== place);

/** The mean of vectors of one length. @param {ArrayLike<number>[]} vectors @returns {number[]} */
export const mean = (vectors) =>
  Array.from(vectors[0], (_, k) => vectors.reduce((sum, vector) => sum + vector[k], 0) / vectors.length);
