// The words and numbers on the map. Each is written only where it can claim the space.

import { clamp } from "../dom.js";
import { number, percent } from "../format.js";
import { Occupancy } from "./occupancy.js";
import { lineWidth } from "./paint.js";
import { nearestLine } from "./picking.js";
import { disc, fill, stroke, textWidth, write } from "./shapes.js";

const MOST_LINE_LABELS = 45;
const MOST_BUS_LABELS = 60;
const ROOM_FOR_LINE_LABELS = 34;
const LONGEST_NAME = 24;

/** An island's tag. Where its words have no room it keeps its letter, which the table explains. */
export function tag(painting, mark, anchor) {
  const whole = [mark.letter, mark.text].join(mark.is_near ? " " : " · ");
  const fits = (text, mayCoverBuses) => box(painting, mark, anchor, text, mayCoverBuses);
  // A lesson's question or answer must show even where the buses are too dense to leave a gap.
  return fits(whole) || fits(mark.letter) || (mark.is_near && fits(whole, true));
}

function box({ context, projection, look, space }, mark, anchor, text, mayCoverBuses) {
  const size = 12 * projection.emphasis;
  const [width, height] = [textWidth(context, text, size, 600) + 16, 1.9 * size];
  const { toX, width: room } = projection.camera;
  const [left, , right] = projection.geometry.bounds;
  // Beside the drawing if there is paper to spare, so that the tag hides nothing.
  const margins = [toX(left) - width / 2 - 10, toX(right) + width / 2 + 10].filter(
    (x) => x > width / 2 + 6 && x < room - width / 2 - 6,
  );
  margins.sort((first, second) => Math.abs(first - anchor.x) - Math.abs(second - anchor.x));
  const inView = (x) => clamp(x, width / 2 + 4, room - width / 2 - 4);
  const aside = [1, -1].map((side) => inView(anchor.x + side * (width / 2 + height)));
  const columns = mark.is_near ? [...aside, inView(anchor.x)] : [...margins, inView(anchor.x)];
  const rows = [-1.3, 1.3, -2, 2, -2.8, 2.8, -3.6, 3.6];
  const spots = columns.flatMap((x) => rows.map((row) => ({ x, y: anchor.y + row * height })));
  const buses = projection.geometry.bus_labels.map((_, bus) => projection.bus(bus));
  const [across, up] = [width / 2 + projection.busRadius, height / 2 + projection.busRadius];
  const coversBus = (spot) => buses.some(({ x, y }) => Math.abs(x - spot.x) < across && Math.abs(y - spot.y) < up);
  const place = spots.find((spot) => (mayCoverBuses || !coversBus(spot)) && space.claim(spot, width, height + 4));
  if (!place) return false;
  const end = { x: clamp(anchor.x, place.x - width / 2, place.x + width / 2), y: place.y };
  // A dot would hide the number of a bus, or the sign of a failure.
  const hasDot = mark.is_near && space.isFree(anchor, 4, 4);
  const gap = hasDot ? 0 : Math.max(projection.busRadius, mark.is_near ? 6 : 0);
  const skipped = gap / Math.hypot(end.x - anchor.x, end.y - anchor.y);
  context.beginPath();
  context.moveTo(anchor.x + skipped * (end.x - anchor.x), anchor.y + skipped * (end.y - anchor.y));
  context.lineTo(end.x, end.y);
  stroke(context, look.inks[mark.ink], ...(mark.is_near ? [2] : [1, [1, 3]]));
  if (hasDot) {
    space.take(anchor, 10);
    disc(context, anchor, 4);
    fill(context, look.inks[mark.ink]);
  }
  context.beginPath();
  context.roundRect(place.x - width / 2, place.y - height / 2, width, height, 6);
  fill(context, look.named.paper);
  stroke(context, look.inks[mark.ink], 1.5);
  write(context, text, place, size, look.named.text, { weight: 600 });
  return true;
}

function labelRows({ line_label: values, line_loading: loadings, label_prefix: prefix, unit, signed }, line) {
  const rows = (prefix + (unit === "%" ? percent(values[line] / 100) : number(values[line], signed))).split("\n");
  return Number.isFinite(loadings?.[line]) ? [...rows, percent(loadings[line])] : rows;
}

const shortened = (text) => (text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME - 1)}…` : text);
const boxOf = (context, rows, size) => [
  Math.max(...rows.map((row) => textWidth(context, row, size))),
  rows.length * size,
];

/** `colours` is one for all rows, or one for each. */
function writeRows(context, rows, { x, y }, size, colours, halo) {
  rows.forEach((row, at) => {
    const colour = Array.isArray(colours) ? colours[at] : colours;
    write(context, row, { x, y: y + (at - (rows.length - 1) / 2) * size }, size, colour, { halo });
  });
}

/** On the line itself, so that there is no doubt whose they are. */
export function lineTexts({ context, projection, picture, look, space, widestFirst }) {
  if (!picture.line_text) return;
  const size = projection.textSize - 2;
  // A short line has the fewest places to choose from.
  for (const index of widestFirst.toSorted((one, other) => projection.lengths[one] - projection.lengths[other])) {
    const line = projection.geometry.stroke_line[index];
    if (projection.longest[line] !== index || projection.lengths[index] < 3 * size) continue;
    const rows = picture.line_text[line].split("\n").map(shortened);
    const [width, height] = boxOf(context, rows, size);
    const spots = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8].map((share) => projection.along(index, share));
    // At the map's edge there may be room only above or below the line, which the text then still touches.
    const shifted = [-0.5, 0.5].flatMap((side) => spots.map(({ x, y }) => ({ x, y: y + side * height })));
    const place = [...spots, ...shifted].find((spot) => space.claim(spot, width + 2, height));
    if (!place) continue;
    context.beginPath();
    context.roundRect(place.x - width / 2 - 2, place.y - height / 2 - 1, width + 4, height + 2, 4);
    fill(context, look.named.paper);
    writeRows(context, rows, place, size, look.named.text);
  }
}

/** The function that claims a box beside a place, off the lines if it can be. */
function placerBesideBuses(projection, space) {
  const lines = new Occupancy(projection.camera.width, projection.camera.height);
  for (const index of projection.visible) lines.takeStroke(projection, index);
  return ({ x, y }, width, height) => {
    const spots = [6, 2, 0, 4, 7, 5, 1, 3].map((eighth) => {
      const [right, down] = [Math.cos((eighth * Math.PI) / 4), Math.sin((eighth * Math.PI) / 4)];
      const reach = projection.busRadius + 6;
      return {
        x: x + right * reach + (Math.round(right) * width) / 2,
        y: y + down * reach + (Math.round(down) * height) / 2,
      };
    });
    const offLinesFirst = [...spots.filter((spot) => lines.isFree(spot, width, height)), ...spots];
    return offLinesFirst.find((spot) => space.claim(spot, width - 4, height - 2));
  };
}

/** With `withNames`, each bus's name heads its text, as its number would stand in its circle. */
export function busTexts({ context, projection, picture, look, space }, withNames) {
  if (!(picture.bus_text || withNames) || projection.room < ROOM_FOR_LINE_LABELS) return;
  const size = projection.textSize - 2;
  const placeBeside = placerBesideBuses(projection, space);
  for (const [bus, label] of projection.geometry.bus_labels.entries()) {
    const texts = [...(withNames ? [label] : []), ...(picture.bus_text?.[bus].split("\n") ?? [])];
    const rows = texts.filter(Boolean).map(shortened);
    if (!rows.length || !projection.isOnScreen(projection.bus(bus))) continue;
    const place = placeBeside(projection.bus(bus), ...boxOf(context, rows, size));
    if (!place) continue;
    const colours = rows.map((_, row) => (withNames && row === 0 ? look.named.text : look.named.accent));
    writeRows(context, rows, place, size, colours, look.named.paper);
  }
}

export function lineLabels({ context, projection, picture, look, space, widestFirst }) {
  const isThorough = picture.labels_every_line;
  const leastRoom = isThorough ? 0 : picture.face_ink ? 60 : ROOM_FOR_LINE_LABELS;
  if (!picture.line_label || projection.room < leastRoom * projection.emphasis) return;
  const size = projection.textSize - 1;
  const valueAt = (index) => picture.line_label[projection.geometry.stroke_line[index]];
  const largestFirst = widestFirst
    .filter((index) => projection.lengths[index] > (isThorough ? 28 : 36) && Number.isFinite(valueAt(index)))
    .sort((first, second) => Math.abs(valueAt(second)) - Math.abs(valueAt(first)));
  // With numbers in the faces too, only the larger changes are written out.
  const least = (isThorough ? 0 : picture.face_ink ? 0.1 : 0.01) * Math.abs(valueAt(largestFirst[0]));
  const overloaded = new Set(picture.overloaded);
  const isOverloaded = (index) => overloaded.has(projection.geometry.stroke_line[index]);
  largestFirst.sort((first, second) => isOverloaded(second) - isOverloaded(first));
  for (const index of projection.visible) space.takeStroke(projection, index);
  const { bundle } = projection.geometry;
  let [written, tried] = [0, 0];
  for (const index of largestFirst) {
    const [line, value] = [projection.geometry.stroke_line[index], valueAt(index)];
    if (
      (Math.abs(value) < least && !overloaded.has(line)) ||
      ++tried > 2 * MOST_LINE_LABELS ||
      (!isThorough && written >= Math.min(MOST_LINE_LABELS, projection.room / 2.5))
    )
      return;
    if (projection.longest[line] !== index) continue;
    const rows = labelRows(picture, line);
    const [width, height] = boxOf(context, rows, size);
    const { dx, dy } = projection.along(index, 0.5);
    const gap = 6 + 1.1 * lineWidth(projection, picture, line) + (Math.abs(dy) * width + Math.abs(dx) * height) / 2;
    const stations = [0.5, 0.35, 0.65, ...(isThorough ? [0.42, 0.58, 0.25, 0.75] : [])].map((share) =>
      projection.along(index, share),
    );
    // In a sum, a line's three numbers stand on the same side of it: the outer one, which leaves the faces clear.
    const { x: middleX, y: middleY } = stations[0];
    const isLeftInner = dy * (middleX - projection.camera.width / 2) < dx * (middleY - projection.camera.height / 2);
    const offsets = isThorough && isLeftInner ? [-gap, gap] : [gap, -gap];
    const sides = stations.flatMap(({ x, y }) => offsets.map((left) => ({ x: x + left * dy, y: y - left * dx })));
    // A number that stands nearer another line would be read as that line's.
    const isOwn = (side) => bundle[nearestLine(projection, picture, side).line] === bundle[line];
    const place = sides.find((side) => isOwn(side) && space.claim(side, width, height));
    if (!place) continue;
    writeRows(context, rows, place, size, look.named.text, `${look.named.paper}b0`);
    written++;
  }
}

export const eventBuses = (picture) => [...picture.failed_buses, ...picture.busbars.map(({ bus }) => bus)];

/** Names buses, in their order. `labelled` holds the places that have a name already. */
export function busLabels({ context, projection, picture, look, space }, buses, labelled) {
  const { geometry, numbered, busRadius } = projection;
  if (numbered) return;
  const [size, ofEvent] = [11 * projection.emphasis, new Set(eventBuses(picture))];
  for (const bus of new Set(buses.filter((end) => projection.isOnScreen(projection.bus(end))))) {
    const { x, y } = projection.bus(bus);
    const text = shortened(geometry.bus_labels[bus]);
    if (labelled.has(`${x} ${y}`) || labelled.size >= MOST_BUS_LABELS) continue;
    const width = textWidth(context, text, size);
    const [across, up] = [busRadius + 5 + width / 2, busRadius + 4 + size / 2];
    // A bus of the event has its sign or its second busbar in the way, so its name may stand further out.
    const spots = (ofEvent.has(bus) ? [0, 8, 16] : [0]).flatMap((more) => [
      { x: x + across + more, y },
      { x: x - across - more, y },
      { x, y: y - up - more },
      { x, y: y + up + more },
    ]);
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
