/** Makes plain cards, and lets any card fill its view. */

import { button, element } from "./dom.js";
import { on } from "./events.js";

/**
 * The same markup as card in components/panels/widgets.py.
 * @param {string} id
 * @param {{title: string, hint: string}} words
 * @returns {HTMLElement}
 */
export function chartCard(id, { title, hint }) {
  const heading = [element("h2", { id: `${id}-title` }, title), element("p", {}, hint)];
  const label = `Enlarge: ${title}`;
  const tool = {
    id: `${id}-enlarge`,
    class: "icon icon-enlarge",
    title: label,
    "aria-label": label,
    "aria-pressed": "false",
  };
  return element(
    "section",
    { id: `${id}-card`, class: "card", "aria-labelledby": `${id}-title` },
    element(
      "div",
      { class: "card-head" },
      element("div", { class: "card-heading" }, ...heading),
      button("", null, tool),
    ),
    element("div", { id, class: "chart" }),
  );
}

/** @param {Element | null} chosen */
function enlarge(chosen) {
  for (const card of document.querySelectorAll(".card")) {
    card.classList.toggle("enlarged", card === chosen);
    card.querySelector(".icon-enlarge").ariaPressed = String(card === chosen);
  }
}

export function startCards() {
  for (const card of document.querySelectorAll(".card")) {
    card
      .querySelector(".icon-enlarge")
      .addEventListener("click", () => enlarge(card.classList.contains("enlarged") ? null : card));
  }
  on("view", () => enlarge(null));
  document.addEventListener(
    "keydown",
    ({ key }) => key === "Escape" && !document.querySelector("dialog[open]") && enlarge(null),
  );
}
