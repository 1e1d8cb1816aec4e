import assert from "node:assert/strict";
import { test } from "node:test";
import { on } from "../../../assets/js/lib/events.js";
import {
  acceptSuggestion,
  amend,
  edit,
  inUse,
  isTuned,
  load,
  ownSettings,
  same,
  state,
  useFile,
} from "../../../assets/js/model/state.js";
import "./setting.js";

const DRAWING = {
  positions: [
    [0, 0],
    [1, 1],
  ],
  networks: [[]],
};
let changes = [];
on("scenario", (change) => changes.push(change));

test("new data brings the settings that suit it, but for those that the user chose", () => {
  load({});
  edit({ points: 77 });
  edit({ dataset: "moons" });
  assert.deepEqual([state.scenario.kernel, state.scenario.points], ["rbf", 77]);
});

test("new data drops the old data's columns, and keeps the way of dealing only between generated shapes", () => {
  const after = (dataset) => {
    load({ split: "region", components: 2, plot_columns: [3, 4] });
    edit({ dataset });
    return [state.scenario.split, state.scenario.components, state.scenario.plot_columns];
  };
  assert.deepEqual(
    [after("moons"), after("iris")],
    [
      ["region", 0, null],
      ["shares", 0, null],
    ],
  );
  assert.deepEqual(changes.at(-1).changed.sort(), ["components", "dataset", "plot_columns", "split"]);
  load({ dataset: "file", split: "column" }, ["split"]);
  edit({ dataset: "moons", kernel: "quadratic" });
  assert.deepEqual([state.scenario.split, state.scenario.kernel], ["shares", "quadratic"]);
});

test("a duration is the user's tuning until they go back to arrival, or take a suggestion for it", () => {
  load({});
  edit({ duration: 5 });
  assert.deepEqual([state.scenario.finish, isTuned()], ["duration", true]);
  edit({ finish: "arrival" });
  assert.ok(!isTuned());
  edit({ alpha: 2 });
  acceptSuggestion({ duration: 9 });
  assert.ok(isTuned());
  acceptSuggestion({ alpha: 4 });
  assert.deepEqual([isTuned(), state.scenario.alpha], [false, 4]);
});

test("an amendment is taken back exactly, and chooses nothing", () => {
  load({});
  const before = state.scenario;
  const undo = amend({ alpha: 1, dataset: "moons" });
  assert.deepEqual([state.scenario.kernel, state.chosen.size], ["quadratic", 0]);
  undo();
  assert.deepEqual(state.scenario, before);
});

test("a file keeps the user's settings and drawing, but nothing of the old data", () => {
  load({ topology: "drawn", drawing: DRAWING });
  edit({ mu: 7, plot_columns: [1, 0], painted: [[0, 0, 1]] });
  assert.deepEqual(ownSettings(), { mu: 7 });
  state.chosen.add("drawing");
  assert.deepEqual(ownSettings(), { mu: 7, topology: "drawn", drawing: DRAWING, switching: "reshuffle" });
  const file = { name: "a.csv" };
  useFile({ scenario: { ...state.scenario, dataset: "file", file, drawing: null, painted: [] }, kept: ["mu"] });
  assert.deepEqual(changes.at(-1), { changed: ["dataset", "file"], cause: "file", kept: ["mu"] });
  assert.deepEqual([inUse().file, inUse().painted, state.scenario.painted.length], [file, [], 1]);
  load({});
  assert.deepEqual([state.scenario.file, inUse().file, state.scenario.painted.length], [file, null, 1]);
  load({ dataset: "painted" });
  assert.deepEqual(state.scenario.painted, []);
});

test("an edit that changes nothing is not announced", () => {
  load({});
  changes = [];
  edit({ alpha: 10, painted: [] });
  assert.deepEqual([changes, state.chosen.size], [[], 0]);
});

test("a preset sets a drawing aside, and does not lose it", () => {
  edit({ topology: "drawn", drawing: DRAWING });
  assert.equal(state.scenario.agents, 2);
  load({});
  assert.deepEqual([state.scenario.drawing, inUse().drawing, state.scenario.agents], [DRAWING, null, 5]);
});

test("values are the same whatever the order of their keys, but not of their items", () => {
  assert.ok(same([{ at: 1, kind: "leave" }], [{ kind: "leave", at: 1 }]));
  assert.ok(!same([1, 2], [2, 1]));
  assert.ok(!same([1], [1, 2]));
  assert.ok(!same({ at: 1 }, { at: 1, agent: 0 }));
  assert.ok(!same(null, {}));
});

test("a shape gets back the switching that a drawing took away, but not one that the user chose", () => {
  const afterAShape = (start, switching, isChosen) => {
    load({ switching: start });
    edit({ topology: "drawn", drawing: DRAWING, switching });
    if (!isChosen) state.chosen.delete("switching");
    edit({ topology: "star" });
    return state.scenario.switching;
  };
  const cases = [
    ["failures", "fixed", false],
    ["failures", "fixed", true],
    ["fixed", "loop", true],
    ["loop", "loop", false],
  ];
  assert.deepEqual(
    cases.map((each) => afterAShape(...each)),
    ["failures", "fixed", "fixed", "reshuffle"],
  );
});
