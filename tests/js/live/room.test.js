import assert from "node:assert/strict";
import { test } from "node:test";
import { Agent } from "../../../assets/js/features/live/agent.js";
import { Cost, features } from "../../../assets/js/features/live/cost.js";
import {
  cornerPoints,
  gridOf,
  medianCurve,
  neighbours,
  newShape,
  outside,
  score,
} from "../../../assets/js/features/live/room.js";
import { range } from "../../../assets/js/lib/format.js";
import { seeded } from "../class/seeded.js";
import { circle, OVALS } from "./page.js";

const near = (a, b, within = 1e-6) => assert.ok(Math.abs(a - b) < within, `${a} is not ${b}`);

test("each network has its hops, and a split goes by odd and even seats", () => {
  const around = (network, split = false) => neighbours({ network, split, seats: range(9) }, 4);
  assert.deepEqual(
    [around("exponential").targets, around("exponential").sources],
    [
      [5, 6, 8, 3],
      [3, 2, 0, 5],
    ],
  );
  assert.deepEqual(
    [around("grid").targets, around("two_way_ring").targets],
    [
      [5, 3, 7, 1],
      [5, 3],
    ],
  );
  assert.deepEqual(around("two_way_ring", true), { group: [0, 2, 4, 6, 8], sources: [2, 6], targets: [6, 2] });
});

test("a shape is an oval round its centre that fits the square, and is scored by area", () => {
  for (const draw of [0, 1]) {
    const [u, v, long, short, tilt] = newShape(() => draw);
    assert.ok(Math.max(Math.abs(u), Math.abs(v)) + long < 1.5 && short > 0.5 && short < 0.9 * long);
    near(tilt, draw * Math.PI, 0.01);
    assert.deepEqual([Math.sign(u), Math.sign(v)], [2 * draw - 1, 2 * draw - 1]);
  }
  const shape = [0.2, -0.1, 1.2, 0.7, 0.5];
  const [cos, sin] = [Math.cos(0.5), Math.sin(0.5)];
  near(outside(shape, 0.2 + 1.2 * cos, -0.1 + 1.2 * sin), 0);
  near(outside(shape, 0.2 - 1.4 * sin, -0.1 + 1.4 * cos), 1);
  near(score(gridOf(OVALS), [0, 0, 1, 1, 0], circle(0.5)), 1 - (0.75 * Math.PI) / 9, 0.02);
});

test("a student's points are of both kinds, near the border, in a corner far from the next seat's", () => {
  const bearings = [0, 1].map((seat) => {
    const points = range(20).flatMap((seed) => cornerPoints([0.2, -0.1, 1, 1, 0], seat, seeded(seed)));
    const depths = points.map(([u, v, label]) => label * (Math.hypot(u - 0.2, v + 0.1) - 1));
    assert.ok(Math.min(...depths) > 0.05 && Math.min(...depths) < 0.1 && Math.max(...depths) < 0.6);
    assert.deepEqual([points.length, points.filter((point) => point[2] === 1).length], [240, 120]);
    const angles = points.map(([u, v]) => Math.atan2(v + 0.1, u - 0.2));
    near(Math.max(...angles) - Math.min(...angles), 1.1, 0.05);
    return (Math.max(...angles) + Math.min(...angles)) / 2;
  });
  near(bearings[1] - bearings[0], Math.PI * (3 - Math.sqrt(5)), 0.05);
});

test("the cost is the documented one, its gradient matches finite differences, and many points count as twelve", () => {
  const points = cornerPoints([0, 0, 1, 1, 0], 0, seeded(1));
  const [cost, x] = [new Cost(OVALS, points), [0.3, -0.2, 1, 0.1, 0.5, -0.6]];
  const scoreOf = (u, v) => 0.3 * u - 0.2 * v + 0.5 * u * u + 0.1 * Math.SQRT1_2 * u * v + 0.25 * v * v - 0.6;
  const losses = points.map(([u, v, label]) => 2 * Math.log(1 + Math.exp(3 * (1 - label * scoreOf(u, v)))));
  near(
    cost.value(x),
    losses.reduce((sum, loss) => sum + loss, 1.39),
  );
  near(new Cost(OVALS, [...points, ...points]).value(x), cost.value(x));
  const moved = (k, by) => cost.value(x.map((value, place) => value + by * (place === k)));
  for (const [k, slope] of cost.gradient(x).entries()) near(slope, (moved(k, 1e-5) - moved(k, -1e-5)) / 2e-5);
  near(Math.hypot(...cost.gradient(cost.alone())), 0);
  const q = [1, 2, 3, 4, 5, 6];
  const best = cost.minimise(q, 25, x);
  for (const [k, slope] of cost.gradient(best).entries()) near(slope + q[k] + 25 * (best[k] - x[k]), 0);
  assert.deepEqual(
    [new Cost(OVALS, [[1, 1, -1]]).alone(), new Cost(OVALS, []).alone()],
    [
      [0, 0, 0, 0, 0, -1],
      [0, 0, 0, 0, 0, 0],
    ],
  );
  const waves = features(
    {
      frequencies: [
        [1, 0],
        [2, 0],
      ],
      phases: [3, 0],
    },
    0.5,
    0.25,
  );
  assert.deepEqual(waves, [Math.cos(4), 1, 1]);
});

test("an agent forgets those who are gone, and starts again after nonsense", () => {
  const agent = new Agent(new Cost(OVALS, cornerPoints([0, 0, 1, 1, 0], 0, seeded(1))));
  const lone = agent.x;
  assert.equal(agent.message().pull, 0);
  for (const seat of [1, 2]) agent.receive({ seat, x: circle(1), total: null });
  agent.tick({ sources: [1, 2], targets: [1, 2] });
  agent.keepOnly([2]);
  assert.deepEqual([[...agent.heard.keys()], Object.keys(agent.message().totals)], [[2], ["2"]]);
  for (const [k, push] of agent.cost.push(agent.x).entries()) near(agent.message().push[k], push, 0.51);
  near(Math.hypot(...agent.message().totals[2]), 0.4 * agent.message().pull);
  agent.receive({ seat: 2, x: Array(6).fill(2e6), total: null });
  agent.tick({ sources: [2], targets: [2] });
  assert.deepEqual([agent.x, agent.message().totals], [lone, {}]);
});

test("the median curve takes the middle of each parameter, whatever the agents' order", () => {
  const agents = [9, -4, 30, 2, -7].map((value) => ({ x: [value, -value] }));
  assert.deepEqual(medianCurve(agents), [2, -2]);
  assert.deepEqual(medianCurve(agents.toReversed()), [2, -2]);
});
