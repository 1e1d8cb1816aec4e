/** Any chart as a picture that stands alone, with a title and a legend. */

import { look } from "../../charts/look.js";
import { Plot, plain } from "../../charts/plot.js";
import { byId, element, svg } from "../../lib/dom.js";

const WIDTH = 900;
const HEIGHT = 600;
const PNG_SCALE = 2;
const TITLES = {
  space: "Mapped points in 3-D",
  loss: "Loss F",
  accuracy: "Accuracy",
  bias: "Tracker bias Σq",
  importance: "Which columns matter",
  parameters: "Weights ω and offset ν",
  distance: "Distance to the optimum",
};

/** @param {string} id @returns {string} */
const titleOf = (id) => TITLES[id] ?? byId(`${id}-title`).textContent;

/** The charts that have something to show, those on screen first. @returns {[string, string][]} */
export function pictures() {
  const idle = byId("measure").querySelector("[hidden]")?.value; // a measure that this run does not offer
  const ids = [...Plot.all].filter(([id, plot]) => id !== idle && plot.figure(true)).map(([id]) => id);
  return [...ids, ...(byId("network").querySelector(".agent") ? ["network"] : [])]
    .sort((a, b) => Number(!byId(a).offsetParent) - Number(!byId(b).offsetParent))
    .map((id) => [id, titleOf(id)]);
}

/** @param {string} id @returns {import("../../charts/plot.js").Figure} */
export function standalone(id) {
  const { data, layout } = Plot.all.get(id).figure(true);
  return {
    data: data.map((trace) => ({ ...trace, showlegend: trace.type !== "heatmap" && !trace.name?.endsWith(" alone") })),
    layout: {
      ...layout,
      title: { text: plain(titleOf(id)), font: { color: look.ink } },
      font: { ...layout.font, size: 14 },
      paper_bgcolor: look.card,
      margin: { l: 80, r: 60, t: 60, b: 60 },
      showlegend: true,
      legend: data[0].type === "heatmap" ? { orientation: "h", y: 1, yanchor: "bottom" } : { x: 1.05 },
    },
  };
}

/** @returns {string} */
function networkSvg() {
  const picture = byId("network").querySelector("svg").cloneNode(true);
  const { width, height } = picture.viewBox.baseVal;
  for (const [name, value] of Object.entries({
    width: WIDTH,
    height: Math.round((WIDTH * height) / width),
    "font-family": look.font,
  }))
    picture.setAttribute(name, value);
  picture.prepend(svg("rect", { width, height, fill: look.card }));
  return new XMLSerializer().serializeToString(picture);
}

/** @param {string} id @param {"png" | "svg"} format @returns {Promise<Blob>} */
export async function picture(id, format) {
  const text =
    id === "network"
      ? networkSvg()
      : await Plotly.toImage(standalone(id), { format: "svg", width: WIDTH, height: HEIGHT, imageDataOnly: true });
  const drawing = new Blob([text], { type: "image/svg+xml" });
  if (format === "svg") return drawing;
  const image = element("img", { src: URL.createObjectURL(drawing) });
  await image.decode();
  const canvas = element("canvas", { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
