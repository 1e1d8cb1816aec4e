/** One seat's exchanges with a made-up relay. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { keepUp } from "../../../assets/js/features/live/line.js";
import { Member } from "../../../assets/js/features/live/member.js";
import { cornerPoints } from "../../../assets/js/features/live/room.js";
import { range } from "../../../assets/js/lib/format.js";
import { Refusal } from "../../../assets/js/net/api.js";
import { seeded } from "../class/seeded.js";
import { blankPage, circle, clock, OVALS, PLAN, pass } from "./page.js";

blankPage("student");
const pointsOf = (seat) => cornerPoints(PLAN.shape, seat, seeded(seat + 1));
const gaps = (times) => times.slice(1).map((at, k) => at - times[k]);

function seated(t, changes = {}) {
  const state = { room: { ...PLAN, seats: range(12), led: true, ...changes }, letters: [], said: [], joins: 0 };
  const send = async (route, body) => {
    if (route === "join") state.joins++;
    if (state.refuses?.(route)) throw new Refusal("Unknown.", 404);
    if (route === "join") return { seat: 0 };
    state.said.push({ ...body, at: clock.now });
    return state;
  };
  const member = new Member(
    "ABCDEF",
    { secret: "", name: "", seat: null, points: pointsOf(0) },
    { ovals: OVALS },
    send,
  );
  member.attend((trouble) => Object.assign(state, { trouble }));
  t.after(() => Object.assign(member, { left: true }));
  return [member, state];
}

test("it joins once, and in a new round first says what it would learn alone", async (t) => {
  const [member, state] = seated(t);
  await pass(500);
  const distances = state.said.slice(1).map(({ x }) => Math.hypot(...x.map((value, k) => value - member.lone[k])));
  assert.ok(distances[0] < 1e-6);
  assert.deepEqual([state.joins, state.said[1].totals, Object.keys(state.said[2].totals).length], [1, {}, 4]);
});

test("new points change what a learning agent aims at, and start a waiting one afresh", async (t) => {
  for (const phase of ["learning", "waiting"]) {
    const [member] = seated(t, { phase });
    await pass(500);
    const { x } = member.agent;
    member.setPoints(pointsOf(1));
    assert.deepEqual(member.agent.x, phase === "waiting" ? member.lone : x);
    assert.deepEqual(member.agent.cost.alone(), member.lone);
    assert.notDeepEqual(member.lone, x);
  }
});

test("it listens to its sources and two others, until it has heard all, and forgets those who leave", async (t) => {
  const [member, state] = seated(t);
  state.letters = [0, 11].map((seat) => ({ seat, x: circle(1), total: null }));
  await pass(1000);
  const lists = state.said.slice(1).map(({ listen }) => listen);
  assert.ok(lists.every((listen) => listen.length === 6));
  assert.deepEqual(new Set(lists.flat()), new Set(range(12).slice(1)));
  assert.deepEqual([...member.agent.heard.keys()], [11]);
  state.room = { ...state.room, seats: range(11) };
  await pass(200);
  assert.equal(member.agent.heard.size, 0);
});

test("while nobody learns it asks twice a second", async (t) => {
  const [, state] = seated(t, { phase: "paused" });
  await pass(1000);
  assert.deepEqual(gaps(state.said.map(({ at }) => at)), [500, 500]);
});

test("each seat that it gets back gives it ten more tries", async (t) => {
  const [, state] = seated(t);
  await pass(0);
  for (const most of [8, 10]) {
    state.joins = 0;
    state.refuses = () => state.joins <= most;
    await pass(100_000);
    assert.deepEqual([state.joins, state.trouble?.code], most === 8 ? [9, undefined] : [10, 410]);
  }
});

/** The times at which exchanges start, if each takes so long and asks for this period. */
async function starts(took, period, refusals = []) {
  const times = [];
  keepUp(
    async () => {
      times.push(clock.now);
      if (refusals[times.length - 1]) throw new Refusal("", refusals[times.length - 1]);
      if (took) await new Promise((resolve) => setTimeout(resolve, took));
      return times.length > Math.max(1, refusals.length) ? 0 : period;
    },
    () => {},
  );
  await pass(5000);
  return gaps(times);
}

test("the line keeps its pace, but leaves a slow server alone for three times as long, up to two seconds", async () => {
  assert.deepEqual(
    [await starts(20, 200), await starts(100, 200), await starts(1000, 200), await starts(0, 10)],
    [[200], [400], [3000], [35]],
  );
});

test("the line ends at a refusal that no retry would mend, and after a success retries soon again", async (t) => {
  t.mock.method(Math, "random", () => 0.5);
  for (const code of [400, 403, 409, 410, 413]) assert.deepEqual(await starts(0, 100, [code]), []);
  assert.deepEqual(await starts(0, 100, [503, 429, 0, 503]), [1000, 1500, 100, 1000]);
  await assert.rejects(
    keepUp(() => Promise.reject(new TypeError("A bug")), assert.fail),
    TypeError,
  );
});
