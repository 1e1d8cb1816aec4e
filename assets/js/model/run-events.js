/** Adds, moves and removes the scenario's events, and takes that back. */

import { on } from "../lib/events.js";
import { UndoStack } from "../lib/undo.js";
import { player } from "./player.js";
import { amend, state } from "./state.js";

/** @type {UndoStack<Pick<Scenario, "events" | "finish">>} */
export const eventHistory = new UndoStack();
let known = { events: [], finish: "arrival" };
let undoing = false;

on("scenario", ({ changed, loaded }) => {
  const { events, finish } = state.scenario;
  const areRenumbered = changed.includes("drawing") && changed.includes("agents");
  if (loaded || areRenumbered) eventHistory.past = [];
  else if (changed.includes("events") && !undoing) eventHistory.record(known);
  known = { events, finish };
});

/** @returns {number} the time of the frame at the playhead. A run is taken up again only from a frame. */
export const timeToAct = () => player.run.scene.times[Math.floor(player.frame.position + 1e-6)];

/** An event at a run's very end makes it run on. @param {RunEvent[]} events */
function use(events) {
  const { finish, duration } = state.scenario;
  amend({ events, finish: events.some(({ at }) => at >= duration) ? "arrival" : finish });
}

/** @param {Omit<RunEvent, "at">} event */
export function act(event) {
  const at = timeToAct();
  Object.assign(player, { t: at, playing: false, resumes: true });
  use([...state.scenario.events, { at, ...event }]);
}

/** @param {RunEvent} event @param {number} at */
export function moveEvent(event, at) {
  if (at !== event.at) use(state.scenario.events.map((each) => (each === event ? { ...event, at } : each)));
}

/** @param {RunEvent} event */
export const removeEvent = (event) => use(state.scenario.events.filter((each) => each !== event));

export function undoEvent() {
  if (!eventHistory.past.length) return;
  undoing = true;
  amend(eventHistory.undo(known));
  undoing = false;
}
