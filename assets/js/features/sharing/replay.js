/** Builds one HTML file that plays a run, or lessons, with no server: this very page, with its jobs' answers inside. */

import { libraryUrl } from "../../charts/plot.js";
import { all, byId, download, first, onClick, setText } from "../../lib/dom.js";
import { standing } from "../../model/course.js";
import { sequence } from "../../model/own-course.js";
import { packetsFor, packRecording } from "../../model/recording.js";
import { Run } from "../../model/run.js";
import { withoutLastEvent } from "../../model/session.js";
import { configuration, inUse } from "../../model/state.js";
import { ROOT } from "../../net/api.js";
import { Job } from "../../net/job.js";
import { toBase64 } from "../../net/link.js";
import { ownPin } from "../shell/pin.js";
import { course } from "../views/lessons.js";
import { views } from "../views/views.js";

const OF_WHY = ["landscape", "trackers", "hinge"];

/** @typedef {import("../../model/recording.js").Recorded[]} Recording */

/** @param {Recording} recording @param {Job} job @returns {Promise<any[]>} its packets, which are recorded once */
async function record(recording, job) {
  const known = packetsFor(recording, job.order);
  if (known) return known;
  const packets = [];
  await job.follow((more, { state, message }) => {
    if (state === "stopped" || state === "retrying") throw new Error(message);
    packets.push(...more);
  });
  recording.push({ order: job.order, packets });
  return packets;
}

/**
 * Records a run, with all that the page asks for beside it.
 * @param {Recording} recording @param {Scenario} settings @param {{why?: boolean, listen?: boolean}} needs
 */
async function recordRun(recording, settings, { why, listen }) {
  const scenario = inUse(settings);
  const run = new Run(scenario);
  for (const packet of structuredClone(await record(recording, new Job("run", scenario)))) run.add(packet);
  const without = withoutLastEvent(scenario);
  if (without) await record(recording, new Job("run", without));
  for (let problem = 0; why && problem < run.scene.problems; problem++)
    await record(recording, new Job("why", scenario, { problem, frames: run.count }));
  if (listen) await record(recording, new Job("listen", scenario, { agent: 0 }));
}

/** @param {string | URL} address @returns {Promise<Response>} */
async function fetched(address) {
  const response = await fetch(new URL(address, ROOT)).catch(() => null);
  if (!response?.ok) throw new Error("The server cannot be reached, or has been updated: reload the page.");
  return response;
}

/** In a script, these would end it, or hide its end. Within strings and patterns the escape means the same. @param {string} code */
const inScript = (code) => code.replace(/<(?=\/script|!--)/gi, "\\x3c");

/** @param {Document} page @param {Lesson[]} lessons */
async function keepTiles(page, lessons) {
  for (const tile of all("#lessons-cards .tile", page)) {
    const picture = first("img", tile);
    if (!tile.matches(".lesson-tile") || !lessons.some(({ name }) => name === tile.getAttribute("value")))
      tile.remove();
    else
      picture.dataset.src = `data:image/svg+xml;base64,${await toBase64(await (await fetched(String(picture.dataset.src))).blob())}`;
  }
  for (const part of all("#lessons-cards .part:not(#own-course)", page))
    if (!part.querySelector(".tile")) part.remove();
}

/** @param {Omit<Offline, "recording">} about @param {Recording} recording @param {Lesson[]} lessons @returns {Promise<Blob>} */
async function offlinePage(about, recording, lessons) {
  const page = new DOMParser().parseFromString(await (await fetched(location.pathname)).text(), "text/html");
  const addresses = [
    String(first("link[rel=stylesheet]").getAttribute("href")),
    libraryUrl(),
    String(first("script[type=module]").getAttribute("src")),
  ];
  const [styles, plotly, script] = await Promise.all(addresses.map(async (each) => (await fetched(each)).text()));
  await keepTiles(page, lessons);
  for (const part of all("link, script", page)) part.remove();
  const offline = { ...about, recording: await packRecording(recording) };
  const settings = JSON.stringify({ ...configuration, lessons, opening: null, offline }).replaceAll("<", "\\u003c");
  /** @param {string} tag @param {string} text @param {Record<string, string>} [properties] */
  const append = (tag, text, properties = {}) =>
    page.body.append(Object.assign(page.createElement(tag), { textContent: text, ...properties }));
  page.title = about.title;
  setText(first("h1", page), about.title);
  page.documentElement.className = "offline";
  page.head.append(Object.assign(page.createElement("style"), { textContent: styles }));
  append("script", settings, { id: "configuration", type: "application/json" });
  append("script", inScript(plotly));
  // A learning platform may show the file at an address that nothing can be relative to.
  append("script", inScript(script).replaceAll(["import", "meta", "url"].join("."), '"file:///"'), { type: "module" });
  return new Blob(["<!DOCTYPE html>", page.documentElement.outerHTML], { type: "text/html" });
}

/** @param {string} title @param {Lesson[]} lessons @param {(text: string) => void} say @returns {Promise<Blob>} */
async function courseFile(title, lessons, say) {
  /** @type {Recording} */
  const recording = [];
  for (const [k, { scenario, changes, charts, charts_after, listen }] of lessons.entries()) {
    say(`Solving lesson ${k + 1} of ${lessons.length}…`);
    const why = [...charts, ...charts_after].some((chart) => OF_WHY.includes(chart));
    for (const side of [scenario, { ...scenario, ...changes }])
      await recordRun(recording, side, { why, listen }).catch((error) => {
        throw new Error(`Lesson ${k + 1} cannot be saved. ${error.message}`);
      });
  }
  return offlinePage({ title }, recording, lessons);
}

/** @param {string} title @param {Lesson[]} lessons @param {(text: string) => void} say */
export async function saveCourse(title, lessons, say) {
  const file = await courseFile(title, lessons, say);
  const name = lessons[0].tour ? "tour.html" : "course.html";
  download(file, name);
  say(`Saved ${name}, of ${(file.size / 1e6).toFixed(1)} MB. It plays with no server, and includes the points.`);
}

/** @param {Run} run @returns {Promise<Blob>} the lesson that is open, or else the run */
export async function replayFile({ scenario }) {
  const { lesson } = course.state;
  if (lesson && !standing(course.state, scenario).hasStrayed) return courseFile(document.title, [lesson], () => {});
  /** @type {Recording} */
  const recording = [];
  const pinned = ownPin()?.scenario;
  await recordRun(recording, scenario, { why: true });
  if (pinned) await recordRun(recording, pinned, {});
  return offlinePage({ title: document.title, scenario, pinned, view: views.current }, recording, []);
}

export function startSavingCourses() {
  /** @param {string} text */
  const say = (text) => setText(byId("offline-note"), text);
  for (const kind of /** @type {const} */ (["course", "tour"]))
    onClick(`offline-${kind}`, () =>
      saveCourse(document.title, sequence(kind), say).catch((error) => say(error.message)),
    );
}
