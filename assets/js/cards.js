/** Lets any card fill its view. */

import { on } from "./events.js";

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
