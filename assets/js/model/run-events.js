/** Adds, moves and removes the scenario's events, and takes that back. event-edits.js has the rules. */

import { on } from "../lib/events.js";
import { machine } from "../lib/machine.js";
import { NO_EDITS, nextEdits } from "./event-edits.js";
import { player, playhead } from "./player.js";
import { amend, state } from "./state.js";

const edits = machine(NO_EDITS, nextEdits, amend);

on("scenario", ({ changed, cause }) => {
  const { events, finish, duration } = state.scenario;
  const areRenumbered = changed.includes("drawing") && changed.includes("agents");
  edits.send({ type: "changed", present: { events, finish, duration }, isOtherRun: cause === "load" || areRenumbered });
});

/** @returns {number} the time of the frame at the playhead. A run is taken up again only from a frame. */
export function timeToAct() {
  const { run, position } = playhead();
  return run.scene.times[Math.floor(position + 1e-6)];
}

/** @param {Omit<RunEvent, "at">} event */
export function act(event) {
  const at = timeToAct();
  Object.assign(player, { t: at, playing: false, resumes: true });
  edits.send({ type: "add", event: { at, ...event } });
}

/** @param {number} place @param {number} at */
export const moveEvent = (place, at) => edits.send({ type: "move", place, at });

/** @param {number} place */
export const removeEvent = (place) => edits.send({ type: "remove", place });

export const undoEvent = () => edits.send({ type: "undo" });

export const canUndoEvent = () => edits.state.past.length > 0;
