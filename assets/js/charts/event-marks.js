/**
 * A mark for each event, on the timeline or a chart. It can be dragged to another time, or removed.
 * The marks are those of the present scenario, even while the run on show is an older one.
 */

import { element } from "../lib/dom.js";
import { brief, clamp, range } from "../lib/format.js";
import { nudged } from "../model/event-edits.js";
import { moveEvent, removeEvent } from "../model/run-events.js";
import { same, state } from "../model/state.js";

const DRAG_PIXELS = 4;
const APART_PIXELS = 16;
const WAYS = { ArrowLeft: -1, ArrowRight: 1 };

/** @typedef {{rail: HTMLElement, run: Run, share: (t: number) => number, tabbed: boolean}} Where */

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
  const { events } = state.scenario;
  const marks = events.map((event, place) => markFor(event, place, { rail, run, share, tabbed }));
  const before = rail.children.length;
  if (marks.length > 1)
    setApart(
      marks,
      events.map(({ at }) => share(at) * rail.clientWidth),
    );
  rail.replaceChildren(...marks);
  if (marks[pointed] && marks.length === before) holdOpen(marks[pointed]);
  if (focused >= 0)
    (marks[Math.min(focused, marks.length - 1)]?.querySelector("button") ?? nearestControl(rail))?.focus();
}

/** @param {HTMLElement} rail @returns {HTMLElement | null | undefined} */
const nearestControl = (rail) => rail.parentElement?.querySelector("input");

/** Shifts marks that would hide each other. @param {HTMLElement[]} marks @param {number[]} pixels */
function setApart(marks, pixels) {
  let last = Number.NEGATIVE_INFINITY;
  for (const place of range(marks.length).sort((a, b) => pixels[a] - pixels[b])) {
    if (marks[place].hidden) continue;
    last = Math.max(pixels[place], last + APART_PIXELS);
    marks[place].style.marginLeft = `${Math.min(last - pixels[place], 4 * APART_PIXELS)}px`;
  }
}

/** A redraw must not snatch away the note that someone is reaching for. @param {HTMLElement} mark */
function holdOpen(mark) {
  mark.classList.add("held-open");
  document.addEventListener("pointermove", () => mark.classList.remove("held-open"), { once: true });
}

/** @param {RunEvent} event @param {Run} run @returns {string} */
function labelOf(event, { scenario, scene }) {
  const known = scenario.events.findIndex((other) => same({ ...other, at: event.at }, event));
  const words = scene.events[known] ?? "a new event";
  const sentence = words.replace(/^[a-z]/, (letter) => letter.toUpperCase()); // a Greek letter is a symbol
  return `${sentence}, at t\u00a0=\u00a0${brief(event.at)}`;
}

/** @param {RunEvent} event @param {number} place among the scenario's events @param {Where} where @returns {HTMLElement} */
function markFor(event, place, { rail, run, share, tabbed }) {
  const { times } = run.scene;
  const label = labelOf(event, run);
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
    mark.style.marginLeft = "";
    put();
  };
  const drop = () => {
    if (!mark.classList.contains("dragged")) return;
    mark.classList.remove("dragged");
    moveEvent(place, at);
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
      if (WAYS[press.key]) moveEvent(place, nudged(at, WAYS[press.key], times[run.last]));
      else if (["Delete", "Backspace"].includes(press.key)) removeEvent(place);
      else return;
      press.preventDefault();
    },
  });
  const remove = element("button", { type: "button", tabindex: -1, onpointerdown: () => removeEvent(place) }, "Remove");
  const note = element("span", { class: "note", style: `--along: ${clamp(share(at), 0, 1)}` }, label, remove);
  const mark = element("div", { class: "event-mark", hidden: !(share(at) >= 0 && share(at) <= 1.001) }, handle, note);
  put();
  return mark;
}
