/** Follows one background job to its end, with one request in flight, through whatever faults there are. */

import { sleep } from "../lib/sleep.js";
import { post, Refusal, ROOT, randomHex, request, uploadAgain } from "./api.js";
import { decode } from "./wire.js";

const FINAL = ["done", "stopped"];
const PASSING = [0, 429, 502, 503, 504];
const MAX_LOSSES = 5;
const MOST_TOLD_SECONDS = 30; // a proxy may ask for hours

export class Job {
  /** What answers in the server's place, in an exported file. @type {((order: any) => Promise<any[]>) | null} */
  static standIn = null;
  cancelled = false;
  #viewer = randomHex(8);
  #name = "";

  /** The route that starts it. */
  route = "jobs";

  /** @param {string} task @param {Scenario} scenario @param {Record<string, any>} [options] */
  constructor(task, scenario, options = {}) {
    /** @type {any} */
    this.order = { task, scenario, options };
  }

  /** Sends its file again, after the server has dropped it. */
  resendFile() {
    return uploadAgain(this.order.scenario.file);
  }

  cancel() {
    this.cancelled = true;
    this.#release();
  }

  #release() {
    if (this.#name) request("DELETE", `jobs/${this.#name}?viewer=${this.#viewer}`).catch(() => {});
    this.#name = "";
  }

  /**
   * @param {(packets: any[], status: Progress) => void} onNews never called after cancel
   * @returns {Promise<void>} rejects with a Refusal if the job cannot be done
   */
  async follow(onNews) {
    if (Job.standIn) {
      const packets = await Job.standIn(this.order);
      return this.cancelled ? undefined : onNews(packets, { state: "done" });
    }
    let cursor = 0;
    let losses = 0;
    let setbacks = 0;
    let known = "";
    let needsFile = false;
    while (!this.cancelled) {
      const query = `?viewer=${this.#viewer}&cursor=${cursor}`;
      let body;
      try {
        if (needsFile) await this.resendFile();
        needsFile = false;
        body = await (this.#name
          ? request("GET", `jobs/${this.#name}${query}`)
          : request("POST", `${this.route}${query}`, this.order));
      } catch (error) {
        if (this.cancelled) return;
        if (error.code === 404 || error.code === 410) {
          // The store has lost the job or its file. Started again, it writes the same chunks, so the cursor holds.
          if (++losses > MAX_LOSSES) throw new Refusal("The server keeps losing this run: try a smaller one.", 500);
          this.#name = "";
          needsFile = error.code === 410;
        } else if (PASSING.includes(error.code)) {
          onNews([], { state: "retrying", message: error.message });
          // A little at random, so that those who were turned away together do not come back together.
          const told = 1000 * Math.min(error.comeBackSeconds ?? 0, MOST_TOLD_SECONDS) * (1 + Math.random() / 4);
          await sleep(told || Math.min(3000, 300 * 2 ** setbacks++));
        } else throw error;
        continue;
      }
      const [status, ...packets] = /** @type {[JobStatus, ...any[]]} */ (decode(body));
      if (known && known !== status.name) throw new Refusal("The server has been updated: reload the page.");
      known = status.name;
      const ended = FINAL.includes(status.state);
      // Nothing is held while its file is read, or while the rest of it has been put off.
      this.#name = ended || status.state === "reading" || status.come_back_seconds ? "" : known;
      if (this.cancelled) return this.#release();
      if (status.state === "failed") throw new Refusal(status.message);
      if (packets.length) losses = 0;
      cursor += packets.length;
      setbacks = 0;
      onNews(packets, status);
      if (ended) return;
      if (status.come_back_seconds) await sleep(1000 * status.come_back_seconds);
    }
  }
}

/** The run that the page opens with, which the server has as a file. Without that it is a job like any other. */
export class OpeningJob extends Job {
  /** @param {Scenario} scenario @param {string} file */
  constructor(scenario, file) {
    super("run", scenario);
    this.file = file;
  }

  /** @param {Parameters<Job["follow"]>[0]} onNews */
  async follow(onNews) {
    const packets = await fetch(new URL(`built/${this.file}`, ROOT))
      .then((response) => response.arrayBuffer())
      .then(decode)
      .catch(() => []);
    if (!packets.length) return super.follow(onNews);
    if (!this.cancelled) onNews(packets, { state: "done" });
  }
}

/** Classifies the rows of an uploaded file. */
export class ClassifyJob extends Job {
  route = "classify";

  /** @param {string} classifier as JSON @param {{file: DataFile, blob: Blob}} upload */
  constructor(classifier, { file, blob }) {
    super("classify", /** @type {Scenario} */ ({}));
    this.order = { classifier, file };
    this.blob = blob;
  }

  resendFile() {
    return post("uploads", this.blob);
  }
}
