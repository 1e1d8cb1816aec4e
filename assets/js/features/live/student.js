/** A student's page. Its points are kept in this browser, and go nowhere else. */

import { agentColour, look, readLook, translucent } from "../../charts/look.js";
import { byId, onClick, setText, switcher } from "../../lib/dom.js";
import { clamp, counted } from "../../lib/format.js";
import { recall, remember } from "../../lib/keep.js";
import { required } from "../../lib/required.js";
import { UndoStack } from "../../lib/undo.js";
import { randomHex } from "../../net/api.js";
import { curveOf, drawBoard, gridFor, pointMarks, shapeMark } from "./board.js";
import { send } from "./line.js";
import { Member } from "./member.js";
import { cornerPoints, neighbours, REACH, score } from "./room.js";

const MAX_POINTS = 80;
const STROKE_GAP = 0.16;

/** @type {{code: string, kernels: Record<string, ClassKernel>}} */
const { code, kernels } = JSON.parse(byId("facts").textContent);
/** @type {Belongings} */
const own = recall(`class-${code}`) ?? { secret: randomHex(16), name: "", seat: null, points: [] };
/** @type {UndoStack<{points: number[][], usesShape?: boolean}>} */
const strokes = new UndoStack();
let member = new Member(code, own, kernels, send);

/** @param {Room} room @returns {string} */
function situation(room) {
  const { phase, led, seats } = room;
  if (!led) return "Waiting for the teacher’s screen, which is not answering.";
  if (room.isMuted) return "The teacher has muted you, so the others do not hear you for now.";
  if (phase === "paused") return "The teacher has paused.";
  if (phase === "waiting")
    return own.points.length
      ? "Ready. Learning begins when the teacher says."
      : "Touch the square to paint points, or ask for some.";
  const others = neighbours(room, member.seat).group.length - 1;
  if (!seats.includes(member.seat)) return "Joining in…";
  if (others && room.tracker === false)
    return "The tracker is off: your points pull you one way, and your neighbours another.";
  return `Learning ${others ? `with ${counted(others, "other")}` : "alone"}. Paint more, and see the curves move.`;
}

function draw() {
  const { room, agent, lone } = member;
  const marks = [];
  if (room && agent) {
    const kernel = kernels[room.kernel];
    const colour = agentColour(member.seat);
    const heard =
      room.phase === "waiting"
        ? []
        : neighbours(room, member.seat).sources.flatMap((seat) => agent.heard.get(seat) ?? []);
    marks.push(
      ...heard.map(({ x }) => ({
        ...curveOf(kernel, x),
        colour: translucent(look.soft, 0.5),
        width: 1.2,
      })),
      ...(room.revealed ? [shapeMark(kernel, room.shape)] : []),
      { ...curveOf(kernel, lone), colour, width: 2.5, dash: [2, 4] },
      { ...curveOf(kernel, agent.x), colour, width: room.phase === "waiting" ? 0.01 : 4 },
    );
    const share = (x) => `${Math.round(100 * score(gridFor(kernel), room.shape, x))}%`;
    byId("key-shape").hidden = !room.revealed;
    const together = () => (room.isMuted ? "" : ` Together: ${share(agent.x)}.`);
    setText(byId("scores"), room.revealed ? `Alone, you get ${share(lone)} of the square right.${together()}` : "");
  }
  drawBoard(byId("plot"), [...marks, ...pointMarks(own.points)]);
  byId("undo").disabled = !strokes.past.length;
  byId("give").disabled = !room || own.points.length >= MAX_POINTS;
  setText(
    byId("count"),
    own.points.length < MAX_POINTS
      ? `You have ${counted(own.points.length, "point")}.`
      : `You have ${MAX_POINTS} points, which is the most.`,
  );
}

/** @param {number[][]} points */
function keep(points) {
  member.setPoints(points.slice(0, MAX_POINTS));
  remember(`class-${code}`, own);
  draw();
}

const painting = () => ({ points: own.points, usesShape: own.usesShape });

/** @param {number[][]} points @param {boolean} [usesShape] whether some are from the hidden shape */
function change(points, usesShape = own.usesShape) {
  strokes.record(painting());
  own.usesShape = usesShape;
  keep(points);
}

/** Browsers offer this only over https, and take it back whenever the page is hidden. */
async function stayAwake() {
  if (document.hidden || !byId("enter").hidden) return;
  const lock = await navigator.wakeLock?.request("screen").catch(() => null);
  byId("stay-awake").hidden = Boolean(lock);
  lock?.addEventListener("release", () => {
    byId("stay-awake").hidden = false;
  });
}

function attend() {
  byId("enter").hidden = true;
  setText(byId("status"), "Joining…");
  stayAwake();
  member = new Member(code, own, kernels, send);
  let savedSeat;
  member.attend((trouble) => {
    // Someone who never had a seat is not left waiting for one: the code may be wrong.
    if (trouble && own.seat === null) {
      member.left = true;
      byId("enter").hidden = false;
      return setText(byId("status"), trouble.message);
    }
    if (savedSeat !== own.seat) {
      savedSeat = own.seat;
      remember(`class-${code}`, own);
      document.body.style.setProperty("--own", agentColour(member.seat));
      setText(byId("badge"), String(member.seat + 1));
      setText(byId("title"), own.name || `Agent ${member.seat + 1}`);
      byId("badge").hidden = byId("desk").hidden = false;
    }
    const waiting = trouble?.code === 404 ? "Looking for the class." : trouble?.message;
    setText(
      byId("status"),
      !trouble
        ? situation(required(member.room))
        : trouble.final
          ? trouble.message
          : `${waiting} Trying again; your points are safe.`,
    );
    draw();
  });
}

function startPainting() {
  const canvas = byId("plot");
  let label = -1;
  switcher("brush", (value) => {
    label = Number(value);
  });
  /** @param {PointerEvent} touch @returns {number[]} */
  const pointAt = ({ clientX, clientY }) => {
    const { left, top, width } = canvas.getBoundingClientRect();
    const [across, down] = [clientX - left, clientY - top].map(
      (pixels) => REACH * clamp((2 * pixels) / width - 1, -1, 1),
    );
    return [across, -down, label];
  };
  canvas.addEventListener("pointerdown", (touch) => {
    canvas.setPointerCapture(touch.pointerId);
    change([...own.points, pointAt(touch)]);
  });
  canvas.addEventListener("pointermove", (touch) => {
    if (!canvas.hasPointerCapture(touch.pointerId) || !own.points.length) return;
    const [u, v] = pointAt(touch);
    const [lastU, lastV] = own.points[own.points.length - 1];
    if (Math.hypot(u - lastU, v - lastV) > STROKE_GAP) keep([...own.points, [u, v, label]]);
  });
  onClick("give", () => change([...own.points, ...cornerPoints(required(member.room).shape, member.seat)], true));
  onClick("clear", () => change([], false));
  onClick("undo", () => {
    const { points, usesShape } = strokes.undo(painting());
    own.usesShape = usesShape;
    keep(points);
  });
}

readLook();
startPainting();
document.addEventListener("visibilitychange", stayAwake);
new ResizeObserver(draw).observe(required(byId("plot").parentElement));
byId("enter").addEventListener("submit", (submission) => {
  submission.preventDefault();
  own.name = byId("name").value.trim();
  attend();
});
if (own.seat === null) byId("enter").hidden = false;
else attend();
