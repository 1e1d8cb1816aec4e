/** The eigenvalues of M, the slowest rate against α, and the paper's bound beside the real one. */

import { look, translucent } from "../../charts/look.js";
import { axis, layout, Plot } from "../../charts/plot.js";
import { byId, switcher } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { brief, range } from "../../lib/format.js";
import { table } from "../../lib/table.js";
import { player, step } from "../../model/player.js";
import { edit, inUse, same } from "../../model/state.js";
import { ViewJob } from "./view-job.js";

const MARGIN = { l: 56, r: 14, t: 22, b: 38 };

/**
 * An axis that is linear within ±unit and logarithmic beyond, since rates of both signs span many decades.
 * @param {string} title @param {number[]} values @param {number} unit @returns {any}
 */
function stretched(title, values, unit) {
  const place = (value) => Math.asinh((2 * value) / unit);
  const [low, high] = [Math.min(-5 * unit, ...values), Math.max(5 * unit, ...values)].map(place);
  const every = high - low > 19 ? 2 : 1;
  const powers = range(12).map((k) => unit * 10 ** (every * k));
  const ticks = [0, ...powers, ...powers.map((value) => -value)];
  const settings = {
    title,
    range: [low - 0.4, high + 0.4],
    tickvals: ticks.map(place),
    ticktext: ticks.map((tick) => brief(tick)),
    tickangle: 0,
  };
  return { place, axis: axis({ ...settings, zeroline: true, zerolinecolor: look.soft }) };
}

/** @param {Spectrum} spectrum @param {Scan} scan @param {number} alpha @returns {import("../../charts/plot.js").Figure} */
function spectrumFigure({ now, start, zeros }, scan, alpha) {
  const [x, y] = ["real part", "imaginary part"].map((title, k) =>
    stretched(title, [...now[k], ...start[k], ...(scan?.trail[k] ?? [])], 1),
  );
  /** @param {string} name @param {(Float32Array | number[])[]} values @param {any} marker */
  const dots = (name, [real, imaginary], marker) => ({
    name,
    mode: "markers",
    x: Array.from(real, x.place),
    y: Array.from(imaginary, y.place),
    text: Array.from(
      real,
      (value, k) => `${brief(value)} ${imaginary[k] < 0 ? "−" : "+"} ${brief(Math.abs(imaginary[k]))}i`,
    ),
    hovertemplate: "%{text}<extra></extra>",
    marker,
  });
  const moving = (wanted) => now.map((part) => part.filter((_, k) => k >= zeros && wanted(now[0][k] > 1e-6)));
  const data = [
    dots("α = 0", start, { symbol: "circle-open", size: 9, color: look.soft }),
    ...(scan ? [dots("Between", scan.trail, { size: 3, color: translucent(look.soft, 0.5) })] : []),
    dots(
      `α = ${alpha}`,
      moving((growing) => !growing),
      { size: 7, color: look.accent },
    ),
    dots("Growing", moving(Boolean), { symbol: "x", size: 9, color: look.bad }),
    dots(`${zeros} zeros`, [[0], [0]], { symbol: "diamond", size: 10, color: look.good }),
  ];
  const shapes = [
    {
      type: "rect",
      layer: "below",
      x0: 0,
      x1: x.axis.range[1],
      yref: "paper",
      y0: 0,
      y1: 1,
      line: { width: 0 },
      fillcolor: translucent(look.bad, 0.07),
    },
  ];
  return {
    data: data.filter((trace) => trace.x.length),
    keyed: true,
    layout: layout(MARGIN, { xaxis: x.axis, yaxis: y.axis, shapes }),
  };
}

/** @param {Spectrum} spectrum @param {Scan} scan @param {number} alpha @returns {import("../../charts/plot.js").Figure} */
function ratesFigure({ growth }, { alphas, growths, best, lost }, alpha) {
  const y = stretched(
    "decay rate",
    Array.from(growths, (value) => -value),
    0.001,
  );
  const trace = (name, x, rates, style) => ({
    name,
    x,
    y: Array.from(rates, (rate) => y.place(-rate)),
    text: Array.from(rates, (rate) => brief(-rate)),
    hovertemplate: "α = %{x:.3~g}: rate %{text}<extra></extra>",
    mode: style.line ? "lines" : "markers",
    ...style,
  });
  const data = [
    trace("Frozen M", alphas, growths, { line: { color: look.ink, width: 2 } }),
    best && trace("Best α", [best.alpha], [best.growth], { marker: { color: look.good, size: 10, symbol: "diamond" } }),
    lost && trace("Stability lost", [lost], [0], { marker: { color: look.bad, size: 10, symbol: "x" } }),
    trace("Your α", [alpha], [growth], { marker: { color: look.accent, size: 10 } }),
  ];
  const xaxis = axis({ title: "step size α", type: "log", dtick: 2, tickformat: "~g" });
  return {
    data: data.filter(Boolean),
    keyed: true,
    layout: layout(MARGIN, { xaxis, yaxis: y.axis, hoverdistance: 60 }),
  };
}

/** @param {Spectrum} spectrum @param {Scan} scan @returns {string[][]} */
function figures({ growth, log10Bound, eulerLimit }, scan) {
  const rate = (value) => (value < 0 ? `grows at ${brief(-value)}` : brief(value));
  const power = Math.floor(log10Bound);
  const superscript = String(power).replace(/./g, (mark) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(mark)]);
  const waiting = "…";
  return [
    ["Slowest rate of the frozen M", rate(-growth)],
    ["Rate measured late in the run", player.run?.verdict ? rate(player.run.verdict.rate) : waiting],
    [
      "Best α",
      scan
        ? scan.best
          ? `${brief(scan.best.alpha, 2)}, with rate ${brief(-scan.best.growth)}`
          : "none is stable"
        : waiting,
    ],
    ["Stability is lost at α", scan ? (scan.lost ? brief(scan.lost) : "none up to 10,000") : waiting],
    [
      "The paper’s proof (Lemma 7) covers α below",
      log10Bound === null ? "needs a connected network" : `${brief(10 ** (log10Bound - power), 2)} × 10${superscript}`,
    ],
    ["Forward Euler is stable below T", eulerLimit ? brief(eulerLimit) : "none"],
  ];
}

export function startStability() {
  let frozenAt = "optimum";
  const request = () => {
    const { frame } = player;
    const here =
      frozenAt === "playhead" &&
      frame &&
      same(frame.run.scenario, inUse()) &&
      frame.run.scene.n * frame.run.scene.m <= 400;
    return {
      scenario: inUse(),
      options: {
        problem: player.run?.problem ?? 0,
        ...(here && { t: frame.t, x: [...frame.run.stateAt(frame.position)] }),
      },
    };
  };
  const fill = () => {
    const [spectrum, scan] = job.packets;
    if (spectrum) byId("figures").replaceChildren(table("", [], figures(spectrum, scan)));
  };
  const draw = () => {
    for (const plot of plots) plot.redraw();
    fill();
  };
  const summary = () => {
    const { badge, sentence } = job.packets[2];
    return { tone: badge.tone, badge: badge.words, text: sentence };
  };
  const job = new ViewJob("stability", request, draw, summary);
  const plots = [
    new Plot(
      "spectrum",
      () => job.packets[0] && spectrumFigure(job.packets[0], job.packets[1], job.order.scenario.alpha),
    ),
    new Plot("rates", () => job.packets[1] && ratesFigure(job.packets[0], job.packets[1], job.order.scenario.alpha)),
  ];
  plots[1].onFirstDraw = () =>
    plots[1].graph.on("plotly_click", ({ points }) => edit({ alpha: Number(points[0].x.toPrecision(2)) }));
  job.keepCurrent();
  switcher("frozen-at", (choice) => {
    frozenAt = choice;
    if (choice === "playhead") step(0);
    job.soon();
  });
  on("frame", ({ resting }) => frozenAt === "playhead" && resting && job.soon());
  on("run", fill);
}
