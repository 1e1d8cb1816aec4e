/** The line to the relay: one request at a time, at a steady pace, through any fault. */

import { sleep } from "../../lib/sleep.js";
import { post } from "../../net/api.js";

const FINAL = [400, 403, 409, 410, 413];
const RETRY_MS = [1000, 1500, 2500, 4000, 6000];
const LEAST_REST_MS = 35; // the relay refuses messages that come closer together

/** @type {Send} */
export const send = (route, body, secret) => post(`class/${route}`, body, { as: secret, seconds: 5 });

/**
 * Repeats an exchange until it returns 0, or meets a refusal that is final.
 * @param {() => Promise<number>} exchange gives the milliseconds from its start to the next one's
 * @param {(trouble: {message: string, code: number, final: boolean} | null) => void} report after each
 */
export async function keepUp(exchange, report) {
  for (let failures = 0; ; ) {
    const start = performance.now();
    let rest;
    try {
      const period = await exchange();
      if (!period) return;
      // The slower the server answers, the longer it is left alone, so a crowd cannot jam it.
      const took = performance.now() - start;
      rest = Math.max(period - took, Math.min(3 * took, 2000), LEAST_REST_MS);
      failures = 0;
      report(null);
    } catch (error) {
      if (typeof error.code !== "number") throw error;
      const final = FINAL.includes(error.code);
      report({ message: error.message, code: error.code, final });
      if (final) return;
      rest = RETRY_MS[Math.min(failures++, RETRY_MS.length - 1)] * (0.5 + Math.random());
    }
    await sleep(rest);
  }
}
