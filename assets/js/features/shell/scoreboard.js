/** The two large numbers: how many unseen points the agents get right alone, and together at the playhead. */

import { byId, onClick, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { same } from "../../model/state.js";

/** @param {number} share @returns {string} 100% only if none is wrong */
const whole = (share) => `${share < 1 ? Math.min(99, Math.round(100 * share)) : 100}%`;

/** @param {Together} together @param {number} position @returns {number} */
function scoreAt({ course, together }, position) {
  const after = course?.frames.findIndex((frame) => frame > position) ?? -1;
  if (!course || after < 1) return together;
  const { frames, scores } = course;
  const blend = (position - frames[after - 1]) / (frames[after] - frames[after - 1]);
  return scores[after - 1] + blend * (scores[after] - scores[after - 1]);
}

/** @param {Run} run @param {number} position @returns {boolean} whether events are yet to change who holds what */
function dataWillChange(run, position) {
  const now = run.stageAt(position);
  const last = run.lastStage;
  return ["absent", "flipped", "added"].some((part) => !same(now[part], last[part]));
}

export function startScoreboard() {
  on("frame", ({ run, position, beat, ended }) => {
    if (!beat) return;
    const together = run.scores?.together;
    const now = together ? scoreAt(together, position) : 0;
    setText(byId("score-alone"), together ? whole(together.alone) : "…");
    setText(byId("score-together"), together ? whole(now) : "…");
    const isFinal = together && (ended || !together.course);
    let remark = isFinal && together.effect === "unclear" ? ": no clear difference" : "";
    if (!isFinal && dataWillChange(run, position)) remark = ". Alone is after all events.";
    setText(byId("score-basis"), together ? `right on average, of ${together.basis}${remark}` : "");
    const hasGained = together?.effect === "gains" && now > together.alone && whole(now) !== whole(together.alone);
    byId("scoreboard").dataset.effect = hasGained ? "gains" : isFinal ? together.effect : "";
  });
  onClick("open-together", () => {
    emit("show-view", "watch");
    emit("show-together", byId("open-together").ariaPressed !== "true");
    byId("together-card").scrollIntoView({ block: "nearest" });
  });
  on("show-together", (shown) => {
    byId("open-together").ariaPressed = String(shown);
  });
  // For sites of one's own, it is the main result.
  let hadSites = false;
  on("run", ({ scene }) => {
    const { hasSites } = scene;
    if (hasSites !== hadSites) emit("show-together", hasSites);
    hadSites = hasSites;
  });
}
