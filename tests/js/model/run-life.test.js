import assert from "node:assert/strict";
import { test } from "node:test";
import { range } from "../../../assets/js/lib/format.js";
import { IDLE, nextLife } from "../../../assets/js/model/run-life.js";
import { seeded } from "../class/seeded.js";
import { pickWith } from "./setting.js";

const CHANGES = [["alpha"], ["dataset"], ["events"], ["method"], ["kernel"]];

/** A page and a server that do what the effects say, with the server answering in any order. */
class World {
  life = IDLE;
  scenario = { dataset: 0, number: 0 };
  /** Every job that has been started. A cancelled one may still be heard from. */
  jobs = [];
  timers = [];
  shown = null;
  said = null;

  send(event) {
    const before = structuredClone(this.life);
    const [life, effects] = nextLife(this.life, event);
    assert.deepEqual(this.life, before, "the old state is left alone");
    const mayBeOutdated = this.life.request === "outdated";
    this.life = life;
    for (const effect of effects) this.perform(effect, mayBeOutdated);
  }

  perform(effect, mayBeOutdated) {
    const { type, turn, tuning, run, status } = effect;
    const about = type === "say" ? status.run : type === "cut short" ? null : run;
    if (about && !mayBeOutdated) assert.equal(about.scenario, this.scenario, `${type} is of the present scenario`);
    if (type === "cancel") for (const job of this.jobs) job.isCancelled = true;
    if (type === "start") {
      assert.equal(this.live().length, 0, "one job at a time");
      this.jobs.push({ turn, tuning, run: { scenario: this.scenario, count: 0, endTime: 0, complete: false } });
      this.timers.push(turn);
    }
    if (type === "say") this.said = status;
    if (type === "show") this.shown = run;
    if (type === "announce" || type === "cut short") assert.equal(run, this.shown);
    if (type === "accept") this.change("suggestion", ["alpha"]);
  }

  live = () => this.jobs.filter((job) => !job.isCancelled && !job.isOver);

  change(cause, changed, facts = {}) {
    const { dataset, number } = this.scenario;
    this.scenario = { dataset: dataset + Number(changed.includes("dataset")), number: number + 1 };
    this.send({ type: "changed", cause, changed, scenario: this.scenario, ...facts });
  }

  answer(job) {
    const { turn, tuning, run } = job;
    if (tuning) {
      job.isOver = run.count++ > 0;
      const status = { state: job.isOver ? "done" : "running" };
      return this.send({ type: "tuning", turn, status, changes: job.isOver ? { alpha: 1 } : undefined });
    }
    if (run.complete) {
      job.isOver = true;
      return this.send({ type: "ended", turn });
    }
    Object.assign(run, { count: run.count + 1, endTime: run.count + 1, complete: run.count === 2 });
    if (run.complete) run.verdict = {};
    const status = { state: run.complete ? "done" : "running" };
    this.send({ type: "news", turn, status, run, hasGrown: true, playhead: 1.5 });
  }

  fail(job) {
    job.isOver = true;
    this.send({ type: "failed", turn: job.turn, status: { state: "refused" } });
  }

  settle() {
    while (this.live().length) this.answer(this.live()[0]);
  }
}

test("whatever happens and in whatever order, the page ends on the present scenario's run, or says why not", () => {
  for (const seed of range(300)) {
    const random = seeded(seed);
    const pick = pickWith(random);
    const world = new World();
    const facts = () => ({ isTuned: random() < 0.5, hasOwnStep: random() < 0.5, isWorthReplaying: random() < 0.2 });
    const open = () => world.jobs.filter(({ isOver }) => !isOver);
    const deeds = [
      ...range(3).map(
        () => () => world.change(pick(["edit", "edit", "amend", "load", "file"]), pick(CHANGES), facts()),
      ),
      ...range(3).map(() => () => world.live().length && world.answer(world.live()[0])),
      () => open().length && world.answer(pick(open())),
      () => open().length && world.fail(pick(open())),
      () => world.timers.length && world.send({ type: "patience over", turn: world.timers.shift() }),
      () => world.send({ type: pick(["stop", "suggest", "solve again"]) }),
    ];
    world.change("load", []);
    for (const _ of range(seed % 40)) pick(deeds)();
    world.settle();
    const { life, said, shown, scenario } = world;
    assert.equal(said.state, { solved: "done", stopped: "cancelled", refused: "refused" }[life.phase], `seed ${seed}`);
    assert.equal(life.request, "answered");
    if (life.phase === "solved") assert.deepEqual([said.run === shown, shown.scenario], [true, scenario]);
    if (said.run) assert.equal(said.run.scenario, scenario, `seed ${seed}`);
  }
});

function solved() {
  const world = new World();
  world.change("load", []);
  world.settle();
  return world;
}

test("changes during a young request wait for its answer, and then make one request", () => {
  const world = solved();
  for (const _ of range(5)) world.change("edit", ["alpha"]);
  assert.equal(world.jobs.length, 2);
  world.answer(world.jobs[1]);
  assert.deepEqual([world.shown.scenario.number, world.jobs.slice(2).map(({ run }) => run.scenario.number)], [2, [6]]);
});

for (const [cause, changed, facts, entrance, tuning] of [
  ["edit", "alpha", {}, "at the playhead", null],
  ["edit", "agents", { isWorthReplaying: true }, "from the start", null],
  ["edit", "dataset", {}, "from the start", { pca: false }],
  ["edit", "kernel", { isTuned: true }, "at the playhead", null],
  ["edit", "method", { hasOwnStep: true, isTuned: true }, "at the playhead", { for_method: true }],
  ["edit", "method", {}, "at the playhead", null],
  ["edit", "mu", { hasOwnStep: true }, "at the playhead", null],
  ["amend", "events", {}, "once caught up", null],
  ["amend", "dataset", {}, "at the playhead", null],
  ["load", "events", {}, "from the start", null],
  ["file", "file", { isTuned: true, kept: ["C"] }, "from the start", { pca: false, kept: ["C"] }],
]) {
  test(`${cause} of ${changed} with ${JSON.stringify(facts)} comes on ${entrance}`, () => {
    const world = solved();
    world.change(cause, [changed], facts);
    assert.deepEqual([world.life.entrance, world.jobs[1].tuning], [entrance, tuning]);
    assert.equal(world.said.state, tuning ? "suggesting" : "asking");
  });
}

test("after an event the old run stays until the new one has passed the playhead", () => {
  const world = solved();
  world.change("amend", ["events"]);
  const numbers = range(2).map(() => {
    world.answer(world.jobs[1]);
    return world.shown.scenario.number;
  });
  assert.deepEqual(numbers, [1, 2]);
});

test("a tuning outlasts other edits, but not the user's own step size, and its result is said with the verdict", () => {
  const tunings = [false, true].map((isTuned) => {
    const world = solved();
    world.change("edit", ["kernel"]);
    world.answer(world.jobs[1]);
    assert.equal(world.said.state, "suggesting");
    world.change("edit", ["mu"], { isTuned });
    world.settle();
    return [world.jobs[2].tuning, world.said.suggested];
  });
  assert.deepEqual(tunings, [
    [{ pca: false }, { changes: { alpha: 1 }, subject: "data" }],
    [null, null],
  ]);
});

test("new data among other changes is tuned for, and at first nothing is on show", () => {
  const change = { type: "changed", cause: "edit", scenario: {}, changed: ["mu", "dataset"] };
  assert.deepEqual([IDLE.isShown, nextLife(IDLE, change)[0].tuning], [false, { pca: false }]);
});
