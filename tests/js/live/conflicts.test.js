import assert from "node:assert/strict";
import { test } from "node:test";
import { Agent } from "../../../assets/js/features/live/agent.js";
import { contradicting, opposedPairs, wrongPoints } from "../../../assets/js/features/live/conflicts.js";
import { Cost } from "../../../assets/js/features/live/cost.js";
import { AGREED, agreement, cornerPoints, neighbours, newShape } from "../../../assets/js/features/live/room.js";
import { range } from "../../../assets/js/lib/format.js";
import { seeded } from "../class/seeded.js";
import { OVALS } from "./page.js";

const PRANKS = {
  corner: (_, random) => range(12).map(() => [-1.4 + 0.3 * random(), 1.1 + 0.3 * random(), -1]),
  edge: (_, random) => range(12).map(() => [0.6 * random() - 0.3, 1.25 + 0.2 * random(), -1]),
  centre: (_, random) => range(68).map(() => [0.6 * random() - 0.3, 0.6 * random() - 0.3, 1]),
  flipped: (own) => own.map(([u, v, label]) => [u, v, -label]),
};

/** Each seed's shape, and the points that each seat takes from it. Drawing those is slow, so it is done once. */
const DEALT = range(201).map((seed) => {
  const random = seeded(seed);
  const shape = newShape(random);
  return { shape, corners: range(30).map((seat) => cornerPoints(shape, seat, random)) };
});

/** A class in which the first students play a prank. Honest ones add points by hand, of which two may be astray. */
function classOf(n, seed, pranksters, prank) {
  const random = seeded(1000 + seed);
  const { shape, corners } = DEALT[seed];
  const slip = () => [3 * random() - 1.5, 3 * random() - 1.5, random() < 0.5 ? -1 : 1];
  return range(n).map((seat) => {
    const own = corners[seat];
    const keepsOwn = seed % 2 === 0 && prank !== PRANKS.flipped;
    const points = seat < pranksters ? [...(keepsOwn ? own : []), ...prank(own, random)] : [...own, slip(), slip()];
    return { seat, points, own, uses_shape: seat >= pranksters || keepsOwn, wrong: wrongPoints(shape, points) };
  });
}

for (const [name, prank] of Object.entries(PRANKS)) {
  test(`with the hidden shape, 95% of pranksters are marked and no honest student is: ${name}`, () => {
    for (const n of [4, 6, 12, 30]) {
      for (const pranksters of [1, 2]) {
        const seats = range(200).flatMap((seed) =>
          contradicting(classOf(n, seed + 1, pranksters, prank)).map(({ seat }) => seat),
        );
        assert.deepEqual(
          seats.filter((seat) => seat >= pranksters),
          [],
        );
        assert.ok(seats.length >= 0.95 * 200 * pranksters, `${seats.length} among ${n} with ${pranksters}`);
      }
    }
  });
}

test("few wrong points, or some just over the border, count as none", () => {
  const wrong = (count, u, right = 0) =>
    wrongPoints([0, 0, 1, 1, 0], [...Array(count).fill([u, 0, -1]), ...Array(right).fill([0, 0, -1])]);
  assert.deepEqual(
    [wrong(3, 1.4), wrong(4, 1.4), wrong(9, 1.05), wrong(4, 1.4, 28), wrong(4, 1.4, 29)],
    [0, 4, 0, 4, 0],
  );
});

/** The pairs that disagree, once these points have been learnt. */
function pairsAmong(points, steps = 150) {
  const agents = points.map((own) => new Agent(new Cost(OVALS, own)));
  const room = { phase: "learning", network: "exponential", seats: range(points.length) };
  const said = () => agents.map((agent, seat) => ({ seat, ...agent.message() }));
  for (const _ of range(steps)) {
    const letters = said();
    for (const [seat, agent] of agents.entries()) {
      const around = neighbours(room, seat);
      for (const from of around.sources) agent.receive({ ...letters[from], total: letters[from].totals[seat] });
      agent.tick(around);
    }
  }
  return opposedPairs(room, said())?.map((pair) => pair.map(({ seat }) => seat));
}

test("a student who paints against the others disagrees with them, and those who paint one picture do not", () => {
  for (const n of [4, 6, 12]) {
    for (const seed of range(4)) {
      const points = classOf(n, seed + 1, 0).map(({ own }) => own);
      assert.deepEqual(pairsAmong(points), [], `${n} students, seed ${seed + 1}`);
      assert.equal(pairsAmong(points, 0), undefined);
      assert.equal(pairsAmong([...points, PRANKS.corner([], seeded(seed))])[0][1], n);
    }
  }
});

test("agents who agreed still do just past the limit, but not well past it", () => {
  const pulling = (share) => [0, 1].map(() => ({ x: [0, 0], pull: share * AGREED.pull }));
  assert.equal(agreement(pulling(1.2)).agreed, false);
  assert.equal(agreement(pulling(1.2), true).agreed, true);
  assert.equal(agreement(pulling(3), true).agreed, false);
});

test("a pair is opposed only if it pushes hard, and nearly head on, once all curves are close", () => {
  const room = { phase: "learning", seats: [0, 1, 2] };
  const opposed = (push, apart = 0, phase = "learning") => {
    const agents = [[30, 0], [0, 0], push].map((each, seat) => ({ seat, x: [apart * (seat === 2)], push: each }));
    return opposedPairs({ ...room, phase }, agents)?.length;
  };
  assert.deepEqual([opposed([-14, 0]), opposed([-13, 0]), opposed([-40, 30]), opposed([-40, 40])], [1, 0, 1, 0]);
  assert.deepEqual([opposed([-40, 0], 0.14), opposed([-40, 0], 0.16)], [1, undefined]);
  assert.equal(opposed([-40, 0], 0, "waiting"), undefined);
  assert.equal(wrongPoints([0, 0, 1, 1, 0], Array(4).fill([1.15, 0, -1])), 4);
});
