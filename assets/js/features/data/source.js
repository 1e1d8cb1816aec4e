/** Takes a table that is chosen, pasted or dropped, and sends it to the server. */

import { byId, chooseFile, onClick } from "../../lib/dom.js";
import { configuration } from "../../model/state.js";
import { post } from "../../net/api.js";

/** @typedef {(source: Blob, name: string) => void} Taker */

/**
 * Several files as one, in the form of dsvm_core/tables/formats/bundle.py.
 * @param {File[]} files @returns {Parameters<Taker>}
 */
function bundled(files) {
  if (files.length === 1) return [files[0], files[0].name];
  const index = JSON.stringify(files.map(({ name, size }) => [name, size]));
  return [new Blob([`\0dsvm-files\n${index}\n`, ...files]), `${files.length} files`];
}

/** @param {Blob} source @param {string} name @returns {Promise<{file: DataFile, blob: Blob}>} */
export async function send(source, name) {
  const { bytes } = configuration.limits;
  if (source.size > bytes)
    throw new Error(`This is larger than ${bytes / 1e6} MB in all, which is the limit: use fewer rows or columns.`);
  const blob = new Blob([await source.arrayBuffer()]); // a File goes bad if it changes on disk
  const { sha256 } = await post("uploads", blob);
  return { file: { name: [...name.replace(/\p{Surrogate}/gu, "�")].slice(0, 200).join(""), sha256 }, blob };
}

/**
 * Runs table_source of components/panels/widgets.py.
 * @param {"file" | "classify"} name
 * @param {Taker} take
 * @param {boolean} takesSeveral
 */
export function startSource(name, take, takesSeveral) {
  onClick(`${name}-choose`, () => chooseFile((...files) => take(...bundled(files)), takesSeveral));
  const box = byId(`${name}-paste`);
  box.addEventListener("input", (event) => {
    const isPasted = event instanceof InputEvent && event.inputType.startsWith("insertFrom");
    if (isPasted || box.value.trim().includes("\n")) take(new Blob([box.value]), "Pasted cells");
  });
}

/**
 * Takes files that are dropped anywhere on the page.
 * @param {Taker} take
 * @param {(files: File[]) => boolean | Promise<boolean>} wantsDrop whether they are meant for it
 * @param {(count: number) => void} [refuseSeveral] given if it takes only one file at a time
 */
export function takeDrops(take, wantsDrop, refuseSeveral = undefined) {
  document.addEventListener(
    "dragover",
    (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
  );
  document.addEventListener("drop", async (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (!files.length) return;
    event.preventDefault();
    if (!(await wantsDrop(files))) return;
    if (refuseSeveral && files.length > 1) refuseSeveral(files.length);
    else take(...bundled(files));
  });
}
