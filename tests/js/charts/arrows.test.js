import assert from "node:assert/strict";
import { test } from "node:test";
import { arrow } from "../../../assets/js/charts/arrows.js";

const SHARES = Array.from({ length: 101 }, (_, k) => k / 100);
const ROW = [
  [50, 50],
  [200, 50],
  [350, 50],
];

test("a link goes round an agent in its way, and its opposite goes the same way", () => {
  for (const tiled of [true, false]) {
    const seating = { places: ROW, radius: 40, tiled };
    const there = arrow(seating, 0, 2, false, 10);
    const back = arrow(seating, 2, 0, false, 10);
    for (const share of SHARES) {
      const [x, y] = there.along(share);
      const [u, v] = back.along(1 - share);
      assert.ok(Math.max(Math.abs(x - 200), Math.abs(y - 50)) > 40);
      assert.ok(Math.hypot(x - u, y - v) < 2);
    }
  }
});

test("it goes round on the side of the other agents, which is in the picture", () => {
  for (const y of [-200, 300]) {
    const { along } = arrow({ places: [...ROW, [200, y]], radius: 30, tiled: true }, 0, 2, false, 10);
    assert.equal(Math.sign(along(0.5)[1] - 50), Math.sign(y));
  }
});

test("a link with nobody in its way is straight", () => {
  const { along } = arrow({ places: ROW, radius: 40, tiled: true }, 1, 0, false, 10);
  for (const share of SHARES) assert.ok(Math.abs(along(share)[1] - 50) < 1e-9);
});
