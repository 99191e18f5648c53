// Paints a picture's areas and lines. `painting` holds the context, the projection, the scene and the look.

import { clamp } from "../dom.js";
import { ringsOnShow } from "./picking.js";
import { rasterFaces, rasterLines } from "./raster.js";
import { disc, fill, stroke, triangle, write } from "./shapes.js";

const WEIGHT_STEP = 12;
// A wider line has round ends.
const THIN = 2;

export function paintGrid(painting, selection) {
  Object.assign(painting.context, { lineCap: "round", lineJoin: "round" });
  paintCoasts(painting);
  paintLand(painting);
  paintFaces(painting);
  paintFieldAreas(painting);
  paintBands(painting);
  paintLines(painting);
  paintFieldLines(painting);
  if (selection) paintSelection(painting, selection);
  paintEvent(painting);
  paintCouplers(painting);
  paintBuses(painting);
  paintSecondBusbars(painting);
}

function paintCoasts({ context, projection, look }) {
  const { land, borders, error_km: error } = projection.geometry.coasts;
  // They fade on zooming in, where they would seem exact and are not.
  context.globalAlpha = Math.max(0, Math.min(1, 2 - (error * projection.camera.scale) / 40));
  context.beginPath();
  for (const ring of land) projection.tracePoints(context, ring);
  fill(context, look.named.land);
  for (const border of borders) projection.tracePoints(context, border);
  stroke(context, look.named.faint, 1);
  context.globalAlpha = 1;
}

function paintLand({ context, projection, look }) {
  const { outline, frame, bounds } = projection.geometry;
  context.beginPath();
  for (const ring of outline) projection.tracePoints(context, ring);
  fill(context, look.named.land);
  stroke(context, look.named.faint, 1.2);
  if (!frame) return;
  const [left, bottom, right, top] = bounds;
  context.beginPath();
  projection.tracePoints(context, [left, bottom, right, bottom, right, top, left, top, left, bottom]);
  stroke(context, look.named.muted, 2, [2, 5]);
}

function paintFaces({ context, projection, picture, look }) {
  if (!picture.face_ink) return;
  if (projection.isDense) {
    rasterFaces(context, projection, picture.face_ink, look.inks);
    return;
  }
  let current = -1;
  // Many small fills are quicker than a few tangled ones.
  for (let face = 0; face < picture.face_ink.length; face++) {
    if (picture.face_ink[face] !== current) context.fillStyle = look.inks[(current = picture.face_ink[face])];
    context.beginPath();
    projection.traceFace(context, face);
    context.fill();
  }
}

function paintFieldAreas({ context, projection, picture, look }) {
  for (const contour of picture.contours) {
    if (contour.fill === null) continue;
    context.beginPath();
    projection.tracePoints(context, contour.points);
    fill(context, look.inks[contour.fill]);
  }
}

function paintFieldLines({ context, projection, picture, look }) {
  for (const contour of picture.contours) {
    if (contour.ink === null) continue;
    context.beginPath();
    projection.tracePoints(context, contour.points);
    stroke(context, look.inks[contour.ink], 1.4 * projection.emphasis, contour.dashed ? [3, 5] : []);
  }
}

function paintBands({ context, projection, picture, look }) {
  context.globalAlpha = 0.8;
  // Wide enough to show beside the widest line, and beside all circuits of a corridor.
  const width = projection.widest + clamp(0.15 * projection.room, 4, 9) * projection.emphasis;
  for (const circuits of new Set(picture.boundary_circuits ?? [])) {
    context.beginPath();
    for (const [segment, own] of picture.boundary_circuits.entries()) {
      if (own === circuits) projection.tracePoints(context, picture.boundary, 2 * segment, 2 * segment + 2);
    }
    stroke(context, look.named.boundary, width + (circuits - 1) * projection.laneWidth);
  }
  context.beginPath();
  for (const line of picture.path) projection.traceLine(context, line);
  stroke(context, look.named.path, width + 4 * projection.emphasis);
  context.beginPath();
  for (const line of picture.marked) {
    if (projection.longest[line] >= 0 || projection.showsRings || picture.marked.length < 9) {
      projection.traceLine(context, line);
    }
  }
  context.globalAlpha = picture.marked.length < 9 ? 0.55 : 0.3;
  stroke(context, look.named.accent, projection.widest + (picture.marked.length < 9 ? 11 : 3));
  context.globalAlpha = 1;
}

/** A line's width in pixels. Circuits side by side must not merge into one. */
export function lineWidth(projection, picture, line) {
  const width = projection.widthOf(Math.round(picture.line_weight[line] / WEIGHT_STEP) * WEIGHT_STEP);
  return projection.geometry.lane[line] && projection.laneWidth > 5 ? Math.min(width, projection.laneWidth - 1) : width;
}

function paintLines({ context, projection, picture, look, absent }) {
  const lineOf = projection.geometry.stroke_line;
  const batches = new Map();
  for (const index of projection.visible) {
    const line = lineOf[index];
    if (absent.has(line)) continue;
    // Keys sort by width, so that the wide lines come out on top.
    const key = Math.round(8 * lineWidth(projection, picture, line)) * 256 + picture.line_ink[line];
    if (!batches.has(key)) batches.set(key, []);
    batches.get(key).push(index);
  }
  const sorted = [...batches]
    .sort(([first], [second]) => first - second)
    .map(([key, indices]) => ({ width: (key >> 8) / 8, colour: look.inks[key % 256], indices }));
  const rastered = projection.isDense ? sorted.filter(({ width }) => width <= THIN) : [];
  if (rastered.length) rasterLines(context, projection, rastered);
  context.setLineDash([]);
  for (const { width, colour, indices } of sorted.slice(rastered.length)) {
    Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: width > THIN ? "round" : "butt" });
    for (const index of indices) {
      context.beginPath();
      projection.traceStroke(context, index);
      context.stroke();
    }
  }
  context.lineCap = "round";
  for (const line of ringsOnShow(projection, picture)) {
    if (absent.has(line) || !projection.isOnScreen(projection.middle(line))) continue;
    context.beginPath();
    projection.traceLine(context, line);
    fill(context, look.named.paper);
    stroke(context, look.inks[picture.line_ink[line]], Math.min(lineWidth(projection, picture, line), 3));
  }
}

/** Selected faces keep their colour, which has a meaning, and the others fade. */
function paintSelection({ context, projection, look }, { target, indices }) {
  const selected = new Set(indices);
  for (const face of target === "face" ? projection.geometry.face_radii.keys() : []) {
    context.beginPath();
    if (!selected.has(face)) projection.traceFace(context, face);
    fill(context, `${look.named.paper}b0`);
  }
  context.beginPath();
  for (const index of indices) {
    if (target === "face") projection.traceFace(context, index);
    else if (projection.longest[index] >= 0 || projection.showsRings) projection.traceLine(context, index);
  }
  stroke(context, `${look.named.accent}b0`, (target === "face" ? 0.6 : 1) * projection.widest + 1);
}

function paintEvent({ context, projection, picture, look }) {
  const width = Math.max(0.65 * projection.widest, 3.2);
  const trace = (lines) => {
    context.beginPath();
    for (const line of lines) projection.traceLine(context, line);
  };
  trace([...picture.tripped_earlier].filter((line) => projection.longest[line] >= 0 || projection.showsRings));
  stroke(context, look.named.alarm, 1.3, [2, 4]);
  trace(picture.scaled);
  stroke(context, look.named.paper, width + 5);
  stroke(context, look.named.accent, width + 1.5);
  trace(picture.failed);
  stroke(context, look.named.paper, width + 3);
  context.lineCap = "butt";
  stroke(context, look.named.alarm, width, [2.2 * width, 1.2 * width]);
  context.lineCap = "round";
}

/** The leads to each second busbar, and its open coupler, which is dashed as a failed line is. */
function paintCouplers({ context, projection, picture, look, absent }) {
  for (const busbar of projection.busbars) {
    for (const { line, x, y } of busbar.leads) {
      context.beginPath();
      context.moveTo(x, y);
      context.lineTo(busbar.x, busbar.y);
      if (absent.has(line)) stroke(context, look.named.alarm, 1.3, [2, 4]);
      else stroke(context, look.inks[picture.line_ink[line]], lineWidth(projection, picture, line));
    }
  }
  context.beginPath();
  for (const busbar of projection.busbars) {
    context.moveTo(projection.bus(busbar.bus).x, projection.bus(busbar.bus).y);
    context.lineTo(busbar.x, busbar.y);
  }
  context.lineCap = "butt";
  stroke(context, look.named.paper, 7);
  stroke(context, look.named.alarm, 4, [2.5, 2]);
  context.lineCap = "round";
}

function paintSecondBusbars({ context, projection, look }) {
  const radius = projection.busbarRadius;
  for (const busbar of projection.busbars) {
    if (busbar.rim) {
      disc(context, busbar, radius + 5);
      fill(context, look.inks[busbar.rim]);
    }
    disc(context, busbar, radius);
    fill(context, look.named.accent);
    stroke(context, look.named.paper, 1.3);
    const label = `${projection.geometry.bus_labels[busbar.bus]}′`;
    if (projection.numbered) writeInBus(context, label, busbar, radius, look.named.paper);
    else if (!busbar.rim) {
      disc(context, projection.bus(busbar.bus), radius);
      fill(context, look.named.line);
      stroke(context, look.named.paper, 1.3);
    }
  }
}

function writeInBus(context, label, place, radius, colour) {
  write(context, label, place, radius * (label.length > 2 ? 0.92 : 1.1), colour, { weight: 600 });
}

function paintBuses(painting) {
  const { context, projection, picture, look } = painting;
  const { busRadius, numbered, geometry } = projection;
  if (busRadius < 1 && !picture.bus_ink && !picture.bus_power) return;
  for (let bus = 0; bus < geometry.bus_labels.length; bus++) {
    const place = projection.bus(bus);
    if (!projection.isOnScreen(place)) continue;
    const island = picture.bus_ink?.[bus] && look.inks[picture.bus_ink[bus]];
    if (island) {
      // An angle's colour must match the legend's, so it is opaque.
      disc(context, place, busRadius + (picture.bus_angles && !numbered ? 2 : 5));
      fill(context, picture.bus_angles ? island : `${island}77`);
    }
    if (picture.bus_power) paintPower(painting, place, picture.bus_power[bus]);
    if (busRadius < 1 && !island) continue;
    disc(context, place, Math.max(busRadius, island ? 2 : 0));
    fill(
      context,
      numbered ? look.named.paper : island || (picture.contours.length ? look.named.quiet : look.named.line),
    );
    if (!numbered) continue;
    stroke(context, island || look.named.muted, 1.3);
    writeInBus(context, geometry.bus_labels[bus], place, busRadius, look.named.text);
  }
}

/** Generation is a triangle that points up, and load one that points down; area is power. */
function paintPower({ context, projection, look }, { x, y }, power) {
  const size = Math.sqrt(Math.abs(power)) * Math.min(4 + 0.15 * projection.room, 15);
  if (size < 1) return;
  const lift = projection.numbered ? Math.sign(power) * (projection.busRadius + 0.7 * size + 1) : 0;
  triangle(context, { x, y: y - lift }, size, power > 0);
  stroke(context, look.named.paper, 1.5);
  fill(context, `${power > 0 ? look.named.generator : look.named.load}cc`);
}
