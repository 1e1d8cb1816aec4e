/** The dialog in which a teacher makes a course. The draft is kept in this browser, and the server only checks it. */

import { byId, chooseFile, dialog, download, first, onClick, setOptions, setText } from "../../lib/dom.js";
import { emit } from "../../lib/events.js";
import { counted } from "../../lib/format.js";
import { recall, remember } from "../../lib/keep.js";
import { withItem, withoutItem } from "../../lib/lists.js";
import { required } from "../../lib/required.js";
import { checkCourse, openCourse, ownCourse, sequence } from "../../model/own-course.js";
import { differences, inUse, same } from "../../model/state.js";
import { post } from "../../net/api.js";
import { MAX_LINK, pack, selfContained } from "../../net/link.js";
import { saveCourse } from "../sharing/replay.js";
import { copied } from "../sharing/share.js";
import { changesInWords, ownPin } from "../shell/pin.js";
import { course, openLesson } from "../views/lessons.js";
import { fillForm, readForm } from "./form.js";

const VERSION = 1; // of components/lessons/own.py
const NEEDS_A_LESSON = ["preview", "link", "save", "offline"];
/** What a lesson may say of its runs' pictures, and which would be false of other runs. */
const OF_ITS_RUNS = { labels: [], ranges: {} };

/** @type {CourseSource} */
let draft = { version: VERSION, title: "", lessons: [] };
let place = 0;

/** @param {string} text @param {boolean} [isBad] */
function say(text, isBad = false) {
  setText(byId("maker-note"), text);
  byId("maker-note").className = isBad ? "error" : "";
}

/** @param {() => Promise<any>} action @returns {Promise<void>} */
const attempt = (action) => action().catch((error) => say(error.message, true));

/** @param {Partial<CourseSource>} changes */
function keep(changes) {
  draft = { ...draft, ...changes };
  remember("draft", draft);
  const titles = draft.lessons.map(({ title }, k) => [k, `${k + 1}. ${title || "With no title"}`]);
  setOptions(byId("maker-list"), titles, place);
  byId("maker-address").hidden = true;
  say(same(recall("draft"), draft) ? "" : "This browser cannot keep the draft: save it before you leave.");
}

/** @param {number} wanted the place of the lesson to show @param {Record<string, any>[]} [lessons] */
function show(wanted, lessons = draft.lessons) {
  place = Math.max(0, Math.min(wanted, lessons.length - 1));
  keep({ lessons });
  const lesson = lessons[place];
  byId("maker-form").hidden = !lesson;
  byId("maker-course").value = draft.title;
  for (const name of NEEDS_A_LESSON) byId(`maker-${name}`).toggleAttribute("disabled", !lesson);
  byId("maker-earlier").toggleAttribute("disabled", place === 0);
  byId("maker-later").toggleAttribute("disabled", place >= lessons.length - 1);
  byId("maker-runs").hidden = !ownPin();
  byId("maker-how").hidden = Boolean(lesson && ownPin());
  if (!lesson) return;
  fillForm(lesson);
  setText(
    byId("maker-change"),
    `Try changes ${changesInWords(lesson.scenario, lesson.changes).join("; ") || "nothing"}.`,
  );
}

/** Another tab may have worked on the draft. */
function open() {
  draft = recall("draft") ?? draft;
  show(place);
  if (!byId("maker").open) byId("maker").showModal();
}

/** Adds the lessons that the draft lacks. @param {CourseSource} source @param {number} [shown] a place in it */
function take({ title, lessons }, shown = 0) {
  const placeIn = (list, lesson) => list.findIndex((each) => same(each, lesson));
  const merged = [...draft.lessons, ...lessons.filter((lesson) => placeIn(draft.lessons, lesson) < 0)];
  if (!draft.lessons.length) draft.title = title;
  show(placeIn(merged, lessons[shown]), merged);
}

/** @param {Scenario} from @param {Scenario} to @returns {Promise<{scenario: Scenario, changes: Partial<Scenario>}>} */
async function runsOf(from, to) {
  const [scenario, after] = await Promise.all([from, to].map((each) => selfContained(inUse(each))));
  return { scenario, changes: Object.fromEntries(differences(scenario, after).map((name) => [name, after[name]])) };
}

async function pinnedAndPresent() {
  const runs = await runsOf(required(ownPin()).scenario, inUse());
  if (!Object.keys(runs.changes).length)
    throw new Error("The pinned run and the present one are the same: close this, and change something first.");
  return runs;
}

async function make() {
  open();
  const runs = await pinnedAndPresent();
  const words = { title: "", text: "", question: "What do you expect to happen?", notice: "" };
  const try_this = `Change ${changesInWords(runs.scenario, runs.changes).join("; ")}`.slice(0, 120);
  show(draft.lessons.length, [...draft.lessons, { ...words, try_this, charts: ["decision", "distance"], ...runs }]);
  first("#maker [name=title]").focus();
}

async function edit() {
  const lesson = required(course.state.lesson);
  open();
  if (lesson.kind === "own") return take(required(ownCourse.source), sequence("own").indexOf(lesson));
  const { name, kind, tour, group, ...keys } = lesson;
  const runs = await runsOf(lesson.scenario, { ...lesson.scenario, ...lesson.changes });
  take((await checkCourse({ version: VERSION, title: "", lessons: [{ ...keys, ...runs }] })).source);
}

/** @returns {Promise<{source: CourseSource, lessons: Lesson[]}>} */
async function checked() {
  const sent = draft;
  const answer = await checkCourse(sent);
  if (draft === sent) keep(answer.source);
  return answer;
}

async function copyLink() {
  const link = `${location.origin}${location.pathname}#course=${await pack((await checked()).source)}`;
  if (link.length > MAX_LINK)
    throw new Error("This is too large for a link: use fewer lessons or less data, or save it for offline use.");
  byId("maker-address").hidden = false;
  const data = draft.lessons.some(({ scenario, changes }) => scenario.file || changes.file)
    ? " and your file’s data"
    : "";
  say(`${await copied(link, byId("maker-address"))} The link holds the right answers${data}.`);
}

async function save() {
  const { name, content } = await post("courses/write", (await checked()).source);
  download(new Blob([Uint8Array.from(content.match(/../g), (pair) => Number.parseInt(pair, 16))]), name);
  say(`Saved ${name}. A host can put ${draft.lessons.length > 1 ? "its files" : "it"} in the folder of lessons.`);
}

/** @param {File[]} files */
async function read(files) {
  const { length } = draft.lessons;
  for (const file of files.sort((a, b) => a.name.localeCompare(b.name)))
    take((await post(`courses/read?${new URLSearchParams({ name: file.name })}`, file)).source);
  const added = draft.lessons.length - length;
  say(added ? `Added ${counted(added, "lesson")}.` : "Your draft has those lessons already.");
}

/** @param {File[]} files @returns {boolean} whether they are meant for the maker, and so are no table to learn from */
export function takeLessons(files) {
  const isMeant = byId("maker").open || files.every(({ name }) => name.endsWith(".toml"));
  if (!isMeant) return false;
  open();
  attempt(() => read(files));
  return true;
}

/** @param {number} step */
function move(step) {
  const { lessons } = draft;
  show(place + step, withItem(withItem(lessons, place, lessons[place + step]), place + step, lessons[place]));
}

export function startMaker() {
  const modal = dialog("maker");
  const actions = {
    "open-maker": async () => open(),
    "make-lesson": make,
    "lesson-edit": edit,
    "maker-link": copyLink,
    "maker-save": save,
    "maker-runs": async () =>
      show(
        place,
        withItem(draft.lessons, place, { ...draft.lessons[place], ...OF_ITS_RUNS, ...(await pinnedAndPresent()) }),
      ),
    async "maker-preview"() {
      await openCourse((await checked()).source);
      modal.close();
      emit("leave-tour");
      openLesson(sequence("own")[place]);
    },
    async "maker-offline"() {
      const { source, lessons } = await checked();
      await saveCourse(source.title || "Somebody’s own course", lessons, say);
    },
  };
  for (const [id, action] of Object.entries(actions)) onClick(id, () => attempt(action));
  onClick("maker-open", () => chooseFile((...files) => attempt(() => read(files)), true));
  onClick("maker-earlier", () => move(-1));
  onClick("maker-later", () => move(1));
  onClick(
    "maker-remove",
    () => confirm("Remove this lesson from your draft?") && show(place, withoutItem(draft.lessons, place)),
  );
  byId("maker-list").addEventListener("change", () => show(Number(byId("maker-list").value)));
  byId("maker-form").addEventListener("submit", (event) => event.preventDefault());
  byId("maker-form").addEventListener("input", ({ target }) => {
    if (target === byId("maker-list")) return;
    keep({
      title: byId("maker-course").value.trim(),
      lessons: withItem(draft.lessons, place, readForm(draft.lessons[place])),
    });
  });
}
