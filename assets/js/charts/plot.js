/** What all Plotly charts share: their look, safe labels, and a queue that spreads redraws over animation frames. */

import { byId, element, loadScript, svg } from "../lib/dom.js";
import { on } from "../lib/events.js";
import { sleep } from "../lib/sleep.js";
import { highlight, pointAt } from "../model/highlight.js";
import { configuration } from "../model/state.js";
import { ROOT } from "../net/api.js";
import { fitLabels } from "./fit-labels.js";
import { look } from "./look.js";
import { dashLengths } from "./marks.js";

/** @typedef {{data: any[], layout: any, keyed?: boolean}} Figure keyed asks for a key to the traces */

const TOUCH = matchMedia("(pointer: coarse)").matches;
const CONFIG = {
  displayModeBar: false,
  showTips: false,
  doubleClick: "reset",
};

/** Plotly reads a little HTML and %{…} in any label. @param {string} text @returns {string} */
export function plain(text) {
  const short = text.length > 48 ? `${text.slice(0, 47)}…` : text;
  return short.replace(/[&<>%$]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** @param {string} text @returns {Record<string, any>} */
export const axisTitle = (text) => ({ text, font: { size: 12 * look.scale } });

/** @param {Record<string, any>} [more] @returns {Record<string, any>} */
export const axis = ({ title, ...more } = {}) => ({
  gridcolor: look.faint,
  linecolor: look.line,
  zeroline: false,
  showline: true,
  exponentformat: "power",
  ...(title && { title: { ...axisTitle(title), standoff: 3 } }),
  ...more,
});

/**
 * @param {{l: number, r: number, t: number, b: number}} margin
 * @param {Record<string, any>} more
 * @returns {Record<string, any>}
 */
export const layout = (margin, more) => ({
  font: { family: look.font, size: 11.5 * look.scale, color: look.soft },
  paper_bgcolor: "rgba(0,0,0,0)",
  plot_bgcolor: "rgba(0,0,0,0)",
  margin: {
    autoexpand: false,
    ...Object.fromEntries(Object.entries(margin).map(([side, size]) => [side, size * look.scale])),
  },
  showlegend: false,
  hovermode: "closest",
  hoverlabel: { bgcolor: look.card, bordercolor: look.line, font: { family: look.font, color: look.ink } },
  // On a touch screen a drag should scroll the page.
  dragmode: TOUCH ? false : "zoom",
  ...more,
});

/** Plotly's own legend takes more height than a small card has. @param {any} trace @returns {HTMLElement} */
export function keyEntry({ name, line, marker }) {
  const dashes =
    dashLengths(line?.dash)
      .map((length) => 0.7 * length)
      .join(" ") || null;
  const swatch = line
    ? svg("path", { d: "M0 5h20", stroke: line.color, "stroke-width": 2, "stroke-dasharray": dashes })
    : svg("circle", {
        cx: 14,
        cy: 5,
        r: 3.5,
        stroke: marker.color,
        fill: marker.symbol?.endsWith("open") ? "none" : marker.color,
      });
  return element("span", {}, svg("svg", { width: 20, height: 10, "aria-hidden": "true" }, swatch), name);
}

/** Charts waiting to be drawn, oldest first. @type {Set<Plot>} */
const waiting = new Set();
let draining = false;

const PATIENCE_MS = 1500;

/** @returns {URL} */
export const libraryUrl = () => new URL(`built/${configuration.plotly}`, ROOT);

/** @returns {Promise<void>} */
async function loadLibrary() {
  if (!configuration.offline) await loadScript(libraryUrl()).catch(() => sleep(PATIENCE_MS).then(loadLibrary));
}

/** Resolves when Plotly has arrived. It is fetched after the first frames, which need only a tenth as much. */
export const library = new Promise((resolve) => {
  on("frame", ({ position, resting }) => (position > 0 || resting) && resolve(null));
  setTimeout(resolve, PATIENCE_MS);
})
  .then(loadLibrary)
  .then(() => document.documentElement.classList.add("has-plotly"));

async function drain() {
  draining = true;
  await library;
  try {
    for (const plot of waiting) {
      waiting.delete(plot);
      if (await plot.draw()) await new Promise(requestAnimationFrame);
    }
  } finally {
    draining = false;
  }
}

export class Plot {
  /** Every chart, by the id of its box. @type {Map<string, Plot>} */
  static all = new Map();
  /** Called when the axes may have moved. @type {() => void} */
  onAxes = () => {};
  /** @type {() => void} */
  onFirstDraw = () => {};
  /** The plotting area until Plotly has arrived, if something else draws the chart. @type {() => Plot["area"]} */
  earlyArea = () => null;
  /** Whether the other agents' traces fade when one is highlighted. */
  dims = true;
  #listening = false;

  /**
   * @param {string} id of the box that the chart fills
   * @param {(whole?: boolean) => Figure | null} figure whole is for export, and asks for what a canvas would show too
   * @param {Record<string, any>} [config]
   */
  constructor(id, figure, config = {}) {
    this.box = byId(id);
    this.graph = /** @type {PlotlyGraph} */ (this.box.appendChild(element("div", { class: "graph" })));
    this.key = this.box.appendChild(element("div", { class: "chart-key" }));
    this.figure = figure;
    this.config = { ...CONFIG, ...config };
    Plot.all.set(id, this);
    new ResizeObserver(() => {
      this.redraw();
      if (!this.isLaidOut && this.area) this.onAxes();
    }).observe(this.box);
    on("look", () => this.redraw());
    on("notes", () => this.redraw());
    on("highlight", () => this.#dim());
  }

  redraw() {
    waiting.add(this);
    if (!draining) drain();
  }

  /** @returns {Promise<boolean>} whether there was anything to draw */
  async draw() {
    const { clientWidth: width, clientHeight: height } = this.box;
    const figure = width > 40 && height > 40 && this.figure(); // a hidden chart is drawn when it is shown
    if (!figure) return false;
    // Without a uid a trace takes that of the one before it in its place, and would be dimmed in its stead.
    const data = figure.data.map((trace, k) => ({ uid: `plain${k}`, ...trace }));
    this.key.replaceChildren(
      ...(figure.keyed ? figure.data.filter(({ showlegend }) => showlegend !== false).map(keyEntry) : []),
    );
    // The layout leaves room for one line of key.
    const more = figure.keyed ? Math.max(0, this.key.offsetHeight - 16 * look.scale) : 0;
    const margin = { ...figure.layout.margin, t: figure.layout.margin.t + more };
    await Plotly.react(this.graph, data, { ...figure.layout, margin, width, height }, this.config);
    await fitLabels(this.graph);
    if (!this.#listening) this.#listen();
    this.#dim();
    this.onAxes();
    return true;
  }

  #listen() {
    this.#listening = true;
    this.graph.on("plotly_relayout", () => this.onAxes());
    this.graph.on("plotly_relayouting", () => this.onAxes());
    this.graph.on(
      "plotly_hover",
      ({ points }) => points[0].data.meta?.agent !== undefined && pointAt(points[0].data.meta.agent),
    );
    this.graph.on("plotly_unhover", () => pointAt(null));
    this.box.addEventListener("pointerleave", () => pointAt(null));
    this.onFirstDraw();
  }

  /** By a class, since a restyle would take many frames. */
  #dim() {
    for (const { uid, meta } of (this.dims && this.graph.data) || []) {
      if (meta?.agent === undefined) continue;
      this.graph
        .querySelector(`.trace${uid}`)
        ?.classList.toggle("dimmed", highlight.agent !== null && highlight.agent !== meta.agent);
    }
  }

  /** Whether Plotly has taken this chart over. @returns {boolean} */
  get isLaidOut() {
    return Boolean(this.graph._fullLayout);
  }

  /**
   * The plotting area in pixels, and conversions to and from it. Plotly has no public way to ask.
   * @returns {{left: number, top: number, width: number, height: number, x: any, y: any} | null}
   */
  get area() {
    const { xaxis: x, yaxis: y } = this.graph._fullLayout ?? {};
    return x?._length
      ? { left: x._offset, top: y._offset, width: x._length, height: y._length, x, y }
      : this.earlyArea();
  }

  /** Lays an element over the plotting area. @param {HTMLElement} node */
  cover(node) {
    const { area } = this;
    if (!area) return;
    for (const side of ["left", "top", "width", "height"]) node.style[side] = `${area[side]}px`;
  }
}
