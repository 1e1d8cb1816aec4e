/** In a lesson that asks for it, marks the points that a listener works out from one agent's messages. */

import { decision } from "../../charts/plane.js";
import { byId, setOptions, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { range } from "../../lib/format.js";
import { highlight, togglePin } from "../../model/highlight.js";
import { player } from "../../model/player.js";
import { same } from "../../model/state.js";
import { Job } from "../../net/job.js";
import { course } from "./lessons.js";

export function startListener() {
  /** @type {Job | null} */
  let job = null;
  /** @param {string} sentence @param {typeof decision.overheard} [guesses] */
  const say = (sentence, guesses = null) => {
    setText(byId("listener-text"), sentence);
    decision.overheard = guesses;
    emit("layers");
  };
  const refresh = () => {
    const wanted = course.state.lesson?.listen && player.run;
    const leaving = !wanted && !byId("listener").hidden;
    byId("listener").hidden = !wanted;
    if (leaving) return togglePin(null); // which comes back here
    if (wanted && highlight.pinned === null) return togglePin(0); // which rings its real points, and comes back here
    const order = wanted
      ? { task: "listen", scenario: wanted.scenario, options: { agent: highlight.pinned } }
      : undefined;
    if (same(order, job?.order)) return;
    job?.cancel();
    const mine = order ? new Job(order.task, order.scenario, order.options) : null;
    job = mine;
    say("Listening…");
    if (!mine || !wanted) return;
    const agents = range(wanted.scene.n).map((agent) => [
      agent,
      `Listen to ${wanted.scene.agentNames[agent] || `agent ${agent + 1}`}`,
    ]);
    setOptions(byId("listener-agent"), agents, highlight.pinned ?? 0);
    mine
      .follow(([heard], { state, message = "" }) => {
        if (heard) say(heard.sentence, heard);
        else if (state === "stopped") say(message);
      })
      .catch((error) => job === mine && say(error.message));
  };
  byId("listener-agent").addEventListener("change", () => togglePin(Number(byId("listener-agent").value)));
  for (const name of /** @type {const} */ (["lesson", "run", "highlight"])) on(name, refresh);
}
