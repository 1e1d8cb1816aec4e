import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addLinks,
  deleteAgent,
  eventsWithout,
  reverseLink,
  setWeight,
} from "../../../assets/js/features/editor/drawing.js";

const frozen = (value) => Object.freeze(Array.isArray(value) ? value.map(frozen) : value);
const DRAWING = Object.freeze({
  positions: frozen([
    [0, 0],
    [1, 0],
    [1, 1],
  ]),
  networks: frozen([
    [
      [0, 1, 1],
      [1, 2, 2],
      [2, 0, 9],
    ],
    [[0, 2, 4]],
  ]),
});

test("deleting an agent takes its links from every network, and renumbers the rest", () => {
  assert.deepEqual(deleteAgent(DRAWING, 1), {
    positions: [
      [0, 0],
      [1, 1],
    ],
    networks: [[[1, 0, 9]], [[0, 1, 4]]],
  });
});

test("a new link gets the median weight, and none is added twice or to itself", () => {
  assert.deepEqual(
    addLinks(DRAWING, 0, [
      [1, 0],
      [0, 1],
      [2, 2],
    ]).networks[0].slice(3),
    [[1, 0, 2]],
  );
  assert.equal(addLinks(DRAWING, 0, [[0, 1]]), DRAWING);
});

test("a link can be reversed, and a weight of zero deletes it", () => {
  assert.deepEqual(reverseLink(DRAWING, 1, [0, 2]).networks, [DRAWING.networks[0], [[2, 0, 4]]]);
  assert.deepEqual(setWeight(DRAWING, 0, [1, 2], 0).networks[0], [
    [0, 1, 1],
    [2, 0, 9],
  ]);
});

test("a deleted agent's events go with it, and the others' stay with their agents", () => {
  const events = [
    { kind: "crash", agent: 0 },
    { kind: "crash", agent: 1 },
    { kind: "crash", agent: 2 },
    { kind: "cut", source: 0, target: 1 },
    { kind: "cut", source: 3, target: 0 },
    { kind: "split", agents: [0, 1, 3] },
    { kind: "split", agents: [1] },
    { kind: "restart", agent: null, agents: null },
  ];
  assert.deepEqual(eventsWithout(events, 1), [
    { kind: "crash", agent: 0 },
    { kind: "crash", agent: 1 },
    { kind: "cut", source: 2, target: 0 },
    { kind: "split", agents: [0, 2] },
    { kind: "restart", agent: null, agents: null },
  ]);
});
