import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { animate, motion } from "./setting.js";

const { emit, on } = await import("../../../assets/js/lib/events.js");
const { chosenAgents, highlight, pointAt, pointAtTerm, togglePin } = await import(
  "../../../assets/js/model/highlight.js"
);
const { player, seek, setPlaying, show, step } = await import("../../../assets/js/model/player.js");
const { Run } = await import("../../../assets/js/model/run.js");

const first = { ...player };

/** It has 120 frames, one for each unit of time, so it plays ten a second. */
function runOf(count, scenario = { finish: "duration", duration: 119 }) {
  const scene = { times: [...Array(120).keys()], n: 3, classes: ["a", "b"], commonest: "b", stages: [{ frame: 0 }] };
  return Object.assign(new Run(scenario), { scene, count, complete: count === 120 });
}

let frames = 0;
on("frame", () => frames++);
beforeEach(() => {
  motion.matches = false;
  player.speed = 1;
  show(runOf(120), true);
  animate(1000);
});

test("it starts ready to play from 0 at the usual speed", () => {
  assert.deepEqual(first, { run: null, t: 0, playing: true, resumes: false, speed: 1, frame: null });
});

test("it plays by the clock and its speed, with a beat now and then, and a hidden tab resumes where it was", () => {
  const at = (now) => animate(now) && [Number(player.frame.t.toFixed(6)), player.frame.beat, player.frame.resting];
  assert.deepEqual(at(1050), [0.5, false, false]);
  assert.deepEqual(at(1100), [1, true, false]);
  player.speed = 2;
  assert.deepEqual(at(1150), [2, false, false]);
  assert.deepEqual(at(9000), [7, true, false]);
  setPlaying(false);
  assert.deepEqual([at(9010), at(9020)], [[7, true, true], 0]);
});

test("it rests at the end of a whole run, and Play then starts again", () => {
  seek(118.5);
  animate(1200);
  assert.deepEqual(
    [player.frame.position, player.frame.ended, player.frame.resting, animate(1300)],
    [119, true, true, 0],
  );
  setPlaying(false);
  assert.equal(player.t, 119);
  setPlaying(true);
  assert.equal(player.t, 0);
});

test("it waits for the solver without losing its place, and wakes when more frames come", () => {
  player.t = 50;
  show(runOf(10), false);
  animate(1100);
  assert.deepEqual([player.frame.position, player.frame.ended, player.t, animate(1200)], [9, false, 50, 0]);
  player.run.count = 60;
  emit("run", player.run);
  emit("run", player.run);
  frames = 0;
  animate(1300);
  assert.deepEqual([player.frame.position, frames], [50, 1]);
});

test("a step pauses on a whole frame, within the run", () => {
  seek(3.4);
  const times = [1, -9, 999].map((count) => step(count) ?? player.t);
  assert.deepEqual([times, player.playing], [[4, 0, 119], false]);
});

test("the playhead keeps within a fixed duration, and with reduced motion a run opens at its end", () => {
  const after = (scenario) => {
    player.t = 80;
    show(runOf(120, { events: [], ...scenario }), false);
    return player.t;
  };
  assert.deepEqual([after({ finish: "duration", duration: 5 }), after({ finish: "arrival", duration: 5 })], [5, 80]);
  motion.matches = true;
  show(runOf(120), true);
  assert.deepEqual([player.t, player.playing], [119, false]);
  Object.assign(player, { t: 3, resumes: true });
  show(runOf(120), false);
  assert.deepEqual([player.t, player.playing, player.resumes], [119, false, false]);
});

test("the first moving frame of a run is marked once", async () => {
  await new Promise((resolve) => setTimeout(resolve));
  performance.clearMarks();
  const marks = [];
  for (const now of [1000, 1050, 1100]) {
    animate(now);
    await new Promise((resolve) => setTimeout(resolve));
    marks.push(performance.getEntriesByName("first-frame").length);
  }
  assert.deepEqual(marks, [0, 1, 1]);
});

test("a timeline with no known end keeps ahead of the solver, and ends with the run", () => {
  const last = (count, more = {}, events = []) => Object.assign(runOf(count, { finish: "arrival", events }), more).last;
  assert.deepEqual(
    [last(5), last(70), last(115), last(30, { complete: true }), last(1, { complete: true })],
    [59, 78, 119, 29, 1],
  );
  const scene = { ...runOf(1).scene, stages: [{ frame: 0 }, { frame: 41 }, { frame: 500 }] };
  assert.equal(last(5, { scene }, [{}]), 80);
});

test("an agent that is pointed at stands out over the clicked one, until a run has no such agent", () => {
  let changes = 0;
  on("highlight", () => changes++);
  const deeds = [() => togglePin(1), () => pointAt(2), () => pointAt(2), () => pointAt(null), () => togglePin(1)];
  assert.deepEqual([deeds.map((deed) => deed() ?? highlight.agent), changes], [[1, 2, 2, 1, null], 4]);
  togglePin(3);
  assert.deepEqual(
    [chosenAgents(9, 2), chosenAgents(3, 2), chosenAgents(4, 9)],
    [
      [0, 1, 3],
      [0, 1],
      [0, 1, 2, 3],
    ],
  );
  pointAt(0);
  emit("run", runOf(120));
  assert.deepEqual([highlight.pinned, highlight.problem], [null, 1]);
  togglePin(2);
  highlight.problem = 0;
  emit("run", runOf(120));
  assert.deepEqual([highlight.pinned, highlight.problem], [2, 0]);
});

test("a term that is pointed at is announced", () => {
  const seen = [];
  on("highlight", () => seen.push(highlight.term));
  pointAtTerm("slope");
  pointAtTerm(null);
  assert.deepEqual(seen, ["slope", null]);
});

test("the frame after a pause, and the last one, are beats, and the last is exactly the end", () => {
  setPlaying(false);
  animate(1005);
  setPlaying(true);
  animate(1010);
  assert.equal(player.frame.beat, true);
  player.t = 119 - 1e-8;
  player.speed = 1e-9;
  animate(1020);
  assert.deepEqual([player.frame.position, player.frame.beat], [119, true]);
});

test("a new run plays on only if the last one was playing, and nothing moves before there is a run", () => {
  Object.assign(player, { playing: false, resumes: true, t: 3 });
  show(runOf(120), false);
  assert.deepEqual([player.playing, player.t], [true, 3]);
  Object.assign(player, { run: null, frame: null });
  seek(9);
  step(1);
  animate(1100);
  assert.deepEqual([player.t, player.playing, player.frame], [3, true, null]);
});
