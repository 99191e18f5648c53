// The words and numbers on the map. Each is written only where it can claim the space.

import { clamp } from "../dom.js";
import { number, percent } from "../format.js";
import { lineWidth } from "./paint.js";
import { nearestLine } from "./picking.js";
import { fill, stroke, textWidth, write } from "./shapes.js";

const MOST_LINE_LABELS = 45;
const MOST_BUS_LABELS = 60;

/** An island's tag. Where its words have no room it keeps its letter, which the table explains. */
export function tag(painting, mark, anchor) {
  return box(painting, mark, anchor, `${mark.letter} · ${mark.text}`) || box(painting, mark, anchor, mark.letter);
}

function box({ context, projection, look, space }, mark, anchor, text) {
  const size = 12 * projection.emphasis;
  const [width, height] = [textWidth(context, text, size, 600) + 16, 1.9 * size];
  const { toX, width: room } = projection.camera;
  const [left, , right] = projection.geometry.bounds;
  // Beside the drawing if there is paper to spare, so that the tag hides nothing.
  const margins = [toX(left) - width / 2 - 10, toX(right) + width / 2 + 10].filter(
    (x) => x > width / 2 + 6 && x < room - width / 2 - 50,
  );
  margins.sort((first, second) => Math.abs(first - anchor.x) - Math.abs(second - anchor.x));
  const columns = [...margins, clamp(anchor.x, width / 2 + 4, room - width / 2 - 50)];
  const rows = [-1.3, 1.3, -2, 2, -2.8, 2.8, -3.6, 3.6];
  const spots = columns.flatMap((x) => rows.map((row) => ({ x, y: anchor.y + row * height })));
  const place = spots.find((spot) => space.claim(spot, width, height + 4));
  if (!place) return false;
  const end = { x: clamp(anchor.x, place.x - width / 2, place.x + width / 2), y: place.y };
  const skipped = projection.busRadius / Math.hypot(end.x - anchor.x, end.y - anchor.y);
  context.beginPath();
  context.moveTo(anchor.x + skipped * (end.x - anchor.x), anchor.y + skipped * (end.y - anchor.y));
  context.lineTo(end.x, end.y);
  stroke(context, look.inks[mark.ink], 1, [1, 3]);
  context.beginPath();
  context.roundRect(place.x - width / 2, place.y - height / 2, width, height, 6);
  fill(context, look.named.paper);
  stroke(context, look.inks[mark.ink], 1.5);
  write(context, text, place, size, look.named.text, { weight: 600 });
  return true;
}

const labelText = (value, { unit, signed }) => (unit === "%" ? percent(value / 100) : number(value, signed));

export function lineLabels({ context, projection, picture, look, space, widestFirst }) {
  if (!picture.line_label || projection.room < (picture.face_ink ? 60 : 34) * projection.emphasis) return;
  const size = projection.textSize - 1;
  const valueAt = (index) => picture.line_label[projection.geometry.stroke_line[index]];
  const largestFirst = widestFirst
    .filter((index) => projection.lengths[index] > 36 && Number.isFinite(valueAt(index)))
    .sort((first, second) => Math.abs(valueAt(second)) - Math.abs(valueAt(first)));
  // With numbers in the faces too, only the larger changes are written out.
  const least = (picture.face_ink ? 0.1 : 0.01) * Math.abs(valueAt(largestFirst[0]));
  for (const index of projection.visible) space.takeStroke(projection, index);
  const { bundle } = projection.geometry;
  let [written, tried] = [0, 0];
  for (const index of largestFirst) {
    const [line, value] = [projection.geometry.stroke_line[index], valueAt(index)];
    if (
      Math.abs(value) < least ||
      ++tried > 2 * MOST_LINE_LABELS ||
      written >= Math.min(MOST_LINE_LABELS, projection.room / 2.5)
    )
      return;
    if (projection.longest[line] !== index) continue;
    const text = labelText(value, picture);
    const width = textWidth(context, text, size);
    const { dx, dy } = projection.along(index, 0.5);
    const gap = 6 + 1.1 * lineWidth(projection, picture, line) + (Math.abs(dy) * width + Math.abs(dx) * size) / 2;
    const stations = [0.5, 0.35, 0.65].map((share) => projection.along(index, share));
    const sides = stations.flatMap(({ x, y }) => [gap, -gap].map((left) => ({ x: x + left * dy, y: y - left * dx })));
    // A number that stands nearer another line would be read as that line's.
    const isOwn = (side) => bundle[nearestLine(projection, picture, side).line] === bundle[line];
    const place = sides.find((side) => isOwn(side) && space.claim(side, width, size));
    if (!place) continue;
    write(context, text, place, size, look.named.text, { halo: `${look.named.paper}b0` });
    written++;
  }
}

/** Names the ends of lines, in their order. `labelled` holds the places that have a name already. */
export function busLabels({ context, projection, look, space }, lines, labelled) {
  const { geometry, numbered, busRadius } = projection;
  if (numbered) return;
  const buses = lines.flatMap((line) => [geometry.from_bus[line], geometry.to_bus[line]]);
  const size = 11 * projection.emphasis;
  for (const bus of new Set(buses.filter((end) => projection.isOnScreen(projection.bus(end))))) {
    const { x, y } = projection.bus(bus);
    const text =
      geometry.bus_labels[bus].length > 24 ? `${geometry.bus_labels[bus].slice(0, 23)}…` : geometry.bus_labels[bus];
    if (labelled.has(`${x} ${y}`) || labelled.size >= MOST_BUS_LABELS) continue;
    const width = textWidth(context, text, size);
    const [across, up] = [busRadius + 5 + width / 2, busRadius + 4 + size / 2];
    const spots = [
      [across, 0],
      [-across, 0],
      [0, -up],
      [0, up],
    ].map(([right, down]) => ({ x: x + right, y: y + down }));
    const place = spots.find((spot) => space.claim(spot, width + 8, size + 4));
    if (!place) continue;
    write(context, text, place, size, look.named.text, { halo: `${look.named.paper}d0` });
    labelled.add(`${x} ${y}`);
  }
}

export function scaleBar({ context, projection, look }) {
  const { scale, height } = projection.camera;
  const decade = 10 ** Math.floor(Math.log10(130 / scale));
  const kilometres = decade * [5, 2, 1].find((step) => step * decade * scale <= 130);
  const [left, right, y] = [16, 16 + kilometres * scale, height - 14];
  context.beginPath();
  for (const [x, lift] of [
    [left, 5],
    [left, 0],
    [right, 0],
    [right, 5],
  ])
    context.lineTo(x, y - lift);
  stroke(context, look.named.text, 1.4);
  const text = `${Number(kilometres.toPrecision(1))} km`;
  write(context, text, { x: (left + right) / 2, y: y - 10 }, 12 * projection.emphasis, look.named.text, {
    halo: look.named.paper,
  });
}
