/** Reads and writes CSV, in which no cell runs as a formula. */

/** Text as a cell. @param {string} text @returns {string} */
export const inert = (text) => `"${text.replace(/^'*\s*[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

/**
 * A spreadsheet may have saved it again with semicolons or tabs.
 * @param {string} text @returns {string[][]}
 */
export function parseCsv(text) {
  const separator = text.match(/[,;\t]/)?.[0] ?? ",";
  const cells = new RegExp(`(?:"((?:[^"]|"")*)"|([^${separator}\\r\\n]*))(${separator}|\\r?\\n|\\r|$)`, "g");
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, quoted, bare, end] of text.replace(/^\ufeff/, "").matchAll(cells)) {
    rows[rows.length - 1].push((quoted?.replaceAll('""', '"') ?? bare).replace(/^'(?='*\s*[=+\-@])/, ""));
    if (end !== separator) rows.push([]);
  }
  return rows.filter((row) => row.some(Boolean));
}
