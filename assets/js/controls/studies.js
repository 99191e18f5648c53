// Opens studies, and runs their sliders and the buttons that walk through their steps.

import { all, byId, setText } from "../dom.js";
import { ask } from "../server.js";
import { showMessage } from "../side/words.js";
import { parse } from "../state.js";
import { createSlider } from "./slider.js";

const STEP_MS = 1500;

export function connectStudies(session, actions) {
  actions.study = async (button) => {
    try {
      session.go(parse((await ask(`study/${button.dataset.value}?${session.answer.query}`)).query));
    } catch (error) {
      showMessage(error.message);
    }
  };
  for (const holder of all("[data-slider]")) connectSlider(session, holder);
  connectSteps(session, actions);
  keepFocus(byId("panel"));
  keepFocus(byId("event"));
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

function connectSteps(session, actions) {
  const [back, play, forward] = all("#stepper button");
  const stepNow = () => Number(session.state.step ?? 0);
  const isLastStep = () => stepNow() >= session.answer.steps - 1;
  const stepTo = (step) => session.change({ step: String(step) });
  const runOf = ({ grid, fail, event, study, margin, step }) =>
    [grid, fail, event, study, margin, Number(step ?? 0)].join("|");
  let player = 0;
  let played = "";

  function playStep(step, replace) {
    const state = { ...session.state, step: String(step) };
    played = runOf(state);
    session.go(state, replace);
  }

  function setPlaying(playing) {
    clearInterval(player);
    player = playing ? setInterval(() => session.isBusy || playStep(stepNow() + 1, true), STEP_MS) : 0;
    play.setAttribute("aria-pressed", playing);
    setText(play, playing ? "Pause" : "Play");
  }

  Object.assign(actions, {
    "step-back": () => stepTo(Math.max(stepNow() - 1, 0)),
    "step-forward": () => stepTo(stepNow() + 1),
    play() {
      if (!player) playStep(isLastStep() ? 0 : stepNow() + 1, false);
      setPlaying(!player);
    },
  });
  session.on("state", () => player && runOf(session.state) !== played && setPlaying(false));
  session.on("shown", () => {
    back.disabled = stepNow() === 0;
    forward.disabled = isLastStep();
    play.disabled = session.answer.steps < 2;
    if (isLastStep()) setPlaying(false);
  });
}

/** Dash replaces the link that was just used, which would drop a keyboard's focus to the top of the page. */
function keepFocus(panel) {
  let wasInside = false;
  document.addEventListener("focusin", ({ target }) => (wasInside = panel.contains(target)));
  new MutationObserver(() => {
    if (!wasInside || document.activeElement !== document.body) return;
    (panel.querySelector("tr [aria-current]") ?? panel).focus({ preventScroll: true });
  }).observe(panel, { childList: true, subtree: true });
}
