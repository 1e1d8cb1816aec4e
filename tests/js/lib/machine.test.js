import assert from "node:assert/strict";
import { test } from "node:test";
import { machine } from "../../../assets/js/lib/machine.js";

test("an event that an effect sends waits for the other effects, and a failure does not jam the machine", () => {
  const done = [];
  const counter = machine(
    0,
    (count, event) => [count + 1, [`${event} 1`, `${event} 2`]],
    (effect) => {
      if (effect === "bad 1") throw new Error();
      if (effect === "a 1") counter.send("b");
      done.push(effect);
    },
  );
  assert.throws(() => counter.send("bad"));
  counter.send("a");
  assert.deepEqual([done, counter.state], [["a 1", "a 2", "b 1", "b 2"], 3]);
});
