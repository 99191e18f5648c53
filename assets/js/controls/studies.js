// Opens studies, and runs their sliders and the buttons that walk through their steps.

import { all, byId } from "../dom.js";
import { ask } from "../server.js";
import { keepFocus } from "../side/column.js";
import { connectSteps } from "../side/steps.js";
import { showMessage } from "../side/words.js";
import { parse } from "../state.js";
import { createSlider } from "./slider.js";

export function connectStudies(session, actions) {
  actions.study = async (button) => {
    try {
      session.go(parse((await ask(`study/${button.dataset.value}?${session.answer.query}`)).query));
    } catch (error) {
      showMessage(error.message);
    }
  };
  actions.relieve = () => session.go(parse(session.answer.relief));
  for (const holder of all("[data-slider]")) connectSlider(session, holder);
  connectSteps(session, actions);
  connectPreviews(session, byId("panel"));
  keepFocus(byId("panel"));
  keepFocus(byId("event"));

  let studyOnScreen;
  session.on("shown", () => {
    const { study, lesson } = session.state;
    if (study !== studyOnScreen && session.answer.zoom && !lesson) actions["zoom-focus"]();
    studyOnScreen = study;
  });
}

/** A slider that a study declares in Python. A default that is no number, "", is the last stop. */
function connectSlider(session, holder) {
  const { parameter, label, stops, ticks, default: usual } = JSON.parse(holder.dataset.slider);
  const valueOf = (text) => (text ? Number(text) : Infinity);
  const show = createSlider(holder, session, {
    id: `${parameter}-slider`,
    stops: stops.map(([text]) => valueOf(text)),
    ticks,
    move: (value) => ({ ...session.state, [parameter]: value === Infinity ? "" : String(value), step: "" }),
  });
  session.on("state", () => {
    const value = valueOf(session.state[parameter] || usual);
    show({ label, value, text: stops.find(([text]) => valueOf(text) === value)?.[1] ?? String(value) });
  });
}

/** While a row with a preview is pointed at, or has the keyboard's focus, the map shows that link. */
function connectPreviews(session, panel) {
  let wanted;
  function show(target) {
    const href = target?.closest("[data-preview]")?.dataset.preview;
    if (href !== wanted) session.preview((wanted = href)?.slice(1));
  }
  // A row that merely appears under a resting pointer is not pointed at, and a finger's touch is a click.
  panel.addEventListener("pointermove", ({ target, pointerType }) => pointerType !== "touch" && show(target));
  panel.addEventListener("focusin", ({ target }) => target.matches(":focus-visible") && show(target));
  for (const name of ["pointerleave", "focusout"]) panel.addEventListener(name, () => show(null));
}
