import assert from "node:assert/strict";
import { test } from "node:test";
import { readSheets, tally, writeSheet } from "../../../assets/js/model/answers.js";

const ASKED = { lesson: 'A "ring"', question: "=1,\n2; 3?", choices: ["'-1", "+1", "Neither"], right: "+1" };
const sheet = (id, name, ...predictions) => ({
  id,
  name,
  answers: predictions.map((predicted) => ({ ...ASKED, predicted })),
});

test("a sheet is read as it was written, with no cell that a spreadsheet would run", () => {
  const own = sheet("a", "@Zoë", "'-1");
  own.answers.push({ ...ASKED, choices: ["a", "b", "c", "d"], predicted: "d" });
  assert.deepEqual(readSheets(writeSheet(own)), [own]);
  assert.doesNotMatch(writeSheet(own), /(^|,)"[=+\-@]/m);
});

test("a sheet that a spreadsheet saved again, or that was joined to another, is read, and any other file is not", () => {
  const plain = (id) =>
    writeSheet({
      id,
      name: "",
      answers: [{ lesson: "L", question: "", choices: ["x", "y"], right: "y", predicted: "x" }],
    });
  const joined = (plain("a") + plain("b")).replaceAll('"', "").replaceAll(",", ";");
  assert.deepEqual(tally(readSheets(joined)).questions[0].counts, [2, 0]);
  assert.deepEqual(["", "name,id\nAnn,1", plain("a").replace("lesson", "topic")].flatMap(readSheets), []);
});

test("each student counts once for each question, and a changed question is another", () => {
  const changed = { id: "a", name: "Ann", answers: [{ ...ASKED, right: "Neither", predicted: "Neither" }] };
  const { names, questions } = tally([
    sheet("a", "Ann", "+1"),
    sheet("b", "", "Neither"),
    sheet("a", "Ann", "+1"),
    sheet("a", "Bo", "+1"),
    changed,
  ]);
  assert.deepEqual(
    [names, ...questions.map(({ counts }) => counts)],
    [
      ["Ann", "", "Bo"],
      [0, 2, 1],
      [0, 0, 1],
    ],
  );
});
