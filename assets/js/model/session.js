/** Keeps a run going for the present scenario. run-life.js decides what happens, and this file does it. */

import { emit, on } from "../lib/events.js";
import { machine } from "../lib/machine.js";
import { sleep } from "../lib/sleep.js";
import { Job, OpeningJob } from "../net/job.js";
import { player, show } from "./player.js";
import { Run } from "./run.js";
import { IDLE, nextLife } from "./run-life.js";
import { acceptSuggestion, configuration, differences, inUse, isTuned, same, state } from "./state.js";

const PATIENCE_MS = 350;
const REMEDY_MS = 150; // a run that is replaced sooner than this, as during a drag, needs none
const NO_REMEDY_YET = {
  retrying: "No remedy can be sought until the server answers again.",
  stopped: "No remedy was found within this server’s time limit.",
};

const { send } = machine(IDLE, nextLife, perform);
/** Those of the present turn. @type {Job[]} */
const jobs = [];

export const suggestSettings = () => send({ type: "suggest" });
export const stop = () => send({ type: "stop" });
export const solve = () => send({ type: "solve again" });

export function startSession() {
  on("scenario", (change) =>
    send({
      type: "changed",
      ...change,
      scenario: state.scenario,
      isTuned: isTuned(),
      hasOwnStep: configuration.methods[state.scenario.method].ownStep,
      isWorthReplaying: Boolean(player.frame?.ended) && change.changed.some(isOfNetwork),
    }),
  );
}

/** A new network is worth seeing at work, where a new α is often compared at the end. @param {string} name */
const isOfNetwork = (name) => name === "drawing" || configuration.settings[name]?.group === "network";

/** @param {import("./run-life.js").LifeEffect} effect */
function perform(effect) {
  switch (effect.type) {
    case "cancel":
      for (const job of jobs.splice(0)) job.cancel();
      return;
    case "start":
      return start(effect.turn, effect.tuning);
    case "say":
      return emit("status", effect.status);
    case "accept":
      return acceptSuggestion(effect.changes);
    case "show":
      return show(effect.run, effect.fromStart);
    case "cut short":
      effect.run.complete = true;
      return emit("run", effect.run);
    case "announce":
      return emit("run", effect.run);
    case "follow up":
      return followUp(effect.turn, effect.run);
  }
}

/** @param {number} turn @param {import("./run-life.js").Tuning | null} tuning */
function start(turn, tuning) {
  const job = tuning ? new Job("suggest", inUse(), tuning) : runJob(inUse());
  jobs.push(job);
  setTimeout(() => send({ type: "patience over", turn }), PATIENCE_MS);
  const following = tuning
    ? job.follow(([packet], status) => send({ type: "tuning", turn, status, changes: packet?.changes }))
    : followRun(turn, job);
  following.catch(({ message, offer, code }) =>
    send({ type: "failed", turn, status: { state: "refused", message, offer, code } }),
  );
}

/** @param {Scenario} scenario @returns {Job} */
function runJob(scenario) {
  const { opening, defaults, examples } = configuration;
  const isOpening = opening && !differences(scenario, { ...defaults, ...examples.opening }).length;
  return isOpening
    ? new OpeningJob(scenario, opening)
    : new Job("run", scenario, { has_basis: player.run?.scene.plane.digest });
}

/** @param {number} turn @param {Job} job */
async function followRun(turn, job) {
  const run = new Run(job.order.scenario, player.run?.scene.plane.basis);
  const without = withoutLastEvent(run.scenario);
  run.ghost = [player.run, player.run?.ghost].find((old) => old?.complete && same(old.scenario, without)) ?? null;
  if (run.ghost) run.ghost.ghost = null; // or every earlier run would be kept
  await job.follow((packets, status) => {
    for (const packet of packets) run.add(packet);
    run.complete ||= status.state === "stopped";
    send({ type: "news", turn, status, run, hasGrown: packets.length > 0, playhead: player.t });
  });
  await sleep(REMEDY_MS);
  send({ type: "ended", turn });
}

/** Fetches the run without its last event, and a remedy, if it needs them. @param {number} turn @param {Run} run */
function followUp(turn, run) {
  const without = withoutLastEvent(run.scenario);
  if (without && !run.ghost) {
    const job = fetchBeside(without, (ghost) => {
      run.ghost = ghost;
      emit("run", run);
    });
    jobs.push(job);
  }
  if (run.verdict?.trouble && !configuration.offline)
    seekRemedy(turn, new Job("remedy", run.scenario, run.verdict.trouble));
}

/** @param {Scenario} scenario @returns {Scenario | null} */
export function withoutLastEvent(scenario) {
  const last = [...scenario.events].sort((a, b) => a.at - b.at).at(-1);
  return last ? { ...scenario, events: scenario.events.filter((event) => event !== last) } : null;
}

/**
 * A run to set beside the one on show. The page does without it if it cannot be had.
 * @param {Scenario} scenario @param {(whole: Run) => void} use @returns {Job}
 */
export function fetchBeside(scenario, use) {
  const other = new Run(scenario);
  const mine = new Job("run", scenario);
  mine
    .follow((packets) => {
      if (other.complete) return;
      for (const packet of packets) other.add(packet);
      if (other.complete) use(other);
    })
    .catch(() => {});
  return mine;
}

/** @param {number} turn @param {Job} job */
function seekRemedy(turn, job) {
  /** @param {Progress["remedy"]} remedy */
  const report = (remedy) => send({ type: "remedy", turn, remedy });
  let found;
  jobs.push(job);
  job
    .follow(([packet], { state }) => {
      found ??= packet;
      report(found ?? (NO_REMEDY_YET[state] && { offer: null, problem: NO_REMEDY_YET[state] }));
    })
    .catch((error) => report({ offer: null, problem: `A remedy could not be sought. ${error.message}` }));
}
