/** Gets a user's file to the server, and into the scenario once they accept its preview. */

import { byId, dialog, onClick, setText } from "../../lib/dom.js";
import { emit, on } from "../../lib/events.js";
import { keepFile } from "../../lib/keep.js";
import { required } from "../../lib/required.js";
import { configuration, ownSettings, state, useFile } from "../../model/state.js";
import { secret, uploadAgain } from "../../net/api.js";
import { takeAnswers } from "../teaching/answers.js";
import { takeLessons } from "../teaching/maker.js";
import { dashLoaded, handlers, setStore } from "../views/dash.js";
import { send, startSource, takeDrops } from "./source.js";

/** @type {FileDraft | null} */
let ready = null;
/** The files that the preview may be of, by their hashes. One is kept only if it is used. @type {Map<string, Blob>} */
const candidates = new Map();
let attempts = 0;
/** The name of the file that the preview is of. */
let previewed = "";
/** Whether the button was pressed while a change in the form was still being read. */
let isWanted = false;

function use() {
  isWanted = !byId("file-progress").hidden;
  if (isWanted || !ready) return;
  const { sha256 } = required(ready.scenario.file);
  const blob = candidates.get(sha256);
  if (blob) keepFile(sha256, blob);
  useFile(ready);
  byId("file-dialog").close();
}

/** @param {boolean} isReading */
function showReading(isReading) {
  byId("file-use").disabled = isReading || !ready;
  byId("file-dialog").classList.toggle("reading", isReading);
}

/**
 * Called by Dash with the preview's scenario, or null while its choices do not make a data set.
 * @param {typeof ready} draft
 */
function fileReady(draft) {
  ready = draft;
  showReading(false);
  if (isWanted && ready && byId("file-dialog").open) setTimeout(use);
  isWanted = false;
  // Dash names each dropdown by its value alone, which leaves a screen reader without its label.
  for (const label of byId("file-dialog").querySelectorAll("label")) {
    if (!label.htmlFor) continue;
    label.id = `${label.htmlFor}-label`;
    label.control?.setAttribute("aria-describedby", label.id);
  }
}

/** @param {() => Promise<{file: DataFile, blob?: Blob}>} upload gives the file as the server now has it */
async function preview(upload) {
  const attempt = ++attempts;
  setText(byId("file-message"), "");
  showReading(true);
  try {
    const { file, blob } = await upload();
    if (attempt !== attempts) return;
    if (ready) for (const key of candidates.keys()) if (key !== ready.scenario.file?.sha256) candidates.delete(key);
    if (blob) candidates.set(file.sha256, blob);
    previewed = file.name;
    setStore("file-given", { file, secret, attempt });
  } catch (error) {
    if (attempt !== attempts) return;
    const earlier = previewed && ` The preview is still of “${previewed}”.`;
    setText(byId("file-message"), error.message + earlier);
    showReading(false);
  }
}

/** @returns {Promise<boolean>} whether the dialog, which Dash draws, could be shown */
async function show() {
  emit("leave-tour");
  document.documentElement.classList.add("fetching");
  try {
    await dashLoaded();
    if (!byId("file-dialog").open) byId("file-dialog").showModal();
    setStore("file-settings", ownSettings());
    return true;
  } catch (error) {
    emit("notice", error.message);
    return false;
  } finally {
    document.documentElement.classList.remove("fetching");
  }
}

async function open() {
  emit("leave-tour");
  const { file } = state.scenario;
  if ((await show()) && file) preview(() => uploadAgain(file).then(() => ({ file })));
}

/** @type {import("./source.js").Taker} */
async function take(source, name) {
  if (await show()) preview(() => send(source, name));
}

export function startUpload() {
  handlers.fileReady = fileReady;
  on("open-file", open);
  onClick("open-file", open);
  takeDrops(take, async (files) => {
    if (byId("classify").open || byId("editor").open) return false;
    return !(takeLessons(files) || (await takeAnswers(files)) || configuration.offline);
  });
  on("dash", () => {
    dialog("file-dialog");
    startSource("file", take, true);
    onClick("file-use", use);
  });
}
