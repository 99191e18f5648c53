// An exported page's entry point. Python has computed every scene; this only looks them up.

import { byId } from "./dom.js";
import { Session } from "./session.js";
import { eventOf, parse, toQuery, valueOf, withEvent } from "./state.js";
import { createViewer } from "./viewer.js";
import { bytesOf, unpack } from "./wire.js";

const page = JSON.parse(byId("page-data").textContent);
const given = parse(page.query);

async function inflate(base64) {
  const stream = new Blob([bytesOf(base64)]).stream().pipeThrough(new DecompressionStream("deflate"));
  return unpack(await new Response(stream).json());
}

const grid = await inflate(page.grid);
const intact = await inflate(page.intact);
const eventKey = (state) => toQuery({ fail: state.fail, scale: state.scale });

function packedScenes(state) {
  const event = eventOf(state);
  if (eventKey(state) === eventKey(given)) return page.given;
  if (!event.size) return page.intact;
  if (page.limit) throw new Error(page.limit);
  const [[id, factor]] = event;
  const packed = event.size === 1 && factor === Infinity && page.outages[grid.geometry.line_ids.indexOf(id)];
  if (!packed) throw new Error("This page holds single outages only. Click a line to fail it.");
  if (packed.error) throw new Error(packed.error);
  return packed;
}

async function source(query) {
  const asked = parse(query);
  // Naming the grid tells "no line fails" from "as the author left it".
  const state = asked.grid ? asked : { ...given, ...asked, ...(eventKey(asked) && withEvent(asked, eventOf(asked))) };
  const { pictures, ...scene } = await inflate(packedScenes(state));
  pictures.before = { ...intact.pictures.before, ...pictures.before };
  scene.picture = pictures[valueOf(state, "view")] ?? pictures.cycle;
  return {
    grid,
    answer: { query: toQuery(state), scene, problems: page.limit ? [page.limit] : [], click: "fail", has_views: true },
  };
}

byId("title").textContent = grid.geometry.name;
const session = new Session(source);
createViewer(session);
session.start();
