/** A mark for each event, on the timeline or a chart. It can be dragged to another time, or removed. */

import { element } from "../lib/dom.js";
import { brief, clamp, range } from "../lib/format.js";
import { moveEvent, removeEvent } from "../model/run-events.js";

const DRAG_PIXELS = 4;
const STEPS = { ArrowLeft: -4, ArrowRight: 4 }; // frames

/**
 * @param {HTMLElement} rail which it fills
 * @param {Run} run
 * @param {(t: number) => number} share how far along the rail a time lies, from 0 to 1
 * @param {boolean} [tabbed] whether the keyboard stops here
 */
export function drawEventMarks(rail, run, share, tabbed = false) {
  const focused = [...rail.children].findIndex((mark) => mark.contains(document.activeElement));
  const pointed = [...rail.children].findIndex((mark) => mark.matches(":hover, .held-open"));
  if (rail.querySelector(".dragged")) return;
  const marks = run.scenario.events.map((event, k) =>
    markFor(event, run.scene.events[k], { rail, run, share, tabbed }),
  );
  const before = rail.children.length;
  rail.replaceChildren(...marks);
  if (marks[pointed] && marks.length === before) holdOpen(marks[pointed]);
  marks[Math.min(focused, marks.length - 1)]?.querySelector("button").focus();
}

/** A redraw must not snatch away the note that someone is reaching for. @param {HTMLElement} mark */
function holdOpen(mark) {
  mark.classList.add("held-open");
  document.addEventListener("pointermove", () => mark.classList.remove("held-open"), { once: true });
}

/**
 * @param {RunEvent} event
 * @param {string} words
 * @param {{rail: HTMLElement, run: Run, share: (t: number) => number, tabbed: boolean}} where
 * @returns {HTMLElement}
 */
function markFor(event, words, { rail, run, share, tabbed }) {
  const { times } = run.scene;
  const sentence = words.replace(/^[a-z]/, (letter) => letter.toUpperCase()); // a Greek letter is a symbol
  const label = `${sentence}, at t\u00a0=\u00a0${event.at ? brief(event.at, 3) : 0}`;
  let from = 0;
  let at = event.at;
  const put = () => {
    mark.style.left = `${100 * share(at)}%`;
  };
  /** @param {PointerEvent} pointer */
  const drag = ({ pointerId, clientX }) => {
    if (!handle.hasPointerCapture(pointerId)) return;
    if (Math.abs(clientX - from) > DRAG_PIXELS) mark.classList.add("dragged");
    if (!mark.classList.contains("dragged")) return;
    const { left, width } = rail.getBoundingClientRect();
    const gaps = range(run.last + 1).map((frame) => Math.abs(share(times[frame]) - (clientX - left) / width));
    at = times[gaps.indexOf(Math.min(...gaps))];
    put();
  };
  const drop = () => {
    mark.classList.remove("dragged");
    moveEvent(event, at);
  };
  const handle = element("button", {
    type: "button",
    class: "handle",
    tabindex: tabbed ? 0 : -1,
    "aria-label": `${label}. Arrow keys move it, and Delete removes it.`,
    onpointerdown: ({ pointerId, clientX }) => {
      handle.setPointerCapture(pointerId);
      handle.focus(); // Safari would not
      from = clientX;
    },
    onpointermove: drag,
    onpointerup: drop,
    onpointercancel: drop,
    onkeydown: (press) => {
      if (STEPS[press.key])
        moveEvent(event, times[clamp(Math.round(run.positionOf(at)) + STEPS[press.key], 0, run.last)]);
      else if (["Delete", "Backspace"].includes(press.key)) removeEvent(event);
      else return;
      press.preventDefault();
    },
  });
  const remove = element("button", { type: "button", tabindex: -1, onpointerdown: () => removeEvent(event) }, "Remove");
  const note = element("span", { class: "note", style: `--along: ${clamp(share(at), 0, 1)}` }, label, remove);
  const mark = element("div", { class: "event-mark", hidden: !(share(at) >= 0 && share(at) <= 1.001) }, handle, note);
  put();
  return mark;
}
