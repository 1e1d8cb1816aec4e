/** What one point pays, against how far it lies on its own side of the border. */

import { on } from "../lib/events.js";
import { why } from "../model/why.js";
import { look, translucent } from "./look.js";
import { withLabels, withRange } from "./notes.js";
import { axis, layout, Plot } from "./plot.js";
import { line } from "./traces.js";

const HOVER = { hovertemplate: "%{fullData.name}<br>At %{x:.2f} it pays %{y:.2f}<extra></extra>" };

/** @param {Hinge} hinge @returns {import("./plot.js").Figure} */
function figure({ mu, margins, losses, exact, point_margins, point_losses }) {
  const data = [
    line(`Sharpness μ = ${mu}`, margins, losses, { color: look.accent, width: 3 * look.scale }, HOVER),
    line("A true SVM", margins, exact, { color: look.soft, dash: "dash" }, HOVER),
    { name: "Points", x: point_margins, y: point_losses, mode: "markers", marker: { color: look.ink }, ...HOVER },
  ];
  const ticks = { tickvals: [-1, 0, 1, 2, 3], ticktext: ["−1", "border", "1", "2", "3"] };
  const band = { type: "rect", layer: "below", x0: -1, x1: 1, yref: "paper", y0: 0, y1: 1, line: { width: 0 } };
  const axes = {
    xaxis: axis({ title: "how far the point lies on its own side", range: [margins[0], margins.at(-1)], ...ticks }),
    yaxis: axis(withRange("hinge", { title: "what it pays", rangemode: "tozero" })),
    shapes: [{ ...band, fillcolor: translucent(look.ink, 0.1) }],
  };
  return { data, keyed: true, layout: withLabels("hinge", layout({ l: 46, r: 12, t: 24, b: 36 }, axes)) };
}

export function startHinge() {
  const plot = new Plot("hinge", () => why.found && figure(why.found.hinge));
  on("why", () => plot.redraw());
}
