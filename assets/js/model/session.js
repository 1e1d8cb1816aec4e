/** Keeps a run going for the present scenario: suggests settings if need be, solves, and replaces the run on show. */

import { emit, on } from "../lib/events.js";
import { sleep } from "../lib/sleep.js";
import { Job, OpeningJob } from "../net/job.js";
import { player, show } from "./player.js";
import { Run } from "./run.js";
import { acceptSuggestion, configuration, differences, inUse, isTuned, same, state } from "./state.js";

const PATIENCE_MS = 350;
const REMEDY_MS = 150; // a run that is replaced sooner than this, as during a drag, needs none

/** @type {Job | null} */
let job = null;
/**
 * While a request is young and unanswered, changes wait for it. So a dragged slider shows runs, not just cancels them.
 */
let holding = 0;
let outdated = false;
let restart = false;
/** After an event, the old run stays on show until the new one has reached the playhead. */
let inPlace = false;
/** @type {Job | null} */
let ghostJob = null;
/** @type {{pca?: boolean, for_method?: boolean, kept?: string[]} | null} */
let suggestion = null;
/** @type {Suggested | null} */
let suggested = null;
/** @type {Run | null} */
let unfinished = null;

export function startSession() {
  on("scenario", (change) => {
    restart ||= Boolean(change.restart) || (Boolean(player.frame?.ended) && change.changed.some(isOfNetwork));
    inPlace = !restart && change.changed.includes("events");
    if (change.suggested) return;
    suggested = null;
    if (change.suggest) suggestion = { pca: false, kept: change.kept };
    else if (change.loaded || change.amended || isTuned()) suggestion = null;
    if (isNewRival(change)) suggestion ??= { for_method: true };
    solve();
  });
}

/** A new network is worth seeing at work, where a new α is often compared at the end. @param {string} name */
const isOfNetwork = (name) => name === "drawing" || configuration.settings[name]?.group === "network";

/** Whether the user has just chosen a method that may need another step size. @param {PageEvents["scenario"]} change */
function isNewRival({ changed, loaded, amended }) {
  return changed.includes("method") && !loaded && !amended && configuration.methods[state.scenario.method].ownStep;
}

export function suggestSettings() {
  suggestion = { pca: true };
  solve();
}

export function stop() {
  job?.cancel();
  suggestion = null;
  outdated = false;
  if (unfinished && player.run === unfinished) {
    unfinished.complete = true;
    emit("run", unfinished);
  }
  emit("status", { state: "cancelled", run: unfinished });
}

export function solve() {
  outdated = Boolean(holding);
  if (outdated) return;
  job?.cancel();
  ghostJob?.cancel();
  unfinished = null;
  holding = setTimeout(release, PATIENCE_MS);
  emit("status", { state: suggestion ? "suggesting" : "asking" });
  const mine = suggestion ? new Job("suggest", inUse(), suggestion) : runJob(inUse());
  job = mine;
  (suggestion ? followSuggestion(mine) : followRun(mine)).catch((error) => {
    if (job !== mine) return;
    emit("status", { state: "refused", message: error.message, offer: error.offer, code: error.code });
    release();
  });
}

/** @param {Scenario} scenario @returns {Job} */
function runJob(scenario) {
  const { opening, defaults, examples } = configuration;
  const isOpening = opening && !differences(scenario, { ...defaults, ...examples.opening }).length;
  return isOpening
    ? new OpeningJob(scenario, opening)
    : new Job("run", scenario, { has_basis: player.run?.scene.plane.digest });
}

function release() {
  clearTimeout(holding);
  holding = 0;
  if (outdated) solve();
}

/** @param {Job} mine */
function followSuggestion(mine) {
  return mine.follow(([packet], status) => {
    if (outdated) return release();
    if (packet) {
      suggested = { changes: packet.changes, subject: suggestion?.for_method ? "method" : "data" };
      suggestion = null;
      outdated = true;
      acceptSuggestion(packet.changes);
    } else emit("status", { ...status, state: status.state === "running" ? "suggesting" : status.state });
    release();
  });
}

/** @param {Job} mine */
async function followRun(mine) {
  const run = new Run(mine.order.scenario, player.run?.scene.plane.basis);
  unfinished = run;
  const without = withoutLastEvent(run.scenario);
  run.ghost = [player.run, player.run?.ghost].find((old) => old?.complete && same(old.scenario, without)) ?? null;
  if (run.ghost) run.ghost.ghost = null; // or every earlier run would be kept
  await mine.follow((packets, status) => {
    for (const packet of packets) run.add(packet);
    run.complete ||= status.state === "stopped";
    const caughtUp = !inPlace || run.complete || run.scene?.times[run.count - 1] > player.t;
    if (run.count && player.run !== run && caughtUp) {
      show(run, restart);
      restart &&= state.scenario.dataset !== run.scenario.dataset;
    }
    if (player.run === run && (packets.length || run.complete)) emit("run", run);
    emit("status", { ...status, run, suggested });
    release();
  });
  await sleep(REMEDY_MS);
  if (mine.cancelled || !run.verdict) return;
  if (without && !run.ghost) {
    ghostJob = fetchBeside(without, (ghost) => {
      run.ghost = ghost;
      if (player.run === run) emit("run", run);
    });
  }
  if (run.verdict.trouble) await seekRemedy(run);
}

/** @param {Scenario} scenario @returns {Scenario | null} */
function withoutLastEvent(scenario) {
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

/** @param {Run} run */
async function seekRemedy(run) {
  const mine = new Job("remedy", run.scenario, run.verdict.trouble);
  job = mine;
  /** @param {Progress["remedy"]} remedy */
  const report = (remedy) => mine.cancelled || emit("status", { state: "done", run, suggested, remedy });
  await mine
    .follow(([found], { state }) => {
      if (found) report(found);
      else if (state === "stopped")
        report({ offer: null, problem: "No remedy was found within this server’s time limit." });
    })
    .catch((error) => report({ offer: null, problem: `A remedy could not be sought. ${error.message}` }));
}
