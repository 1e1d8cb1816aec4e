/** Hands the keyboard's focus on when a button that it has pressed goes away. */

import { all, targetOf } from "../../lib/dom.js";

const CHECK_MS = 100;
const FOCUSABLE = "button, input, select, summary, a[href]";

/** @param {Element} node @returns {boolean} */
const isUsable = (node) => node.getClientRects().length > 0 && !node.matches(':disabled, [tabindex="-1"]');

/** Focuses the next control in the smallest of these boxes that has any. @param {Element} button @param {Element[]} boxes */
function focusNear(button, boxes) {
  const controls = boxes.map((box) => all(FOCUSABLE, box).filter(isUsable)).find(({ length }) => length) ?? [];
  const next = controls.find((control) => button.compareDocumentPosition(control) & Node.DOCUMENT_POSITION_FOLLOWING);
  (next ?? controls.at(-1))?.focus({ preventScroll: true });
}

export function startFocus() {
  let timer = 0;
  /** @param {MouseEvent} click */
  const watch = (click) => {
    clearInterval(timer);
    const button = targetOf(click).closest("button");
    if (!button || click.detail) return; // a pointer's click counts its presses
    const boxes = click.composedPath().filter((node) => node instanceof Element);
    // It may go only once the server has answered.
    timer = setInterval(() => {
      const focused = document.activeElement;
      if (focused === button && isUsable(button)) return;
      clearInterval(timer);
      if (focused === button || focused === document.body) focusNear(button, boxes);
    }, CHECK_MS);
  };
  document.addEventListener("click", watch, true);
  document.addEventListener("pointerdown", () => clearInterval(timer));
}
