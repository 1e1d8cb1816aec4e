/** Scenarios as text: a saved file's JSON, and the same deflated into a link. */

import { keepFile, keptFile } from "../lib/keep.js";
import { post, Refusal, request } from "./api.js";

export const MAX_LINK = 8000; // characters; longer ones get cut by mail and chat programs
const MAX_UNPACKED = 4_000_000;

/** @param {Blob} blob @returns {Promise<string>} */
export const toBase64 = (blob) =>
  new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split("base64,")[1]);
    reader.readAsDataURL(blob);
  });

/** @param {string} text @returns {Blob} */
export function fromBase64(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
  return new Blob([bytes]);
}

/** Safari before 16.4 cannot compress, and asks the server to. */
export const canCompress = () => "CompressionStream" in globalThis;

/** @param {Blob} text @returns {Promise<Blob>} */
async function deflate(text) {
  if (!canCompress()) return new Blob([await request("POST", "links/deflate", text)]);
  return new Response(text.stream().pipeThrough(new CompressionStream("deflate"))).blob();
}

/** @param {Blob} deflated @returns {Promise<Blob>} */
async function inflate(deflated) {
  if (!canCompress()) return new Blob([await request("POST", "links/inflate", deflated)]);
  const reader = deflated.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const parts = [];
  for (let size = 0; size <= MAX_UNPACKED; size += parts.at(-1).length) {
    const { done, value } = await reader.read();
    if (done) return new Blob(parts);
    parts.push(value);
  }
  throw new Refusal("This link holds far more than any run or course can: ask for it again.");
}

/** @param {Scenario | CourseSource} scenario @returns {Promise<string>} */
export async function pack(scenario) {
  const text = await toBase64(await deflate(new Blob([JSON.stringify(scenario)])));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} packed @returns {Promise<Blob>} the scenario's JSON */
export async function unpack(packed) {
  try {
    return await inflate(fromBase64(packed.replaceAll("-", "+").replaceAll("_", "/")));
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal("This link is damaged or cut short: ask for it again.");
  }
}

/** The scenario with its file inside. @param {Scenario} scenario @returns {Promise<Scenario>} */
export async function selfContained(scenario) {
  if (!scenario.file) return scenario;
  const blob = await keptFile(scenario.file.sha256);
  if (!blob)
    throw new Refusal(
      `The data of “${scenario.file.name}” is not in this browser: choose “Use my file” to give it again.`,
    );
  return { ...scenario, file: { ...scenario.file, content: await toBase64(blob) } };
}

/**
 * Has the server check a scenario's JSON, and keeps any file that is inside.
 * @param {Blob} text
 * @returns {Promise<Scenario>}
 */
export async function accept(text) {
  const scenario = await post("scenarios", text);
  const content = scenario.file && JSON.parse(await text.text()).file.content;
  if (content) await keepFile(scenario.file.sha256, fromBase64(content));
  return scenario;
}
