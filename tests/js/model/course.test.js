import assert from "node:assert/strict";
import { test } from "node:test";
import { range } from "../../../assets/js/lib/format.js";
import { NO_LESSON, nextCourse, standing } from "../../../assets/js/model/course.js";
import { configuration, edit, load, ownRun, state } from "../../../assets/js/model/state.js";
import { seeded } from "../class/seeded.js";
import { pickWith } from "./setting.js";

const lessonOf = (tour, settings, changes) => ({ tour, scenario: { ...configuration.defaults, ...settings }, changes });
const TOUR = [lessonOf(true, { method: "alone" }, {}), lessonOf(true, { method: "alone" }, { method: "tracking" })];
const LESSON = lessonOf(false, { mu: 5 }, { alpha: 99, agents: 9 });

let course = NO_LESSON;

function send(event) {
  const [next, effects] = nextCourse(course, event);
  assert.equal(effects.at(-1)?.type, next === course && !effects.length ? undefined : "show");
  course = next;
  for (const { type, scenario, own } of effects) {
    if (type === "load") load(scenario);
    if (type === "give back") load(own.scenario, own.chosen, own.start);
  }
}

const open = (lesson) => send({ type: "open", lesson, own: ownRun() });
const attempt = () => send({ type: "try", scenario: state.scenario });
const where = () => Object.values(standing(course, state.scenario));

test("every way out of the tour gives back the user's own run, whatever was done in it", () => {
  for (const seed of range(200)) {
    const random = seeded(seed);
    const pick = pickWith(random);
    load({ mu: seed });
    edit({ alpha: random() });
    const own = ownRun();
    const reload = () => {
      const { lesson, pressed, own } = course;
      course = NO_LESSON;
      send({ type: "restore", lesson, pressed, own: structuredClone(own) });
    };
    const deeds = [() => open(pick(TOUR)), attempt, () => edit({ agents: pick([2, 3]) }), reload];
    open(pick(TOUR));
    for (const _ of range(seed % 12)) pick(deeds)();
    send({ type: pick(["leave", "leave tour"]) });
    assert.deepEqual([ownRun(), course], [own, NO_LESSON], `seed ${seed}`);
  }
});

test("Try makes a lesson's change, and then starts it again, as it does after a change of the user's", () => {
  open(LESSON);
  const deeds = [() => {}, attempt, attempt, () => edit({ mu: 1 }), attempt, () => edit(LESSON.changes)];
  const seen = deeds.map((deed) => deed() ?? [...where(), state.scenario.alpha]);
  assert.deepEqual(seen.map(String), [
    "false,false,10",
    "true,false,99",
    "false,false,10",
    "false,true,10",
    "false,false,10",
    "true,false,99",
  ]);
});

test("a remedy after Try stays after it, and undoing the change by hand goes before it", () => {
  open(LESSON);
  edit({ alpha: 99 });
  assert.deepEqual(where(), [false, true]);
  attempt();
  attempt();
  edit({ alpha: 50 });
  assert.deepEqual(where(), [true, true]);
  edit({ alpha: 10, agents: 5 });
  assert.deepEqual(where(), [false, false]);
});

test("a step that changes only what is shown keeps its run", () => {
  open(TOUR[0]);
  const { scenario } = state;
  assert.deepEqual(where(), [false, false]);
  attempt();
  assert.deepEqual([where(), state.scenario === scenario], [[true, false], true]);
  attempt();
  assert.deepEqual(where(), [false, false]);
});

test("a prediction lasts as long as its lesson, which keeps its run when it is left", () => {
  open(LESSON);
  send({ type: "predict", choice: 2 });
  send({ type: "leave tour" });
  send({ type: "restore", lesson: LESSON, pressed: false, own: null });
  assert.deepEqual(course, { lesson: LESSON, pressed: false, predicted: 2, own: null });
  send({ type: "leave" });
  attempt();
  assert.deepEqual([course, state.scenario.mu, where()], [NO_LESSON, 5, [false, false]]);
  send({ type: "restore", lesson: LESSON, pressed: false, own: null });
  assert.equal(course.predicted, 0);
  send({ type: "drop" });
  assert.equal(course.lesson, null);
});

test("a lesson opens with no prediction, and leaving it forgets the one that was made", () => {
  open(LESSON);
  assert.equal(course.predicted, 0);
  send({ type: "predict", choice: 2 });
  assert.equal(course.predicted, 2);
  send({ type: "leave" });
  assert.deepEqual(course, { lesson: null, pressed: false, predicted: 0, own: null });
});
