import assert from "node:assert/strict";
import { test } from "node:test";
import { Job } from "../../../assets/js/net/job.js";
import { packet } from "./packing.js";

/** A reply is a status code, or a state and packets. Gives the list that the requests go into. */
function serve(context, replies) {
  const asked = [];
  context.mock.method(globalThis, "fetch", async (url, { method }) => {
    asked.push(`${method} ${url.searchParams.get("cursor")}`);
    const reply = replies.shift() ?? 404;
    const headers = reply === 429 ? { "Retry-After": "4" } : {};
    if (typeof reply === "number") return Response.json({ error: `Code ${reply}` }, { status: reply, headers });
    const [status, ...packets] = reply;
    return new Response(new Blob([{ name: "job", ...status }, ...packets].map((each) => packet(each))));
  });
  return asked;
}

test("a lost job is started again from its cursor", async (context) => {
  const asked = serve(context, [[{ state: "running" }, { k: 0 }, { k: 1 }], 404, [{ state: "done" }, { k: 2 }]]);
  const got = [];
  await new Job("run", {}).follow((packets) => got.push(...packets));
  assert.deepEqual(asked, ["POST 0", "GET 2", "POST 2"]);
  assert.deepEqual(got, [{ k: 0 }, { k: 1 }, { k: 2 }]);
});

test("it gives up on a job that is always lost, refused, failed or from a new release", async (context) => {
  const endings = [
    [[], /keeps losing/],
    [[400], /Code 400/],
    [[[{ state: "failed", message: "No memory" }]], /No memory/],
    [[[{ state: "running" }], [{ state: "done", name: "other" }]], /has been updated/],
  ];
  for (const [replies, message] of endings) {
    serve(context, replies);
    await assert.rejects(
      new Job("run", {}).follow(() => {}),
      message,
    );
  }
});

test("a job cancelled before its first reply is released, and tells nothing", async (context) => {
  const asked = serve(context, [[{ state: "running" }, { k: 0 }]]);
  const job = new Job("run", {});
  const following = job.follow(() => assert.fail("news after cancel"));
  job.cancel();
  await following;
  assert.deepEqual(asked, ["POST 0", "DELETE null"]);
});

test("it comes back when it is told to, after a refusal or for what a busy server has put off", async (context) => {
  const putOff = [{ state: "running", come_back_seconds: 6 }, { k: 0 }];
  const asked = serve(context, [429, 503, putOff, [{ state: "done" }, { k: 1 }]]);
  const waits = [];
  context.mock.method(Math, "random", () => 0.5);
  context.mock.method(globalThis, "setTimeout", (callback, ms) => ms < 60_000 && waits.push(ms) && callback());
  await new Job("run", {}).follow(() => {});
  assert.deepEqual([waits, asked.at(-1)], [[4500, 300, 6000], "POST 1"]);
});
