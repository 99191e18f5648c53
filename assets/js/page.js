// An exported page's entry point. Python has computed every scene; this only looks them up.

import { restoredEvent } from "./differences.js";
import { byId, element } from "./dom.js";
import { Session } from "./session.js";
import { eventOf, parse, toQuery, valueOf, withoutEvent } from "./state.js";
import { createViewer } from "./viewer.js";
import { bytesOf, unpack } from "./wire.js";

const NEWLINE = 10;
const page = JSON.parse(byId("page-data").textContent);
const given = parse(page.query);

const inflate = (base64) =>
  new Response(new Blob([bytesOf(base64)]).stream().pipeThrough(new DecompressionStream("deflate")));

async function read(base64) {
  const bytes = new Uint8Array(await inflate(base64).arrayBuffer());
  const end = bytes.includes(NEWLINE) ? bytes.indexOf(NEWLINE) : bytes.length;
  return unpack(JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))), bytes.subarray(end + 1));
}

const [grid, usual] = await Promise.all([read(page.grid), read(page.usual)]);
const eventKey = (state) => toQuery({ fail: state.fail, scale: state.scale, event: state.event });

/** The line whose single outage a state asks for, or −1. */
function onlyLine(state) {
  const [[id, factor] = [], ...others] = eventOf(state);
  return others.length || state.event || factor !== Infinity ? -1 : grid.geometry.line_ids.indexOf(id);
}

const holds = (state) => ["", eventKey(given)].includes(eventKey(state)) || (!page.limit && onlyLine(state) >= 0);

async function storedEvent(state) {
  if (!holds(state)) throw new Error(page.limit ?? "This page holds single outages only. Click a line to fail it.");
  if (eventKey(state) === eventKey(given)) return read(page.given);
  if (!eventKey(state)) return read(page.intact);
  const line = onlyLine(state);
  const outage = (await read(page.batches[Math.floor(line / page.batch_size)]))[line % page.batch_size];
  if (outage.error) throw new Error(outage.error);
  return outage;
}

async function source(query) {
  const asked = parse(query);
  // Naming the grid tells "no line fails" from "as the author left it".
  const state = asked.grid ? asked : { ...given, ...asked, ...(eventKey(asked) && { ...withoutEvent({}), ...asked }) };
  const event = await storedEvent(state);
  const { readout, scenes, charts, heat_map, updates } = event.difference
    ? restoredEvent(event, usual, grid.flows, grid.ratings.mw)
    : event;
  const view = valueOf(state, "view");
  if (!Object.hasOwn(scenes, view)) throw new Error(`There is no view "${view}".`);
  const obstacles = typeof scenes[view] === "string" ? [scenes[view]] : [];
  if (obstacles.length) state.view = "";
  const scene = { ...scenes[valueOf(state, "view")], readout };
  const { dots, figures } = charts[valueOf(state, "chart")] ?? {};
  const figure = figures?.[valueOf(state, "axis")];
  const problems = [...obstacles, ...(page.limit ? [page.limit] : [])];
  const chart = figure ? { dots, figure } : null;
  const clicking = { click: "fail", holds, holdsOneEvent: Boolean(page.limit) };
  return { grid, answer: { query: toQuery(state), scene, chart, heat_map, updates, problems, ...clicking } };
}

async function loadPlotly() {
  const code = new Blob([await inflate(page.plotly).blob()], { type: "text/javascript;charset=utf-8" });
  const script = element("script", { src: URL.createObjectURL(code) });
  document.head.append(script);
  await new Promise((resolve) => script.addEventListener("load", resolve));
}

let plotlyLoaded;
const session = new Session(source);
createViewer(session, {
  // Python has escaped all text in an innerHTML, as it has in the rest of this page.
  setProperties: (id, properties) => Object.assign(byId(id), properties),
  async plot(holder, figure) {
    await (plotlyLoaded ??= loadPlotly());
    await window.Plotly.react(byId(holder), { ...figure, config: page.graph_configs[holder] });
  },
});
session.start();
