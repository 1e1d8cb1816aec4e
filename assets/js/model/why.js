/** Fetches what the charts of why it works need, for each finished run, while any of them is on show. */

import { emit, on } from "../lib/events.js";
import { Job } from "../net/job.js";
import { player } from "./player.js";

export const why = {
  /** The latest to have come, and the run and class that it is of. @type {(Why & {run: Run, problem: number}) | null} */
  found: null,
  /** Why the present run has none, if it cannot be had. */
  trouble: "",
};

let isWanted = false;
/** @type {{run: Run, problem: number, job: Job} | null} */
let asked = null;

/** @returns {boolean} whether it is of the run and the class on show */
export const isWhyCurrent = () => why.found?.run === player.run && why.found?.problem === player.run?.problem;

/** @param {boolean} wanted */
export function wantWhy(wanted) {
  isWanted = wanted;
  ask();
}

function ask() {
  const { run } = player;
  if (isWanted && run && asked?.run === run && asked.problem === run.problem) return;
  asked?.job.cancel();
  asked = null;
  if (!isWanted || !run?.complete || isWhyCurrent()) return;
  const { problem } = run;
  const job = new Job("why", run.scenario, { problem, frames: run.count });
  asked = { run, problem, job };
  /** @param {Partial<typeof why>} news */
  const tell = (news) => {
    if (job.cancelled) return;
    Object.assign(why, news);
    emit("why");
  };
  job
    .follow(([packet], { state, message }) => {
      if (packet) tell({ found: { ...packet, run, problem }, trouble: "" });
      else if (state === "stopped" || state === "retrying") tell({ trouble: message });
    })
    .catch(({ message }) => tell({ trouble: message }));
}

on("run", ask);
