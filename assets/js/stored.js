// What the pages without a server share. It reads what lodf_viz/report/exports/stored_events.py writes.

import { restoredEvent } from "./differences.js";
import { byId, element } from "./dom.js";
import { eventOf, toQuery, valueOf } from "./state.js";
import { bytesOf, unpack } from "./wire.js";

const NEWLINE = 10;

const inflate = (base64) =>
  new Response(new Blob([bytesOf(base64)]).stream().pipeThrough(new DecompressionStream("deflate")));

export async function unpacked(base64) {
  const bytes = new Uint8Array(await inflate(base64).arrayBuffer());
  const end = bytes.includes(NEWLINE) ? bytes.indexOf(NEWLINE) : bytes.length;
  return unpack(JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))), bytes.subarray(end + 1));
}

export const eventKey = (state) => toQuery({ fail: state.fail, scale: state.scale, event: state.event });

/** The line whose single outage a state asks for, or −1. */
export function onlyLine(state, grid) {
  const [[id, factor] = [], ...others] = eventOf(state);
  return others.length || state.event || factor !== Infinity ? -1 : grid.geometry.line_ids.indexOf(id);
}

/** The single outage or the intact grid that a state asks for. `read` gives the data of one of the `outages`' parts. */
export async function storedOutage(state, grid, outages, read) {
  const [line, size] = [onlyLine(state, grid), outages.batch_size];
  const part = await read(line < 0 ? outages.intact : outages.batches[Math.floor(line / size)]);
  const stored = line < 0 ? part : part[line % size];
  if (stored.error) throw new Error(stored.error);
  return restoredEvent(stored, await read(outages.usual), grid.flows, grid.ratings.mw);
}

/** The event in the view and the chart that a state asks for. */
export function answerOf({ readout, scenes, charts, heat_map, updates }, asked) {
  const view = valueOf(asked, "view");
  if (!Object.hasOwn(scenes, view)) throw new Error(`There is no view "${view}".`);
  const problems = typeof scenes[view] === "string" ? [scenes[view]] : [];
  const state = problems.length ? { ...asked, view: "" } : asked;
  const scene = { ...scenes[valueOf(state, "view")], readout };
  const { dots, figures } = charts[valueOf(state, "chart")] ?? {};
  const figure = figures?.[valueOf(state, "axis")];
  return { query: toQuery(state), scene, chart: figure ? { dots, figure } : null, heat_map, updates, problems };
}

/** Resolves to the script's element once it has run. */
export function runScript(src) {
  const script = element("script", { src });
  document.head.append(script);
  return new Promise((resolve, reject) => {
    script.addEventListener("load", () => resolve(script));
    script.addEventListener("error", () => reject(new Error(`${src} cannot be loaded. Reload the page.`)));
  });
}

/** How a viewer reaches plain elements. `plotly()` gives the compressed plotly.js, once a chart needs it. */
export function plainComponents(plotly, configs) {
  let plotlyLoaded;
  async function loadPlotly() {
    const code = new Blob([await inflate(await plotly()).blob()], { type: "text/javascript;charset=utf-8" });
    await runScript(URL.createObjectURL(code));
  }
  return {
    // Python has escaped all text in an innerHTML, as it has in the rest of the page.
    setProperties: (id, properties) => Object.assign(byId(id), properties),
    async plot(holder, figure) {
      await (plotlyLoaded ??= loadPlotly());
      await window.Plotly.react(byId(holder), { ...figure, config: configs[holder] });
    },
  };
}
