import assert from "node:assert/strict";
import { test } from "node:test";
import "./setting.js";

globalThis.FileReader = class {
  async readAsDataURL(blob) {
    this.result = `base64,${Buffer.from(await blob.arrayBuffer()).toString("base64")}`;
    this.onload();
  }
};
const { packRecording, playBack } = await import("../../../assets/js/model/recording.js");
const { Job } = await import("../../../assets/js/net/job.js");

const grid = Float32Array.from({ length: 20_000 }, (_, k) => Math.sin(k * k));
const recorded = (alpha, packets) => ({ order: { task: "run", scenario: { alpha }, options: {} }, packets });

test("a job gets the packets that were recorded for its order, and any other is refused", async () => {
  const packets = [
    { flags: Uint8Array.of(1, 0, 1), more: [Float32Array.of(1, 0, 1), Uint8Array.of(1, 0, 0), null] },
    { grid },
  ];
  playBack(await packRecording([recorded(1, [{ grid }]), recorded(2, packets)]));
  const news = [];
  await new Job("run", { alpha: 2 }, { has_basis: "any" }).follow((...each) => news.push(each));
  assert.deepEqual(news, [[packets, { state: "done" }]]);
  for (const job of [
    new Job("run", { alpha: 3 }),
    new Job("why", { alpha: 2 }),
    new Job("run", { alpha: 2 }, { agent: 1 }),
  ])
    await assert.rejects(
      job.follow(() => {}),
      /only the runs that were saved/,
    );
});

test("an array that two runs share is kept once", async () => {
  const [one, two] = await Promise.all(
    [[1], [1, 2]].map((alphas) => packRecording(alphas.map((alpha) => recorded(alpha, [{ grid: grid.slice() }])))),
  );
  assert.ok(two.length < 1.05 * one.length);
});

test("a browser that cannot compress is told so, both when saving and when playing", async (t) => {
  const packed = await packRecording([]);
  const { CompressionStream, DecompressionStream } = globalThis;
  t.after(() => Object.assign(globalThis, { CompressionStream, DecompressionStream }));
  delete globalThis.CompressionStream;
  delete globalThis.DecompressionStream;
  await assert.rejects(packRecording([]), /newer browser/);
  playBack(packed);
  await assert.rejects(Job.standIn({}), /newer browser/);
});
