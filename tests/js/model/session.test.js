import assert from "node:assert/strict";
import { beforeEach, mock, test } from "node:test";
import { animate } from "./setting.js";

const { on } = await import("../../../assets/js/lib/events.js");
const { player } = await import("../../../assets/js/model/player.js");
const { act, canUndoEvent, moveEvent, undoEvent } = await import("../../../assets/js/model/run-events.js");
const { fetchBeside, solve, startSession, stop, suggestSettings } = await import("../../../assets/js/model/session.js");
const { amend, configuration, edit, load, state } = await import("../../../assets/js/model/state.js");
const { Job, OpeningJob } = await import("../../../assets/js/net/job.js");

const SCENE = {
  kind: "scene",
  ...{ times: [0, 1, 2, 3], stages: [{ frame: 0 }], classes: [], plane: { basis: [1], digest: "d" } },
};
const frames = (count) => ({ kind: "frames", series: [], accuracy: {}, network: Array(count), links: { counts: [] } });
const whole = (trouble = null) => [SCENE, frames(4), { kind: "verdict", trouble }];

let jobs = [];
let said;
let announced = 0;
const follow = function (onNews) {
  return new Promise((resolve, reject) => jobs.push(Object.assign(this, { onNews, resolve, reject })));
};
Job.prototype.follow = follow;
OpeningJob.prototype.follow = follow;
mock.timers.enable({ apis: ["setTimeout"] });
on("status", (status) => {
  said = status;
});
on("run", () => announced++);
startSession();

async function pass(ms) {
  await new Promise(setImmediate);
  mock.timers.tick(ms);
  await new Promise(setImmediate);
}

async function finish(job = jobs.at(-1), packets = whole()) {
  job.onNews(packets, { state: "done" });
  job.resolve();
  await pass(200);
}

beforeEach(async () => {
  stop();
  load({});
  await finish();
  animate(1);
  jobs = [];
});

test("a change waits only so long for a silent server, and then cancels its job", async () => {
  edit({ alpha: 1 });
  edit({ alpha: 2 });
  await pass(300);
  assert.equal(jobs.length, 1);
  await pass(100);
  assert.deepEqual(
    jobs.map(({ order, cancelled }) => [order.scenario.alpha, order.options.has_basis, cancelled]),
    [
      [1, "d", true],
      [2, "d", false],
    ],
  );
});

test("only the opening run comes from its file", async () => {
  configuration.opening = "file";
  for (const alpha of [1, 2]) {
    edit({ alpha });
    await finish();
  }
  configuration.opening = null;
  assert.deepEqual(
    jobs.map((job) => job instanceof OpeningJob),
    [true, false],
  );
});

test("a suggestion is taken into the scenario, which is then solved", async () => {
  suggestSettings();
  assert.deepEqual([jobs[0].order.task, jobs[0].order.options], ["suggest", { pca: true }]);
  await finish(jobs[0], [{ changes: { alpha: 7 } }]);
  await finish();
  assert.deepEqual([player.run.scenario.alpha, said.suggested.subject], [7, "data"]);
  edit({ method: "dgd" });
  await finish(jobs.at(-1), [{ changes: { alpha: 8 } }]);
  await finish();
  assert.deepEqual(said.suggested, { changes: { alpha: 8 }, subject: "method" });
});

test("Stop keeps the frames so far as a whole run, and the server's own stop does too", async () => {
  edit({ alpha: 3 });
  announced = 0;
  jobs[0].onNews([SCENE, frames(2)], { state: "running" });
  jobs[0].onNews([], { state: "running" });
  assert.deepEqual([player.run.complete, announced], [false, 1]);
  stop();
  assert.deepEqual([player.run.complete, announced, said.run, jobs[0].cancelled], [true, 2, player.run, true]);
  solve();
  jobs[1].onNews([SCENE, frames(2)], { state: "stopped" });
  assert.ok(player.run.complete);
});

test("a refusal is said with its offer", async () => {
  edit({ alpha: 3 });
  jobs[0].reject({ message: "No.", offer: "this", code: 400 });
  await pass(0);
  assert.deepEqual(said, { state: "refused", message: "No.", offer: "this", code: 400 });
});

test("the search for a remedy says how it stands", async () => {
  edit({ alpha: 3 });
  await finish(jobs[0], whole({ why: 1 }));
  const [, search] = jobs;
  assert.deepEqual([search.order.task, search.order.options], ["remedy", { why: 1 }]);
  const after = (packets, state) => search.onNews(packets, { state }) ?? said.remedy;
  assert.match(after([], "retrying").problem, /until the server answers/);
  assert.equal(after([], "running"), undefined);
  assert.match(after([], "stopped").problem, /time limit/);
  after([{ offer: "this" }], "running");
  assert.equal(after([], "done").offer, "this");
  search.reject(new Error("Gone."));
  await pass(0);
  assert.match(said.remedy.problem, /Gone/);
  edit({ alpha: 4 });
  assert.ok(search.cancelled);
});

test("a new network plays from the start only if the run had ended, and a new step size never does", async () => {
  const times = [];
  for (const [t, changes] of [
    [1, { agents: 3 }],
    [3, { alpha: 3 }],
    [3, { agents: 4 }],
    [3, { drawing: {} }],
  ]) {
    Object.assign(player, { t, playing: false });
    solve();
    await finish();
    animate(1);
    edit(changes);
    await finish();
    times.push(player.t);
  }
  assert.deepEqual(times, [1, 3, 0, 0]);
});

test("an event at the playhead keeps the run before it as a ghost, and can be undone", async () => {
  const before = player.run;
  player.frame.position = 1.7;
  act({ kind: "kick" });
  assert.deepEqual([player.t, player.playing, state.scenario.events], [1, false, [{ at: 1, kind: "kick" }]]);
  await finish();
  assert.deepEqual([player.run.ghost === before, player.playing, jobs.length], [true, true, 1]);
  moveEvent(0, 2);
  await finish();
  assert.equal(player.run.ghost, before);
  undoEvent();
  assert.deepEqual([state.scenario.events[0].at, canUndoEvent()], [1, true]);
  edit({ agents: 3 });
  assert.ok(canUndoEvent());
  edit({ drawing: {}, agents: 2 });
  assert.ok(!canUndoEvent());
});

test("a ghost that is not at hand is fetched: the run without its latest event", async () => {
  amend({ events: [{ at: 1 }, { at: 2 }, { at: 0 }] });
  await finish();
  assert.deepEqual(jobs[1].order.scenario.events, [{ at: 1 }, { at: 0 }]);
  announced = 0;
  await finish(jobs[1]);
  assert.deepEqual([player.run.ghost.count, announced], [4, 1]);
  load({});
  assert.deepEqual([jobs[1].cancelled, canUndoEvent()], [true, false]);
});

test("a run beside is given once, when it is whole", () => {
  const counts = [];
  const job = fetchBeside(state.scenario, (run) => counts.push(run.count));
  for (const packets of [[SCENE, frames(2)], [frames(2), { kind: "verdict" }], [{ kind: "scores" }]])
    job.onNews(packets);
  assert.deepEqual(counts, [4]);
});

test("a run that is left and loaded again keeps its Undo, and no other run gets it", async () => {
  act({ kind: "kick", agent: 0 });
  const own = state.scenario;
  load({ alpha: 3 });
  assert.ok(!canUndoEvent());
  load(own);
  undoEvent();
  assert.deepEqual([state.scenario.events, canUndoEvent()], [[], false]);
});
