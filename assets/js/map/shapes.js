// The marks that the map and its legend share.

import { font } from "../dom.js";

export function stroke(context, colour, width, dashes = []) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dashes);
  context.stroke();
}

export function fill(context, colour) {
  context.fillStyle = colour;
  context.fill();
}

export function disc(context, { x, y }, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

/** Centred on a place, and pointing along its `dx`, `dy`. */
export function arrowhead(context, { x, y, dx, dy }, size) {
  const corner = (ahead, aside) => [x + size * (ahead * dx - aside * dy), y + size * (ahead * dy + aside * dx)];
  context.beginPath();
  context.moveTo(...corner(1, 0));
  context.lineTo(...corner(-0.8, 0.8));
  context.lineTo(...corner(-0.4, 0));
  context.lineTo(...corner(-0.8, -0.8));
  context.closePath();
}

export function triangle(context, { x, y }, size, upward) {
  const up = upward ? size : -size;
  context.beginPath();
  context.moveTo(x, y - 1.2 * up);
  context.lineTo(x + 1.1 * size, y + 0.7 * up);
  context.lineTo(x - 1.1 * size, y + 0.7 * up);
  context.closePath();
}

/** ↺ for sense +1 and ↻ for −1, drawn so that it looks the same in every font. */
export function spinner(context, { x, y }, radius, sense, colour) {
  const [start, end] = [-Math.PI / 2 - sense * 0.75, -Math.PI / 2 + sense * 0.7];
  context.beginPath();
  context.arc(x, y, radius, start, end, sense > 0);
  stroke(context, colour, 0.7 + radius / 8);
  const heading = end - sense * 0.25;
  const tip = { x: x + radius * Math.cos(end), y: y + radius * Math.sin(end) };
  arrowhead(context, { ...tip, dx: sense * Math.sin(heading), dy: -sense * Math.cos(heading) }, 1.4 + radius / 3.6);
  fill(context, colour);
}

export function cross(context, place, radius, colour, paper) {
  disc(context, place, radius);
  fill(context, colour);
  stroke(context, paper, 1.5);
  const arm = 0.38 * radius;
  context.beginPath();
  for (const lean of [arm, -arm]) {
    context.moveTo(place.x - arm, place.y - lean);
    context.lineTo(place.x + arm, place.y + lean);
  }
  stroke(context, paper, radius / 4.5);
}

export function warning(context, place, size, colour, paper) {
  triangle(context, place, size, true);
  stroke(context, paper, 3);
  fill(context, colour);
  write(context, "!", place, 1.35 * size, paper, { weight: 800 });
}

/** Text centred on a place, with a rim if `halo` gives its colour. */
export function write(context, text, { x, y }, size, colour, { halo, weight, align = "center" } = {}) {
  Object.assign(context, { font: font(size, weight), textAlign: align, textBaseline: "middle", fillStyle: colour });
  if (halo) {
    Object.assign(context, { strokeStyle: halo, lineWidth: 3, lineJoin: "round" }).setLineDash([]);
    context.strokeText(text, x, y + 0.5);
  }
  context.fillText(text, x, y + 0.5);
}

export function textWidth(context, text, size, weight) {
  context.font = font(size, weight);
  return context.measureText(text).width;
}
