/** The playhead. It moves by the wall clock, evenly through the frames, which are closest together at the start. */

import { emit, on } from "../lib/events.js";
import { clamp } from "../lib/format.js";
import { required } from "../lib/required.js";

const SECONDS_PER_RUN = 12;
const BEAT_MS = 90;
const calm = matchMedia("(prefers-reduced-motion: reduce)");

export const player = {
  /** @type {Run | null} */
  run: null,
  /** Kept in the run's own time, so that it outlasts a change of settings. It may be ahead of the solver. */
  t: 0,
  playing: !calm.matches,
  /** Whether to play when the next run comes. */
  resumes: false,
  speed: 1,
  /** What is on screen. @type {Playhead | null} */
  frame: null,
};

/** A run that stays on the charts beside the one that plays. */
export const pinned = {
  /** @type {Run | null} */
  run: null,
  /** What the charts call it. */
  name: "Pinned",
};

let requested = false;
let lastTick = 0;
let lastBeat = 0;
/** The last run whose first moving frame was marked. @type {Run | null} */
let marked = null;

on("run", wake);

/** For what can only be asked once a run is on show. @returns {Run} */
export const shownRun = () => required(player.run);

/** Likewise. @returns {Playhead} */
export const playhead = () => required(player.frame);

/** @param {Run} run @param {boolean} fromStart */
export function show(run, fromStart) {
  player.run = run;
  // With reduced motion a run opens at its end, and moves only when asked.
  if (player.resumes && calm.matches) player.t = Number.POSITIVE_INFINITY;
  else if (player.resumes) player.playing = true;
  player.resumes = false;
  if (fromStart) Object.assign(player, { t: calm.matches ? Number.POSITIVE_INFINITY : 0, playing: !calm.matches });
  if (run.scenario.finish !== "arrival") player.t = Math.min(player.t, run.scenario.duration);
  wake();
}

/** @param {number} position */
export function seek(position) {
  if (!player.run) return;
  player.t = player.run.timeAt(clamp(position, 0, player.run.count - 1));
  wake();
}

/** @param {number} frames */
export function step(frames) {
  if (!player.frame) return;
  player.playing = false;
  seek(Math.round(positionNow()) + frames);
}

/** @param {boolean} playing */
export function setPlaying(playing) {
  if (playing && player.frame?.ended) player.t = 0;
  player.playing = playing;
  wake();
}

/** @returns {number} */
const positionNow = () => Math.min(shownRun().positionOf(player.t), shownRun().count - 1);

function wake() {
  if (requested) return;
  requested = true;
  lastTick = 0;
  requestAnimationFrame(tick);
}

/** @param {number} now */
function tick(now) {
  requested = false;
  const { run } = player;
  if (!run) return;
  const last = run.count - 1;
  let position = positionNow();
  if (player.playing && position < last && lastTick) {
    const seconds = Math.min(0.25, (now - lastTick) / 1000); // a hidden tab resumes where it was
    position = Math.min(last, position + (seconds * player.speed * (run.last + 1)) / SECONDS_PER_RUN);
    player.t = run.timeAt(position);
  }
  const caughtUp = position > last - 1e-6;
  if (caughtUp) position = last;
  const ended = caughtUp && run.complete;
  const beat = !lastTick || caughtUp || !player.playing || now - lastBeat >= BEAT_MS;
  if (beat) lastBeat = now;
  player.frame = { run, position, t: run.timeAt(position), resting: ended || !player.playing, ended, beat };
  if (player.playing && !caughtUp) {
    wake();
    lastTick = now;
  }
  emit("frame", player.frame);
  if (run === marked || !position) return;
  marked = run;
  setTimeout(() => performance.mark("first-frame")); // by then it has been painted
}
