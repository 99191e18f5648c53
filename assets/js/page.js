// An exported page's entry point. Python has computed every scene; this only looks them up.

import { byId } from "./dom.js";
import { Session } from "./session.js";
import { parse, withoutEvent } from "./state.js";
import { answerOf, eventKey, onlyLine, plainComponents, storedOutage, unpacked } from "./stored.js";
import { createViewer } from "./viewer.js";

const page = JSON.parse(byId("page-data").textContent);
const given = parse(page.query);
const [grid, usual] = await Promise.all([unpacked(page.grid), unpacked(page.outages.usual)]);
const read = (part) => (part === page.outages.usual ? usual : unpacked(part));

const holds = (state) => ["", eventKey(given)].includes(eventKey(state)) || (!page.limit && onlyLine(state, grid) >= 0);

function storedEvent(state) {
  if (!holds(state)) throw new Error(page.limit ?? "This page holds single outages only. Click a line to fail it.");
  return eventKey(state) === eventKey(given) ? read(page.given) : storedOutage(state, grid, page.outages, read);
}

async function source(query) {
  const asked = parse(query);
  // Naming the grid tells "no line fails" from "as the author left it".
  const state = asked.grid ? asked : { ...given, ...asked, ...(eventKey(asked) && { ...withoutEvent({}), ...asked }) };
  const answer = answerOf(await storedEvent(state), state);
  if (page.limit) answer.problems.push(page.limit);
  return { grid, answer: { ...answer, click: "fail", holds, holdsOneEvent: Boolean(page.limit) } };
}

const session = new Session(source);
createViewer(session, plainComponents(() => page.plotly, page.graph_configs));
session.start();
