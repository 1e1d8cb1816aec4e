/** An agent's cost and its steps, against their definitions. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { Agent } from "../../../assets/js/features/live/agent.js";
import { Cost, features } from "../../../assets/js/features/live/cost.js";
import { cornerPoints } from "../../../assets/js/features/live/room.js";
import { range } from "../../../assets/js/lib/format.js";
import { seeded } from "../class/seeded.js";
import { circle, OVALS } from "./page.js";

const POINTS = cornerPoints([0, 0, 1, 1, 0], 0, seeded(1));
const X = [0.3, -0.2, 1, 0.1, 0.5, -0.6];
const near = (a, b, within = 1e-6) => assert.ok(Math.abs(a - b) < within, `${a} is not ${b}`);

test("up to twelve points, each costs as much as it would by itself", () => {
  const loss = (points) => new Cost(OVALS, points).value(X) - new Cost(OVALS, []).value(X);
  const each = POINTS.map((point) => loss([point]));
  near(
    loss(POINTS),
    each.reduce((sum, value) => sum + value),
  );
});

test("the push is the slope of the points' loss, without that of the weights' size", () => {
  const [cost, empty] = [new Cost(OVALS, POINTS), new Cost(OVALS, [])];
  const loss = (k, by) => {
    const x = X.map((value, place) => value + by * (place === k));
    return cost.value(x) - empty.value(x);
  };
  for (const [k, push] of cost.push(X).entries()) near(push, (loss(k, 1e-5) - loss(k, -1e-5)) / 2e-5);
});

test("random features are cosines whose squares add up to about one", () => {
  const frequencies = [range(8).map((k) => k), range(8).map((k) => 2 - k)];
  const waves = features({ frequencies, phases: range(8) }, 0.5, 0.25);
  for (const k of range(8)) near(waves[k], Math.cos(0.5 * k + 0.25 * (2 - k) + k) / 2);
});

/** Returns how far from a minimum the search ends, and how many gradients it took. */
function searched(t, cost, q, pull, from) {
  const { mock } = t.mock.method(cost, "gradient");
  const best = cost.minimise(q, pull, from);
  const steps = mock.callCount();
  mock.restore();
  const slope = cost.gradient(best).map((value, k) => value + q[k] + pull * (best[k] - from[k]));
  return { slope: Math.hypot(...slope), steps };
}

test("Newton's method ends a quadratic in one step, and doubles its digits near any minimum", (t) => {
  const flat = searched(t, new Cost(OVALS, []), [1, 2, 3, 4, 5, 6], 3, X);
  assert.deepEqual([flat.slope < 1e-12, flat.steps], [true, 2]);
  for (const seed of range(10)) {
    const cost = new Cost(OVALS, cornerPoints([0, 0, 1, 1, 0], seed, seeded(seed)));
    const { slope, steps } = searched(t, cost, [0.1, 0, -0.1, 0, 0.1, 0], 0.01, cost.alone());
    assert.ok(slope < 1e-7 && steps <= 3, `${steps} steps left a slope of ${slope}`);
  }
});

test("from far away, where whole steps would overshoot, the search still ends soon", (t) => {
  for (const seed of range(40)) {
    const random = seeded(seed + 1);
    const cost = new Cost(OVALS, cornerPoints([0, 0, 1, 1, 0], seed, random));
    const [q, from] = [40, 20].map((size) => range(6).map(() => size * (random() - 0.5)));
    const { slope, steps } = searched(t, cost, q, [0.01, 1, 25][seed % 3], from);
    assert.ok(slope < 1e-6 && steps <= 20, `seed ${seed}: ${steps} steps left a slope of ${slope}`);
  }
});

test("a step mixes with the sources' mean, and then descends along the tracker", () => {
  const cost = new Cost(OVALS, POINTS);
  const agent = new Agent(cost);
  const before = agent.x;
  const total = [1, 2, 3, 4, 5, 6];
  agent.sent.set(5, X);
  agent.receive({ seat: 1, x: circle(1), total });
  agent.receive({ seat: 2, x: X, total: null });
  agent.tick({ sources: [1, 2, 3], targets: [4, 5] });
  const y = cost.gradient(agent.x).map((slope, k) => slope + total[k] - X[k]);
  const { x, pull, totals } = agent.message();
  for (const k of range(6)) {
    near(x[k], 0.2 * before[k] + 0.4 * (circle(1)[k] + X[k]) - 0.04 * y[k]);
    near(totals[4][k], 0.4 * y[k]);
    near(totals[5][k], X[k] + 0.4 * y[k]);
  }
  near(pull, Math.hypot(...y));
  assert.ok(x.every((value) => value === Number(value.toFixed(8))));
});

test("with no tracker an agent follows its own slope, and leaves its totals as they are", () => {
  const agent = new Agent(new Cost(OVALS, POINTS));
  agent.sent.set(1, X);
  agent.receive({ seat: 1, x: circle(1), total: circle(2) });
  agent.tick({ sources: [1], targets: [1] }, false);
  near(agent.pull, Math.hypot(...agent.cost.gradient(agent.x)));
  assert.deepEqual(agent.message().totals, { 1: X });
});

test("no number in a message passes the relay's bound of a million", () => {
  const agent = new Agent(new Cost(OVALS, POINTS));
  agent.sent.set(1, [0, 0, 0, 0, 0, 1.5e6]);
  agent.tick({ sources: [], targets: [] }, false);
  assert.deepEqual([agent.message().totals, agent.message().pull], [{}, 1e6]);
});
