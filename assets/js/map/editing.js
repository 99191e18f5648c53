// The map in the editor. A bus that is dragged onto another builds a line, and anywhere else it moves.

import { nearestLine } from "./picking.js";
import { disc, fill, stroke } from "./shapes.js";

const REACH = { pointer: 7, finger: 22 };

/** The nearest bus within reach of a place, apart from those at the place of `except`. */
export function busNear(projection, { x, y }, byFinger, except) {
  const own = except === undefined ? null : projection.bus(except);
  let best = { distance: Math.max(projection.busRadius + 3, byFinger ? REACH.finger : REACH.pointer) };
  for (let bus = 0; bus < projection.geometry.bus_labels.length; bus++) {
    const place = projection.bus(bus);
    const distance = Math.hypot(place.x - x, place.y - y);
    if (distance < best.distance && (place.x !== own?.x || place.y !== own?.y)) best = { bus, distance };
  }
  return best.bus;
}

/** A bus or a line that is very near, or null: the rest of the map is room for new buses. */
export function targetToEdit(projection, picture, place, byFinger) {
  const [bus, nearest] = [busNear(projection, place, byFinger), nearestLine(projection, picture, place)];
  const away = ({ x, y }) => Math.hypot(x - place.x, y - place.y);
  const isNear = nearest.distance <= (byFinger ? REACH.finger : REACH.pointer + 2);
  if (bus === undefined) return isNear ? nearest : null;
  return isNear && away(projection.middle(nearest.line)) < away(projection.bus(bus)) ? nearest : { bus };
}

/** The first place on a spiral from the view's middle that is clear of buses, or else the clearest. */
export function freePlace(projection) {
  const { width, height } = projection.camera;
  const buses = projection.geometry.bus_labels.map((_, bus) => projection.bus(bus));
  const spiral = Array.from({ length: 60 }, (_, turn) => {
    const share = 0.055 * Math.sqrt(turn);
    return { x: width * (0.5 + share * Math.cos(2.4 * turn)), y: height * (0.5 + share * Math.sin(2.4 * turn)) };
  });
  const room = ({ x, y }) => buses.reduce((least, bus) => Math.min(least, Math.hypot(bus.x - x, bus.y - y)), 130);
  return spiral.reduce((best, place) => (room(place) > room(best) ? place : best));
}

/** What letting go would do. `onto` is the bus under the pointer, if there is one. */
export function paintBusDrag(context, { projection, look }, { bus, place, onto }) {
  const { from_bus: from, to_bus: to } = projection.geometry;
  const end = onto === undefined ? place : projection.bus(onto);
  const neighbours = [...from.keys()].flatMap((line) =>
    from[line] === bus ? to[line] : to[line] === bus ? from[line] : [],
  );
  context.beginPath();
  for (const start of onto === undefined ? neighbours : [bus]) {
    context.moveTo(projection.bus(start).x, projection.bus(start).y);
    context.lineTo(end.x, end.y);
  }
  stroke(context, look.named.accent, onto === undefined ? 2 : 4, onto === undefined ? [5, 4] : []);
  disc(context, end, Math.max(projection.busRadius, 4) + (onto === undefined ? 0 : 4));
  fill(context, `${look.named.accent}55`);
  stroke(context, look.named.accent, 2);
}
