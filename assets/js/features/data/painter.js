/** Lets the user paint points straight onto the decision chart. */

import { look } from "../../charts/look.js";
import { blank, paint } from "../../charts/marks.js";
import { pointSize } from "../../charts/plane.js";
import { ARROWS, byId, element, onClick, setText, switcher } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { clamp, counted } from "../../lib/format.js";
import { required } from "../../lib/required.js";
import { UndoStack } from "../../lib/undo.js";
import { player } from "../../model/player.js";
import { configuration, edit, state } from "../../model/state.js";

const SPACING = 16; // pixels between a stroke's points
const ERASER = 18;

/** @param {{plot: import("../../charts/plot.js").Plot, showFlat: () => void}} chart */
export function startPainter({ plot, showFlat }) {
  const { painted: limit, paintReach: reach } = configuration.limits;
  const label = "Painting surface. Arrow keys move the brush, and Enter paints.";
  const surface = plot.box.appendChild(
    element("canvas", { class: "overlay", id: "paint-surface", tabindex: 0, role: "application", "aria-label": label }),
  );
  const history = new UndoStack();
  let brush = "-1";
  /** @type {{points: number[][], last: number[] | null} | null} */
  let stroke = null;
  /** @type {number[] | null} */
  let cursor = null;

  /** @param {number} value @returns {number} */
  const tidy = (value) => Number(clamp(value, -reach, reach).toFixed(3));
  /** @param {number[][]} painted */
  const commit = (painted) => {
    if (painted.length === state.scenario.painted.length) return;
    history.record(state.scenario.painted);
    edit({ painted });
  };

  /** @param {number[]} place in pixels */
  const dab = ([u, v]) => {
    if (!stroke || !plot.area) return;
    const { x, y } = plot.area;
    if (brush === "erase") {
      stroke.points = stroke.points.filter((point) => Math.hypot(x.c2p(point[0]) - u, y.c2p(point[1]) - v) > ERASER);
    } else if (
      stroke.points.length < limit &&
      (!stroke.last || Math.hypot(u - stroke.last[0], v - stroke.last[1]) >= SPACING)
    ) {
      // A click lands exactly. A stroke scatters, as data does.
      const isStroke = Boolean(stroke.last);
      const scatter = () => (isStroke ? SPACING * (Math.random() - 0.5) : 0);
      stroke.points.push([tidy(x.p2c(u + scatter())), tidy(y.p2c(v + scatter())), Number(brush)]);
      stroke.last = [u, v];
    }
  };

  /** Shows the brush, and what the unfinished stroke has added or rubbed out. */
  const preview = () => {
    const { area } = plot;
    if (!area) return;
    plot.cover(surface);
    const before = state.scenario.painted;
    const kept = new Set(stroke?.points);
    const touched = !stroke
      ? []
      : brush === "erase"
        ? before.filter((point) => !kept.has(point))
        : stroke.points.slice(before.length);
    const colour = brush === "erase" ? look.card : look.classes[Math.max(0, Number(brush))];
    const size = pointSize(before.length + 1) * (brush === "erase" ? 0.8 : 0.5);
    const marks = [
      { x: touched.map((point) => point[0]), y: touched.map((point) => point[1]), colour, width: size, ring: size },
    ];
    if (cursor)
      marks.push({
        x: [area.x.p2c(cursor[0])],
        y: [area.y.p2c(cursor[1])],
        colour: look.soft,
        width: 1,
        ring: brush === "erase" ? 2 * ERASER : SPACING,
      });
    paint(blank(surface, area), area, marks);
  };

  const begin = () => {
    stroke = { points: [...state.scenario.painted], last: null };
    dab(required(cursor));
    preview();
  };
  const finish = () => {
    const points = stroke?.points;
    stroke = null;
    if (points) commit(points);
    preview();
  };
  surface.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    surface.setPointerCapture(event.pointerId);
    cursor = [event.offsetX, event.offsetY];
    begin();
  });
  surface.addEventListener("pointermove", (event) => {
    const to = [event.offsetX, event.offsetY];
    const from = cursor ?? to;
    cursor = to;
    // A quick hand reports few positions, so fill in between them.
    const steps = stroke ? Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / 4) : 0;
    for (let k = 1; k <= steps; k++) dab([0, 1].map((axis) => from[axis] + ((to[axis] - from[axis]) * k) / steps));
    preview();
  });
  for (const name of ["pointerup", "pointercancel"]) surface.addEventListener(name, finish);
  for (const name of ["pointerleave", "blur"]) {
    surface.addEventListener(name, () => {
      cursor = null;
      preview();
    });
  }
  const undo = () => edit({ painted: history.undo(state.scenario.painted) });
  surface.addEventListener("keydown", (event) => {
    if (!plot.area) return;
    const size = [plot.area.width, plot.area.height];
    cursor ??= size.map((length) => length / 2);
    if (ARROWS[event.key]) cursor = cursor.map((at, k) => clamp(at + ARROWS[event.key][k], 0, size[k]));
    else if (event.key === "Enter") begin();
    else if (event.key === "z" && (event.ctrlKey || event.metaKey)) undo();
    else return;
    event.preventDefault();
    finish();
  });

  const refresh = () => {
    const { dataset, painted } = state.scenario;
    const active = dataset === "painted" && brush !== "none";
    byId("painter").hidden = dataset !== "painted";
    byId("paint-undo").disabled = !history.past.length;
    setText(
      byId("paint-count"),
      painted.length >= limit ? `${counted(limit, "point")}: the limit` : counted(painted.length, "point"),
    );
    surface.hidden = !active;
    if (plot.box.classList.contains("painting") === active) return;
    plot.box.classList.toggle("painting", active);
    plot.redraw();
  };
  const chooseBrush = switcher("brush", (choice) => {
    brush = choice;
    refresh();
  });
  const open = () => {
    emit("leave-tour");
    let { painted } = state.scenario;
    const scene = player.run?.scene;
    // A first painting starts from the points on show, if they fit the page.
    if (!painted.length && state.scenario.dataset !== "painted" && scene?.plane.square) {
      painted = scene.points.x.map((x, k) => [tidy(x), tidy(scene.points.y[k]), scene.points.classes[k] ? 1 : -1]);
    }
    emit("show-view", "watch");
    showFlat();
    chooseBrush(brush === "none" ? "-1" : brush);
    edit({ dataset: "painted", painted });
    byId("decision-card").scrollIntoView({ block: "nearest" });
  };
  const placeOthers = plot.onAxes;
  plot.onAxes = () => {
    placeOthers();
    preview();
  };
  on("scenario", refresh);
  on("run", preview); // before Plotly has arrived, there are no axes to follow
  on("open-painter", open);
  onClick("open-painter", open);
  onClick("paint-undo", undo);
  onClick("paint-clear", () => commit([]));
}
