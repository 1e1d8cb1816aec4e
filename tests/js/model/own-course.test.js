import assert from "node:assert/strict";
import { test } from "node:test";
import { lessonFiles } from "../../../assets/js/lib/keep.js";
import { openCourse, ownCourse, sequence, takeOutTables } from "../../../assets/js/model/own-course.js";
import { configuration } from "../../../assets/js/model/state.js";
import "./setting.js";

const lessonOf = (kind, title, changes = {}) => ({ kind, title, scenario: {}, changes });
const titles = (kind) => sequence(kind).map(({ title }) => title);

test("a course replaces the last one that was opened, and is checked only when it is new", async () => {
  let asked = 0;
  globalThis.fetch = async (_, { body }) => {
    asked += 1;
    const source = JSON.parse(await new Response(body).text());
    return Response.json({ source, lessons: [lessonOf("own", source.title)] });
  };
  configuration.lessons = [lessonOf("course", "Built in")];
  await openCourse({ title: "First" });
  await openCourse({ title: "First" });
  assert.deepEqual([asked, titles("own")], [1, ["First"]]);
  await openCourse(new Blob(['{"title": "Second"}']));
  assert.deepEqual(
    [titles("course"), titles("own"), ownCourse.source],
    [["Built in"], ["Second"], { title: "Second" }],
  );
});

test("a lesson's table is kept aside, and its settings only name it", async () => {
  const lesson = lessonOf("own", "Table", { file: { sha256: "abc", content: btoa("x,y") } });
  takeOutTables([lesson]);
  assert.deepEqual(lesson.changes.file, { sha256: "abc" });
  assert.equal(await new Response(lessonFiles.get("abc")).text(), "x,y");
});

test("the tables of a course that has been checked are taken out", async () => {
  const lessons = [lessonOf("own", "Table", { file: { sha256: "def", content: btoa("a,b") } })];
  globalThis.fetch = async () => Response.json({ source: {}, lessons });
  await openCourse({ title: "Third" });
  assert.deepEqual([sequence("own")[0].changes.file, lessonFiles.has("def")], [{ sha256: "def" }, true]);
});
