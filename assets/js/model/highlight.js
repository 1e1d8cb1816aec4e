/** The agent that stands out in every chart: the one pointed at, or else the one clicked. Also the class on show. */

import { emit, on } from "../lib/events.js";

export const highlight = {
  /** @type {number | null} */
  agent: null,
  /** @type {number | null} */
  pinned: null,
  /** Of many classes, the one whose run against the rest the charts show. */
  problem: 0,
  /** The term of the equations that is pointed at. @type {string | null} */
  term: null,
};

/** @param {number | null} agent */
export function pointAt(agent) {
  const next = agent ?? highlight.pinned;
  if (next === highlight.agent) return;
  highlight.agent = next;
  emit("highlight");
}

/** @param {string | null} term */
export function pointAtTerm(term) {
  highlight.term = term;
  emit("highlight");
}

/** @param {number | null} agent */
export function togglePin(agent) {
  highlight.pinned = highlight.pinned === agent ? null : agent;
  highlight.agent = highlight.pinned;
  emit("highlight");
}

/** The first count agents, and the highlighted one. @param {number} n @param {number} count @returns {number[]} */
export function chosenAgents(n, count) {
  const agents = Array.from({ length: Math.min(n, count) }, (_, agent) => agent);
  const { agent } = highlight;
  return agent !== null && agent >= count && agent < n ? [...agents, agent] : agents;
}

let classes = "";
on("run", ({ scene }) => {
  // A rare class may have no curve to show.
  if (classes !== String(scene.classes)) highlight.problem = scene.classes.indexOf(scene.commonest);
  classes = String(scene.classes);
  if (Math.max(highlight.agent ?? 0, highlight.pinned ?? 0) >= scene.n) togglePin(null);
});
