/**
 * A chart against time. Plotly draws it whole and seldom, and a curtain that follows the playhead veils what is to come.
 * While new runs or frames keep arriving, they are sketched on a canvas over the axes that are there.
 */

import { byId, element, onClick } from "../lib/dom.js";
import { on } from "../lib/events.js";
import { clamp } from "../lib/format.js";
import { highlight } from "../model/highlight.js";
import { player, shownRun } from "../model/player.js";
import { drawEventMarks } from "./event-marks.js";
import { look, translucent } from "./look.js";
import { asMark, blank, paint } from "./marks.js";
import { withLabels, withRange } from "./notes.js";
import { axis, layout, Plot } from "./plot.js";
import { onScale, timeScale } from "./time-scale.js";

/**
 * @typedef {(run: Run) => {data: any[], yaxis?: any, layout?: any, view?: any, keyed?: boolean, room?: number}}
 * Chart room is for labels on the right, in letters
 */

const QUIET_MS = 300; // without news, before Plotly draws
const LONGEST_SKETCH_MS = 2500; // by then the axes may no longer fit
let logTime = true;

/** @type {Plot[]} */
const plots = [];

export function startLogTime() {
  /** @param {boolean} wanted */
  const choose = (wanted) => {
    if (logTime === wanted) return;
    logTime = wanted;
    byId("log-time").ariaPressed = String(logTime);
    for (const plot of plots) plot.redraw();
  };
  onClick("log-time", () => choose(!logTime));
  on("show-log-time", choose);
}

/** @param {Run} run @param {number} t @returns {number} where a time lies on the charts' axis */
export const placeOnAxis = (run, t) => timeScale(run, logTime).place?.(t) ?? t;

/** @param {Run} run @param {import("./time-scale.js").TimeScale} scale @returns {any[]} */
const eventLines = (run, { place }) =>
  run.scenario.events
    .filter(({ at }) => at)
    .map(({ at }) => (place ? place(at) : at))
    .map((x) => ({
      type: "line",
      x0: x,
      x1: x,
      yref: "paper",
      y0: 0,
      y1: 1,
      line: { width: 1, color: translucent(look.accent, 0.5) },
    }));

/** @param {string} id @param {Chart} series @param {(run: any) => boolean} [followsHighlight] @returns {Plot} */
export function timeChart(id, series, followsHighlight = () => false) {
  /** @type {{run: Run | null, agent: number | null}} */
  let drawn = { run: null, agent: null };
  /** @type {import("./time-scale.js").TimeScale} */
  let scale;
  let sketchedSince = 0;
  let timer = 0;
  const plot = new Plot(id, (whole) => {
    const { run } = player;
    if (!run) return null;
    if (!whole) {
      drawn = { run, agent: highlight.agent };
      sketchedSince = 0;
      clearTimeout(timer);
    }
    const { data, yaxis: own, layout: more, view, keyed, room } = series(run);
    const yaxis = withRange(id, own);
    const { n, m } = run.scene;
    const margin = { l: 46, r: room ? Math.max(28, 6 + 6.6 * room) : 12, t: keyed ? 24 : 6, b: 36 };
    if (keyed && run.scenario.events.length) margin.t += 8; // for their marks
    const width = (whole ? 900 : plot.box.clientWidth) / look.scale - margin.l - margin.r;
    const fresh = timeScale(run, logTime, clamp(width / 40, 2, 8));
    if (!whole) scale = fresh;
    if (yaxis?.range && yaxis.type === "log") {
      const labels = Math.max(2, ((whole ? 500 : plot.box.clientHeight) - 56 * look.scale) / (26 * look.scale));
      yaxis.dtick = Math.ceil((yaxis.range[1] - yaxis.range[0]) / Math.min(8, labels));
    }
    const uirevision = String([fresh.axis.range, n, m, run.scenario.dataset, view, yaxis !== own]);
    const axes = { xaxis: fresh.axis, yaxis: axis({ nticks: 6, ...yaxis }) };
    const plainLayout = layout(margin, { ...axes, shapes: eventLines(run, fresh), uirevision, ...more });
    return {
      data: data.map((trace) => onScale(trace, fresh)),
      keyed,
      layout: withLabels(id, plainLayout, fresh.place),
    };
  });
  plots.push(plot);

  const canvas = plot.box.appendChild(element("canvas", { class: "overlay", hidden: true }));
  const sketch = () => {
    canvas.hidden = !sketchedSince;
    plot.box.classList.toggle("sketched", !canvas.hidden);
    if (canvas.hidden) return;
    plot.cover(canvas);
    paint(
      blank(canvas, plot.area),
      plot.area,
      series(shownRun()).data.map((trace) => asMark(onScale(trace, scale))),
    );
  };
  const curtain = element("div", { class: "curtain" });
  const rail = plot.box.appendChild(element("div", { class: "overlay" }, curtain));
  const marks = plot.box.appendChild(element("div", { class: "overlay event-marks" }));
  /** @param {number} t @returns {number} */
  const pixelOf = (t) => plot.area?.x.c2p(scale.place ? scale.place(t) : Math.max(t, 1e-12));
  const slide = () => {
    const { area } = plot;
    if (!area || !player.frame) return;
    const reached = player.frame.ended ? area.width + 2 : pixelOf(player.frame.t);
    curtain.style.transform = `translateX(${clamp(reached, 0, area.width + 2)}px)`;
  };
  const drawMarks = () => {
    const { area } = plot;
    if (drawn.run && area) drawEventMarks(marks, drawn.run, (t) => (t ? pixelOf(t) / area.width : 0));
  };
  on("scenario", ({ changed }) => changed.includes("events") && drawMarks());
  plot.onAxes = () => {
    plot.cover(rail);
    plot.cover(marks);
    drawMarks();
    sketch();
    slide();
  };
  on("frame", slide);
  on("pinned", () => plot.redraw());
  on("run", () => {
    if (!plot.area || !plot.box.offsetParent) return plot.redraw();
    sketchedSince ||= performance.now();
    sketch();
    clearTimeout(timer);
    if (performance.now() - sketchedSince > LONGEST_SKETCH_MS) plot.redraw();
    else timer = setTimeout(() => plot.redraw(), QUIET_MS);
  });
  on("highlight", () => drawn.run && followsHighlight(drawn.run) && highlight.agent !== drawn.agent && plot.redraw());
  return plot;
}
