// The layer above the picture: what is pointed at, and the dots that show power on the move.

import { lineWidth } from "./paint.js";
import { disc, fill, stroke } from "./shapes.js";

const MOST_DOTS = 700;
const PIXELS_PER_SECOND = 26;

/** The straight runs that dots travel along: the widest lines, or the field lines. */
export function dotTracks({ projection, picture, look, absent }) {
  const tracks = [];
  for (const { points, ink, dashed } of picture.contours) {
    let travelled = 0;
    for (let point = 1; !dashed && ink !== null && point < points.length / 2; point++) {
      const [from, to] = [projection.point(points, point - 1), projection.point(points, point)];
      const length = Math.hypot(to.x - from.x, to.y - from.y);
      const track = { ...from, dx: (to.x - from.x) / length, dy: (to.y - from.y) / length, length };
      if (projection.isOnScreen(from))
        tracks.push({ ...track, travelled, gap: 60, radius: 2.1, colour: look.inks[ink] });
      travelled += length;
    }
  }
  if (!picture.line_arrow) return tracks;
  const lineOf = projection.geometry.stroke_line;
  const flowing = projection.visible.filter((index) => {
    const line = lineOf[index];
    return picture.line_arrow[line] && !absent.has(line) && lineWidth(projection, picture, line) >= 2.4;
  });
  flowing.sort((first, second) => picture.line_weight[lineOf[second]] - picture.line_weight[lineOf[first]]);
  // Dots stop short of the numbered buses.
  const inset = projection.numbered ? projection.busRadius + 2 : 0;
  let dots = 0;
  for (const index of flowing) {
    const [line, whole] = [lineOf[index], projection.lengths[index]];
    const direction = picture.line_arrow[line];
    const { x, y, dx, dy } = projection.along(index, direction > 0 ? inset / whole : 1 - inset / whole);
    const radius = 0.26 * lineWidth(projection, picture, line);
    const track = { x, y, dx: direction * dx, dy: direction * dy, length: Math.min(whole - 2 * inset, 3000) };
    tracks.push({ ...track, travelled: 0, gap: 11 + 5 * radius, radius, colour: look.named.paper });
    dots += track.length / (11 + 5 * radius);
    if (dots > MOST_DOTS) break;
  }
  return tracks;
}

export function paintDots(context, tracks, seconds) {
  for (const { x, y, dx, dy, length, travelled, gap, radius, colour } of tracks) {
    let along = (((PIXELS_PER_SECOND * seconds - travelled) % gap) + gap) % gap;
    if (along < length) context.fillStyle = colour;
    for (; along < length; along += gap) {
      context.beginPath();
      context.arc(x + along * dx, y + along * dy, radius, 0, 2 * Math.PI);
      context.fill();
    }
  }
}

export function paintHighlight(context, { projection, picture, look }, target) {
  Object.assign(context, { lineCap: "round", lineJoin: "round" }).beginPath();
  if (target.line === undefined) {
    if (target.bus === undefined) projection.traceFace(context, target.face);
    else disc(context, projection.bus(target.bus), projection.busRadius + 3);
    stroke(context, look.named.accent, 2.5);
    return;
  }
  projection.traceLine(context, target.line);
  const width = lineWidth(projection, picture, target.line);
  stroke(context, `${look.named.accent}55`, width + 10);
  if (!picture.failed.includes(target.line)) stroke(context, look.named.accent, Math.max(width, 2.5));
}

/** Wipes the layer over the numbered buses, so that they stay readable. */
export function uncoverBuses(context, { projection }) {
  if (!projection.numbered) return;
  context.globalCompositeOperation = "destination-out";
  for (const place of [...projection.geometry.bus_labels.map((_, bus) => projection.bus(bus)), ...projection.busbars]) {
    disc(context, place, projection.busRadius);
    fill(context, "#000");
  }
  context.globalCompositeOperation = "source-over";
}
