// Where a scene's pictures go. A sum has one pane for each term, and all of them look through the same camera.

import { write } from "./shapes.js";

const [GAP, TITLE_HEIGHT, SIGN_SIZE, TITLE_SIZE, CREDIT_HEIGHT] = [24, 26, 30, 16, 12];

/** `corners` has the top left of each pane. They stand in a row, unless a column shows the drawing much larger. */
export function arrangePanes(count, width, height, [left, bottom, right, top], emphasis) {
  if (count === 1) return { width, height, corners: [{ x: 0, y: 0 }] };
  const [gap, title, places] = [GAP * emphasis, TITLE_HEIGHT * emphasis, [...Array(count).keys()]];
  const row = { width: (width + gap) / count - gap, height: height - title };
  const pitch = (height - CREDIT_HEIGHT) / count;
  const column = { width, height: pitch - title };
  const scale = (pane) => Math.min(pane.width / (right - left), pane.height / (top - bottom));
  if (scale(column) > 1.3 * scale(row)) {
    return { ...column, isStacked: true, corners: places.map((at) => ({ x: 0, y: at * pitch + title })) };
  }
  // The titles stay near the drawing, and there is still room to zoom into it.
  row.height = Math.min(row.height, row.width * Math.max((top - bottom) / (right - left) + 0.15 || 0, 0.95));
  const y = (height + title - row.height) / 2;
  return { ...row, corners: places.map((at) => ({ x: at * (row.width + gap), y })) };
}

/** A place on the map, as a place in the nearest pane. */
export function withinPane({ width, height, corners }, { x, y }) {
  const places = corners.map((corner) => ({ x: x - corner.x, y: y - corner.y }));
  const away = (place) => Math.hypot(place.x - width / 2, place.y - height / 2);
  return places.reduce((best, place) => (away(place) < away(best) ? place : best));
}

/** Calls `paint(index)` for each pane, with the context moved and clipped to it. */
export function inEachPane(context, { width, height, corners }, paint) {
  if (corners.length === 1) return paint(0);
  return corners.forEach(({ x, y }, index) => {
    context.save();
    context.translate(x, y);
    context.beginPath();
    context.rect(0, 0, width, height);
    context.clip();
    paint(index);
    context.restore();
  });
}

export function paintTitles(context, { width, height, corners, isStacked }, pictures, look) {
  const [colour, { emphasis }] = [look.named.text, look];
  for (const [index, { x, y }] of corners.length > 1 ? corners.entries() : []) {
    const sign = index === 0 ? "" : index === corners.length - 1 ? "=" : "+";
    const title = isStacked ? `${sign} ${pictures[index].title}`.trim() : pictures[index].title;
    const above = { x: x + width / 2, y: y - (TITLE_HEIGHT * emphasis) / 2 };
    write(context, title, above, Math.min(TITLE_SIZE * emphasis, (1.6 * width) / title.length), colour, {
      weight: 700,
    });
    if (sign && !isStacked)
      write(context, sign, { x: x - (GAP * emphasis) / 2, y: y + height / 2 }, SIGN_SIZE * emphasis, colour);
  }
}
