/** A printable report about a run, for a colleague. It holds no data row, and so no picture of the points. */

import { look, readLook } from "../../charts/look.js";
import { networkPicture } from "../../charts/network.js";
import { scoreTables } from "../../charts/scores.js";
import { element } from "../../lib/dom.js";
import { counted, percent, range, spell } from "../../lib/format.js";
import { required } from "../../lib/required.js";
import { table } from "../../lib/table.js";
import { configuration } from "../../model/state.js";
import { htmlFile } from "./document.js";
import { chartSvg } from "./pictures.js";

const SETTINGS = [
  "method",
  "kernel",
  "C",
  "mu",
  "alpha",
  "class_weights",
  "topology",
  "switching",
  "test_share",
  "seed",
];
const MOST_COLUMNS = 10;
const EFFECTS = { gains: "gains", loses: "better alone", unclear: "within the noise" };
const STYLE = `body { margin: 2rem auto; max-width: 50rem; padding: 0 1rem; font-size: 14px; line-height: 1.4; }
  h2 { margin: 1.5rem 0 0.4rem; font-size: 1.15rem; break-after: avoid; } img, table, svg { break-inside: avoid; }
  img { width: 100%; } body > svg { width: 24rem; max-width: 100%; } li, p { overflow-wrap: break-word; }
  .scroll { overflow-x: auto; }
  table { margin-block: 0.6rem; border-collapse: collapse; } caption { text-align: left; white-space: nowrap; }
  th, td { padding: 0.15rem 0.6rem; border-bottom: 1px solid #ddd; text-align: right; } th { font-weight: 600; }
  th[scope=row] { padding-left: 0; text-align: left; } thead:not(:has(th)) { display: none; }
  @media (max-width: 420px) { table { font-size: 12px; } th, td { padding-inline: 0.25rem; } }`;

/** @param {string} text @returns {HTMLElement} */
const paragraph = (text) => element("p", {}, text);

/** @param {string[]} sentences @returns {HTMLElement} */
const list = (sentences) => element("ul", {}, ...sentences.map((sentence) => element("li", {}, sentence)));

/** On a phone a wide table scrolls, so that no word is broken. @param {Element} part @returns {Element} */
const scrollable = (part) => (part.matches("table") ? element("div", { class: "scroll" }, part) : part);

/** @param {Together} together @returns {Promise<Element[]>} */
async function comparison({ sites, sentence, hasOwnKinds }) {
  const change = (from, to, effect) => (effect ? `${percent(from)} → ${percent(to)} (${EFFECTS[effect]})` : "–");
  const rows = sites.map((site) => [
    site.name,
    site.rows.toLocaleString("en"),
    change(site.alone, site.together, site.effect),
    ...(hasOwnKinds ? [change(site.alone_own, site.together_own, site.effect_own)] : []),
  ]);
  const columns = ["Rows", "Alone → together, on everybody’s rows", ...(hasOwnKinds ? ["On its own kind"] : [])];
  const chart = await chartSvg("together", Math.min(600, 170 + 36 * sites.length));
  const src = `data:image/svg+xml,${encodeURIComponent(chart)}`;
  return [paragraph(sentence), element("img", { src, alt: "The table below, as arrows" }), table("", columns, rows)];
}

/** @param {Scores} scores @returns {HTMLElement} */
function columnsThatMatter({ columns, importance }) {
  const effects = columns.map((_, k) => Math.max(...importance.map((sizes) => sizes[k])));
  const largest = range(columns.length).sort((a, b) => effects[b] - effects[a]);
  const rows = largest.slice(0, MOST_COLUMNS).map((k) => [columns[k], effects[k].toFixed(2)]);
  return table("", ["Typical effect on the score"], rows);
}

/** @param {Run} run @returns {Promise<Record<string, Element[]>>} by heading */
async function sections(run) {
  const { scenario, scene } = run;
  const verdict = required(run.verdict);
  const scores = required(run.scores);
  const warnings = verdict.caveats.map(({ sentence }) => sentence);
  const source = scenario.file?.name ?? spell(configuration.settings.dataset, scenario.dataset);
  const size = `${counted(scene.rows, "row")}, ${counted(scores.columns.length, "column")}`;
  const settings = SETTINGS.map((name) => {
    const about = configuration.settings[name];
    return `${about.label}: ${spell(about, scenario[name])}.`;
  });
  const part = scores.parts.test ? "test" : "train";
  const { basis } = scores.together;
  const difference = basis.endsWith("test rows") ? "" : ` The comparison above may differ, since it is on ${basis}.`;
  const score = verdict.testScore
    ? `Test accuracy: ${verdict.testScore}.${difference}`
    : "No rows were held back, so these are training scores.";
  const { label } = scores.reading;
  const task = `The agents predict ${label ? `“${label}”` : "the class"}, which is one of: ${scene.classes.join(", ")}.`;
  return {
    // First, since they may undo the answer.
    ...(warnings.length > 0 && { Warnings: [list(warnings)] }),
    "Is it worth learning together?": [paragraph(task), ...(await comparison(scores.together))],
    Scores: [paragraph(score), ...scoreTables(run, part)],
    "The columns that matter most": [columnsThatMatter(scores)],
    "The data": [paragraph(`${source}: ${size}.`), list(scores.reading.notes)],
    "The network and the run": [
      paragraph(`${counted(scene.n, "agent")}, simulated on one server. ${verdict.sentence}`),
      networkPicture(run, run.count - 1, [384, 260], false),
      list(scene.events),
      paragraph(settings.join(" ")),
    ],
  };
}

/** @param {Run} run @returns {Promise<Blob>} */
export async function reportFile(run) {
  if (!run.scores) throw new Error("The report comes when the run has been solved to its end.");
  const root = document.documentElement;
  const { theme } = root.dataset;
  root.dataset.theme = "light"; // it is for paper
  readLook();
  try {
    const body = Object.entries(await sections(run)).flatMap(([title, parts]) => [
      element("h2", {}, title),
      ...parts.map(scrollable),
    ]);
    return htmlFile("Learning together: a report", `${STYLE} .wrong { color: ${look.bad}; }`, body);
  } finally {
    root.dataset.theme = theme;
    readLook();
  }
}
