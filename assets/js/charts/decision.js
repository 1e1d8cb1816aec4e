/** The live decision chart. Its curves are on a canvas while they move, and Plotly traces at rest. */

import { byId, element, setText } from "../lib/dom.js";
import { on } from "../lib/events.js";
import { pointAt } from "../model/highlight.js";
import { player } from "../model/player.js";
import { configuration, same, state } from "../model/state.js";
import { earlyArea, paintPoints } from "./early-plane.js";
import { agentNear, asTrace, blank, number, paint, tint } from "./marks.js";
import { withLabels } from "./notes.js";
import { claimed, curveBudget, marksOf, planeLayout, pointTraces } from "./plane.js";
import { Plot } from "./plot.js";

/** @typedef {import("./marks.js").Mark} Mark */

const REST_MS = 200;
const NUMBERED = [11, 40]; // how many curves there are when colour needs a number's help, and there is room

/** What the chart stands on. A painting shows at once, before there is a run for it. @returns {any} */
function backdrop() {
  const { run, frame } = player;
  const current = state.scenario.dataset !== "painted" || run?.scenario.painted === state.scenario.painted;
  if (current)
    return (
      run && {
        ...run.scene,
        points: run.stageAt(frame?.run === run ? frame.position : run.positionOf(player.t)).points,
      }
    );
  const reach = 1.06 * configuration.limits.paintReach;
  const { painted } = state.scenario;
  const [x, y, brushes] = [0, 1, 2].map((k) => painted.map((point) => point[k]));
  const tested = new Uint8Array(x.length);
  return {
    classes: configuration.brushes.map(([, name]) => name),
    plane: {
      labels: ["z₁", "z₂"],
      ranges: [
        [-reach, reach],
        [-reach, reach],
      ],
      square: true,
    },
    points: { x, y, classes: brushes.map((brush) => Math.max(0, brush)), tested },
  };
}

/** @returns {boolean} false while a painting has too few points to have any curves */
const hasCurves = () =>
  Boolean(player.frame) &&
  (state.scenario.dataset !== "painted" || new Set(state.scenario.painted.map((point) => point[2])).size > 1);

/** @returns {Plot} */
export function startDecision() {
  /** @type {Mark[]} */
  let marks = [];
  /** @type {ReturnType<typeof claimed>} */
  let regions = [];
  let settled = false;
  let traced = false;
  let timer = 0;
  let drawnOn = [];
  const outline = ({ classes, plane, points }) => [
    classes,
    plane.labels,
    plane.ranges,
    points.x,
    points.y,
    points.classes,
    points.tested,
    points.gone?.includes(true) && points.gone,
  ];

  const plot = new Plot("decision", (whole) => {
    const scene = backdrop();
    if (!scene) return null;
    if (!whole) [drawnOn, traced] = [outline(scene), settled];
    const painting = plot.box.classList.contains("painting") && { dragmode: false, hovermode: false };
    return {
      data: [
        ...pointTraces(scene.classes, scene.points),
        ...(settled || whole ? marks.map((mark, k) => ({ ...asTrace(mark), uid: `mark${k}` })) : []),
      ],
      layout: withLabels("decision", { ...planeLayout(scene.plane), ...painting }),
    };
  });
  const canvas = plot.box.appendChild(element("canvas", { class: "overlay" }));
  const sentence = "No curve is in view: each agent puts the whole plot on one side.";
  const empty = plot.box.appendChild(
    element("div", { id: "no-curves", class: "overlay", hidden: true }, element("p", {}, sentence)),
  );
  plot.dims = false; // the marks carry their own highlight

  plot.earlyArea = () => (backdrop() ? earlyArea(plot.box, backdrop().plane) : null);

  const repaint = () => {
    const early = !plot.isLaidOut && backdrop();
    const { area } = plot;
    if (!area || plot.box.hidden) return;
    const pen = blank(canvas, area);
    if (early) {
      plot.cover(canvas);
      paintPoints(pen, area, early);
    }
    tint(pen, area, regions);
    // Outdated traces are hidden by a class, so Plotly is troubled only when things come to rest again.
    plot.box.classList.toggle("moving", !traced);
    if (!traced) paint(pen, area, marks);
    const curves = marks.filter(({ agent, dash }) => agent !== undefined && !dash);
    if (curves.length >= NUMBERED[0] && curves.length <= NUMBERED[1]) number(pen, area, curves);
    empty.hidden = !player.frame?.resting || !curves.length || curves.some(({ x }) => x.length);
  };
  const update = () => {
    if (byId("view-watch").hidden) return;
    const frame = hasCurves() && player.frame;
    marks = frame ? marksOf(frame.run, frame.position) : [];
    regions = frame ? claimed(frame.run, frame.position) : [];
    // Hidden traces would still answer the pointer.
    if (!player.frame?.resting && plot.graph.data?.at(-1)?.uid.startsWith("mark")) plot.redraw();
    settled = traced = false;
    repaint();
    clearTimeout(timer);
    if (!player.frame?.resting) return;
    timer = setTimeout(() => {
      settled = true;
      plot.redraw();
    }, REST_MS);
  };

  plot.onAxes = () => {
    plot.cover(canvas);
    plot.cover(empty);
    repaint();
  };
  const checkBackdrop = () => {
    const scene = backdrop();
    if (scene && !same(outline(scene), drawnOn)) plot.redraw();
  };
  /** @type {Stage | null} */
  let stage = null;
  on("frame", ({ run, position }) => {
    if (stage === run.stageAt(position)) return;
    stage = run.stageAt(position);
    checkBackdrop();
  });
  for (const name of /** @type {const} */ (["frame", "highlight", "look", "layers", "pinned", "view"]))
    on(name, update);
  on("scenario", ({ changed }) => {
    if (!changed.includes("painted") && !changed.includes("dataset")) return;
    checkBackdrop();
    update();
  });
  on("run", ({ scene, problem }) => {
    const notes = [scene.plane.note];
    if (scene.problems > 1)
      notes.push(`Curves and charts: “${scene.classes[problem]}” against the rest. Pick another class.`);
    if (scene.rows > scene.points.x.length)
      notes.push(`Showing ${scene.points.x.length.toLocaleString("en")} of ${scene.rows.toLocaleString("en")} points.`);
    if (scene.n > curveBudget(scene)) notes.push(`Showing ${curveBudget(scene)} of ${scene.n} curves.`);
    const note = notes.join(" ").trim();
    const hint = scene.inputs.length > 1 ? "Each agent’s border." : "Each agent’s threshold.";
    setText(byId("decision-hint"), hint);
    byId("decision-note").dataset.flat = note;
    if (!plot.box.hidden) setText(byId("decision-note"), note);
  });
  plot.box.addEventListener("pointermove", (event) => {
    if (!plot.area || event.buttons || plot.box.classList.contains("painting")) return;
    const { left, top } = canvas.getBoundingClientRect();
    pointAt(agentNear(marks, plot.area, event.clientX - left, event.clientY - top));
  });
  return plot;
}
