import assert from "node:assert/strict";
import { test } from "node:test";
import { range } from "../../../assets/js/lib/format.js";
import { NO_EDITS, nextEdits, nudged } from "../../../assets/js/model/event-edits.js";
import { seeded } from "../class/seeded.js";
import { pickWith } from "./setting.js";

/** A scenario that takes each change, and tells of it, as the page's does. */
class Page {
  edits = NO_EDITS;
  scenario = { events: [], finish: "duration", duration: 2 };

  send(edit) {
    const [edits, changes] = nextEdits(this.edits, edit);
    this.edits = edits;
    for (const each of changes) this.change(each);
    return changes.length;
  }

  change(changes, isOtherRun = false) {
    this.scenario = { ...this.scenario, ...changes };
    this.send({ type: "changed", present: this.scenario, isOtherRun });
  }
}

test("an edit changes only its own event, and Undo restores exactly, with no empty step", () => {
  for (const seed of range(200)) {
    const pick = pickWith(seeded(seed));
    const page = new Page();
    page.change({}, true);
    const past = [];
    for (const turn of range(40)) {
      const before = page.scenario;
      const place = pick(range(before.events.length));
      const at = pick([0, 1, 2, 3]);
      const type = pick(place === undefined ? ["add", "undo"] : ["add", "move", "move", "remove", "undo", "remedy"]);
      const event = { at, kind: `kind ${turn}` };
      if (type === "remedy") page.change({ events: [...before.events, event], finish: "arrival" });
      else page.send({ type, place, at, event });
      if (type === "undo") {
        assert.deepEqual(page.scenario, past.pop() ?? before, `seed ${seed}`);
        continue;
      }
      const events = [...before.events];
      if (type === "move") events[place] = { ...events[place], at };
      else if (type === "remove") events.splice(place, 1);
      else events.push(event);
      assert.deepEqual(page.scenario.events, events);
      assert.ok(page.scenario.finish === "arrival" || events.every((each) => each.at < 2));
      if (type !== "move" || before.events[place].at !== at) past.push(before);
      assert.equal(page.edits.past.length, past.length);
    }
  }
});

test("Undo leaves alone a finish that the user has chosen since, and forgets another run's events", () => {
  const page = new Page();
  page.change({}, true);
  page.send({ type: "add", event: { at: 1 } });
  assert.equal(page.scenario.finish, "duration");
  page.change({ finish: "arrival" });
  page.send({ type: "undo" });
  assert.deepEqual([page.scenario.events, page.scenario.finish], [[], "arrival"]);
  for (const at of range(120)) page.send({ type: "add", event: { at } });
  assert.equal(page.edits.past.length, 100);
  page.change({ events: [] }, true);
  assert.equal(page.send({ type: "undo" }), 0);
});

test("the arrow keys move a time by a tenth either way, from 0 to the end of the run", () => {
  const moves = [0, 0.001, 0.5, 1.9, 5].map((at) => [-1, 1].map((way) => nudged(at, way, 2)));
  assert.deepEqual(moves.flat(), [0, 0.001, 0, 0.0011, 0.455, 0.55, 1.73, 2, 4.55, 5]);
});
