/** A scenario's events with their Undo, as a pure function from a state and an edit to the next state and its changes. */

import { withItem, withoutItem } from "../lib/lists.js";
import { same } from "./state.js";

const DEPTH = 100;
const NUDGE = 1.1; // the factor by which an arrow key moves a time
const EARLIEST = 0.001; // after 0

/**
 * @typedef {Pick<Scenario, "events" | "finish" | "duration">} Timed
 * @typedef {Pick<Scenario, "events"> & Partial<Timed>} EventChanges
 * @typedef {{present: Timed, past: EventChanges[]}} Edits each of the past takes back one change
 */

/**
 * An event is named by its place in the present scenario. "changed" is news of any change, from wherever it came.
 * @typedef {{type: "add", event: RunEvent}
 *   | {type: "move", place: number, at: number}
 *   | {type: "remove", place: number}
 *   | {type: "undo"}
 *   | {type: "changed", present: Timed, isOtherRun: boolean, past?: EventChanges[]}} Edit
 */

/** @type {Edits} */
export const NO_EDITS = { present: { events: [], finish: "arrival", duration: 0 }, past: [] };

/** @param {Edits} edits @param {Edit} edit @returns {[Edits, EventChanges[]]} with what the scenario is to take */
export function nextEdits(edits, edit) {
  const { present, past } = edits;
  const { events } = present;
  switch (edit.type) {
    case "add":
      return using(edits, [...events, edit.event]);
    case "move":
      return using(edits, withItem(events, edit.place, { ...events[edit.place], at: edit.at }));
    case "remove":
      return using(edits, withoutItem(events, edit.place));
    case "undo":
      return [{ present: { ...present, ...past.at(-1) }, past: past.slice(0, -1) }, past.slice(-1)];
    case "changed":
      return [edit.isOtherRun ? { present: edit.present, past: edit.past ?? [] } : recorded(edits, edit.present), []];
  }
}

/** An event at or after a run's end makes it run on. @param {Edits} edits @param {RunEvent[]} events @returns {[Edits, EventChanges[]]} */
function using(edits, events) {
  const { present } = edits;
  if (same(events, present.events)) return [edits, []];
  const finish = events.some(({ at }) => at >= present.duration) ? "arrival" : present.finish;
  return [recorded(edits, { ...present, events, finish }), [{ events, finish }]];
}

/** Undo puts back the finish only if it changed with the events. @param {Edits} edits @param {Timed} present @returns {Edits} */
function recorded({ present: before, past }, present) {
  if (same(before.events, present.events)) return { present, past };
  const step = { events: before.events, ...(before.finish !== present.finish && { finish: before.finish }) };
  return { present, past: [...past, step].slice(-DEPTH) };
}

/** A time moved by one press of an arrow key. @param {number} at @param {number} way ±1 @param {number} end @returns {number} */
export function nudged(at, way, end) {
  const moved = Number((at * NUDGE ** way).toPrecision(3));
  if (way < 0) return moved < EARLIEST ? 0 : moved;
  return Math.max(at, Math.min(Math.max(moved, EARLIEST), end));
}
