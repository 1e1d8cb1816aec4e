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
  run.add({ kind: "scene", n: 2, m: 1, problems: 2, times: [0, 1, 3, 7], points, stages, plane: {} });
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
