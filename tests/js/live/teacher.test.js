import assert from "node:assert/strict";
import { test } from "node:test";
import { blankPage, circle, fire, last, PLAN, part, pass, relay, requests, textOf } from "./page.js";

blankPage("teacher", "?projector");
const pupil = (seat) => ({ seat, id: `id${seat}`, name: "", round: 1, x: circle(1), pull: 0, push: [] });
let students = [pupil(0), pupil(1)];
let door = {
  code: "ABCDEF",
  link: "http://192.168.1.7/class/ABCDEF",
  qr: "qr",
  listens: true,
  addresses: ["10.0.0.2"],
};
let seats = 2;
const steer = () => ({ students, seats: students.map(({ seat }) => seat) });
Object.assign(relay, {
  open: () => door,
  steer,
  join: () => ({ seat: seats++ }),
  relay: () => ({ room: { ...PLAN, seats: [] }, letters: [] }),
});
await import("../../../assets/js/features/live/teacher.js");

const kept = () => JSON.parse(localStorage.getItem("dsvm-class"));

async function planAfter(deed) {
  deed();
  await pass(150);
  assert.deepEqual(kept().plan, last("steer").plan);
  return last("steer").plan;
}

test("a student's code is tidied into its address", () => {
  assert.deepEqual([part("lobby").hidden, document.documentElement.className], [false, "projector"]);
  const asked = [];
  globalThis.location = { hostname: "192.168.1.7", assign: (url) => asked.push(url.pathname) };
  part("typed").value = " ab-c d.";
  assert.equal(fire("enter", "submit"), false);
  assert.match(asked[0], /\/class\/ABCD$/);
});

test("a class opens with its code, waiting, unlocked and whole, and is looked at several times a second", async () => {
  part("start").click();
  await pass(600);
  const { shape, ...plan } = last("steer").plan;
  const { shape: _, ...usual } = PLAN;
  assert.deepEqual([plan, shape.length], [{ ...usual, phase: "waiting", removed: [] }, 5]);
  assert.deepEqual(requests.map(({ route }) => route).join(), "open,steer,steer,steer,steer,steer");
  const hidden = ["lobby", "room", "unreachable", "dismiss"].map((id) => part(id).hidden);
  assert.deepEqual([hidden, textOf("code"), part("address").value], [[true, false, true, true], "ABCDEF", "10.0.0.2"]);
  assert.deepEqual(
    ["start", "again", "simulate"].map((id) => part(id).disabled),
    [true, true, false],
  );
  assert.deepEqual(
    [textOf("go"), textOf("rehearse"), part("shape").value],
    ["Start learning", "Leave it as it is", "exponential"],
  );
  assert.match(textOf("nearby") + textOf("where") + textOf("status"), /same Wi-Fi.*class2 agents/);
  assert.match(textOf("unreachable-text"), /Give the address/);
});

test("each control changes its own part of the plan, and only a new kernel or start begins a new round", async () => {
  const set = (id, value) => () => {
    part(id)[typeof value === "boolean" ? "checked" : "value"] = value;
    fire(id, "change");
  };
  const press = (id) => () => part(id).click();
  for (const [deed, changes] of [
    [press("go"), { phase: "learning" }],
    [press("go"), { phase: "paused" }],
    [press("reveal"), { revealed: true }],
    [set("rate", "16"), { rate: 16 }],
    [set("shape", "grid"), { network: "grid" }],
    [set("tracker", false), { tracker: false }],
    [set("tracker", true), { tracker: true }],
    [set("split", true), { split: true }],
    [set("kernel", "other"), { kernel: "other", round: 2 }],
    [press("again"), { phase: "waiting", revealed: false, round: 3 }],
    [set("locked", true), { locked: true }],
  ]) {
    const before = last("steer").plan;
    assert.deepEqual(await planAfter(deed), { ...before, ...changes });
  }
  assert.ok(part("simulate").disabled);
});

test("a student is muted, unmuted and removed", async () => {
  const press = (label) => () => document.querySelector(`[aria-label="${label}"]`).click();
  press("Mute Agent 2")();
  assert.match(textOf("students"), /muted/);
  assert.deepEqual((await planAfter(press("Mute Agent 1"))).muted, ["id1", "id0"]);
  assert.deepEqual((await planAfter(press("Unmute Agent 2"))).muted, ["id0"]);
  const { removed, round } = await planAfter(press("Remove Agent 1"));
  assert.deepEqual([removed, round], [["id0"], 4]);
  const back = await planAfter(press("Let back in Agent 1"));
  assert.deepEqual([back.removed, back.readmitted, back.round], [[], ["id0"], 4]);
  part("find").value = "2";
  fire("find", "input");
  assert.equal(part("students").children.length, 1);
});

test("a server that has forgotten the class gets it again, with its door unlocked", async () => {
  relay.steer = () => [404, ""];
  await pass(150);
  assert.deepEqual([textOf("status"), part("lobby").hidden], ["The class has to be opened again. Trying again.", true]);
  door = { ...door, fresh: true };
  relay.steer = steer;
  await pass(1500);
  assert.deepEqual([requests.filter(({ route }) => route === "open").length, last("steer").plan.locked], [2, false]);
});

test("simulated students come five at a time with their points, and leave when they are sent home", async () => {
  part("simulate").click();
  await pass(0);
  assert.deepEqual(
    kept()
      .simulated.map(({ seat, points }) => `${seat}:${points.length}`)
      .join(),
    "2:12,3:12,4:12,5:12,6:12",
  );
  assert.deepEqual([part("dismiss").hidden, last("relay").uses_shape], [false, true]);
  for (let presses = 0; presses < 6; presses++) part("simulate").click();
  students = [pupil(0), pupil(3)];
  await pass(150);
  assert.deepEqual([kept().simulated.length, part("simulate").disabled], [30, true]);
  assert.deepEqual((await planAfter(() => part("dismiss").click())).removed, ["id3"]);
  await pass(500);
  requests.length = 0;
  await pass(2000);
  assert.deepEqual([kept().simulated, last("relay"), part("dismiss").hidden], [[], undefined, true]);
});

test("an address that phones cannot use is said, until it is changed or the teacher is only rehearsing", async () => {
  part("change-address").click();
  assert.deepEqual([part("unreachable").hidden, document.activeElement.id], [false, "address"]);
  for (const typed of ["not one", `10.0.0.9/${"a".repeat(200)}`]) {
    part("unreachable-text").textContent = "";
    part("address").value = typed;
    assert.equal(fire("readdress", "submit"), false);
    assert.match(textOf("unreachable-text"), /not an address/);
  }
  door = { ...door, link: "http://localhost/", listens: false };
  part("address").value = "http://localhost";
  fire("readdress", "submit");
  assert.match(kept().address, /^http:\/\/localhost\//);
  await pass(150);
  assert.match(last("open").address + textOf("unreachable-text"), /^http:\/\/localhost.*Phones cannot use/);
  assert.deepEqual([part("unreachable").hidden, part("readdress").hidden], [false, true]);
  part("rehearse").click();
  assert.deepEqual([part("unreachable").hidden, kept().rehearsing], [true, true]);
});

test("closing asks first and forgets the class, while another tab's taking over keeps it", async () => {
  globalThis.confirm = () => false;
  assert.equal((await planAfter(() => part("close").click())).phase, "waiting");
  globalThis.confirm = () => true;
  part("close").click();
  await pass(150);
  assert.deepEqual(
    [kept(), part("lobby").hidden, part("room").hidden, part("start").disabled],
    [null, false, true, false],
  );
  requests.length = 0;
  relay.steer = () => [409, "Another tab has it."];
  part("start").click();
  await pass(0);
  assert.deepEqual([textOf("problem"), kept().rehearsing, requests[0].route], ["Another tab has it.", false, "open"]);
  relay.steer = steer;
  const { secret } = kept();
  assert.deepEqual([part("take-back").hidden, textOf("start")], [false, "Start another class"]);
  part("take-back").click();
  await pass(150);
  assert.deepEqual([part("room").hidden, last("steer").secret], [false, secret]);
});
