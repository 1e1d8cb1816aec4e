import assert from "node:assert/strict";
import { test } from "node:test";
import { blankPage, circle, fire, last, PLAN, part, pass, radii, relay, requests, textOf } from "./page.js";

blankPage("student");
let room = { ...PLAN, phase: "waiting", seats: [0, 1, 2, 3, 4, 5], led: true };
const answer = () => ({ room, letters: [{ seat: 1, x: circle(1.2), total: null }] });
relay.relay = answer;
await import("../../../assets/js/features/live/student.js");

const kept = () => JSON.parse(localStorage.getItem("dsvm-class-ABCDEF"));
const plot = part("plot");
let isHeld = false;
Object.assign(plot, { setPointerCapture: () => (isHeld = true), hasPointerCapture: () => isHeld });
const touch = (type, x, y) => fire("plot", type, { clientX: 10 + x, clientY: 20 + y });

async function after(changes) {
  room = { ...room, ...changes };
  await pass(500);
  return textOf("status");
}

test("a wrong code gives the form back, and a right one gives a seat", async () => {
  relay.join = () => [404, "No such class."];
  part("name").value = " Sam ";
  assert.deepEqual([part("enter").hidden, fire("enter", "submit"), part("enter").hidden], [false, false, true]);
  assert.equal(textOf("status"), "Joining…");
  await pass(2000);
  assert.deepEqual([textOf("status"), part("enter").hidden, requests.length], ["No such class.", false, 1]);
  relay.join = () => ({ seat: 2 });
  fire("enter", "submit");
  await pass(0);
  assert.deepEqual([textOf("badge"), textOf("title"), part("desk").hidden, kept().seat], ["3", "Sam", false, 2]);
  assert.deepEqual([last("relay").round, last("relay").pull, last("relay").wrong, last("relay").x], [0, 0, 0, []]);
  assert.deepEqual([part("undo").disabled, part("give").disabled], [true, false]);
  assert.match(textOf("status"), /Touch the square/);
  assert.ok(document.body.style.getPropertyValue("--own"));
  assert.match(last("relay").secret, /^[0-9a-f]{32}$/);
});

test("a touch paints where it lands, a stroke spaces its points, and Undo takes back each", () => {
  touch("pointerdown", 250, 100);
  for (const x of [255, 270, 280, 999]) touch("pointermove", x, 100);
  isHeld = false;
  touch("pointermove", 0, 0);
  part("brush").children[1].click();
  touch("pointerdown", -50, 300);
  const rounded = (points) => points.map((point) => String(point.map((value) => Number(value.toFixed(2)))));
  assert.deepEqual(rounded(kept().points), ["1,0.5,-1", "1.2,0.5,-1", "1.5,0.5,-1", "-1.5,-1.5,1"]);
  const [disc, , , triangle] = plot.fills;
  assert.deepEqual([disc.points.length > 8, triangle.points.length, disc.colour === triangle.colour], [true, 3, false]);
  assert.ok(disc.points.every(([x, y]) => Math.abs(Math.hypot(x - 250, y - 100) - 5) < 1.5));
  assert.ok(
    triangle.points.every(([x, y]) => Math.abs(Math.hypot(x, y - 300) - 6) < 1.5) && triangle.points[0][1] < 300,
  );
  const middle = [0, 1].map((k) => Math.round(triangle.points.reduce((sum, point) => sum + point[k], 1) / 3));
  assert.deepEqual(middle, [0, 300]);
  part("undo").click();
  assert.equal(textOf("count"), "You have 3 points.");
  part("clear").click();
  assert.deepEqual([kept().points, kept().usesShape], [[], false]);
});

test("points from the shape are counted, up to the most, and never sent", async () => {
  for (let presses = 0; presses < 7; presses++) part("give").click();
  assert.deepEqual([kept().points.length, part("give").disabled], [80, true]);
  assert.match(textOf("count"), /the most/);
  for (let presses = 0; presses < 6; presses++) part("undo").click();
  assert.match(await after({}), /Ready/);
  assert.deepEqual([kept().points.length, last("relay").uses_shape, "points" in last("relay")], [12, true, false]);
  assert.deepEqual(
    plot.strokes.map(({ width }) => width > 1),
    [true, false],
  );
});

test("it learns at the room's pace, listens to its sources and to others in turn, and draws what it hears", async () => {
  assert.match(await after({ phase: "learning" }), /Learning with 5 others/);
  requests.length = 0;
  await pass(1000);
  assert.equal(requests.length, 8);
  assert.deepEqual(last("relay").listen.slice(0, 3), [1, 0, 4]);
  assert.deepEqual(last("relay").listen.slice(3).sort(), [3, 5]);
  assert.deepEqual(Object.keys(last("relay").totals), ["0", "3", "4"]);
  const [neighbour, lone, own] = plot.strokes;
  assert.deepEqual([radii(neighbour), lone.dash.length, own.dash.length], [[1.2, 1.2], 2, 0]);
  assert.ok(neighbour.width < lone.width && lone.width < own.width);
  assert.deepEqual([textOf("scores"), part("key-shape").hidden], ["", true]);
  await after({ revealed: true });
  assert.deepEqual([radii(plot.strokes[1]), part("key-shape").hidden], [[1, 1], false]);
  const [alone, together] = textOf("scores").match(/\d+/g).map(Number);
  assert.ok(alone > 30 && alone < together && together <= 100);
});

test("it says why it is not learning, and then stands still", async () => {
  for (const [changes, words] of [
    [{ phase: "paused" }, /has paused/],
    [{ phase: "learning", led: false }, /teacher’s screen/],
    [{ led: true, seats: [0, 1] }, /Joining in/],
    [{ isMuted: true }, /has muted you/],
  ]) {
    await after(changes);
    assert.match(await after({}), words);
    const { x } = last("relay");
    await pass(500);
    assert.deepEqual(last("relay").x, x);
  }
  assert.doesNotMatch(textOf("scores"), /Together/);
  assert.match(await after({ isMuted: false, seats: [2] }), /Learning alone/);
  await after({ round: 2, phase: "paused" });
  await pass(500);
  assert.deepEqual([last("relay").round, last("relay").totals], [2, {}]);
});

test("it takes its seat again, waits longer after each fault, and gives up on a class that is gone", async (t) => {
  t.mock.method(Math, "random", () => 0.25);
  relay.relay = () => [503, "Busy."];
  await pass(500);
  assert.equal(textOf("status"), "Busy. Trying again; your points are safe.");
  requests.length = 0;
  Object.assign(relay, { relay: () => [404, ""], join: () => [404, ""] });
  await pass(5000);
  assert.match(textOf("status"), /^Looking for the class/);
  await pass(45_000);
  assert.deepEqual(
    requests.slice(1, 6).map(({ at }, k) => at - requests[k].at),
    [1125, 1875, 3000, 4500, 4500],
  );
  assert.deepEqual([requests.length, last("join").seat], [11, 2]);
  assert.match(textOf("status"), /no longer there.*kept\.$/);
});

test("the student is told to keep the screen on, unless the browser will do it", async () => {
  const isTold = async (request) => {
    navigator.wakeLock = request && { request };
    document.dispatchEvent(new window.Event("visibilitychange"));
    await pass(0);
    return !part("stay-awake").hidden;
  };
  const lock = new EventTarget();
  assert.deepEqual(
    [await isTold(), await isTold(() => Promise.reject()), await isTold(async () => lock)],
    [true, true, false],
  );
  lock.dispatchEvent(new Event("release"));
  assert.equal(part("stay-awake").hidden, false);
});
