// Opens studies, asks Dash for the side panel, and runs the margin slider and the cascade's buttons.

import { all, byId, setText } from "../dom.js";
import { eventOf, parse, withEvent } from "../state.js";
import { createSlider } from "./slider.js";

const STEP_MS = 1500;
const FILE_RATINGS = -1;
const MARGINS = [FILE_RATINGS, ...Array.from({ length: 41 }, (_, index) => index / 20)];

export function connectStudies(session, actions) {
  const showMargin = createSlider(byId("margin"), session, {
    id: "margin-slider",
    stops: MARGINS,
    ticks: [],
    move: (margin) => ({ ...session.state, margin: margin === FILE_RATINGS ? "" : String(margin), step: "" }),
  });
  const [back, play, forward] = all("#stepper button");
  const stepNow = () => Number(session.state.step ?? 0);
  const isLastStep = () => stepNow() >= session.answer.steps - 1;
  const stepTo = (step) => session.change({ step: String(step) });
  let player = 0;

  function setPlaying(playing) {
    clearInterval(player);
    player = playing ? setInterval(() => session.isBusy || stepTo(stepNow() + 1), STEP_MS) : 0;
    play.setAttribute("aria-pressed", playing);
    setText(play, playing ? "Pause" : "Play");
  }

  function openStudy(study) {
    const state = { ...session.state, study, lesson: "", guess: "", reveal: "", part: "", step: "", watch: "" };
    const event = eventOf(state);
    if (study === "watch") state.watch = [...event.keys()].at(-1);
    // These two begin with a map of the whole grid; a cascade or a pair begins from the failed lines.
    const kept = study === "screen" || study === "watch" ? [] : [...event].filter(([, factor]) => factor === Infinity);
    session.go(withEvent(state, new Map(kept)));
  }

  Object.assign(actions, {
    study: (button) => openStudy(button.dataset.value),
    "step-back": () => stepTo(Math.max(stepNow() - 1, 0)),
    "step-forward": () => stepTo(stepNow() + 1),
    play() {
      if (!player) stepTo(isLastStep() ? 0 : stepNow() + 1);
      setPlaying(!player);
    },
  });

  session.on("state", () => {
    const value = session.state.margin ? Number(session.state.margin) : FILE_RATINGS;
    const text = value === FILE_RATINGS ? "default" : `base flow + ${Math.round(100 * value)} %`;
    showMargin({ label: "Ratings, by margin α", value, text });
  });

  session.on("shown", () => {
    const { study, lesson, margin, guess, reveal } = parse(session.answer.query);
    const hasPanel = Boolean(study || lesson);
    const hasRatings = study === "cascade" || study === "screen" || Boolean(margin);
    const side = document.querySelector("aside");
    Object.assign(side.dataset, { panel: hasPanel, study: study ?? "", asking: Boolean(lesson && !guess && !reveal) });
    byId("panel").hidden = !hasPanel;
    byId("study-controls").hidden = !hasRatings;
    byId("stepper").hidden = study !== "cascade";
    byId("margin").hidden = Boolean(lesson);
    back.disabled = stepNow() === 0;
    forward.disabled = isLastStep();
    play.disabled = session.answer.steps < 2;
    if (isLastStep()) setPlaying(false);
    askForPanel(hasPanel ? session.answer.query : "");
  });
}

let panelQuery = "";

function askForPanel(query) {
  if (query === panelQuery) return;
  const subject = (text) => ["study", "lesson", "guess", "reveal"].map((name) => parse(text)[name]).join();
  if (subject(query) !== subject(panelQuery)) byId("panel").scrollTop = 0;
  panelQuery = query;
  if (query) window.dash_clientside.set_props("query", { data: query });
  else window.dash_clientside.set_props("panel", { children: [] });
}
