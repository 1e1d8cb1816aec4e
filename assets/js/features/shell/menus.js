/** Closes a menu after a choice, a click elsewhere or Escape, and runs the link that skips to the charts. */

import { all, first, onClick, targetOf } from "../../lib/dom.js";

/** @param {HTMLElement} menu */
function close(menu) {
  if (menu.contains(document.activeElement)) first("summary", menu).focus();
  menu.removeAttribute("open");
}

export function startMenus() {
  // Before the choice acts, so that a dialog which it opens gives the focus back to the menu.
  const onAnyClick = (click) => {
    const target = targetOf(click);
    const isChoice = target.closest("button, a") && !target.closest("#step-back, #step-forward, #agents");
    for (const menu of all(".menu[open]")) if (isChoice || !menu.contains(target)) close(menu);
  };
  document.addEventListener("click", onAnyClick, true);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && all(".menu[open]").forEach(close));
  onClick("skip", () => {
    const main = first("main");
    main.tabIndex = -1;
    main.focus();
  });
}
