/** Any chart as a picture that stands alone. Where Python has the same figure, the picture is of that one. */

import { look, lookForFigures } from "../../charts/look.js";
import { networkPicture } from "../../charts/network.js";
import { decision } from "../../charts/plane.js";
import { library, Plot, plain } from "../../charts/plot.js";
import { all, byId, element, svg } from "../../lib/dom.js";
import { required } from "../../lib/required.js";
import { pinned, player, playhead, shownRun } from "../../model/player.js";
import { configuration } from "../../model/state.js";
import { Job } from "../../net/job.js";
import { pinnedName } from "../shell/pin.js";

const WIDTH = 900;
const HEIGHT = 600;
const HEADING = 64; // pixels above the picture of the agents
const ROW = 17; // pixels, for each agent's row
const PNG_SCALE = 2;
const TITLES = {
  space: "Mapped points in 3-D",
  loss: "Loss F",
  accuracy: "Accuracy",
  bias: "Tracker bias Σq",
  importance: "Which columns matter",
  parameters: "Weights ω and offset ν",
  distance: "Distance to the optimum",
  disagreement: "Disagreement",
};

/** @param {string} id @returns {string} */
const titleOf = (id) => TITLES[id] ?? byId(`${id}-title`).textContent;

/** @param {string} id @returns {import("../../charts/plot.js").Figure | null} a study's chart, as Python gives it */
function studyFigure(id) {
  /** @type {any} Plotly keeps the figure on it */
  const graph = document.getElementById(`${id}-graph`)?.querySelector(".js-plotly-plot");
  return graph?.layout?.meta ? structuredClone({ data: graph.data, layout: graph.layout.meta.whole }) : null;
}

/** @param {string} id @returns {Promise<import("../../charts/plot.js").Figure | null>} a run's chart, likewise */
async function runFigure(id) {
  const chart = id === "space" ? "mapped" : id;
  if (!configuration.figures.includes(chart)) return null;
  const { run, t, ended } = playhead();
  const { margins, alone } = decision;
  const other = pinned.run && pinned.run !== run && { pinned: pinned.run.scenario, pinned_name: pinnedName() };
  const options = { chart, at: ended ? null : t, look: lookForFigures(), problem: run.problem, margins, alone };
  /** @type {import("../../charts/plot.js").Figure | null} */
  let figure = null;
  await new Job("figure", run.scenario, { ...options, ...other }).follow(([packet], { state, message }) => {
    figure ??= packet?.figure;
    if (state === "stopped" || state === "retrying") throw new Error(message);
  });
  return figure;
}

/** The charts that have something to show, those on screen first. @returns {[string, string][]} */
export function pictures() {
  const idle = all("#measure [hidden]")[0]?.getAttribute("value"); // a measure that this run does not offer
  const ids = [...Plot.all].filter(([id, plot]) => id !== idle && plot.figure(true)).map(([id]) => id);
  const drawn = all("#dash-views .chart").filter(({ id }) => studyFigure(id));
  return [...ids, ...drawn.map(({ id }) => id), ...(player.frame ? ["network"] : [])]
    .sort((a, b) => Number(!byId(a).offsetParent) - Number(!byId(b).offsetParent))
    .map((id) => [id, titleOf(id)]);
}

/** @param {string} id @returns {string} what a chart that only the scripts draw needs said */
function noteOn(id) {
  const { scene, problem } = shownRun();
  const which = scene.problems > 1 ? ` It is for “${plain(scene.classes[problem])}” against the rest.` : "";
  if (id === "importance") return `Each bar is a column’s typical effect on the score.${which}`;
  return id === "together" ? `Scored on ${shownRun().scores?.together.basis}.` : which.trim();
}

/** @param {string} id @returns {import("../../charts/plot.js").Figure} */
export function standalone(id) {
  const { data, layout } = required(Plot.all.get(id)?.figure(true));
  return {
    data: data.map((trace) => ({
      ...trace,
      showlegend: trace.showlegend === true || (Boolean(trace.name) && !trace.name.endsWith(" alone")),
    })),
    layout: {
      ...layout,
      title: { text: plain(titleOf(id)), font: { color: look.ink }, x: 0.02, subtitle: { text: noteOn(id) } },
      font: { ...layout.font, size: 14 },
      paper_bgcolor: look.card,
      margin: { l: Math.max(80, 1.2 * layout.margin.l), r: 60, t: 80, b: 60 },
      showlegend: true,
      legend: { x: 1.12 },
    },
  };
}

/** @returns {string} */
function networkSvg() {
  const { run, position, t } = playhead();
  const { classes, problems } = run.scene;
  const agents = networkPicture(run, position, [WIDTH, HEIGHT - HEADING], true);
  for (const [name, value] of Object.entries({ y: HEADING, width: WIDTH, height: HEIGHT - HEADING }))
    agents.setAttribute(name, String(value));
  const which =
    problems > 1 && agents.querySelector(".curve")
      ? ` Each curve is for “${classes[run.problem]}” against the rest.`
      : "";
  const picture = svg(
    "svg",
    { width: WIDTH, height: HEIGHT, "font-family": look.font },
    svg("rect", { width: WIDTH, height: HEIGHT, fill: look.card }),
    svg("text", { x: 18, y: 28, fill: look.ink, "font-size": 17 }, `The agents at t = ${Number(t.toPrecision(3))}`),
    svg(
      "text",
      { x: 18, y: 50, fill: look.soft, "font-size": 12 },
      `Each arrow is a link that carries messages.${which}`,
    ),
    agents,
  );
  return new XMLSerializer().serializeToString(picture);
}

/** @param {string} id @param {number} [height] @returns {Promise<string>} */
export async function chartSvg(id, height = HEIGHT) {
  await library;
  if (id === "together") height = Math.max(height, 120 + ROW * shownRun().scene.n);
  if (studyFigure(id) && byId(id).closest(".view")?.querySelector(".status:not([data-state=done])"))
    throw new Error("This study has not finished, so its chart would leave something out.");
  const figure = studyFigure(id) ?? (await runFigure(id)) ?? standalone(id);
  return Plotly.toImage(figure, { format: "svg", width: WIDTH, height, imageDataOnly: true });
}

/** @param {string} id @param {"png" | "svg"} format @returns {Promise<Blob>} */
export async function picture(id, format) {
  const text = id === "network" ? networkSvg() : await chartSvg(id);
  const drawing = new Blob([text], { type: "image/svg+xml" });
  if (format === "svg") return drawing;
  const image = element("img", { src: URL.createObjectURL(drawing) });
  await image.decode();
  const canvas = element("canvas", { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  required(canvas.getContext("2d")).drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(required(blob))));
}
