import assert from "node:assert/strict";
import { test } from "node:test";
import { on } from "../../../assets/js/lib/events.js";
import { configuration, edit, inUse, load, same, state } from "../../../assets/js/model/state.js";

const DRAWING = {
  positions: [
    [0, 0],
    [1, 1],
  ],
  networks: [[]],
};
configuration.defaults = {
  dataset: "circle",
  kernel: "quadratic",
  points: 60,
  alpha: 10,
  topology: "paper",
  agents: 5,
  drawing: null,
  painted: [],
  file: null,
};
configuration.generated = ["circle", "moons"];
configuration.suits = { moons: { kernel: "rbf", points: 200 } };
let changes = [];
on("scenario", (change) => changes.push(change));

test("new data brings the settings that suit it, but for those that the user chose", () => {
  load({});
  edit({ points: 77 });
  edit({ dataset: "moons" });
  assert.deepEqual([state.scenario.kernel, state.scenario.points], ["rbf", 77]);
});

test("new data asks for a suggestion, unless the user has tuned it", () => {
  for (const [own, suggest] of [
    [{}, true],
    [{ alpha: 3 }, false],
  ]) {
    load({});
    edit(own);
    edit({ dataset: "moons" });
    assert.equal(changes.at(-1).suggest, suggest);
  }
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
