import assert from "node:assert/strict";
import { test } from "node:test";
import { highlight } from "../../../assets/js/model/highlight.js";
import { Run } from "../../../assets/js/model/run.js";

/** Two agents with one parameter, whose states at frame k are k and 10k. */
function frames(numbers) {
  const each = Float32Array.from(numbers);
  return {
    kind: "frames",
    series: [1, -1].map((sign) => ({
      x: Float32Array.from(numbers.flatMap((k) => [sign * k, sign * 10 * k])),
      loss: each,
    })),
    accuracy: {},
    network: numbers.map((k) => k % 2),
    links: {
      counts: [1, 2],
      totals: [1, 9],
      source: Uint8Array.of(0, 1, 0),
      target: Uint8Array.of(1, 0, 1),
      weight: Float32Array.of(1, 2, 3),
    },
  };
}

function started() {
  const run = new Run({});
  const points = { x: [0, 4], y: [1, 1], centre: [2, 1], classes: [0, 1], tested: [0, 0], held: Uint8Array.of(0b1001) };
  const stages = [
    { frame: 0, spread: 0.5, arrived: Uint8Array.of(0, 1), absent: [], added: [] },
    { frame: 2, spread: 1, arrived: null, absent: [1], added: [[9, 9, 1, 0]] },
  ];
  run.add({ kind: "scene", n: 2, m: 1, problems: 2, times: [0, 1, 3, 7], points, stages, plane: { basis: [] } });
  run.add(frames([0, 1]));
  run.add(frames([2]));
  return run;
}

test("chunks join, and the run is complete only with its verdict", () => {
  const run = started();
  assert.deepEqual([run.times, [...run.column(run.series.x, 1)], run.complete], [[0, 1, 3], [0, 10, 20], false]);
  assert.deepEqual(
    run.networks.map(({ weight }) => [...weight]),
    [[1], [2, 3], [1]],
  );
  run.add({ kind: "verdict" });
  assert.ok(run.complete);
});

test("times and positions convert both ways, and states blend between frames", () => {
  const run = started();
  assert.deepEqual([run.timeAt(1.5), run.positionOf(2)], [2, 1.5]);
  assert.deepEqual(
    [[...run.stateAt(1.5)], [...run.stateAt(2)]],
    [
      [1.5, 15],
      [2, 20],
    ],
  );
});

test("points follow the stage, and each agent knows its own", () => {
  const run = started();
  assert.deepEqual(
    [run.stageAt(1.9).points.x, run.stageAt(2).points.x],
    [
      [Number.NaN, 3],
      [0, 4, 9],
    ],
  );
  assert.deepEqual(run.stageAt(2).points.gone, [false, true, false]);
  assert.deepEqual([run.holds(0, 0), run.holds(0, 1), run.holds(1, 0), run.holds(1, 1)], [true, false, false, true]);
});

test("the charts' problem follows the chosen class, if the run has it", () => {
  const run = started();
  const shown = [1, 5].map((problem) => {
    highlight.problem = problem;
    return [...run.stateAt(2), ...run.optimum({ optimum: [7, 8] })];
  });
  assert.deepEqual(shown, [
    [-2, -20, 8],
    [2, 20, 7],
  ]);
});

test("a run names its agents, knows its last event and stage, and takes the basis that it was not sent", () => {
  const run = new Run({ events: [{ at: 3 }, { at: 5 }, { at: 1 }] }, "basis");
  const stages = [{ optimalLosses: [1] }, { optimalLosses: [2] }];
  run.add({ kind: "scene", agentNames: ["Leeds"], problems: 1, stages, times: [0, 1, 3], plane: {} });
  run.count = 2;
  assert.deepEqual([run.nameOf(0), run.nameOf(1), run.scene.plane.basis], ["Leeds", "Agent 2", "basis"]);
  assert.deepEqual(
    [run.lastEventTime, run.optimalLoss(), run.endTime, run.positionOf(9), run.timeAt(2)],
    [5, 2, 1, 2, 3],
  );
});

test("a point that an event adds has its place, class and holder", () => {
  const run = started();
  run.scene.stages[1].added = [[7, 8, 1, 0]];
  const stage = run.stageAt(2);
  const { x, y, classes, tested } = stage.points;
  assert.deepEqual([x[2], y[2], classes[2], tested[2], y[0]], [7, 8, 1, 0, 1]);
  assert.deepEqual([run.holds(0, 2, stage), run.holds(1, 2, stage)], [true, false]);
});

test("with several parameters, each agent and each problem has its own stretch of the numbers", () => {
  const run = new Run({});
  run.add({ kind: "scene", n: 2, m: 3, problems: 3, times: [0, 1], plane: { basis: [] } });
  const series = [0, 1, 2].map((problem) => ({ x: Float32Array.from({ length: 12 }, (_, k) => 100 * problem + k) }));
  run.add({ ...frames([0, 1]), series, accuracy: { test: Float32Array.of(1, 2, 3, 4) } });
  highlight.problem = 2;
  assert.deepEqual([...run.stateAt(0.5)], [203, 204, 205, 206, 207, 208]);
  assert.deepEqual(run.optimum({ optimum: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] }), [6, 7, 8]);
  assert.deepEqual([...run.column(run.accuracy.test)], [1, 3]);
});

test("a point is gone only if someone who is away held it, and nobody who is here does", () => {
  const run = started();
  Object.assign(run.scene, { n: 4 });
  // Agents 0 and 2 hold the first point, and agent 3 the second. Then come bits for a fifth agent.
  run.scene.points.held = Uint8Array.of(0b1001_0001, 0b10);
  Object.assign(run.scene.stages[1], { absent: [2, 3], added: [] });
  assert.deepEqual(run.stageAt(2 - 1e-9).points.gone, [false, true]);
  assert.deepEqual([run.holds(4, 0), run.holds(4, 1)], [false, true]);
});
