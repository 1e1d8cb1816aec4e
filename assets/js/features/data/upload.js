/** Gets a user's file to the server, and into the scenario once they accept its preview. */

import { byId, dialog, onClick, setText } from "../../lib/dom.js";
import { on } from "../../lib/events.js";
import { clamp } from "../../lib/format.js";
import { keepFile } from "../../lib/keep.js";
import { configuration, edit, state } from "../../model/state.js";
import { secret, uploadAgain } from "../../net/api.js";
import { dashForm, setDraft } from "./dash.js";
import { send, startSource } from "./source.js";

/** @type {{file: DataFile, owners: number | null} | null} */
let ready = null;
/** The file in the preview, which is kept only if it is used. @type {Blob | undefined} */
let candidate;
let attempts = 0;

/**
 * Called by Dash with the preview's choices, or null while they do not make a data set.
 * @param {typeof ready} choices
 */
function fileReady(choices) {
  ready = choices;
  byId("file-use").disabled = !ready;
  byId("file-dialog").classList.remove("reading");
  // Dash names each dropdown by its value alone, which leaves a screen reader without its label.
  for (const label of byId("file-dialog").querySelectorAll("label[for]")) {
    label.id = `${label.htmlFor}-label`;
    label.control?.setAttribute("aria-describedby", label.id);
  }
}

/** @param {() => Promise<{file: DataFile, blob?: Blob}>} upload gives the file as the server now has it */
async function preview(upload) {
  const attempt = ++attempts;
  fileReady(null);
  setText(byId("file-message"), "");
  byId("file-dialog").classList.add("reading");
  try {
    const [{ file, blob }] = await Promise.all([upload(), dashForm(fileReady)]);
    if (attempt !== attempts) return;
    candidate = blob;
    setDraft({ file, secret, attempt });
  } catch (error) {
    if (attempt !== attempts) return;
    setDraft(null);
    setText(byId("file-message"), error.message);
    fileReady(null);
  }
}

export function startUpload() {
  const modal = dialog("file-dialog");
  const show = () => {
    dashForm(fileReady).catch((error) => setText(byId("file-message"), error.message));
    if (!modal.open) modal.showModal();
  };
  const open = () => {
    show();
    const { file } = state.scenario;
    if (!file) return;
    preview(() => uploadAgain(file).then(() => ({ file })));
  };
  on("open-file", open);
  onClick("open-file", open);
  /** @type {import("./source.js").Taker} */
  const take = (source, name) => {
    show();
    preview(() => send(source, name).then(({ file, blob }) => ({ file: { ...configuration.reading, ...file }, blob })));
  };
  startSource("file", take, () => !byId("classify").open, true);
  onClick("file-use", () => {
    const { file, owners } = ready;
    if (candidate) keepFile(file.sha256, candidate);
    const byColumn = owners && { split: "column", agents: clamp(owners, 2, configuration.limits.agents) };
    edit({ dataset: "file", file, ...byColumn });
    modal.close();
  });
}
