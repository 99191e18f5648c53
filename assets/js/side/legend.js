// The legend under the map.

import { byId, element, freshContext } from "../dom.js";
import { arrowhead, cross, disc, fill, stroke, triangle, warning, write } from "../map/shapes.js";

const [WIDTH, HEIGHT] = [26, 16];
const CENTRE = { x: WIDTH / 2, y: HEIGHT / 2, dx: 1, dy: 0 };

function bar(context, colour, width, dashes) {
  context.beginPath();
  context.moveTo(0, CENTRE.y);
  context.lineTo(WIDTH, CENTRE.y);
  stroke(context, colour, width, dashes);
}

const SWATCHES = {
  line: (context, colour) => bar(context, colour, 3),
  scaled: (context, colour) => bar(context, colour, 5),
  band: (context, colour) => bar(context, `${colour}99`, 9),
  dashed: (context, colour) => bar(context, colour, 1.5, [3, 3]),
  overload: (context, colour, paper) => warning(context, { ...CENTRE, y: 9.5 }, 7, colour, paper),
  cross: (context, colour, paper) => cross(context, CENTRE, 7, colour, paper),
  arrow(context, colour) {
    bar(context, colour, 2);
    arrowhead(context, CENTRE, 6);
    fill(context, colour);
  },
  failed(context, colour, paper) {
    bar(context, colour, 3);
    cross(context, CENTRE, 7, colour, paper);
  },
  generator(context, colour) {
    triangle(context, { ...CENTRE, y: 9 }, 6, true);
    fill(context, colour);
  },
  load(context, colour) {
    triangle(context, { ...CENTRE, y: 7 }, 6, false);
    fill(context, colour);
  },
  bus(context, colour) {
    disc(context, CENTRE, 7.3);
    stroke(context, colour, 1.2);
    write(context, "n", CENTRE, 11, colour, { weight: 600 });
  },
  area(context, colour) {
    disc(context, CENTRE, 6);
    fill(context, colour);
  },
};

function key({ shape, colour, text }, look) {
  if (shape === "note") return element("li", { style: `color: ${colour}` }, text);
  const swatch = element("canvas", { style: `width: ${WIDTH}px; height: ${HEIGHT}px` });
  SWATCHES[shape](freshContext(swatch, WIDTH, HEIGHT), colour, look.named.paper);
  return element("li", {}, swatch, text);
}

function colourBar({ title, inks, ticks, low, high }, look) {
  const labels = ticks.map(([place, text]) => element("span", { style: `left: ${100 * place}%` }, text));
  const gradient = `background: linear-gradient(to right, ${inks.map((ink) => look.inks[ink]).join(",")})`;
  const end = (text) => element("b", { class: text.length === 1 ? "sign" : "" }, text);
  const strip = element("div", { class: "strip", style: gradient }, ...labels);
  return element("div", { class: "ramp" }, element("div", { class: "title" }, title), end(low), strip, end(high));
}

export function showLegend({ ramp, keys }, look, dual, hasBusNumbers) {
  const entries = keys.map((entry) => ({ ...entry, colour: look.inks[entry.ink] }));
  if (dual) entries.push({ shape: "area", colour: look.named.accent, text: "face, with its dual distance" });
  if (hasBusNumbers) entries.push({ shape: "bus", colour: look.named.muted, text: "bus n" });
  const list = element("ul", {}, ...entries.map((entry) => key(entry, look)));
  byId("legend").replaceChildren(...(ramp ? [colourBar(ramp, look)] : []), list);
}
