/** Builds one HTML file that plays a run with no server. */

import { asTrace } from "../../charts/marks.js";
import { networkPicture } from "../../charts/network.js";
import { marksOf, pointTraces } from "../../charts/plane.js";
import { libraryUrl } from "../../charts/plot.js";
import { placeOnAxis } from "../../charts/time-chart.js";
import { element } from "../../lib/dom.js";
import { range } from "../../lib/format.js";
import { htmlFile } from "./document.js";
import { standalone } from "./pictures.js";

const FRAMES = 100;
const MAX_AGENTS = 20;
const STYLE = `body { margin: 1rem auto; max-width: 80rem; padding: 0 1rem; }
  #bar { display: flex; gap: 1rem; align-items: center; } #time { flex: 1; } #agents > svg { width: 100%; height: 100%; }
  #charts { display: grid; grid-auto-rows: 24rem; grid-template-columns: repeat(auto-fit, minmax(min(32rem, 100%), 1fr)); }`;

/** Runs inside the exported file, so it may use nothing else of this module. @param {any} replay */
function play({ figures, frames, points }) {
  const parts = ["play", "clock", "charts", "agents"].map((id) => document.getElementById(id));
  const [button, clock, charts, network] = /** @type {HTMLElement[]} */ (parts);
  const slider = /** @type {HTMLInputElement} */ (document.querySelector("input"));
  const config = { responsive: true, displaylogo: false, showSendToCloud: false };
  const graphs = figures.map(() => charts.appendChild(document.createElement("div")));
  for (const graph of graphs) graph.style.height = "100%";
  const show = () => {
    const { t, x, curves, stage, agents } = frames[slider.value];
    network.innerHTML = agents;
    clock.textContent = `t = ${t.toPrecision(3)}`;
    const shapes = [{ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { width: 1, color: "#1f5fbf" } }];
    for (const [k, { data, layout }] of figures.entries()) {
      Plotly.react(
        graphs[k],
        k ? data : [...points[stage], ...curves],
        { ...layout, shapes: k && t ? [...layout.shapes, ...shapes] : [] },
        config,
      );
    }
  };
  const tick = () => {
    if (button.textContent === "Pause") {
      slider.valueAsNumber = (slider.valueAsNumber + 1) % frames.length;
      if (slider.valueAsNumber === frames.length - 1) button.textContent = "Play";
      show();
    }
    setTimeout(tick, 80);
  };
  slider.max = String(frames.length - 1);
  slider.oninput = () => {
    button.textContent = "Play";
    show();
  };
  button.onclick = () => {
    button.textContent = button.textContent === "Play" ? "Pause" : "Play";
  };
  tick();
}

/** Short numbers, plain arrays, and nothing that could close a script. @param {any} value @returns {string} */
const asScript = (value) =>
  JSON.stringify(value, (_, inner) =>
    ArrayBuffer.isView(inner)
      ? Object.values(inner)
      : typeof inner === "number" && !Number.isInteger(inner)
        ? Number(inner.toPrecision(6))
        : inner,
  ).replaceAll("<", "\\u003c");

/** @param {Run} run @returns {Promise<Blob>} */
export async function replayFile(run) {
  const figures = ["decision", "distance", "parameters", "loss"].map(standalone);
  const points = run.scene.stages.map(({ frame }) => pointTraces(run.scene.classes, run.stageAt(frame).points));
  const frames = range(FRAMES).map((k) => {
    const position = (k * (run.count - 1)) / (FRAMES - 1);
    const marks = marksOf(run, position).filter(({ agent = 0 }) => agent < MAX_AGENTS);
    return {
      t: run.timeAt(position),
      x: placeOnAxis(run, run.timeAt(position)),
      curves: marks.map(asTrace),
      agents: networkPicture(run, position, [560, 384], true).outerHTML,
      stage: run.scene.stages.indexOf(run.stageAt(position)),
    };
  });
  const library = await (await fetch(libraryUrl())).text();
  const body = [
    element("p", {}, run.verdict?.sentence ?? "This run was stopped before its end."),
    element(
      "div",
      { id: "bar" },
      element("button", { id: "play" }, "Pause"),
      element("input", { id: "time", type: "range", value: 0, "aria-label": "Time" }),
      element("span", { id: "clock" }),
    ),
    element("div", { id: "charts" }, element("div", { id: "agents" })),
  ];
  return htmlFile(document.title, STYLE, body, [library, `(${play})(${asScript({ figures, frames, points })});`]);
}
