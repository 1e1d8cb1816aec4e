import assert from "node:assert/strict";
import { test } from "node:test";
import "./setting.js";

const { emit } = await import("../../../assets/js/lib/events.js");
const { player } = await import("../../../assets/js/model/player.js");
const { configuration } = await import("../../../assets/js/model/state.js");
const { methodAfter } = await import("../../../assets/js/model/terms.js");
const { isWhyCurrent, wantWhy, why } = await import("../../../assets/js/model/why.js");
const { Job } = await import("../../../assets/js/net/job.js");

const jobs = [];
Job.prototype.follow = function (onNews) {
  return new Promise((_, reject) => jobs.push(Object.assign(this, { onNews, reject })));
};
function show(run) {
  player.run = run;
  emit("run", run);
}
const finished = (more) => ({ complete: true, problem: 0, count: 5, scenario: {}, ...more });

test("a switch changes its own term, and as few others as it can", () => {
  const terms = { tracking: "slc", penalty: "sl", descent: "s", average: "l", admm: "" };
  configuration.methods = Object.fromEntries(Object.entries(terms).map(([name, each]) => [name, { terms: [...each] }]));
  const after = (method) => [..."slc"].map((term) => methodAfter(method, term));
  assert.deepEqual(after("tracking"), ["average", "descent", "penalty"]);
  assert.deepEqual(after("penalty"), ["average", "descent", "tracking"]);
  assert.deepEqual(after("descent"), ["average", "penalty", "tracking"]);
  assert.deepEqual(after("average"), ["penalty", "descent", "tracking"]);
  assert.deepEqual(after("admm"), ["descent", "average", "tracking"]);
});

test("the landscape is asked for once, when it is on show and its run is complete", () => {
  const run = finished({ complete: false });
  show(finished());
  show(run);
  wantWhy(true);
  assert.equal(jobs.length, 0);
  show(Object.assign(run, { complete: true }));
  show(run);
  assert.deepEqual([jobs.length, isWhyCurrent()], [1, false]);
  jobs[0].onNews([{ kind: "why" }], { state: "done" });
  wantWhy(false);
  wantWhy(true);
  assert.deepEqual([jobs.length, isWhyCurrent()], [1, true]);
  show(Object.assign(run, { problem: 1 }));
  assert.deepEqual([jobs.length, isWhyCurrent()], [2, false]);
});

test("news of an earlier run is dropped, and trouble is told until a landscape comes", async () => {
  const earlier = jobs.at(-1);
  show(finished());
  earlier.onNews([{ kind: "why" }], { state: "done" });
  assert.deepEqual([earlier.cancelled, why.found.problem], [true, 0]);
  for (const [state, trouble] of [
    ["running", ""],
    ["retrying", "retrying"],
    ["stopped", "stopped"],
  ]) {
    jobs.at(-1).onNews([], { state, message: state });
    assert.equal(why.trouble, trouble);
  }
  jobs.at(-1).reject({ message: "Too large." });
  await new Promise(setImmediate);
  assert.equal(why.trouble, "Too large.");
  jobs.at(-1).onNews([{ kind: "why" }], { state: "done" });
  assert.deepEqual([why.trouble, isWhyCurrent()], ["", true]);
});
