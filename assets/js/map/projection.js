// The geometry in screen pixels for one pose of the camera, and how much detail there is room for.

import { clamp } from "../dom.js";

const GOLDEN_ANGLE = 2.39996;
const MANY_STROKES = 2000;

/** The typical distance between lines, in the drawing's unit. */
export function typicalSpacing({ line_ids: lines, in_km: isMap }, bounds) {
  const [wide, high] = [bounds[2] - bounds[0], bounds[3] - bounds[1]];
  const area = Math.max(wide * high, Math.max(wide, high) ** 2 / 4) || 1;
  // Real grids crowd into cities, and leave much of their box empty.
  return Math.sqrt(area / Math.max(lines.length, 1)) * (isMap ? 0.7 : 1);
}

export class Projection {
  constructor(geometry, camera, spacing, emphasis, busbars) {
    const room = spacing * camera.scale;
    Object.assign(this, { geometry, camera, room, emphasis });
    this.thinnest = clamp(0.03 * room, 0.55, 1.4) * emphasis;
    this.widest = clamp(0.95 * Math.sqrt(room), 2.4, 7) * emphasis;
    this.laneWidth = clamp(0.13 * room, 1.4, 9) * emphasis;
    this.textSize = (room > 170 ? 17 : room > 85 ? 13 : 11.5) * emphasis;
    const labels = geometry.bus_labels;
    // Numbers of two digits fit into smaller circles, so a small grid keeps them on a phone.
    const leastRoom = labels.length > 150 ? 70 : labels.every((label) => label.length <= 2) ? 30 : 42;
    this.numbered = room > leastRoom && !geometry.in_km && labels.every((label) => label.length <= 3);
    this.busRadius = this.numbered
      ? Math.min(clamp(3.5 + 0.1 * room, 8.5, 17) * emphasis, Math.max(0.2 * room, 7))
      : clamp(0.075 * room - 0.3, 0, 4);
    this.busbarRadius = Math.max(this.busRadius, 5);
    this.ringRadius = 4.5 * emphasis;
    this.showsRings = room > 24;
    this.#projectStrokes();
    /** The place of each second busbar, with its `bus`, its `rim` and its `leads`. */
    this.busbars = busbars.map((busbar) => this.#openBus(busbar));
    this.isDense = this.visible.length > MANY_STROKES;
  }

  #projectStrokes() {
    const { strokes, stroke_line: lineOf, lane, line_ids: lines } = this.geometry;
    const { toX, toY, width, height } = this.camera;
    this.strokes = new Float32Array(strokes.length);
    this.lengths = new Float32Array(lineOf.length);
    this.longest = new Int32Array(lines.length).fill(-1);
    this.visible = [];
    for (let stroke = 0; stroke < lineOf.length; stroke++) {
      const [at, line] = [4 * stroke, lineOf[stroke]];
      const [x0, y0, x1, y1] = [toX(strokes[at]), toY(strokes[at + 1]), toX(strokes[at + 2]), toY(strokes[at + 3])];
      const length = Math.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2);
      const shift = (lane[line] * this.laneWidth) / length;
      const [right, down] = [(y1 - y0) * shift, (x0 - x1) * shift];
      this.strokes[at] = x0 + right;
      this.strokes[at + 1] = y0 + down;
      this.strokes[at + 2] = x1 + right;
      this.strokes[at + 3] = y1 + down;
      this.lengths[stroke] = length;
      if (this.longest[line] < 0 || length > this.lengths[this.longest[line]]) this.longest[line] = stroke;
      const outside = Math.max(x0, x1) < -20 || Math.min(x0, x1) > width + 20;
      if (!outside && Math.max(y0, y1) > -20 && Math.min(y0, y1) < height + 20) this.visible.push(stroke);
    }
  }

  /** A moved line keeps its course between its faces, but stops short of the bus. A lead joins it to its busbar. */
  #openBus({ bus, lines, away, rim }) {
    const { stroke_line: lineOf, from_bus: from } = this.geometry;
    const [{ x, y }, reach] = [this.bus(bus), Math.max(2.8 * this.busRadius, 16 * this.emphasis)];
    const leads = [];
    for (const line of lines) {
      const leaves = from[line] === bus;
      const stroke = leaves ? lineOf.indexOf(line) : lineOf.lastIndexOf(line);
      if (stroke < 0) continue;
      const share = Math.min((1.7 * reach) / this.lengths[stroke], 0.45);
      const end = this.along(stroke, leaves ? share : 1 - share);
      this.strokes.set([end.x, end.y], 4 * stroke + (leaves ? 0 : 2));
      this.lengths[stroke] *= 1 - share;
      leads.push({ line, x: end.x, y: end.y });
    }
    return { bus, rim, leads, x: x + reach * away[0], y: y - reach * away[1] };
  }

  widthOf(weight) {
    return this.thinnest + ((this.widest - this.thinnest) * weight) / 255;
  }

  /** A point part of the way along a stroke, with the stroke's direction. */
  along(stroke, share) {
    const [x0, y0, x1, y1] = this.strokes.subarray(4 * stroke, 4 * stroke + 4);
    const length = this.lengths[stroke];
    return { x: x0 + share * (x1 - x0), y: y0 + share * (y1 - y0), dx: (x1 - x0) / length, dy: (y1 - y0) / length };
  }

  /** Where a line's mark goes: its middle, or for a line of no length its ring beside the substation. */
  middle(line) {
    if (this.longest[line] >= 0) return this.along(this.longest[line], 0.5);
    const bus = this.bus(this.geometry.from_bus[line]);
    const turn = this.geometry.turn[line];
    const [dx, dy] = [Math.cos(GOLDEN_ANGLE * turn - 0.9), Math.sin(GOLDEN_ANGLE * turn - 0.9)];
    const reach = this.busRadius + this.ringRadius * (2.1 + 1.1 * Math.sqrt(turn));
    return { x: bus.x + dx * reach, y: bus.y + dy * reach, dx, dy };
  }

  bus(index) {
    return this.point(this.geometry.buses, index);
  }

  face(index) {
    return this.point(this.geometry.face_centres, index);
  }

  point(points, index) {
    return { x: this.camera.toX(points[2 * index]), y: this.camera.toY(points[2 * index + 1]) };
  }

  isOnScreen({ x, y }) {
    return x > 0 && y > 0 && x < this.camera.width && y < this.camera.height;
  }

  traceStroke(context, stroke) {
    context.moveTo(this.strokes[4 * stroke], this.strokes[4 * stroke + 1]);
    context.lineTo(this.strokes[4 * stroke + 2], this.strokes[4 * stroke + 3]);
  }

  /** Adds a whole line to the path: its strokes, or its ring. */
  traceLine(context, line) {
    const lineOf = this.geometry.stroke_line;
    let stroke = this.longest[line];
    if (stroke < 0) {
      const [bus, ring] = [this.bus(this.geometry.from_bus[line]), this.middle(line)];
      const facing = Math.atan2(-ring.dy, -ring.dx);
      context.moveTo(bus.x, bus.y);
      context.arc(ring.x, ring.y, this.ringRadius, facing, facing + 2 * Math.PI);
      return;
    }
    while (lineOf[stroke - 1] === line) stroke--;
    for (; lineOf[stroke] === line; stroke++) this.traceStroke(context, stroke);
  }

  tracePoints(context, points, first = 0, end = points.length / 2) {
    const { toX, toY } = this.camera;
    context.moveTo(toX(points[2 * first]), toY(points[2 * first + 1]));
    for (let at = 2 * first + 2; at < 2 * end; at += 2) context.lineTo(toX(points[at]), toY(points[at + 1]));
  }

  traceFace(context, face) {
    const { ring_points: points, ring_starts: rings, face_starts: faces } = this.geometry;
    for (let ring = faces[face]; ring < faces[face + 1]; ring++) {
      this.tracePoints(context, points, rings[ring], rings[ring + 1]);
    }
  }
}
