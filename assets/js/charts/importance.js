/** A bar for each of the columns that matter most. */

import { range } from "../lib/format.js";
import { player } from "../model/player.js";
import { classLook, look } from "./look.js";
import { axis, layout, Plot, plain } from "./plot.js";

const BAR_PIXELS = 16;
const MOST_LETTERS = 18;

/** @returns {Plot} */
export function startImportance() {
  const plot = new Plot("importance", (whole) => {
    const { run } = player;
    if (!run?.scores) return null;
    const { columns, importance } = run.scores;
    const sizes = importance[run.problem];
    const { classes, problems } = run.scene;
    const room = Math.max(3, Math.floor((whole ? 300 : plot.box.clientHeight - 6) / (BAR_PIXELS * look.scale)));
    const shown = range(columns.length)
      .sort((a, b) => sizes[b] - sizes[a])
      .slice(0, room)
      .reverse();
    const names = shown.map((k) =>
      columns[k].length > MOST_LETTERS ? `${columns[k].slice(0, MOST_LETTERS - 1)}…` : columns[k],
    );
    const bars = {
      type: "bar",
      orientation: "h",
      name: "Typical effect on the score",
      x: shown.map((k) => sizes[k]),
      y: range(shown.length),
      hovertext: shown.map((k) => plain(columns[k])),
      hovertemplate: "%{hovertext} moves the score by about %{x:.2~g}<extra></extra>",
      marker: { color: problems > 1 ? classLook(classes, run.problem).colour : look.accent },
    };
    const left = 10 + 6.8 * Math.max(...names.map((name) => name.length));
    const yaxis = axis({
      tickvals: bars.y,
      ticktext: names.map(plain),
      showgrid: false,
      fixedrange: true,
      automargin: whole,
    });
    return {
      data: [bars],
      layout: layout(
        { l: left, r: 8, t: 2, b: 2 },
        { yaxis, xaxis: axis({ title: "typical effect on the score", visible: Boolean(whole), fixedrange: true }) },
      ),
    };
  });
  return plot;
}
