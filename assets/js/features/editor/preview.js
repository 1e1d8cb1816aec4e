/** Shows a file's network on the editor's sheet, with what was guessed, until the user takes it or leaves it. */

import { all, byId, chooseFile, element, onClick, setText, targetOf } from "../../lib/dom.js";
import { counted } from "../../lib/format.js";
import { player } from "../../model/player.js";
import { configuration, state } from "../../model/state.js";
import { post } from "../../net/api.js";
import { takeDrops } from "../data/source.js";
import { BLANK } from "./drawing.js";
import { display, editor, takeNetwork, update } from "./model.js";

/** @type {{content: Blob, choices: URLSearchParams, before: Drawing, events?: RunEvent[]} | null} */
let offered = null;
let readings = 0;

/** @param {boolean} isPreview */
function arrange(isPreview) {
  for (const id of ["editor-file", "editor-file-cancel", "editor-file-use"]) byId(id).hidden = !isPreview;
  for (const id of ["editor-side", "editor-done"]) byId(id).hidden = isPreview;
  for (const part of all("#editor-tools > :not(#editor-import), #editor-sheet")) part.inert = isPreview;
  update({ isPreview });
}

async function read() {
  if (!offered) return;
  const mine = ++readings;
  byId("editor-file-use").disabled = true;
  try {
    const { drawing, form } = await post(`networks/import?${offered.choices}`, offered.content);
    const { events } = state.scenario;
    const names = player.run?.scene.hasSites ? player.run.scene.agentNames : (offered?.before.names ?? []);
    const moved = drawing && events.length ? await post("networks/events", { drawing, events, names }) : events;
    if (mine !== readings) return;
    offered.events = moved;
    const focused = document.activeElement?.id ?? "";
    byId("editor-file-form").innerHTML = form; // the server has escaped what is the user's
    const lost = events.length - moved.length;
    const warning = `Using it removes ${counted(lost, "event")}, on agents that it does not have. Undo takes that back.`;
    if (lost) byId("editor-file-form").append(element("p", { class: "error" }, warning));
    document.getElementById(focused)?.focus();
    byId("editor-file-use").disabled = !drawing;
    display(drawing ?? BLANK, { selection: null });
  } catch (error) {
    if (mine === readings) update({ error: error.message });
  }
}

/** @param {Blob} file @param {string} name */
async function open(file, name) {
  const { bytes } = configuration.limits;
  if (file.size > bytes) return update({ error: `This is larger than ${bytes / 1e6} MB, which is the limit.` });
  const content = new Blob([await file.arrayBuffer()]); // a File goes bad if it changes on disk
  offered = { content, choices: new URLSearchParams(), before: offered?.before ?? editor.drawing };
  setText(byId("editor-file-name"), name);
  setText(byId("editor-file-form"), "Reading…");
  arrange(true);
  display(BLANK, { selection: null });
  byId("editor-file-cancel").focus();
  await read();
}

/** @param {Event} event */
function choose(event) {
  if (!offered) return;
  const { name, value, type, checked } = /** @type {HTMLInputElement} */ (targetOf(event));
  if (name === "sheet") offered.choices = new URLSearchParams();
  const { choices } = offered;
  if (type === "checkbox") {
    const keys = choices.getAll(name).filter((key) => key !== value);
    choices.delete(name);
    for (const key of checked === (name === "accept") ? [...keys, value] : keys) choices.append(name, key);
  } else {
    // Giving one end the other's column swaps them.
    const other = { source: "target", target: "source" }[name];
    const [list] = /** @type {HTMLSelectElement[]} */ (all(`[name=${other}]`, byId("editor-file-form")));
    const before = all("[selected]", targetOf(event))[0]?.getAttribute("value");
    if (other && list?.value) choices.set(other, list.value === value && before ? before : list.value);
    choices.set(name, value);
  }
  read();
}

/** @param {boolean} isTaken */
function close(isTaken) {
  if (!offered) return;
  const { before, events = [] } = offered;
  const { drawing } = editor;
  offered = null;
  readings++;
  arrange(false);
  display(before);
  if (isTaken) takeNetwork(drawing, events);
  byId(isTaken ? "editor-done" : "editor-import").focus();
}

export function startPreview() {
  const refuseSeveral = () => update({ error: "Give one network at a time." });
  onClick("editor-import", () => chooseFile((file) => open(file, file.name)));
  takeDrops(open, () => byId("editor").open, refuseSeveral);
  onClick("editor-file-use", () => close(true));
  onClick("editor-file-cancel", () => close(false));
  byId("editor").addEventListener("close", () => close(false));
  byId("editor-file-form").addEventListener("change", choose);
}
