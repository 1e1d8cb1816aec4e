/** A row for each agent, with an arrow from its accuracy alone to its accuracy together. */

import { byId, setText } from "../lib/dom.js";
import { on } from "../lib/events.js";
import { percent, range, shortened } from "../lib/format.js";
import { required } from "../lib/required.js";
import { player } from "../model/player.js";
import { agentColour, look } from "./look.js";
import { axis, layout, Plot, plain } from "./plot.js";

const ROW_PIXELS = 15; // the least in which a row has room for words
const NARROW = 440; // pixels, in which two sides have no room for numbers
const EFFECTS = { gains: "Gains", loses: "Better alone", unclear: "Within the noise" };

/** @typedef {{agent: number, row: number, name: string, from: number, to: number, effect: Effect}} Arrow */

/** @param {(Site & {agent: number})[]} sites @param {boolean} own @returns {Arrow[]} */
const arrowsOf = (sites, own) =>
  sites.flatMap(({ agent, name, ...site }, row) => {
    const [from, to] = own ? [site.alone_own, site.together_own] : [site.alone, site.together];
    const effect = own ? site.effect_own : site.effect;
    return effect ? [{ agent, row, name, from: required(from), to: required(to), effect }] : [];
  });

/** @param {Effect} effect @returns {string} */
const effectColour = (effect) => ({ gains: look.good, loses: look.bad, unclear: look.soft })[effect];

/** @param {Arrow} arrow @param {string} xaxis @param {boolean} roomy @param {boolean} numbered @returns {any} */
function arrowTrace({ agent, row, name, from, to, effect }, xaxis, roomy, numbered) {
  const size = (roomy ? 11 : 5) * look.scale;
  const whole = (share) => `${Math.round(100 * share)}`;
  return {
    xaxis,
    x: [from, to],
    y: [row, row],
    mode: numbered ? "lines+markers+text" : "lines+markers",
    text: [whole(from), `${whole(to)}%`].map((words) => `\u00a0${words}\u00a0`),
    textposition: from <= to ? ["middle left", "middle right"] : ["middle right", "middle left"],
    textfont: { color: [look.soft, look.ink] },
    line: { color: effectColour(effect), width: (roomy ? 2.5 : 1) * look.scale },
    marker: {
      symbol: ["circle", from <= to ? "triangle-right" : "triangle-left"],
      size: [0.8 * size, size],
      color: [agentColour(agent), effectColour(effect)],
      opacity: 1,
    },
    cliponaxis: false,
    showlegend: false,
    hovertext: `${plain(name)}: ${percent(from)} alone, ${percent(to)} together. ${EFFECTS[effect]}.`,
    hovertemplate: "%{hovertext}<extra></extra>",
  };
}

/** @param {Together} together @param {number} width @param {number} height @returns {import("./plot.js").Figure} */
function figure({ sites: everyone, hasOwnKinds }, width, height) {
  // An agent that has gone, or has no points, is not scored.
  const sites = everyone.map((site, agent) => ({ ...site, agent })).filter(({ effect }) => effect);
  const isNarrow = hasOwnKinds && width < NARROW * look.scale;
  const roomy = (height - 60 * look.scale) / sites.length >= ROW_PIXELS * look.scale;
  const panels = (hasOwnKinds ? [false, true] : [false]).map((own) => arrowsOf(sites, own));
  const least = Math.min(...panels.flat().flatMap(({ from, to }) => [from, to]));
  const room = Math.max(0.02, (isNarrow ? 0.08 : 0.22) * (1 - least));
  const titles = isNarrow ? ["all rows", "its own"] : ["right on everybody’s rows", "right on its own kind of rows"];
  const axes = panels.map((_, k) => [
    k ? "xaxis2" : "xaxis",
    axis({
      title: titles[k],
      domain: hasOwnKinds ? [0.52 * k, 0.48 + 0.52 * k] : [0, 1],
      anchor: "y",
      range: [least - room, 1 + room],
      tickvals: range(11)
        .map((tenth) => tenth / 10)
        .filter(
          (_, tenth) => tenth % ((least > 0.6 ? 1 : 2) * (isNarrow ? 2 : 1)) === (isNarrow && least <= 0.6 ? 2 : 0),
        ),
      tickformat: ".0%",
      fixedrange: true,
    }),
  ]);
  const names = sites.map(({ name }) => shortened(name, 16));
  const labels = roomy ? { tickvals: range(sites.length), ticktext: names.map(plain) } : { showticklabels: false };
  const yaxis = axis({ ...labels, range: [sites.length - 0.5, -0.5], showline: false, fixedrange: true });
  const key = [
    { name: "Alone", mode: "markers", marker: { color: look.soft } },
    ...Object.entries(EFFECTS).map(([effect, name]) => ({
      name,
      mode: "lines",
      line: { color: effectColour(/** @type {Effect} */ (effect)) },
    })),
  ].map((trace) => ({ x: [null], y: [null], showlegend: true, ...trace }));
  const left = roomy ? 12 + 7 * Math.max(...names.map((name) => name.length)) : 8;
  return {
    data: [
      ...panels.flatMap((arrows, k) =>
        arrows.map((arrow) => arrowTrace(arrow, k ? "x2" : "x", roomy, roomy && !isNarrow)),
      ),
      ...key,
    ],
    layout: layout({ l: left, r: 22, t: 20, b: 36 }, { ...Object.fromEntries(axes), yaxis }),
    keyed: true,
  };
}

export function startTogether() {
  const plot = new Plot("together", (whole) => {
    const together = player.run?.scores?.together;
    const [width, height] = whole ? [900, Number.POSITIVE_INFINITY] : [plot.box.clientWidth, plot.box.clientHeight];
    return together ? figure(together, width, height) : null;
  });
  on("run", ({ scores }) => {
    setText(byId("together-hint"), scores?.together.sentence ?? "This comes when the run has been solved to its end.");
    plot.box.classList.toggle("waiting", !scores);
    plot.redraw();
  });
}
