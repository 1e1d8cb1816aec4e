/** What the room sees of a class: the curves, the network, the disagreement and the register. */

import { discRadius } from "../../charts/arrows.js";
import { numberedDisc } from "../../charts/disc.js";
import { drawLinks } from "../../charts/links.js";
import { agentColour, look } from "../../charts/look.js";
import { blank, paint } from "../../charts/marks.js";
import { byId, first, setText, svg } from "../../lib/dom.js";
import { brief, counted } from "../../lib/format.js";
import { mean } from "../../lib/lists.js";
import { required } from "../../lib/required.js";
import { drawAside } from "./aside.js";
import { curveOf, drawBoard, gridFor, shapeMark } from "./board.js";
import { contradicting, isShapeInUse } from "./conflicts.js";
import { drawRegister } from "./register.js";
import { AGREED, agentsByGroup, agreement, groupsOf, neighbours, score } from "./room.js";

const WINDOW_SECONDS = 60;
const RIGHT_ENOUGH = 0.85; // for a green heading
const CROWD = 60; // agents. With more, curves are thin, and links are drawn only for one student.
const PRIVATE =
  "The points stay on the phones, so this screen cannot show them, nor the optimum, which needs them all. Messages can still give points away.";

/** @type {{t: number, spread: number}[]} */
let history = [];
let drawnNetwork = "";
let hadAgreed = false;

/** Whether every group has settled on one curve. @param {Room} room @param {Pupil[]} agents @returns {boolean} */
function allAgree(room, agents) {
  if (room.phase !== "learning" || room.seats.length < 2 || agents.length < room.seats.length) return false;
  return agentsByGroup(room, agents).every((group) => agreement(group, hadAgreed).agreed);
}

/** @param {Room} room @param {Pupil[]} agents those who are present and have a curve @returns {string} */
export function summary(room, agents) {
  const n = room.seats.length;
  if (room.phase === "waiting")
    return n ? `${counted(n, "agent")}, each with the curve it would learn alone` : "Waiting for students";
  if (room.phase === "paused") return `Paused, with ${counted(n, "agent")}`;
  if (n === 0) return room.muted?.length ? "Nobody is heard" : "Nobody is here";
  if (n === 1) return "One agent, with nobody to learn from";
  if (agents.length < n) return `${n} agents are learning`;
  const groups = agentsByGroup(room, agents);
  if (allAgree(room, agents)) return groups.length > 1 ? "Each half agrees within itself" : `All ${n} agents agree`;
  const who = groups.length > 1 ? "Two halves are learning" : `${n} agents are learning`;
  const spread = Math.max(...groups.map((group) => agreement(group).spread));
  if (room.tracker === false) return `With no tracker, ${n} agents are ${brief(spread, 2)} apart`;
  if (spread < AGREED.spread) return `${who}: nearly there`;
  return `${who}: ${brief(spread, 2)} apart${groups.length > 1 ? " within a half" : ""}`;
}

/** @param {Room} room @param {Pupil[]} agents @param {ClassKernel} kernel @param {number | null} found a seat to pick out */
function drawCurves(room, agents, kernel, found) {
  const width = agents.length > CROWD ? 0.6 : 2.2;
  const marks = agents.map(({ seat, x }) => ({ ...curveOf(kernel, x), colour: agentColour(seat), width }));
  const picked = marks.filter((_, k) => agents[k].seat === found).map((mark) => ({ ...mark, width: 6 }));
  drawBoard(byId("plot"), [...marks, ...picked, ...(room.revealed ? [shapeMark(kernel, room.shape)] : [])]);
  const missing = marks.filter(({ x }) => !x.length).length;
  const notes = [];
  if (room.revealed) notes.push("Dashed: the hidden shape.");
  if (missing)
    notes.push(`${counted(missing, "agent")} with no curve in view: that needs enough points of both kinds.`);
  setText(byId("caption"), [...notes, PRIVATE].join(" "));
}

/** A ring for each group. @param {Room} room @param {number | null} found a seat to pick out */
function drawNetwork(room, found) {
  const box = byId("network");
  const [width, height] = [box.clientWidth, box.clientHeight];
  const wanted = String([room.seats, room.network, room.split, width, height, look.card, found]);
  if (wanted === drawnNetwork) return;
  drawnNetwork = wanted;
  const groups = groupsOf(room);
  const side = Math.min(width / groups.length, height);
  const radius = room.seats.length > CROWD ? 10 : discRadius(groups[0]?.length ?? 1, 1.1 * side);
  /** @type {number[][]} */
  const places = [];
  for (const [half, seats] of groups.entries()) {
    for (const [k, seat] of seats.entries()) {
      const angle = (2 * Math.PI * k) / seats.length;
      const reach = side / 2 - radius - 4;
      places[seat] = [
        ((half + 0.5) * width) / groups.length + reach * Math.sin(angle),
        height / 2 - reach * Math.cos(angle),
      ];
    }
  }
  const pairs = room.seats.flatMap((seat) => neighbours(room, seat).targets.map((target) => [seat, target]));
  const isCrowd = room.seats.length > CROWD;
  const picked = found !== null && room.seats.includes(found) ? found : room.seats[0];
  const shown = isCrowd ? pairs.filter((pair) => pair.includes(picked)) : pairs;
  const [source, target] = [0, 1].map((end) => Uint16Array.from(shown, (pair) => pair[end]));
  const links = { source, target, weight: new Float32Array(shown.length).fill(1), total: shown.length };
  const dot = (seat) => svg("circle", { cx: places[seat][0], cy: places[seat][1], r: 2.5, fill: agentColour(seat) });
  const discs = isCrowd
    ? [...room.seats.map(dot), ...numberedDisc(picked, places[picked], 13)]
    : room.seats.flatMap((seat) => numberedDisc(seat, places[seat], radius));
  setText(first("#links h2"), isCrowd ? `The links of number ${picked + 1}` : "Who sends to whom");
  const about = {
    width,
    height,
    "text-anchor": "middle",
    role: "img",
    "aria-label": `${counted(room.seats.length, "agent")} and ${counted(pairs.length, "link")}`,
  };
  box.replaceChildren(svg("svg", about, ...drawLinks(links, { places, radius, tiled: false }), ...discs));
}

/** @param {Room} room @param {Pupil[]} agents */
function drawHistory(room, agents) {
  const now = performance.now() / 1000;
  const spread =
    room.phase === "learning" && agents.length > 1 ? Math.max(1.5e-4, agreement(agents).spread) : Number.NaN;
  history = [...history.filter(({ t }) => t > now - WINDOW_SECONDS), { t: now, spread }];
  const canvas = byId("history");
  const { clientWidth: width, clientHeight: height } = required(canvas.parentElement);
  const start = history.find((each) => each.spread)?.t ?? now;
  const area = {
    width,
    height,
    x: { range: [start - 0.14 * WINDOW_SECONDS, start + WINDOW_SECONDS] },
    y: { range: [-4, 1.3], type: "log" },
  };
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const pen = blank(canvas, area);
  const level = (y, colour, dash = /** @type {number[]} */ ([])) => ({
    x: [start, start + WINDOW_SECONDS],
    y: [y, y],
    colour,
    width: 1,
    dash,
  });
  const line = { x: history.map(({ t }) => t), y: history.map((each) => each.spread), colour: look.ink, width: 2.2 };
  const ticks = [10, 1, 0.1, 0.01, 0.001];
  paint(pen, area, [...ticks.map((y) => level(y, look.faint)), level(AGREED.spread, look.good, [5, 4]), line]);
  Object.assign(pen, { font: `${10 * look.scale}px ${look.font}`, fillStyle: look.soft, textBaseline: "middle" });
  for (const y of ticks) pen.fillText(String(y), 0, (height * (1.3 - Math.log10(y))) / 5.3);
}

/** @param {Room} room @param {Pupil[]} agents @param {ClassKernel} kernel @param {number} against */
function drawHeading(room, agents, kernel, against) {
  const isScored =
    agents.length >= Math.max(1, room.seats.length) &&
    room.phase !== "waiting" &&
    (isShapeInUse(agents) || room.revealed);
  const curves = isScored ? agentsByGroup(room, agents).map((group) => mean(group.map(({ x }) => x))) : [];
  const shares = curves.map((x) => score(gridFor(kernel), room.shape, x));
  const percents = shares.map((share) => `${Math.round(100 * share)}%`).join(" and ");
  const together = room.tracker === false ? "Their mean" : "The shared";
  const subject = shares.length > 1 ? "Their curves are" : `${agents.length > 1 ? together : "Its"} curve is`;
  const sentences = [
    summary(room, agents),
    isScored && `${subject} ${percents} right`,
    against && `${counted(against, "student")} ${against > 1 ? "have" : "has"} points that contradict the hidden shape`,
  ];
  setText(byId("status"), sentences.filter(Boolean).join(". "));
  const isRight = shares.every((share) => share >= RIGHT_ENOUGH);
  byId("status").classList.toggle("agreed", allAgree(room, agents) && !against && isRight);
  byId("status").classList.toggle("warning", against > 0);
}

/**
 * @param {Room} room @param {Pupil[]} pupils @param {ClassKernel} kernel
 * @param {import("./register.js").Deeds} deeds @param {Removed[]} [removed]
 */
export function project(room, pupils, kernel, deeds, removed = []) {
  const present = new Set(room.seats);
  const agents = pupils.filter(
    ({ seat, round, x }) => present.has(seat) && round === room.round && x.length === kernel.size,
  );
  hadAgreed = allAgree(room, agents);
  const against = contradicting(agents);
  const found = drawRegister(room, { pupils, agents, against, removed }, deeds);
  drawHeading(room, agents, kernel, room.phase === "learning" ? against.length : 0);
  drawCurves(room, agents, kernel, found);
  drawNetwork(room, found);
  drawHistory(room, agents);
  drawAside(room, agents);
}
