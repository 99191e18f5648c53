// The buttons that walk through a study's steps, such as those of a cascade.

import { all, setText } from "../dom.js";

const STEP_MS = 1500;

export function connectSteps(session, actions) {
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
