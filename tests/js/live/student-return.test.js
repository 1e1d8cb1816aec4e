/** A student whose page is loaded again, with a seat and points. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { blankPage, circle, fire, last, PLAN, part, pass, relay, textOf } from "./page.js";

blankPage("student");
const points = [
  [0, 0, -1],
  [0.2, 0, -1],
  [1.3, 0, 1],
  [0, 1.3, 1],
];
localStorage.setItem("dsvm-class-ABCDEF", JSON.stringify({ secret: "own", name: "", seat: 4, points }));
let room = { ...PLAN, seats: [3, 4], led: true, tracker: false };
Object.assign(relay, {
  join: () => [503, "Busy."],
  relay: () => ({ room, letters: [{ seat: 3, x: circle(1.2), total: null }] }),
});
const observed = [];
globalThis.ResizeObserver = class {
  constructor(draw) {
    this.observe = (box) => observed.push({ box, draw });
  }
};
let wakeLocks = 0;
navigator.wakeLock = { request: async () => ++wakeLocks && new EventTarget() };
await import("../../../assets/js/features/live/student.js");

const kept = () => JSON.parse(localStorage.getItem("dsvm-class-ABCDEF"));
const plot = part("plot");

test("their points are shown at once, and they wait for their own seat", async () => {
  const [{ box, draw }] = observed;
  draw();
  assert.deepEqual([box === plot.parentElement, plot.fills.length, part("give").disabled], [true, 4, true]);
  await pass(0);
  assert.deepEqual(
    [part("enter").hidden, textOf("title"), part("badge").hidden, wakeLocks],
    [true, "Agent 5", false, 1],
  );
  relay.join = ({ seat }) => ({ seat });
  await pass(2000);
  assert.deepEqual([last("relay").secret, last("relay").seat, last("relay").uses_shape], ["own", 4, false]);
  assert.match(textOf("status"), /The tracker is off/);
});

test("a neighbour's curve is faint, and no line is thick enough to hide a point", () => {
  const [neighbour, lone, own] = plot.strokes;
  assert.match(neighbour.colour, /^rgba\(.*, 0\.\d+\)$/);
  assert.ok(own.width < 6 && lone.dash[0] < lone.dash[1] && lone.dash[1] < 2 * own.width);
});

test("a stroke starts at the last point, and Undo takes back points from the shape with their mark", () => {
  Object.assign(plot, { setPointerCapture() {}, hasPointerCapture: () => true });
  const touch = (type, x, y) => fire("plot", type, { clientX: 10 + x, clientY: 20 + y });
  touch("pointerdown", 150, 50);
  for (const y of [60, 70, 80]) touch("pointermove", 150, y);
  const painted = kept().points.slice(4);
  assert.deepEqual(
    painted.map(([, v]) => v.toFixed(1)),
    ["1.0", "0.8"],
  );
  touch("pointerdown", 150, -80);
  assert.deepEqual(kept().points.at(-1), [0, 1.5, -1]);
  part("give").click();
  assert.deepEqual([kept().usesShape, part("undo").disabled], [true, false]);
  part("undo").click();
  assert.deepEqual([kept().usesShape, kept().points.length], [undefined, 7]);
  part("clear").click();
  touch("pointermove", 20, 20);
  assert.deepEqual(kept().points, []);
});

test("alone, the tracker does not matter; and a hidden page asks for no wake lock", async () => {
  room = { ...room, seats: [4] };
  await pass(300);
  assert.match(textOf("status"), /^Learning alone/);
  Object.defineProperty(document, "hidden", { value: true });
  document.dispatchEvent(new window.Event("visibilitychange"));
  assert.equal(wakeLocks, 1);
});
