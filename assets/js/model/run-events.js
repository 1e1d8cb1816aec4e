/** Adds, moves and removes the scenario's events, and takes that back. event-edits.js has the rules. */

import { on } from "../lib/events.js";
import { machine } from "../lib/machine.js";
import { NO_EDITS, nextEdits } from "./event-edits.js";
import { player, playhead } from "./player.js";
import { amend, same, state } from "./state.js";

const edits = machine(NO_EDITS, nextEdits, amend);

const REMEMBERED = 12;
/** The runs that were left with something to undo, so that coming back from the tour or by Back loses nothing. @type {{scenario: Scenario, past: import("./event-edits.js").EventChanges[]}[]} */
let left = [];
let latest = state.scenario;

on("scenario", ({ changed, cause }) => {
  const { scenario } = state;
  const { events, finish, duration } = scenario;
  const areRenumbered = changed.includes("drawing") && changed.includes("agents");
  if (cause === "load" && canUndoEvent())
    left = [...left, { scenario: latest, past: edits.state.past }].slice(-REMEMBERED);
  const past = cause === "load" ? left.findLast((each) => same(each.scenario, scenario))?.past : undefined;
  latest = scenario;
  const isOtherRun = cause === "load" || areRenumbered;
  edits.send({ type: "changed", present: { events, finish, duration }, isOtherRun, past });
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
