// Opens studies, asks Dash for the side panel, and runs the margin slider and the cascade's buttons.

import { all, byId, setText } from "../dom.js";
import { eventOf, parse, withEvent } from "../state.js";
import { createSlider } from "./slider.js";

const STEP_MS = 1500;
const FILE_RATINGS = Infinity;
const MARGINS = [...Array.from({ length: 40 }, (_, index) => index / 20), FILE_RATINGS];

export function connectStudies(session, actions) {
  const showMargin = createSlider(byId("margin"), session, {
    id: "margin-slider",
    stops: MARGINS,
    ticks: ["α = 0, tight", "α = 1", "default"],
    move: (margin) => ({ ...session.state, margin: margin === FILE_RATINGS ? "" : String(margin), step: "" }),
  });
  const [back, play, forward] = all("#stepper button");
  const stepNow = () => Number(session.state.step ?? 0);
  const isLastStep = () => stepNow() >= session.answer.steps - 1;
  const stepTo = (step) => session.change({ step: String(step) });
  let player = 0;
  let played = "";

  const runOf = ({ grid, fail, study, margin, step }) => [grid, fail, study, margin, Number(step ?? 0)].join("|");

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
      if (!player) playStep(isLastStep() ? 0 : stepNow() + 1, false);
      setPlaying(!player);
    },
  });

  keepFocus(byId("panel"));
  session.on("state", () => {
    if (player && runOf(session.state) !== played) setPlaying(false);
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
    side.classList.toggle("lesson", Boolean(lesson));
    side.classList.toggle("few-faces", session.grid.geometry.face_radii.length < 3);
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

/** Dash replaces the link that was just used, which would drop a keyboard's focus to the top of the page. */
function keepFocus(panel) {
  let wasInside = false;
  document.addEventListener("focusin", ({ target }) => (wasInside = panel.contains(target)));
  new MutationObserver(() => {
    if (!wasInside || document.activeElement !== document.body) return;
    (panel.querySelector("tr [aria-current]") ?? panel).focus({ preventScroll: true });
  }).observe(panel, { childList: true, subtree: true });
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
