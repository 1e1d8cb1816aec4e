/** Numbers and names as the page writes them. */

/** @param {number} value @param {number} [digits] @returns {string} */
export const brief = (value, digits = 3) => String(Number(value.toPrecision(digits))).replace(/^-/, "−");

/** @param {number} share @returns {string} */
export const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** @param {number} count @param {string} noun @returns {string} */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} k @param {number} m @returns {string} */
export const parameterName = (k, m) =>
  k === m - 1 ? "ν" : `ω${String(k + 1).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[digit])}`;

/** @param {number} length @returns {number[]} */
export const range = (length) => Array.from({ length }, (_, k) => k);

/** @param {number} value @param {number} low @param {number} high @returns {number} */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** A typed number, with either decimal mark. @param {string} text @returns {number} NaN if it is none */
export function parseNumber(text) {
  const plain = text.trim().replace("−", "-");
  const ungrouped = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(plain) ? plain.replaceAll(",", "") : plain.replace(",", ".");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(ungrouped) ? Number(ungrouped) : Number.NaN;
}

/** A setting's value in words. @param {Setting} about @param {any} value @returns {string} */
export const spell = ({ choices, zero }, value) =>
  choices?.[value] ?? { true: "on", false: "off", 0: zero }[value] ?? String(value);

/** @param {string} text @param {number} most letters @returns {string} */
export function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, Math.floor(most) - 1).join("")}…` : text;
}
