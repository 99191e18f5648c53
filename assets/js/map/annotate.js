// Arrows, signs and labels, each where there is room for it, the most important first.

import { clamp } from "../dom.js";
import { number } from "../format.js";
import { busLabels, busTexts, eventBuses, lineLabels, lineTexts, scaleBar, tag } from "./labels.js";
import { lineWidth } from "./paint.js";
import { arrowhead, cross, disc, fill, spinner, stroke, textWidth, warning, write } from "./shapes.js";
import { Occupancy } from "./occupancy.js";

const MOST_ARROWS = 900;
// Up to so many buses with names are all named, before the lines get their numbers.
const FEW_BUSES = 15;
// The share of the strongest cycle flow from which a face's sign and number go before the names of buses.
const STRONG = 0.3;
// A face's radius, in the type's size.
const ROOM_FOR_NAME_AND_SIGN = 2.6;

/** `covered` is a box that something lies over. */
export function annotate(painting, covered) {
  const { projection, picture, absent } = painting;
  const space = new Occupancy(projection.camera.width, projection.camera.height);
  const { geometry } = projection;
  const lineOf = geometry.stroke_line;
  const widestFirst = projection.visible
    .filter((index) => projection.lengths[index] > 15 && !absent.has(lineOf[index]))
    .sort((first, second) => picture.line_weight[lineOf[second]] - picture.line_weight[lineOf[first]]);
  const parts = { ...painting, space, widestFirst };
  if (projection.numbered) {
    for (const bus of projection.geometry.bus_labels.keys())
      space.take(projection.bus(bus), 1.8 * projection.busRadius);
  }
  for (const busbar of projection.busbars) space.take(busbar, 2 * projection.busbarRadius);
  if (covered.width) space.take(covered, covered.width, covered.height);
  if (painting.dual) dualGraph(parts);
  eventMarks(parts);
  badges(parts);
  overloads(parts);
  faceNames(parts);
  const linesGoFirst = picture.labels_every_line;
  if (linesGoFirst) for (const paint of [lineArrows, lineLabels]) paint(parts);
  faceSpins(parts, (strength) => strength > STRONG);
  const named = new Set();
  // On a lattice the numbers of the event's buses would only hide the poles.
  const eventLines = [...picture.failed, ...picture.scaled, ...picture.marked];
  const hasNames = projection.geometry.bus_labels.some((label) => !/^\d+$/.test(label));
  const namesAll =
    hasNames && !projection.numbered && projection.room > 70 && projection.geometry.bus_labels.length <= FEW_BUSES;
  const endsOf = (lines) => lines.flatMap((line) => [geometry.from_bus[line], geometry.to_bus[line]]);
  if (namesAll) busTexts(parts, true);
  else if (hasNames) busLabels(parts, eventBuses(picture), named);
  if (!namesAll && hasNames && eventLines.length <= 4) {
    for (const line of eventLines)
      if (projection.longest[line] >= 0) space.takeStroke(projection, projection.longest[line]);
    busLabels(parts, endsOf(eventLines), named);
  }
  faceSpins(parts, (strength) => strength <= STRONG);
  if (!linesGoFirst) lineArrows(parts);
  fieldArrows(parts);
  lineTexts(parts);
  if (!namesAll) busTexts(parts, false);
  if (!linesGoFirst) lineLabels(parts);
  if (!namesAll && projection.room > (projection.geometry.in_km ? 34 : 70)) {
    const { line_weight: weights } = picture;
    busLabels(parts, endsOf([...weights.keys()].sort((first, second) => weights[second] - weights[first])), named);
  }
  if (projection.geometry.in_km) scaleBar(parts);
}

function dualGraph({ context, projection, readout, look, space }) {
  const { dual_routes: routes, face_radii: radii } = projection.geometry;
  const { points, starts } = routes;
  context.beginPath();
  for (let route = 0; route < starts.length - 1; route++) {
    projection.tracePoints(context, points, starts[route], starts[route + 1]);
  }
  stroke(context, look.named.accent, clamp(projection.room / 30, 0.5, 1.6), projection.room > 30 ? [4, 4] : []);
  const distances = readout.dual_distance ?? [];
  const nearestFirst = [...radii.keys()].sort((first, second) => (distances[first] || 0) - (distances[second] || 0));
  for (const face of nearestFirst) {
    const [place, room] = [projection.face(face), radii[face] * projection.camera.scale];
    if (room < 2.5 || !projection.isOnScreen(place)) continue;
    const radius = clamp(0.5 * room, 7, 12) * projection.emphasis;
    const numbered = Number.isFinite(distances[face]) && room > 4 && (space.claim(place, 2 * radius) || room > 18);
    // Many solid discs would bury the grid, so in small faces only the poles are solid.
    const isSolid = !numbered || room > 18 || distances[face] === 0;
    disc(context, place, numbered ? radius : Math.min(3, room / 2));
    fill(context, isSolid ? look.named.accent : `${look.named.paper}d0`);
    const colour = isSolid ? look.named.paper : look.named.accent;
    if (numbered) write(context, String(distances[face]), place, 1.3 * radius, colour, { weight: 700 });
  }
}

function eventMarks({ context, projection, picture, look, space }) {
  const radius = clamp(0.2 * projection.room, 5.5, 10) * projection.emphasis;
  // The sign stands above a numbered bus, where its generator is drawn, so that the number stays readable.
  const lift = projection.numbered ? projection.busRadius + 0.7 * radius : 0;
  const buses = Array.from(picture.failed_buses, (bus) => projection.bus(bus)).map(({ x, y }) => ({ x, y: y - lift }));
  for (const place of [...Array.from(picture.failed, (line) => projection.middle(line)), ...buses]) {
    cross(context, place, radius, look.named.alarm, look.named.paper);
    space.take(place, 2 * radius);
  }
}

function badges({ context, projection, picture, look, space }) {
  for (const mark of picture.marks) {
    const place = projection.point([mark.x, mark.y], 0);
    if (mark.kind === "tag") {
      if (projection.isOnScreen(place)) tag({ context, projection, look, space }, mark, place);
      continue;
    }
    const radius = clamp(0.25 * projection.room, 6, 13) * projection.emphasis;
    const [right, up] = mark.away.map((share) => (share * radius) / 4);
    const spots = Array.from({ length: 9 }, (_, step) => ({ x: place.x + step * right, y: place.y - step * up }));
    const spot = spots.find((candidate) => space.claim(candidate, 1.4 * radius)) ?? place;
    disc(context, spot, radius);
    fill(context, look.inks[mark.ink]);
    stroke(context, look.named.paper, 1.5);
    write(context, mark.text, spot, 1.6 * radius, look.named.paper, { weight: 700 });
    space.take(spot, 2 * radius);
  }
}

function overloads({ context, projection, picture, look, space }) {
  const size = clamp(0.2 * projection.room, 6, 8.5) * projection.emphasis;
  for (const line of picture.overloaded) {
    const index = projection.longest[line];
    // Off the middle if it can be, since that is the arrow's place.
    const shares = projection.lengths[index] > 60 ? [0.3, 0.7, 0.5] : [0.5, 0.2, 0.8];
    const spots = index < 0 ? [projection.middle(line)] : shares.map((share) => projection.along(index, share));
    const place = spots.find((spot) => space.claim(spot, 2 * size));
    if (place) warning(context, place, size, look.named.alarm, look.named.paper);
  }
}

function lineArrows({ context, projection, picture, look, space, widestFirst }) {
  if (!picture.line_arrow) return;
  let drawn = 0;
  for (const index of widestFirst) {
    const line = projection.geometry.stroke_line[index];
    const [direction, length] = [picture.line_arrow[line], projection.lengths[index]];
    const isFaint = picture.line_weight[line] < 30 && projection.room < 40;
    if (!direction || isFaint) continue;
    const size = Math.min(3.2 + 1.15 * lineWidth(projection, picture, line), length / 4.5);
    const spots = (length > 60 ? [0.5, 0.68, 0.32] : [0.5]).map((share) => projection.along(index, share));
    const place = spots.find((spot) => space.claim(spot, 1.4 * size));
    if (!place) continue;
    arrowhead(context, { ...place, dx: direction * place.dx, dy: direction * place.dy }, size);
    if (size > 5) stroke(context, `${look.named.paper}b0`, 1.6);
    fill(context, picture.scaled.includes(line) ? look.named.accent : look.inks[picture.line_ink[line]]);
    if (++drawn >= MOST_ARROWS) return;
  }
}

function fieldArrows({ context, projection, picture, look, space }) {
  const size = 5 * projection.emphasis;
  for (const [order, { points, ink, dashed }] of picture.contours.entries()) {
    if (dashed || ink === null) continue;
    let untilNext = 25 + ((order * 37) % 60);
    for (let point = 1; point < points.length / 2; point++) {
      const [from, to] = [projection.point(points, point - 1), projection.point(points, point)];
      const length = Math.hypot(to.x - from.x, to.y - from.y);
      untilNext -= length;
      if (untilNext > 0 || !space.claim(to, 3 * size)) continue;
      arrowhead(context, { ...to, dx: (to.x - from.x) / length, dy: (to.y - from.y) / length }, size);
      fill(context, look.inks[ink]);
      untilNext = 150;
    }
  }
}

/** Above the face's sign and number, or in a small face in their place. */
function faceNames({ context, projection, picture, look, space, dual }) {
  const size = projection.textSize + 1;
  for (const [face, name] of picture.face_names?.entries() ?? []) {
    const [{ x, y }, room] = [projection.face(face), projection.geometry.face_radii[face] * projection.camera.scale];
    const isShared = dual || (picture.face_spin?.[face] && room > ROOM_FOR_NAME_AND_SIGN * size);
    const place = { x, y: isShared ? y - clamp(0.75 * room, dual ? 1.5 * size : 2.5 * size, 3.4 * size) : y };
    const width = Math.max(textWidth(context, name, size, 700) + 6, size);
    context.beginPath();
    context.roundRect(place.x - width / 2, place.y - 0.6 * size, width, 1.2 * size, 4);
    fill(context, `${look.named.paper}d8`);
    write(context, name, place, size, look.named.accent, { weight: 700 });
    space.take(place, width, 1.2 * size);
  }
}

function faceSpins({ context, projection, picture, readout, look, space, dual }, isDue) {
  if (!picture.face_spin) return;
  const values = readout.cycle_flow;
  const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (const [face, sense] of picture.face_spin.entries()) {
    const room = projection.geometry.face_radii[face] * projection.camera.scale;
    const strength = Math.abs(values[face]) / peak;
    if (!isDue(strength)) continue;
    // Small faces get a sign only where their colour shows too.
    const isFaint = (room < 16 && strength < 0.05) || (room < 30 && strength < 0.004 && values.length > 100);
    if (!sense || isFaint || room < (picture.line_label ? 8 : 5)) continue;
    if (picture.face_names && !dual && room <= ROOM_FOR_NAME_AND_SIGN * (projection.textSize + 1)) continue;
    const place = projection.face(face);
    const radius = Math.min(
      (picture.labels_every_line ? 0.3 : 0.42) * room,
      (0.7 + 1.1 * Math.sqrt(strength)) * projection.textSize,
    );
    const colour = sense > 0 ? look.named.counter_clockwise : look.named.clockwise;
    if (dual) {
      // Round the disc that holds the dual distance.
      if (room > 24)
        spinner(context, place, 19 * projection.emphasis, sense, strength > 0.25 ? look.named.text : colour);
      continue;
    }
    const text = number(Math.abs(values[face]));
    const size = projection.textSize;
    const labelled =
      room > (strength > 0.5 ? 1.4 : 1.9) * size &&
      (strength > 0.004 || values.length < 60) &&
      textWidth(context, text, size, 700) < (strength > 0.5 ? 2 : 1.5) * room;
    // Where the lines have no numbers, the faces' are all there is to read, and the colour alone tells the sense.
    if (!picture.line_label && room < 2.6 * size) {
      write(context, text, place, Math.min(size, Math.max(room, 10)), look.named.text, { weight: 700 });
      space.take(place, 2 * room, size);
      continue;
    }
    const centre = { x: place.x, y: place.y - (labelled ? 0.55 * size : 0) };
    if (!space.claim(centre, 1.6 * radius) && (room < 18 || picture.labels_every_line)) continue;
    spinner(context, centre, radius, sense, strength > 0.25 ? look.named.text : colour);
    if (!labelled) continue;
    const below = { x: place.x, y: centre.y + radius + 0.8 * size };
    const width = textWidth(context, text, size, 700);
    const isCrowded = room < 2.6 * size || picture.labels_every_line;
    if (!space.claim(below, 0.7 * width, 0.5 * size) && isCrowded) continue;
    space.take(below, width, size);
    write(context, text, below, size, look.named.text, { weight: 700 });
  }
}
