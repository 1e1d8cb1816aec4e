/** Loads Dash when it is first needed, and keeps its stores in step with the page. See components/views/bridge.py. */

import { lookForFigures } from "../../charts/look.js";
import { library } from "../../charts/plot.js";
import { SERIES } from "../../charts/series.js";
import { timeChart } from "../../charts/time-chart.js";
import { all, byId, download, exists, first, loadScript, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { sleep } from "../../lib/sleep.js";
import { player, setPlaying } from "../../model/player.js";
import { differences, edit, inUse, load, same, state } from "../../model/state.js";
import { ROOT, randomHex, secret, uploadAgain } from "../../net/api.js";
import { accept } from "../../net/link.js";
import { picture } from "../sharing/pictures.js";
import { views } from "./views.js";

const SETTLE_MS = 40;
const RETRY_MS = 1500;
const MAX_STATE = 400; // numbers, beyond which M is not frozen at the playhead
const tab = randomHex(8);

/** Each study's choices, as its link holds them. @type {Record<string, Record<string, any>>} */
export const studies = {};

/** What each store was last given, or has last said. @type {Map<string, any>} */
const known = new Map();
let isReady = false;
let timer = 0;
/** Whether a link's choices have yet to reach the forms, which meanwhile speak of the earlier ones. */
let isRestoring = false;
/** The time at which a link has M frozen, until its run has come. @type {number | null} */
let linkedTime = null;

/** @param {string} id @param {object} properties */
const setProps = (id, properties) => window.dash_clientside?.set_props?.(id, properties);

/** Writes to one of Dash's stores. @param {string} id @param {any} data */
export const setStore = (id, data) => setProps(id, { data });

/** @param {string} id @param {any} data @returns {boolean} whether that was news to the store */
function update(id, data) {
  if (known.has(id) && same(known.get(id), data)) return false;
  known.set(id, data);
  setStore(id, data);
  return true;
}

/** The functions that Dash's clientside callbacks name. @type {Record<string, (...values: any[]) => any>} */
export const handlers = {
  chosen(...values) {
    if (isRestoring) return;
    const { view, names } = values.pop();
    const choices = Object.fromEntries(names.map((name, k) => [name, values[k]]));
    studies[view] = { ...studies[view], ...choices };
    known.set(`${view}-given`, { choices });
    if (view === "stability" && studies[view].frozen_at === "playhead") setPlaying(false);
    emit("study");
  },
  open(order) {
    for (const [view, choices] of Object.entries(order.studies)) {
      studies[view] = { ...studies[view], ...choices };
      known.delete(`${view}-given`);
    }
    load(order.scenario, order.view === "watch" ? [...state.chosen, ...order.chosen] : order.chosen);
    emit("show-view", order.view);
    synchronise();
    if (order.view === "watch") byId("play").focus();
  },
  jobChanged(job) {
    if (job.state === "retrying" && job.missing) resendFile();
  },
  saveSweep() {
    picture("sweep", "svg").then((blob) => download(blob, "sweep.svg"));
  },
};

/** @param {string} view @returns {boolean} whether it is a host's */
const isOwnView = (view) => Boolean(document.getElementById(`view-${view}`)?.matches(".own-view"));

function resendFile() {
  const { file } = inUse();
  return file ? uploadAgain(file).catch((error) => emit("notice", error.message)) : null;
}

/** A view has written to the store. The server checks it, as it does a link. @param {any} data */
async function takeScenario(data) {
  const before = known.get("scenario");
  if (!data || same(data, before)) return;
  known.set("scenario", data);
  try {
    const { secret: _, ...settings } = { ...(before ?? inUse()), ...data };
    const written = await accept(new Blob([JSON.stringify(settings)]));
    edit(Object.fromEntries(differences(written, before ?? inUse()).map((name) => [name, written[name]])));
  } catch (error) {
    setText(byId("view-refusal"), `The settings stay as they were. ${error.message}`);
  }
  soon();
}

/** Dash's configuration and scripts, once they have been fetched. Nothing in a template runs. */
const dashPart = document.createElement("template");

/** @returns {string[]} Dash's scripts, or else only the polyfill that dcc.Graph needs, which slows the whole page */
const scriptsOfDash = (polyfill = false) =>
  all("script[src]", dashPart.content)
    .map((script) => String(script.getAttribute("src")))
    .filter((source) => source.includes("/polyfill@") === polyfill);

/** @param {() => Promise<void>} start @returns {() => Promise<void>} starts it once, or again if that failed */
function once(start) {
  /** @type {Promise<void> | null} */
  let started = null;
  return () => {
    started ??= start().catch((error) => {
      started = null;
      throw error;
    });
    return started;
  };
}

const partFetched = once(async () => {
  const response = await fetch(new URL("_dash-part", ROOT)).catch(() => null);
  if (!response?.ok) throw new Error("The server cannot be reached: try again.");
  dashPart.innerHTML = await response.text();
  document.body.append(first("#_dash-config", dashPart.content));
});

/** Starts Dash, with the file dialog. */
export const dashLoaded = once(async () => {
  await partFetched();
  await Promise.all(scriptsOfDash().map(loadScript));
  await new Promise((resolve) => {
    handlers.scenarioWritten = (data) => {
      resolve(null);
      takeScenario(data);
    };
    window.dash_clientside = { ...window.dash_clientside, dsvm: handlers };
    // The page's policy runs no inline script. These start Dash, and define any clientside callbacks of a host's view.
    for (const script of all("script:not([src])", dashPart.content)) new Function(script.textContent)();
  });
  emit("dash");
});

/** Has Dash draw its views. */
const viewsDrawn = once(async () => {
  await partFetched();
  await Promise.all([dashLoaded(), ...scriptsOfDash(true).map(loadScript)]);
  // dcc.Graph waits for whatever stands here, and would otherwise fetch its own copy.
  window.Plotly ??= library;
  setProps("views-drawn", { value: "yes" });
  while (!exists("dash-views")) await sleep(10);
  timeChart("lyapunov", SERIES.lyapunov);
  for (const list of all("#dash-views :is(.dash-checklist, .dash-radioitems)")) keepPlain(list);
  isReady = true;
  emit("dash-views");
});

/** Dash calls a list of tick boxes a listbox, which hides the boxes from a screen reader. @param {Element} list */
function keepPlain(list) {
  const strip = () => {
    for (const part of [list, ...list.querySelectorAll("label")]) {
      part.removeAttribute("role");
      part.removeAttribute("aria-selected");
    }
  };
  new MutationObserver(strip).observe(list, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
  strip();
}

/** @returns {{t: number, x: number[][]} | null} the agents' state, if Stability is to freeze M there */
function frozenState() {
  const { frame } = player;
  if (studies.stability?.frozen_at !== "playhead" || !frame || !same(frame.run.scenario, inUse())) return null;
  const { n, m, problems } = frame.run.scene;
  const x = Array.from({ length: problems }, (_, k) => [...frame.run.stateAt(frame.position, k)]);
  return n * m <= MAX_STATE ? { t: frame.t, x } : null;
}

/** Tells Dash how things stand. Out of its views it hears nothing, so that their callbacks cost nothing. */
function synchronise() {
  clearTimeout(timer);
  isRestoring = false;
  const view = views.current;
  if (!isReady) return;
  if (views.isDash(view)) {
    const scenario = inUse();
    update("look", lookForFigures());
    const isNews = update("scenario", scenario.file ? { ...scenario, secret } : scenario);
    if (view === "stability") update("playhead", frozenState());
    const { t: _, ...choices } = studies[view] ?? {};
    if (exists(`${view}-status`) && !isOwnView(view)) {
      update(`${view}-given`, { choices });
      if (isNews) setProps(`${view}-status`, { "data-state": "asking" });
    }
  }
  update("session", { view, secret, tab });
}

function soon() {
  clearTimeout(timer);
  timer = setTimeout(synchronise, SETTLE_MS);
}

/** @param {string} view */
async function enter(view) {
  while (!isReady && views.current === view) {
    setText(first("#loading > span"), "Loading");
    await viewsDrawn().catch(() => {
      setText(byId("loading-text"), "This view could not be fetched. Trying again; if that fails, reload the page.");
      return sleep(RETRY_MS);
    });
  }
  if (isOwnView(view)) await resendFile();
  // A view that is still held never got its choices, as when the server was away.
  if (document.getElementById(`view-${view}`)?.matches(".restoring")) known.delete(`${view}-given`);
  synchronise();
}

/** Takes the choices of a link, or of an entry in the history. @param {Record<string, any>} choices */
export function restoreStudies(choices) {
  for (const view of Object.keys(studies)) delete studies[view];
  Object.assign(studies, choices);
  isRestoring = true;
  const { frozen_at, t } = studies.stability ?? {};
  linkedTime = frozen_at === "playhead" && t >= 0 ? Number(t) : null;
  soon();
}

export function startDash() {
  on("view", (view) => (views.isDash(view) ? enter(view) : synchronise()));
  for (const name of /** @type {const} */ (["scenario", "view"]))
    on(name, () => isReady && setText(byId("view-refusal"), ""));
  on("scenario", soon);
  on("look", soon);
  on("study", soon);
  on("run", (run) => {
    if (linkedTime === null || !same(run.scenario, inUse())) return;
    Object.assign(player, { t: linkedTime, playing: false });
    linkedTime = null;
  });
  on("frame", ({ resting, t }) => {
    if (!resting || views.current !== "stability") return;
    const { stability } = studies;
    if (stability?.frozen_at === "playhead" && linkedTime === null && stability.t !== t) {
      stability.t = t;
      emit("study");
    }
    soon();
  });
}
