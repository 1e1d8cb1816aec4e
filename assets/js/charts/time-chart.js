/** A chart against time. It is drawn whole and seldom, and a curtain that follows the playhead veils what is to come. */

import { byId, element, onClick } from "../dom.js";
import { on } from "../events.js";
import { clamp } from "../format.js";
import { highlight } from "../highlight.js";
import { player } from "../player.js";
import { axis, layout, Plot } from "./plot.js";

/** @typedef {(run: import("../run.js").Run) => {data: any[], yaxis?: any, layout?: any, view?: any, keyed?: boolean}} Series */

const GROWTH_REDRAW_MS = 700;
const LOG_AXIS = { title: "time t, on a log scale", type: "log", dtick: 1, tickformat: "~g", tickangle: 0 };
let logTime = true;

/** @type {Plot[]} */
const plots = [];

export function startLogTime() {
  onClick("log-time", () => {
    logTime = !logTime;
    byId("log-time").ariaPressed = String(logTime);
    for (const plot of plots) plot.redraw();
  });
}

/** @param {string} id @param {Series} series @param {(run: any) => boolean} [followsHighlight] @returns {Plot} */
export function timeChart(id, series, followsHighlight = () => false) {
  let drawn = { run: null, at: 0, agent: null };
  let timer = 0;
  const plot = new Plot(id, () => {
    const { run } = player;
    if (!run) return null;
    drawn = { run, at: performance.now(), agent: highlight.agent };
    const { data, yaxis, layout: more, view, keyed } = series(run);
    const { times, n, m } = run.scene;
    const span = logTime
      ? [Math.log10(Math.max(times[3], times.at(-1) / 1e5)), Math.log10(times.at(-1))]
      : [0, times.at(-1)];
    const xaxis = axis({ title: "time t", type: "linear", range: span, ...(logTime && LOG_AXIS) });
    const margin = { l: 46, r: more?.annotations ? 28 : 12, t: keyed ? 20 : 6, b: 36 };
    const uirevision = String([span, n, m, run.scenario.dataset, view]);
    return {
      data,
      keyed,
      layout: layout(margin, { xaxis, yaxis: axis({ nticks: 6, ...yaxis }), uirevision, ...more }),
    };
  });
  plots.push(plot);

  const curtain = element("div", { class: "curtain" });
  const rail = plot.box.appendChild(element("div", { class: "overlay" }, curtain));
  const slide = () => {
    const { area } = plot;
    if (!area || !player.frame) return;
    const reached = player.frame.ended ? area.width + 2 : area.x.c2p(Math.max(player.frame.t, 1e-12));
    curtain.style.transform = `translateX(${clamp(reached, 0, area.width + 2)}px)`;
  };
  plot.onAxes = () => {
    plot.cover(rail);
    slide();
  };
  on("frame", slide);
  on("run", (run) => {
    clearTimeout(timer);
    const wait = run !== drawn.run || run.complete ? 0 : drawn.at + GROWTH_REDRAW_MS - performance.now();
    if (wait > 0) timer = setTimeout(() => plot.redraw(), wait);
    else plot.redraw();
  });
  on("highlight", () => drawn.run && followsHighlight(drawn.run) && highlight.agent !== drawn.agent && plot.redraw());
  return plot;
}
