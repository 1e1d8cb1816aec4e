import assert from "node:assert/strict";
import { test } from "node:test";
import { decode } from "../../../assets/js/net/wire.js";

import { packet } from "./packing.js";

test("packets follow one another, and their arrays come back at any depth and alignment", async () => {
  const tail = new Uint8Array([7, ...new Uint8Array(new Float32Array([1.5, -2]).buffer)]);
  const first = { name: "Köln", flags: { $array: ["u1", 0, 1] }, deep: [{ x: { $array: ["f4", 1, 9] } }, null] };
  const body = await new Blob([packet(first, tail), packet({ last: true })]).arrayBuffer();
  assert.deepEqual(decode(body), [
    { name: "Köln", flags: new Uint8Array([7]), deep: [{ x: new Float32Array([1.5, -2]) }, null] },
    { last: true },
  ]);
});

test("exact numbers come back as a plain list", async () => {
  const tail = new Uint8Array(Float64Array.of(0.1, 1e-300).buffer);
  const body = await packet({ times: { $array: ["f8", 0, 16] } }, tail).arrayBuffer();
  assert.deepEqual(decode(body), [{ times: [0.1, 1e-300] }]);
});
