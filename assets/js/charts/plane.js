/** What is drawn on the plane of the data: its axes, the points, and the curves at one moment. */

import { clamp, range } from "../lib/format.js";
import { mean } from "../lib/lists.js";
import { required } from "../lib/required.js";
import { chosenAgents, highlight } from "../model/highlight.js";
import { pinned } from "../model/player.js";
import { configuration, same } from "../model/state.js";
import { contour, decisionField, positiveRegion } from "./contour.js";
import { agentColour, classLook, GHOST, ghostColour, look, translucent } from "./look.js";
import { axis, layout, plain } from "./plot.js";

/** @typedef {import("./marks.js").Mark} Mark */

const PRODUCTS_PER_FRAME = 6e6;
const FADED = 0.2;

export const decision = {
  curves: true,
  margins: false,
  /** Whether to add what each agent would learn alone. */
  alone: false,
  /** A listener's guesses, from all messages and from the first. @type {{guesses: number[][], firstGuesses: number[][]} | null} */
  overheard: null,
};

/** @param {number} count @returns {number} */
export const pointSize = (count) => clamp(110 / Math.sqrt(count), 4, 9) * look.scale;

/** @param {Scene} scene @returns {number} how many curves can be found in one animation frame */
export const curveBudget = ({ m, plane }) => Math.floor(PRODUCTS_PER_FRAME / (m * plane.size ** 2));

/** @param {Points} points @param {(point: number) => any} wanted @returns {{x: number[], y: number[]}} */
export function pick(points, wanted) {
  const chosen = range(points.x.length).filter(wanted);
  return { x: chosen.map((k) => points.x[k]), y: chosen.map((k) => points.y[k]) };
}

/** @param {string[]} classes @param {Points} points @returns {any[]} */
export function pointTraces(classes, points) {
  return [0, 1]
    .flatMap((tested) =>
      classes.map((name, place) => {
        const { colour, symbol } = classLook(classes, place);
        const wanted = (k) => points.classes[k] === place && points.tested[k] === tested;
        const faded = points.gone?.includes(true) && points.gone.filter((_, k) => wanted(k));
        return {
          ...pick(points, wanted),
          name: plain(name) + (tested ? " (test)" : ""),
          mode: "markers",
          marker: {
            symbol: tested ? `${symbol}-open` : symbol,
            color: colour,
            opacity: faded ? faded.map((gone) => (gone ? FADED : 1)) : 1,
            size: pointSize(points.x.length) * (["circle", "square"].includes(symbol) ? 0.9 : 1.1),
          },
          hovertemplate: "%{fullData.name}<br>%{x:.3~g}, %{y:.3~g}<extra></extra>",
        };
      }),
    )
    .filter(({ x }) => x.length);
}

/**
 * The mean classifier of the agents who are there.
 * @param {Run} run @param {number} position @param {number} [problem] @returns {number[]}
 */
function meanOf(run, position, problem = run.problem) {
  const { n, m } = run.scene;
  const x = run.stateAt(position, problem);
  const { absent } = run.stageAt(position);
  const present = range(n).filter((agent) => !absent.includes(agent));
  return mean(present.map((agent) => x.subarray(agent * m, (agent + 1) * m)));
}

/**
 * Another run's mean curve at time t.
 * @param {Run} other @param {number} t @param {number} [level] @returns {import("./contour.js").Curve}
 */
export function curveOf(other, t, level = 0) {
  const { plane } = other.scene;
  return contour(plane, decisionField(plane, meanOf(other, Math.min(other.positionOf(t), other.count - 1))), level);
}

/** @param {Run} run @param {number} agent @returns {import("./contour.js").Curve | null} */
export function loneCurve({ scores, problem, scene: { m, plane } }, agent) {
  const x = scores?.lone[agent];
  return x ? contour(plane, decisionField(plane, x.subarray(problem * m, (problem + 1) * m))) : null;
}

/**
 * Two strokes through each place, one along arm and one across it.
 * @param {Plane} plane @param {number[][]} places @param {number[]} arm @returns {{x: number[], y: number[]}}
 */
function crosses({ ranges }, places, [a, b]) {
  const [dx, dy] = ranges.map(([low, high]) => (high - low) / 36);
  const gap = Number.NaN;
  return {
    x: places.flatMap(([u]) => [u - a * dx, u + a * dx, gap, u + b * dx, u - b * dx, gap]),
    y: places.flatMap(([, v]) => [v - b * dy, v + b * dy, gap, v - a * dy, v + a * dy, gap]),
  };
}

/** @param {Run} run @param {number} position @returns {Mark[]} */
export function marksOf(run, position) {
  if (!decision.curves) return [];
  const { n, m, plane } = run.scene;
  const stage = run.stageAt(position);
  const { points } = stage;
  const optimum = run.optimum(stage);
  const x = run.stateAt(position);
  const ring = pointSize(points.x.length) + 7;
  const field = new Float32Array(plane.size ** 2);
  const agents = chosenAgents(n, curveBudget(run.scene)).sort(
    (a, b) => Number(a === highlight.agent) - Number(b === highlight.agent),
  );
  /** @type {Mark[]} */
  const marks = agents.map((agent) => ({
    name: plain(run.nameOf(agent)),
    agent,
    ...contour(plane, decisionField(plane, x.subarray(agent * m, (agent + 1) * m), field)),
    colour: translucent(
      agentColour(agent),
      stage.absent.includes(agent) ? FADED : highlight.agent === null || highlight.agent === agent ? 1 : 0.15,
    ),
    width: agent === highlight.agent ? 3.5 : n > 12 ? 1 : 2.4,
  }));
  for (const { agent, name, colour } of decision.alone ? [...marks] : []) {
    const lone = loneCurve(run, required(agent));
    if (lone) marks.push({ name: `${name} alone`, agent, ...lone, colour, width: 1.8, dash: [2, 3] });
  }
  // Once this run has ended, the other is shown at its own end.
  const old = pinned.run;
  const t = run.timeAt(position);
  const then = run.complete && position >= run.count - 1 ? Number.POSITIVE_INFINITY : t;
  if (old && same([old.scene.plane.labels, old.scene.plane.ranges], [plane.labels, plane.ranges])) {
    for (const level of decision.margins ? [-1, 0, 1] : [0])
      marks.unshift({ name: pinned.name, ...curveOf(old, then, level), colour: look.pinned, width: level ? 3.5 : 5 });
  }
  if (run.ghost && t > run.lastEventTime)
    marks.unshift({ name: GHOST, ...curveOf(run.ghost, t), colour: ghostColour(), width: 6 });
  decisionField(plane, optimum, field);
  marks.push({ name: "Optimum", ...contour(plane, field), colour: look.ink, width: 1.8, dash: [6, 6] });
  if (decision.margins) {
    for (const level of [-1, 1])
      marks.push({ name: "Margin", ...contour(plane, field, level), colour: look.ink, width: 2.6, dash: [2, 4] });
    marks.push({
      name: "Support vectors",
      ...pick(points, (k) => stage.support[run.problem][k]),
      colour: look.soft,
      width: 1,
      ring,
    });
  }
  const revealed = run.verdict?.revealed;
  if (revealed?.includes(1)) {
    marks.push({
      name: "Revealed",
      ...pick(points, (k) => revealed[k]),
      colour: look.bad,
      width: 1.2,
      ring: ring + 4,
    });
  }
  if (decision.overheard) {
    const { guesses, firstGuesses } = decision.overheard;
    marks.push(
      { name: "Guess from the first message", ...crosses(plane, firstGuesses, [1.3, 0]), colour: look.bad, width: 3 },
      { name: "Guess from all messages", ...crosses(plane, guesses, [1, 1]), colour: look.ink, width: 2.4 },
    );
  }
  const flipped = stage.flipped.filter((agent) => !stage.absent.includes(agent));
  if (flipped.length) {
    const mislabelled = pick(points, (k) => flipped.some((agent) => run.holds(agent, k, stage)));
    marks.push({ name: "Flipped", ...mislabelled, colour: look.bad, width: 1.2, ring: ring + 4 });
  }
  const holder = highlight.agent;
  if (holder !== null) {
    const held = pick(points, (k) => run.holds(holder, k, stage));
    marks.push({
      name: `${plain(run.nameOf(holder))}’s points`,
      ...held,
      colour: agentColour(holder),
      width: 2,
      ring,
    });
  }
  return marks;
}

/**
 * Where the highlighted agent, or else the mean agent, would name each class. With margins on show, it is the band between them.
 * @param {Run} run
 * @param {number} position
 * @returns {{colour: string, region: import("./contour.js").Curve}[]}
 */
export function claimed(run, position) {
  // The mean of agents who never talk means nothing.
  if (!decision.curves || (configuration.methods[run.scenario.method].silent && highlight.agent === null)) return [];
  const { m, plane, classes, problems } = run.scene;
  if (decision.margins) {
    const inside = decisionField(plane, run.optimum(run.stageAt(position))).map((score) => 1 - Math.abs(score));
    return [{ colour: look.ink, region: positiveRegion(plane, inside) }];
  }
  const scores = range(problems).map((problem) => {
    const x = run.stateAt(position, problem);
    const { agent } = highlight;
    return decisionField(
      plane,
      agent === null ? meanOf(run, position, problem) : x.subarray(agent * m, (agent + 1) * m),
    );
  });
  if (problems === 1) scores.unshift(new Float32Array(scores[0].length));
  const [best, second] = [0, 1].map(() => new Float32Array(scores[0].length).fill(Number.NEGATIVE_INFINITY));
  for (const field of scores) {
    for (let node = 0; node < field.length; node++) {
      second[node] = Math.max(second[node], Math.min(best[node], field[node]));
      best[node] = Math.max(best[node], field[node]);
    }
  }
  return scores.map((field, k) => {
    for (let node = 0; node < field.length; node++)
      field[node] -= field[node] === best[node] ? second[node] : best[node];
    return { colour: classLook(classes, k).colour, region: positiveRegion(plane, field) };
  });
}

/** @param {Plane} plane @returns {Record<string, any>} */
export function planeLayout({ labels, ranges, square, hasLanes }) {
  const [xaxis, yaxis] = [0, 1].map((k) =>
    axis({
      title: plain(labels[k]),
      range: [...ranges[k]],
      constrain: "domain",
      mirror: true,
      showgrid: false,
      nticks: 8,
    }),
  );
  if (square) yaxis.scaleanchor = "x";
  if (hasLanes) Object.assign(yaxis, { dtick: Math.ceil(ranges[1][0] / 13), showgrid: true });
  return layout({ l: 46, r: 6, t: 4, b: 36 }, { xaxis, yaxis, uirevision: String(ranges) });
}
