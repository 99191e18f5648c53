// Looks a link up in the files that lodf_viz/course/site/steps.py writes. Links are those of the app.

import { parse, toQuery } from "../state.js";
import { answerOf, eventKey, onlyLine, runScript, storedOutage, unpacked } from "../stored.js";
import { verdictOn } from "./verdicts.js";

const NOT_HELD = "This site does not hold that case. Open the lesson in lodf-viz to explore it.";
const loaded = new Map();

export async function contentOf(file) {
  const script = await runScript(file);
  script.remove();
  return script.dataset.content;
}

async function read(file) {
  if (!loaded.has(file)) loaded.set(file, await unpacked(await contentOf(file)));
  return loaded.get(file);
}

export function courseSource(lessons) {
  return async (query) => {
    const asked = parse(query);
    const lesson = asked.lesson ? lessons.find(({ name }) => name === asked.lesson) : lessons[0];
    const number = Number(asked.lesson_step || 1);
    if (!lesson) throw new Error(`This site has no lesson ${asked.lesson}.`);
    if (!lesson.steps[number - 1]) throw new Error(`This lesson has no step ${asked.lesson_step}.`);
    const step = await read(lesson.steps[number - 1]);
    const { held, grid, answer } = await (step.is_challenge ? attempt : predictionOrText)(step, asked);
    const progress = { lesson, number, isDone: held.is_done };
    // Whatever a click does here, the site holds its result.
    return { grid, answer: { ...answer, click: held.click, zoom: held.zoom, holds: () => true, progress } };
  };
}

/** A link that names the grid spells out the rest too. Any other is filled in from the step's set-up. */
const filledIn = (asked, held) => (asked.grid ? asked : { ...parse(held.query), ...asked });

const caseOf = (state) => `${eventKey(state)} ${toQuery({ edit: state.edit, mode: state.mode, step: state.step })}`;

async function shown(held, state) {
  const [grid, event] = await Promise.all([read(held.grid), read(held.event)]);
  return { held, grid, answer: { ...answerOf(event, state), steps: held.steps } };
}

function attempt({ states }, asked) {
  const queryOf = (held) => parse(held.query);
  // A click on the map comes as a guess.
  const clicked = asked.guess && states.find(({ line }) => line === asked.guess);
  const isReset = asked.grid && !asked.edit && !asked.mode && !eventKey(asked);
  const start = clicked || (asked.reveal && !isReset && states.find((held) => queryOf(held).reveal)) || states[0];
  const state = asked.guess || isReset ? queryOf(start) : filledIn(asked, start);
  const ofSameGrid = states.filter((held) => ["edit", "reveal"].every((name) => queryOf(held)[name] === state[name]));
  const held = ofSameGrid.findLast((held) => caseOf(queryOf(held)) === caseOf(state));
  return held ? shown(held, state) : explored(ofSameGrid[0], state);
}

async function predictionOrText({ question, verdicts, states }, asked) {
  if (question && !asked.guess && !asked.reveal) return shown(question, filledIn(asked, question));
  const verdict = question && asked.guess ? verdictOn(asked.guess, await read(verdicts)) : null;
  // The site holds only the step's own event of a large grid, so Reset goes back to that.
  const wanted = states[0].outages || eventKey(asked) || !asked.grid ? asked : { view: asked.view };
  const state = { ...filledIn(wanted, states[0]), guess: verdict?.guess, reveal: question && asked.reveal };
  const held = states.find(({ query }) => caseOf(parse(query)) === caseOf(state));
  const found = held ? await shown(held, state) : await explored(states[0], state);
  if (!verdict) return found;
  const { scene, updates } = found.answer;
  found.answer.updates = { ...updates, panel: { hidden: false, innerHTML: verdict.panel } };
  if (held === states[0]) scene.picture = { ...scene.picture, marks: [...verdict.marks, ...scene.picture.marks] };
  return found;
}

/** Another line's outage, or the intact grid, beside the panel of the step's `own` state. */
async function explored(own, asked) {
  if (!own?.outages || asked.edit !== parse(own.query).edit) throw new Error(NOT_HELD);
  const [grid, { updates }] = await Promise.all([read(own.outages.grid), read(own.event)]);
  if (eventKey(asked) && onlyLine(asked, grid) < 0) throw new Error(NOT_HELD);
  // The editor shows no outage, so this leaves it.
  const state = { ...asked, mode: "", select: "" };
  const answer = answerOf(await storedOutage(state, grid, own.outages, read), state);
  return { held: own, grid, answer: { ...answer, steps: 0, updates: { ...answer.updates, panel: updates.panel } } };
}
