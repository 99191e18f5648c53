// The decay chart. Pointing at a point lights its face or line on the map, and the other way round.

import { element, freshContext } from "../dom.js";
import { disc, stroke, write } from "../map/shapes.js";
import { valueOf } from "../state.js";
import { distanceLogAxis, linearAxis, logAxis, tickText } from "./axes.js";

const REACH = 14;

export class DecayChart {
  #canvas = element("canvas");
  #ring = element("div", { class: "ring", hidden: "" });
  #shown = null;
  #points = new Map();

  constructor(surface, look, point) {
    Object.assign(this, { surface, look });
    surface.append(this.#canvas, this.#ring);
    surface.setAttribute("role", "img");
    surface.setAttribute("aria-label", "Decay chart");
    new ResizeObserver(() => this.#shown && this.#paint()).observe(surface);
    surface.addEventListener("pointermove", (event) => point(this.#targetAt(event.offsetX, event.offsetY)));
    surface.addEventListener("pointerleave", () => point(null));
  }

  show(chart, state) {
    const kind = valueOf(state, "chart");
    const options = { logarithmic: valueOf(state, "axis") === "log", whole: valueOf(state, "distance") !== "straight" };
    this.#shown = { series: chart?.[kind], key: kind === "faces" ? "face" : "line", ...options };
    this.#paint();
  }

  /** Where `{ face }` or `{ line }` is in the chart's pixels, if it is there. */
  placeOf(target) {
    return this.#points.get(target?.[this.#shown?.key]);
  }

  light(target) {
    const place = this.placeOf(target);
    this.#ring.hidden = !place;
    if (place) this.#ring.style.translate = `${place.x}px ${place.y}px`;
  }

  #targetAt(x, y) {
    let [best, least] = [null, REACH];
    for (const [index, place] of this.#points) {
      const distance = Math.hypot(place.x - x, place.y - y);
      if (distance < least) [best, least] = [{ [this.#shown.key]: index }, distance];
    }
    return best;
  }

  #paint() {
    const { clientWidth: width, clientHeight: height } = this.surface;
    const context = freshContext(this.#canvas, width, height);
    const { series } = this.#shown;
    const size = 11.5 * this.look.emphasis;
    const indices = series ? [...series.x.keys()].filter((index) => series.x[index] >= 0 && series.y[index] > 0) : [];
    this.#points = new Map();
    this.#ring.hidden = true;
    if (!indices.length) {
      write(context, "No cycle flows to plot", { x: width / 2, y: height / 2 }, size + 1, this.look.named.muted);
      this.surface.setAttribute("aria-label", "Decay chart: no cycle flows to plot");
      return;
    }
    const box = { left: 3.9 * size, right: width - 6, top: 1.9 * size, bottom: height - 2.9 * size };
    const axes = this.#axes(indices, box);
    this.#paintAxes(context, axes, box, size);
    this.#paintPoints(context, axes, indices);
    this.#paintCurves(context, axes, box, size);
    this.surface.setAttribute(
      "aria-label",
      `Decay chart: ${series.y_title} against ${series.x_title}, ${indices.length} points`,
    );
  }

  #axes(indices, { left, right, top, bottom }) {
    const { series, logarithmic, whole } = this.#shown;
    let [farthest, lowest, highest] = [0, Infinity, 0];
    for (const index of indices) {
      farthest = Math.max(farthest, series.x[index]);
      lowest = Math.min(lowest, series.y[index]);
      highest = Math.max(highest, series.y[index]);
    }
    for (const curve of series.curves) farthest = Math.max(farthest, curve.x.at(-1));
    const isPowerLaw = logarithmic && series.origin !== null;
    const x = isPowerLaw
      ? distanceLogAxis(farthest, series.origin, [left, right])
      : linearAxis(farthest, [left, right], { whole, pad: 0.05 });
    const y = logarithmic ? logAxis(lowest, highest, [bottom, top]) : linearAxis(highest, [bottom, top]);
    const yNote = logarithmic ? (lowest < y.low ? ", log, clipped" : ", log") : "";
    return { x, y, xTitle: series.x_title + (isPowerLaw ? ", log" : ""), yTitle: series.y_title + yNote };
  }

  #paintAxes(context, { x, y, xTitle, yTitle }, { left, right, top, bottom }, size) {
    const { muted, faint, clockwise, counter_clockwise: counterClockwise } = this.look.named;
    context.beginPath();
    for (const tick of y.ticks) {
      context.moveTo(left, y.place(tick));
      context.lineTo(right, y.place(tick));
      write(context, tickText(tick), { x: left - 5, y: y.place(tick) }, size, muted, { align: "right" });
    }
    stroke(context, faint, 0.7);
    context.beginPath();
    for (const [across, down] of [
      [left, top],
      [left, bottom],
      [right, bottom],
    ])
      context.lineTo(across, down);
    stroke(context, muted, 1);
    for (const tick of x.ticks)
      write(context, tickText(tick), { x: x.place(tick), y: bottom + 0.9 * size }, size, muted);
    write(context, xTitle, { x: (left + right) / 2, y: bottom + 2.2 * size }, size, muted);
    write(context, yTitle, { x: 0, y: 0.7 * size }, size, muted, { align: "left" });
    write(context, "● ↺", { x: right - 3.2 * size, y: 0.7 * size }, size + 1, counterClockwise, { align: "right" });
    write(context, "◆ ↻", { x: right, y: 0.7 * size }, size + 1, clockwise, { align: "right" });
  }

  #paintPoints(context, axes, indices) {
    const { series, whole } = this.#shown;
    const { clockwise, quiet, counter_clockwise: counterClockwise } = this.look.named;
    const radius = (indices.length < 60 ? 4.2 : indices.length < 600 ? 2.8 : 1.8) * this.look.emphasis;
    const drawn = new Set();
    context.globalAlpha = indices.length < 60 ? 0.85 : 0.55;
    for (const index of indices) {
      const sense = series.sense[index];
      // The two domains stand side by side, since on a lattice they would hide each other.
      const place = {
        x: axes.x.place(series.x[index]) + (whole ? 0.6 * sense * radius : 0),
        y: axes.y.place(series.y[index]),
      };
      this.#points.set(index, place);
      const pixel = (Math.round(place.x / 2) * 4096 + Math.round(place.y / 2)) * 3 + sense;
      if (drawn.has(pixel)) continue;
      drawn.add(pixel);
      if (sense < 0) diamond(context, place, 1.25 * radius);
      else disc(context, place, radius);
      context.fillStyle = [clockwise, quiet, counterClockwise][sense + 1];
      context.fill();
    }
    context.globalAlpha = 1;
  }

  #paintCurves(context, axes, { left, right, top, bottom }, size) {
    context.save();
    context.beginPath();
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    for (const curve of this.#shown.series.curves) {
      const places = [...curve.x].map((x, index) => ({ x: axes.x.place(x), y: axes.y.place(curve.y[index]) }));
      context.beginPath();
      for (const { x, y } of places) context.lineTo(x, y);
      stroke(context, this.look.inks[curve.ink], 1.5, curve.dashed ? [5, 4] : []);
      const end = places.at(-1);
      write(context, curve.text, { x: end.x, y: end.y - 1.3 * size }, size + 1, this.look.named.text, {
        align: "right",
      });
    }
    context.restore();
  }
}

function diamond(context, { x, y }, radius) {
  context.beginPath();
  for (const [right, down] of [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ])
    context.lineTo(x + right * radius, y + down * radius);
}
