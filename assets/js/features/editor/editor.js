/** Opens the network editor, and runs its toolbar. */

import { byId, dialog, download, first, onClick, setText, switcher, targetOf } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { required } from "../../lib/required.js";
import { same, state } from "../../model/state.js";
import { post, request } from "../../net/api.js";
import { BLANK, freeSpot } from "./drawing.js";
import { startGestures } from "./gestures.js";
import { commit, display, editor, pageFirst, placeAgent, redo, showRunning, undo, update } from "./model.js";
import { startPreview } from "./preview.js";
import { startSide } from "./side.js";

const HINTS = {
  link: "Press an empty spot to add an agent. Drag from one agent to another to link them.",
  both: "Press an empty spot to add an agent. Drag between two agents to link them both ways.",
  move: "Drag an agent to move it.",
  delete: "Press an agent or a link to delete it.",
};

/** @param {() => Promise<any>} action @returns {Promise<void>} */
const attempt = (action) => action().catch((error) => update({ error: error.message }));

/** @param {string} topology @param {number} [agents] @returns {Promise<Drawing>} */
const generated = (topology, agents = state.scenario.agents) =>
  post("networks/generate", { topology, agents, seed: state.scenario.seed });

/** @param {string} topology @returns {Promise<Drawing>} the drawing, with this shape as the network on the sheet */
async function withShape(topology) {
  const { drawing, page } = editor;
  if (drawing.networks.length < 2 && !drawing.names) return generated(topology);
  if (drawing.networks.length < 2)
    return {
      ...(await generated(topology, Math.max(2, drawing.positions.length))),
      ...(drawing.positions.length > 1 && { names: drawing.names }),
    };
  const [shape] = (await generated(topology, drawing.positions.length)).networks;
  return { ...drawing, networks: drawing.networks.map((links, k) => (k === page ? shape : links)) };
}

let requests = 0;

/** @param {Promise<Drawing> | Drawing} coming @returns {Promise<Drawing | null>} null if another was asked for since */
async function latest(coming) {
  const mine = ++requests;
  const drawing = await coming;
  return mine === requests ? drawing : null;
}

export function startEditor() {
  const modal = dialog("editor");
  startGestures();
  startSide();
  startPreview();

  /** @param {string} [choice] the setting that sent the user here */
  const open = (choice) =>
    attempt(async () => {
      modal.showModal();
      const { topology } = state.scenario;
      const drawing = await latest(topology === "drawn" ? required(state.scenario.drawing) : generated(topology));
      if (!drawing) return;
      showRunning(drawing);
      // Nothing runs otherwise until the user draws on it.
      if (choice === "loop")
        display({ ...drawing, networks: [...drawing.networks, []] }, { page: drawing.networks.length });
    });
  on("open-editor", open);
  onClick("open-editor", () => open());
  onClick("editor-done", () => modal.close());
  onClick("editor-undo", undo);
  onClick("editor-redo", redo);
  onClick("editor-add", () => placeAgent(freeSpot(editor.drawing)));
  switcher("editor-tool", (tool) => update({ tool }));
  document.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    if (
      !modal.open ||
      editor.isPreview ||
      !(event.ctrlKey || event.metaKey) ||
      !["z", "y"].includes(key) ||
      targetOf(event).matches("#editor-selection input")
    )
      return;
    event.preventDefault();
    (key === "y" || event.shiftKey ? redo : undo)();
  });

  /** @param {Promise<Drawing> | Drawing} coming @param {number} [page] */
  const replace = (coming, page = 0) =>
    attempt(async () => {
      const drawing = await latest(coming);
      if (drawing) commit(drawing, { selection: null, page });
    });
  byId("editor-start").addEventListener("change", () => {
    const { value } = byId("editor-start");
    byId("editor-start").value = "";
    if (value === "blank") replace(BLANK);
    else if (value === "drawn") replace({ ...required(state.scenario.drawing) });
    else replace(withShape(value), editor.page);
  });
  for (const kind of ["csv", "graphml"]) {
    onClick(`editor-${kind}`, () =>
      attempt(async () =>
        download(new Blob([await request("POST", `networks/export/${kind}`, pageFirst())]), `network.${kind}`),
      ),
    );
  }

  on("scenario", ({ changed, cause }) => {
    const { topology, drawing } = state.scenario;
    const isRemedy = cause === "amend" && changed.some((name) => ["drawing", "balance", "switching"].includes(name));
    if (isRemedy && topology === "drawn" && drawing && !editor.isPreview) showRunning(drawing);
    else if (modal.open) update({});
  });
  on("editor", () => {
    // The verdict is of the network that is running, which is not the one on the sheet until that has been edited.
    const { topology, drawing } = state.scenario;
    byId("editor-status").classList.toggle("elsewhere", topology !== "drawn" || !same(drawing, editor.drawing));
    setText(byId("editor-hint"), editor.isPreview ? "Nothing changes until you use this network." : HINTS[editor.tool]);
    first("#editor-start [value=drawn]").hidden = topology === "drawn" || !drawing;
    first("#editor-start [value=drawn]").toggleAttribute("disabled", topology === "drawn" || !drawing);
    setText(byId("editor-error"), editor.error);
    byId("editor-sheet").dataset.tool = editor.tool;
    byId("editor-undo").disabled = !editor.history.past.length;
    byId("editor-redo").disabled = !editor.history.future.length;
    for (const kind of /** @type {const} */ (["csv", "graphml"]))
      byId(`editor-${kind}`).disabled = !editor.drawing.positions.length;
  });
}
