import assert from "node:assert/strict";
import test from "node:test";
import { keepFile, keptFile } from "../../../assets/js/lib/keep.js";

test("a file is kept for this visit even if the browser's store throws", async () => {
  const refuse = () => {
    throw new Error("No Blob can be stored.");
  };
  const result = { transaction: () => ({ objectStore: () => ({ put: refuse, getAll: refuse }) }), close() {} };
  globalThis.indexedDB = {
    open() {
      const opening = { result };
      setTimeout(() => opening.onsuccess());
      return opening;
    },
  };
  const blob = new Blob(["a,b"]);
  await keepFile("hash", blob);
  assert.equal(await keptFile("hash"), blob);
});
