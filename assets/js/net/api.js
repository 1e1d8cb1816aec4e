/** Requests to the server. */

import { keptFile, recall, remember } from "../lib/keep.js";

export const ROOT = new URL("../../../", import.meta.url);

/** What a status means when it comes with no sentence of ours. @type {Record<number, string>} */
const FROM_A_PROXY = {
  401: "The server wants you to sign in first: reload the page.",
  403: "The server does not allow this from here: ask whoever hosts it.",
  413: "This is larger than the server accepts.",
  429: "The server is busy.",
};

/** @param {number} bytes @returns {string} */
export const randomHex = (bytes) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** Whoever holds this can reach this browser's uploads. @type {string} */
export const secret = recall("secret") ?? randomHex(16);
remember("secret", secret);

export class Refusal extends Error {
  /** After how long the server wants to be asked again, if it has said. */
  comeBackSeconds = 0;

  /**
   * @param {string} message
   * @param {number} [code] 0 if there was no answer
   * @param {Offer} [offer]
   */
  constructor(message, code = 400, offer = undefined) {
    super(message);
    this.code = code;
    this.offer = offer;
  }
}

/**
 * @param {string} method
 * @param {string} path
 * @param {any} [body] a Blob, or anything else as JSON
 * @param {{as?: string, seconds?: number}} [options] another secret, and how long to wait
 * @returns {Promise<ArrayBuffer>}
 */
export async function request(method, path, body = undefined, { as = secret, seconds = 60 } = {}) {
  let response;
  let content;
  // Not AbortSignal.timeout, which older phones lack.
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), body instanceof Blob ? 600_000 : 1000 * seconds);
  try {
    response = await fetch(new URL(`api/${path}`, ROOT), {
      method,
      body: body === undefined || body instanceof Blob ? body : JSON.stringify(body),
      headers: { "X-Secret": as },
      signal: patience.signal,
    });
    content = await response.arrayBuffer();
  } catch {
    throw new Refusal("The server cannot be reached.", 0);
  } finally {
    clearTimeout(timer);
  }
  if (response.ok) return content;
  const reply = response.headers.get("Content-Type") === "application/json" ? parse(content) : {};
  const fallback = FROM_A_PROXY[response.status] ?? "The server cannot be reached.";
  const refusal = new Refusal(reply.error ?? fallback, response.status, reply.offer);
  refusal.comeBackSeconds = Number(response.headers.get("Retry-After")) || 0;
  throw refusal;
}

/** @param {ArrayBuffer} content @returns {any} */
function parse(content) {
  try {
    return JSON.parse(new TextDecoder().decode(content));
  } catch {
    throw new Refusal("Something else answered in the server’s place, such as a network’s login page.", 0);
  }
}

/** @param {string} path @param {any} body @param {Parameters<typeof request>[3]} [options] @returns {Promise<any>} */
export const post = async (path, body, options) => parse(await request("POST", path, body, options));

/**
 * Sends this browser's copy of a file that the server may have dropped.
 * @param {DataFile} file
 */
export async function uploadAgain(file) {
  const blob = await keptFile(file.sha256);
  if (!blob)
    throw new Refusal(`The data of “${file.name}” is not in this browser: choose “Use my file” to give it again.`);
  await post("uploads", blob);
}
