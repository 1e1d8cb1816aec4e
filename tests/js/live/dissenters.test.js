import assert from "node:assert/strict";
import { test } from "node:test";
import { Agent } from "../../../assets/js/features/live/agent.js";
import { Cost } from "../../../assets/js/features/live/cost.js";
import {
  AGREED,
  agreement,
  cornerPoints,
  dissenters,
  neighbours,
  newShape,
} from "../../../assets/js/features/live/room.js";
import { range } from "../../../assets/js/lib/format.js";
import { seeded } from "../class/seeded.js";
import { OVALS } from "./page.js";

const PRANKS = {
  corner: (_, random) => range(12).map(() => [-1.4 + 0.3 * random(), 1.1 + 0.3 * random(), -1]),
  edge: (_, random) => range(12).map(() => [0.6 * random() - 0.3, 1.25 + 0.2 * random(), -1]),
  centre: (_, random) => range(68).map(() => [0.6 * random() - 0.3, 0.6 * random() - 0.3, 1]),
  flipped: (own) => own.map(([u, v, label]) => [u, v, -label]),
};

/** The seats that are marked after each step of a class, in which seat 0 may play a prank. */
function marked(n, seed, prank = (own, _) => own) {
  const random = seeded(seed);
  const shape = newShape(random);
  const points = range(n).map((seat) => cornerPoints(shape, seat, random));
  const agents = points.map((own, seat) => new Agent(new Cost(OVALS, seat ? own : prank(own, random))));
  const room = { phase: "learning", network: "exponential", seats: range(n) };
  return range(60).map(() => {
    const said = agents.map((agent, seat) => ({ seat, ...agent.message() }));
    for (const [seat, agent] of agents.entries()) {
      const around = neighbours(room, seat);
      for (const from of around.sources) agent.receive({ seat: from, x: said[from].x, total: said[from].totals[seat] });
      agent.tick(around);
    }
    return dissenters(room, said).map(({ seat }) => seat);
  });
}

test("nobody in an honest class is ever marked", () => {
  for (const n of [3, 5, 11, 30])
    for (const seed of range(5)) assert.deepEqual(marked(n, seed + 1).flat(), [], `${n} students, seed ${seed + 1}`);
});

for (const [name, prank] of Object.entries(PRANKS)) {
  test(`only the prankster is marked: ${name}`, () => {
    for (const n of [8, 11, 30])
      for (const seed of range(3))
        assert.deepEqual(marked(n, seed + 1, prank).at(-1), [0], `${n} students, seed ${seed + 1}`);
  });
}

test("agents who agreed still do just past the limit, but not well past it", () => {
  const pulling = (share) => [0, 1].map(() => ({ x: [0, 0], pull: share * AGREED.pull }));
  assert.equal(agreement(pulling(1.2)).agreed, false);
  assert.equal(agreement(pulling(1.2), true).agreed, true);
  assert.equal(agreement(pulling(3), true).agreed, false);
});
