/** A teacher who comes back to an open class, with a hall, a window of disagreements and a server that refuses. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { Window } from "happy-dom";
import { range } from "../../../assets/js/lib/format.js";
import { blankPage, circle, fire, last, PLAN, part, pass, relay, requests, textOf } from "./page.js";

blankPage("teacher");
const { tracker: _, ...olderPlan } = PLAN;
const robot = (seat) => ({ secret: `robot${seat}`, name: "Simulated", seat, points: [[0, 0, -1]], usesShape: true });
const keep = (more) => {
  const led = { secret: "mine", address: "http://192.168.1.7/", plan: olderPlan, simulated: [], since: Date.now() };
  localStorage.setItem("dsvm-class", JSON.stringify({ ...led, ...more }));
};
const kept = () => JSON.parse(localStorage.getItem("dsvm-class"));
const pupil = (seat, more) => ({ seat, id: `id${seat}`, name: "", round: 1, x: circle(1), pull: 0, push: [], ...more });
const press = (label) => document.querySelector(`[aria-label="${label}"]`).click();
const count = (route) => requests.filter((each) => each.route === route).length;
const door = { code: "ABCDEF", link: "http://192.168.1.7/class/ABCDEF", qr: "qr.svg", listens: true, addresses: [] };
let students = [pupil(0), pupil(7, { name: "Simulated" })];
const steer = () => ({ students, seats: students.map(({ seat }) => seat) });
Object.assign(relay, {
  open: () => [503, "Busy."],
  steer,
  join: ({ seat }) => (seat === null ? [423, "No seat."] : { seat }),
  relay: () => ({ room: { ...PLAN, seats: [] }, letters: [] }),
});
keep({ simulated: [robot(7)], plan: { ...olderPlan, revealed: true } });
await import("../../../assets/js/features/live/teacher.js");

test("while the class cannot be opened the lobby says why, and then it goes on as it was", async () => {
  await pass(0);
  assert.deepEqual([part("lobby").hidden, part("room").hidden, part("take-back").hidden], [false, true, true]);
  assert.equal(textOf("problem"), "Busy. Trying again.");
  relay.open = () => door;
  await pass(1600);
  assert.deepEqual([last("steer").secret, last("steer").plan.tracker, textOf("go")], ["mine", true, "Pause"]);
  assert.deepEqual([part("reveal").ariaPressed, part("tracker").checked], ["true", true]);
  assert.deepEqual([part("qr").getAttribute("src"), part("join").href], [door.qr, door.link]);
  assert.deepEqual([part("readdress").hidden, part("address").value], [false, ""]);
  assert.deepEqual([last("join").seat, last("join").secret, kept().simulated], [7, "robot7", [robot(7)]]);
});

test("a simulated student who finds no seat goes home, and one who has a seat waits out a refusal", async () => {
  part("simulate").click();
  const secrets = kept()
    .simulated.slice(1)
    .map(({ secret }) => secret);
  assert.ok(secrets.length === 5 && secrets.every((secret) => /^[0-9a-f]{32}$/.test(secret)));
  const answer = relay.relay;
  relay.relay = () => [423, "Locked."];
  await pass(300);
  assert.deepEqual(kept().simulated, [robot(7)]);
  relay.relay = answer;
});

test("a fault takes the green from the heading", async () => {
  assert.match(part("status").className, /agreed/);
  relay.steer = () => [503, "Busy."];
  await pass(200);
  assert.deepEqual([part("status").className, count("open")], ["", 2]);
  relay.steer = steer;
  await pass(1600);
});

test("those who are removed stay listed until they are back, but simulated ones who were sent home do not", async () => {
  const everyone = students;
  for (const name of ["Agent 1", "Simulated"]) press(`Remove ${name}`);
  assert.equal(textOf("students").match(/removed/g).length, 2);
  students = [];
  await pass(300);
  assert.deepEqual(last("steer").plan.removed, ["id0", "id7"]);
  part("dismiss").click();
  assert.deepEqual(kept().removed, [{ id: "id0", name: "", seat: 0 }]);
  press("Let back in Agent 1");
  assert.match(textOf("students"), /Agent 1away/);
  await pass(300);
  assert.match(textOf("students"), /Agent 1away/);
  students = everyone.slice(0, 1);
  await pass(300);
  students = [];
  await pass(300);
  assert.equal(textOf("students"), "");
});

test("a double click mutes once, and no row moves for two seconds after a press", async () => {
  const { round } = last("steer").plan;
  students = range(3).map((seat) => pupil(seat, { round }));
  await pass(2500);
  const click = (label, detail) =>
    document.querySelector(`[aria-label="${label}"]`).dispatchEvent(new window.MouseEvent("click", { detail }));
  const order = () => [...part("students").children].map((row) => row.firstChild.textContent).join();
  click("Mute Agent 3", 1);
  click("Unmute Agent 3", 2);
  await pass(1800);
  assert.deepEqual([last("steer").plan.muted, order()], [["id2"], "1,2,3"]);
  await pass(500);
  assert.equal(order(), "3,1,2");
});

test("a hall is looked at less often, and a full one takes no simulated students", async () => {
  students = range(300).map((seat) => pupil(seat, { round: 0 }));
  await pass(150);
  requests.length = 0;
  await pass(1200);
  assert.deepEqual([requests[1].at - requests[0].at, part("simulate").disabled], [600, true]);
});

const aside = new Window();
const said = () => [...aside.document.querySelectorAll("li, p:last-child")].map((each) => each.textContent);

async function pushing(pushes, x = () => circle(1)) {
  const { round } = last("steer").plan;
  students = pushes.map((push, seat) => pupil(seat, { round, push: [push], x: x(seat), name: seat ? "" : "<b>Ann" }));
  await pass(700);
  return said();
}

test("the window of disagreements asks for pop-ups, and lists the hardest pairs first", async () => {
  window.open = () => null;
  part("open-aside").click();
  assert.match(textOf("open-aside"), /Allow pop-ups/);
  part("open-aside").textContent = "Who disagrees?";
  window.open = () => aside;
  part("open-aside").click();
  assert.deepEqual([aside.document.title, textOf("open-aside")], ["Who disagrees?", "Who disagrees?"]);
  assert.match(aside.document.body.style.fontFamily, /sans-serif/);
  assert.deepEqual(await pushing([30, -30], (seat) => circle(1 + seat)), ["This shows once the curves are close."]);
  assert.deepEqual(await pushing([30, 30]), ["No two students clearly disagree."]);
  assert.deepEqual(await pushing([30, -30, -40]), ["<b>Ann (1) and Agent 3 (3)", "<b>Ann (1) and Agent 2 (2)", ""]);
  const heading = aside.document.body.firstChild;
  await pass(300);
  assert.ok(aside.document.body.firstChild === heading, "the same list is not drawn again");
  const many = await pushing([30, ...Array(14).fill(-30)]);
  assert.deepEqual([many.length, many.at(-1)], [13, "And 2 more."]);
  aside.document.body.replaceChildren();
  part("open-aside").click();
  await pass(300);
  assert.deepEqual(said(), many);
});

test("a class that has ended is forgotten, with its simulated students and its window", async (t) => {
  const { mock: closing } = t.mock.method(aside, "close", () => {});
  window.dispatchEvent(new window.Event("pagehide"));
  assert.equal(closing.callCount(), 1);
  relay.join = () => ({ seat: 9 });
  part("simulate").click();
  part("address").value = "10.0.0.9";
  fire("readdress", "submit");
  relay.steer = () => [410, "It has ended."];
  await pass(1000);
  assert.deepEqual([kept(), textOf("problem"), closing.callCount()], [null, "It has ended.", 2]);
  requests.length = 0;
  await pass(1000);
  assert.deepEqual(requests, []);
});

test("a class from another tab can be taken back, unless it has outlived its room", () => {
  const isOffered = (seconds) => {
    keep({ since: Date.now() - 1000 * seconds });
    window.dispatchEvent(new window.Event("storage"));
    return !part("take-back").hidden;
  };
  assert.deepEqual([isOffered(50), isOffered(150)], [true, false]);
  relay.steer = steer;
  part("start").click();
  assert.match(kept().secret, /^[0-9a-f]{32}$/);
});
