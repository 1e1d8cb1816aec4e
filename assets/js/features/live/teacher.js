/** The teacher's page. It holds the room's plan and sends it whole, so a server that forgets the room loses nothing. */

import { readLook } from "../../charts/look.js";
import { byId, onClick, setText } from "../../lib/dom.js";
import { range } from "../../lib/format.js";
import { recall, remember } from "../../lib/keep.js";
import { required } from "../../lib/required.js";
import { Refusal, randomHex } from "../../net/api.js";
import { closeAside, openAside } from "./aside.js";
import { keepUp, send } from "./line.js";
import { Member } from "./member.js";
import { project } from "./projector.js";
import { addressFrom, reach } from "./reach.js";
import { cornerPoints, newShape } from "./room.js";

const POLL_MS = 150;
const BATCH = 5;
const SIMULATED = "Simulated";
const MAX_SIMULATED = 30; // they share the few connections that a browser opens to one server
const ROOT = new URL("../../../../", import.meta.url);
/** The control for each part of the plan. */
const CONTROLS = {
  rate: "rate",
  kernel: "kernel",
  network: "shape",
  loss: "loss",
  split: "split",
  locked: "locked",
  tracker: "tracker",
};

/** @type {{kernels: Record<string, ClassKernel>, seats: number, lifeSeconds: number}} */
const { kernels, seats: SEATS, lifeSeconds } = JSON.parse(byId("facts").textContent);
const tab = randomHex(6);
/** The class that this browser leads, if any. @type {{secret: string, address: string, plan: Plan, simulated: Belongings[], removed?: Removed[], rehearsing: boolean, since: number} | null} */
let led = null;
const mine = () => required(led);
let code = "";
let isOpen = false;
/** @type {Pupil[]} */
let pupils = [];
/** Of those who are present. @type {number[]} */
let seats = [];
/** @type {Member[]} */
let simulated = [];

/** @returns {[string, HTMLInputElement][]} a list has the same type and value as a box */
const controls = () => Object.entries(CONTROLS).map(([name, id]) => [name, /** @type {HTMLInputElement} */ (byId(id))]);

function save() {
  mine().plan.tracker ??= true;
  remember("class", led);
  const { phase, revealed } = mine().plan;
  setText(byId("go"), { learning: "Pause", paused: "Go on" }[phase] ?? "Start learning");
  byId("again").disabled = phase === "waiting";
  byId("reveal").ariaPressed = String(revealed);
  byId("dismiss").hidden = !mine().simulated.length;
  for (const [name, input] of controls())
    input[input.type === "checkbox" ? "checked" : "value"] = /** @type {never} */ (mine().plan[name]);
}

/** @param {Partial<Plan>} changes @param {boolean} [afresh] whether every agent goes back to its lone curve */
function decide(changes, afresh = false) {
  mine().plan = { ...mine().plan, ...changes, round: mine().plan.round + Number(afresh) };
  save();
}

/** Their numbers may have thrown the others far off, so all start afresh. @param {Removed[]} unwanted */
const turnOut = (unwanted) =>
  decide({ removed: [...(mine().plan.removed ?? []), ...unwanted.map(({ id }) => id)].slice(-500) }, true);

/** @param {Removed} pupil */
function remove({ id, name, seat }) {
  mine().removed = [...(mine().removed ?? []).filter((each) => each.id !== id), { id, name, seat }].slice(-SEATS);
  turnOut([{ id, name, seat }]);
  draw();
}

/** Their phone keeps knocking, and so finds the door open. @param {Removed} pupil */
function readmit({ id }) {
  const { removed = [], readmitted = [] } = mine().plan;
  decide({ removed: removed.filter((other) => other !== id), readmitted: [...readmitted, id].slice(-SEATS) });
  draw();
}

/** Muting is undone in the same way, and the class goes on. @param {Removed} pupil */
function mute({ id }) {
  const { muted = [] } = mine().plan;
  decide({ muted: muted.includes(id) ? muted.filter((other) => other !== id) : [...muted, id].slice(-SEATS) });
  draw();
}

/** The curves are of the plan that was last sent, but who is muted or removed shows at once. @param {Plan} [plan] */
function draw(plan = mine().plan) {
  const { muted, removed } = mine().plan;
  project({ ...plan, muted, removed, seats }, pupils, kernels[plan.kernel], { remove, mute, readmit }, mine().removed);
}

/** @param {Belongings} own */
function simulate(own) {
  const member = new Member(code, own, kernels, send);
  simulated.push(member);
  member.attend((trouble) => {
    if (!trouble && !own.points.length) {
      member.setPoints(cornerPoints(required(member.room).shape, member.seat));
      save();
    }
    if (led && trouble?.code === 423 && own.seat === null) sendHome([member]); // there is no seat for it
  });
}

/** @param {Member[]} members */
function sendHome(members) {
  for (const member of members) member.left = true;
  simulated = simulated.filter(({ left }) => !left);
  mine().simulated = simulated.map(({ own }) => own);
  save();
}

async function open() {
  const room = await send("open", { tab, plan: mine().plan, address: mine().address }, mine().secret);
  code = room.code;
  isOpen = true;
  if (room.fresh) decide({ locked: false }); // everyone has to come in again
  const { problem, note } = reach(room.link, room, location.hostname);
  setText(byId("unreachable-text"), problem || "Give the address at which phones reach this server.");
  setText(byId("nearby"), problem ? "Phones cannot reach this address." : note);
  byId("unreachable").hidden = !problem || mine().rehearsing;
  byId("readdress").hidden = Boolean(problem) && !room.listens;
  setText(byId("rehearse"), problem ? "I am only rehearsing" : "Leave it as it is");
  byId("address").value ||= room.addresses[0] ?? "";
  byId("qr").src = room.qr;
  byId("join").href = room.link;
  setText(byId("where"), `${mine().address.replace("http://", "")}class`);
  setText(byId("code"), code);
  byId("lobby").hidden = true;
  byId("room").hidden = false;
  if (!simulated.length) mine().simulated.forEach(simulate);
}

/** @returns {Promise<number>} */
async function exchange() {
  if (!isOpen) await open();
  const { plan } = mine();
  const reply = await send("steer", { tab, plan }, mine().secret).catch((error) => {
    if (error.code !== 404) throw error;
    isOpen = false;
    throw new Refusal("The class has to be opened again.", 404);
  });
  if (plan.phase === "closed") return 0;
  pupils = reply.students;
  mine().removed = mine().removed?.filter(
    ({ id }) => mine().plan.removed?.includes(id) || !pupils.some((each) => each.id === id),
  );
  byId("simulate").disabled = plan.locked || mine().simulated.length >= MAX_SIMULATED || pupils.length >= SEATS;
  seats = reply.seats;
  draw(plan);
  return Math.max(POLL_MS, 2 * pupils.length); // a hall takes longer to fetch and to draw
}

async function lead() {
  save();
  let ending = /** @type {{message: string, code: number} | null} */ (null);
  byId("start").disabled = byId("take-back").hidden = true;
  await keepUp(exchange, (trouble) => {
    if (trouble?.final) ending = trouble;
    else if (trouble) {
      byId("lobby").hidden = !byId("room").hidden;
      for (const id of ["status", "problem"]) setText(byId(id), `${trouble.message} Trying again.`);
      byId("status").classList.remove("agreed");
    }
  });
  for (const member of simulated) member.left = true;
  simulated = [];
  // After any other refusal the class may still be there, for another tab or another try.
  if (!ending || ending.code === 410) remember("class", null);
  led = null;
  isOpen = false;
  closeAside();
  setText(byId("problem"), ending?.message ?? "");
  showLobby();
}

/** @returns {typeof led} the class that this browser has open, in whichever tab */
function keptClass() {
  const kept = recall("class");
  return kept?.since > Date.now() - 1000 * lifeSeconds ? kept : null;
}

function showLobby() {
  byId("lobby").hidden = false;
  byId("room").hidden = true;
  byId("start").disabled = false;
  byId("take-back").hidden = !keptClass();
  setText(byId("start"), keptClass() ? "Start another class" : "Start a class");
}

/** Leads the class that this browser has open, if it has one. */
function takeBack() {
  led = keptClass();
  if (led) lead();
  else showLobby();
}

function startControls() {
  onClick("go", () => decide({ phase: mine().plan.phase === "learning" ? "paused" : "learning" }));
  onClick("again", () => decide({ phase: "waiting", revealed: false }, true));
  onClick("reveal", () => decide({ revealed: !mine().plan.revealed }));
  onClick("close", () => confirm("Close the class for everyone?") && decide({ phase: "closed" }));
  for (const [name, target] of controls()) {
    target.addEventListener("change", () => {
      const value =
        target.type === "checkbox"
          ? target.checked
          : typeof mine().plan[name] === "number"
            ? Number(target.value)
            : target.value;
      decide({ [name]: value }, name === "kernel");
    });
  }
  onClick("open-aside", () => openAside() || setText(byId("open-aside"), "Allow pop-ups, and press again"));
  byId("find").addEventListener("input", () => draw());
  onClick("simulate", () => {
    for (const _ of range(Math.min(BATCH, MAX_SIMULATED - mine().simulated.length))) {
      const own = { secret: randomHex(16), name: SIMULATED, seat: null, points: [], usesShape: true };
      mine().simulated.push(own);
      simulate(own);
    }
    save();
  });
  onClick("dismiss", () => {
    const theirs = mine().simulated.map(({ seat }) => seat);
    turnOut(pupils.filter(({ seat }) => theirs.includes(seat)));
    mine().removed = mine().removed?.filter(({ name, seat }) => name !== SIMULATED || !theirs.includes(seat));
    sendHome(simulated);
  });
  onClick("change-address", () => {
    byId("unreachable").hidden = byId("readdress").hidden = mine().rehearsing = false;
    byId("address").focus();
  });
  onClick("rehearse", () => {
    byId("unreachable").hidden = mine().rehearsing = true;
    save();
  });
  byId("readdress").addEventListener("submit", (submission) => {
    submission.preventDefault();
    const address = addressFrom(byId("address").value, ROOT);
    if (!address || address.length > 200)
      return setText(byId("unreachable-text"), "That is not an address. One looks like 192.168.1.20.");
    mine().address = address;
    isOpen = false;
    save();
  });
}

document.documentElement.classList.toggle("projector", new URLSearchParams(location.search).has("projector"));
readLook();
addEventListener("resize", readLook);
startControls();
onClick("start", () => {
  /** @type {Plan} */
  const plan = {
    phase: "waiting",
    round: 1,
    kernel: "ovals",
    network: "exponential",
    rate: 8,
    loss: 0,
    split: false,
    locked: false,
    revealed: false,
    tracker: true,
    shape: newShape(),
    removed: [],
  };
  led = { secret: randomHex(16), address: ROOT.href, plan, simulated: [], rehearsing: false, since: Date.now() };
  lead();
});
byId("enter").addEventListener("submit", (submission) => {
  submission.preventDefault();
  location.assign(
    new URL(
      `class/${encodeURIComponent(
        byId("typed")
          .value.replace(/[\s./-]/g, "")
          .toUpperCase(),
      )}`,
      ROOT,
    ),
  );
});
onClick("take-back", takeBack);
addEventListener("storage", () => led || showLobby());
addEventListener("pagehide", closeAside);
takeBack();
