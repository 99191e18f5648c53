// What lies under the pointer.

import { clamp } from "../dom.js";

export const OUTSIDE = -1;
// A bus can take the pointer only at this share of a line's ends, so that even a short line keeps its middle.
const SHARE_OF_A_BUS = 0.2;

/**
 * `{ bus }` at a place on the screen, else `{ line, stroke }` near it, else `{ face }` under it, else null.
 * If only a "line" or only a "bus" is `wanted`, the other kind does not get in its way.
 */
export function targetAt(projection, picture, place, byFinger, wanted) {
  const face = faceAt(projection.geometry, projection.camera.under(place.x, place.y));
  const underneath = face === OUTSIDE ? null : { face };
  const nearBus = nearestBus(projection, place);
  if (wanted === "bus") return nearBus.distance <= projection.busRadius + 30 ? { bus: nearBus.bus } : underneath;
  // Within a face the reach is shorter, so that its middle is left for the face itself.
  const inner = face === OUTSIDE ? Infinity : 0.55 * projection.geometry.face_radii[face] * projection.camera.scale;
  const nearest = nearestLine(projection, picture, place);
  const isLineNear = nearest.distance <= (byFinger ? 30 : clamp(inner, 6, 20));
  const reach = isLineNear ? reachBesideLine(projection, nearest, byFinger) : projection.busRadius + 4;
  if (nearBus.distance < reach && (wanted !== "line" || projection.numbered)) return { bus: nearBus.bus };
  return isLineNear ? nearest : underneath;
}

/** How near a bus must be to take the pointer from a line. One too small to be drawn must be hit exactly. */
function reachBesideLine(projection, { share = 0.5 }, byFinger) {
  const { busRadius, numbered } = projection;
  if (numbered) return busRadius + 2;
  if (Math.min(share, 1 - share) > SHARE_OF_A_BUS) return 0;
  if (busRadius < 1) return byFinger ? 0 : 1;
  return busRadius + (byFinger ? 10 : 2);
}

/** A second busbar counts as its bus. */
function nearestBus(projection, { x, y }) {
  let nearest = { distance: Infinity };
  function consider(bus, place) {
    const distance = Math.hypot(place.x - x, place.y - y);
    if (distance < nearest.distance) nearest = { bus, distance };
  }
  for (let bus = 0; bus < projection.geometry.bus_labels.length; bus++) consider(bus, projection.bus(bus));
  for (const busbar of projection.busbars) consider(busbar.bus, busbar);
  return nearest;
}

export function nearestLine(projection, picture, { x, y }) {
  const { strokes, lengths, geometry } = projection;
  let nearest = { distance: Infinity };
  for (const stroke of projection.visible) {
    const [x0, y0] = [strokes[4 * stroke], strokes[4 * stroke + 1]];
    const [dx, dy] = [strokes[4 * stroke + 2] - x0, strokes[4 * stroke + 3] - y0];
    const share = clamp(((x - x0) * dx + (y - y0) * dy) / lengths[stroke] ** 2, 0, 1);
    const distance = Math.sqrt((x0 + share * dx - x) ** 2 + (y0 + share * dy - y) ** 2);
    if (distance < nearest.distance) nearest = { line: geometry.stroke_line[stroke], stroke, share, distance };
  }
  for (const line of ringsOnShow(projection, picture)) {
    const ring = projection.middle(line);
    // Negative within the ring, so that it wins over a line that passes behind it.
    const distance = Math.hypot(ring.x - x, ring.y - y) - projection.ringRadius;
    if (distance < nearest.distance) nearest = { line, distance };
  }
  return nearest;
}

/** The lines of no length that are drawn: all when zoomed in, else those that matter to the event. */
export function ringsOnShow(projection, picture) {
  const { turn } = projection.geometry;
  const lines = projection.showsRings ? turn.keys() : [...picture.failed, ...picture.scaled, ...picture.overloaded];
  return [...lines].filter((line) => turn[line] >= 0);
}

function faceAt(geometry, [x, y]) {
  const { ring_points: points, ring_starts: rings, face_starts: faces } = geometry;
  for (let face = 0; face < faces.length - 1; face++) {
    let inside = false;
    for (let ring = faces[face]; ring < faces[face + 1]; ring++) {
      for (let at = 2 * rings[ring]; at < 2 * rings[ring + 1] - 2; at += 2) {
        if (points[at + 1] > y === points[at + 3] > y) continue;
        const share = (y - points[at + 1]) / (points[at + 3] - points[at + 1]);
        if (x < points[at] + share * (points[at + 2] - points[at])) inside = !inside;
      }
    }
    if (inside) return face;
  }
  return OUTSIDE;
}

/** The faces on the left and the right of a stroke, part of the way along it. */
export function facesBeside(geometry, stroke, share) {
  const [x0, y0, x1, y1] = geometry.strokes.subarray(4 * stroke, 4 * stroke + 4);
  const along = clamp(share, 0.02, 0.98);
  const step = (1e-5 * (geometry.bounds[2] - geometry.bounds[0])) / Math.hypot(x1 - x0, y1 - y0);
  const [x, y] = [x0 + along * (x1 - x0), y0 + along * (y1 - y0)];
  return [step, -step].map((left) => faceAt(geometry, [x - left * (y1 - y0), y + left * (x1 - x0)]));
}

/** For the arrow keys: the index of the nearest of the places that lies roughly in a direction from a place. */
export function nearestTowards(places, from, [right, down]) {
  let best = { cost: Infinity };
  for (const [index, to] of places.entries()) {
    const ahead = (to.x - from.x) * right + (to.y - from.y) * down;
    const aside = Math.abs((to.x - from.x) * down - (to.y - from.y) * right);
    if (ahead > 0.2 && ahead + 2 * aside < best.cost) best = { index, cost: ahead + 2 * aside };
  }
  return best.index;
}
