// The static course's entry point: the index, or the viewer if the link names a lesson.

import { Look } from "../controls/look.js";
import { all, byId } from "../dom.js";
import { Session } from "../session.js";
import { keepFocus } from "../side/column.js";
import { connectSteps } from "../side/steps.js";
import { parse } from "../state.js";
import { plainComponents } from "../stored.js";
import { createViewer } from "../viewer.js";
import { recall, remember } from "./memory.js";
import { contentOf, courseSource } from "./source.js";

const site = JSON.parse(byId("page-data").textContent);
const stepsDone = (lesson) => recall(keyOf(lesson)) ?? [];

/** A lesson goes by its title, since its number changes when the lecturer adds one before it. */
function keyOf(lesson) {
  const place = site.lessons.filter(({ title }) => title === lesson.title).indexOf(lesson);
  return `steps of ${lesson.title} ${place}`;
}

function showIndex() {
  byId("app").remove();
  byId("index").hidden = false;
  // It applies the chosen theme.
  new Look(() => {});
  showProgress();
  // The browser's Back may bring this page back as it was left.
  window.addEventListener("pageshow", showProgress);
}

function showProgress() {
  all("[data-lesson]").forEach((label, at) => {
    const lesson = site.lessons[at];
    const done = lesson.steps.filter((_, step) => stepsDone(lesson).includes(step + 1)).length;
    label.classList.toggle("finished", done === lesson.steps.length);
    if (done) label.textContent = done < lesson.steps.length ? `${done} of ${lesson.steps.length} steps` : "✓ Finished";
  });
}

function showLessons() {
  byId("contents").remove();
  byId("app").hidden = false;
  const session = new Session(courseSource(site.lessons));
  const { actions } = createViewer(session, plainComponents(() => contentOf(site.plotly), site.graph_configs));
  connectSteps(session, actions);
  keepFocus(byId("panel"));
  session.on("shown", () => {
    const { lesson, number, isDone } = session.answer.progress;
    document.title = `${lesson.title} · lodf-viz`;
    if (isDone) remember(keyOf(lesson), [...new Set([...stepsDone(lesson), number])]);
  });
  // A long list of choices scrolls, and each attempt brings a new list.
  new MutationObserver(() => {
    const chosen = document.querySelector(".choices [aria-current]");
    chosen?.parentElement.scrollTo(0, chosen.offsetTop - chosen.parentElement.clientHeight / 2);
  }).observe(byId("panel"), { childList: true });
  session.start();
}

if (parse(location.search).lesson) showLessons();
else showIndex();
