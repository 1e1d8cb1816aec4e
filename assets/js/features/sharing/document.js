/** An HTML file that stands alone, as the replay and the report do. */

import { look } from "../../charts/look.js";
import { element } from "../../lib/dom.js";

/** @param {string} title @param {string} style @param {Element[]} body @param {string[]} [scripts] @returns {Blob} */
export function htmlFile(title, style, body, scripts = []) {
  const colours = `body { background: ${look.card}; color: ${look.ink}; font-family: ${look.font}; }`;
  return new Blob(
    [
      `<!DOCTYPE html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">`,
      `${element("title", {}, title).outerHTML}<style>${style}${colours}</style>`,
      ...[element("h1", {}, title), ...body].map(({ outerHTML }) => outerHTML),
      ...scripts.map((script) => `<script>${script.replaceAll("</script", "<\\/script")}</script>`),
      "</html>",
    ],
    { type: "text/html" },
  );
}
