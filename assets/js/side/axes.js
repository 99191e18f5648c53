// Linear and logarithmic axes for the decay chart: where a value goes, and which ticks to write.

import { clamp } from "../dom.js";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const MOST_DECADES = 7;

function axis(transform, [low, high], [start, end], ticks) {
  const [from, to] = [transform(low), transform(high)];
  return { place: (value) => start + ((transform(value) - from) / (to - from)) * (end - start), ticks, low };
}

function evenTicks(high, wanted, least) {
  const decade = 10 ** Math.floor(Math.log10(high / wanted));
  const step = Math.max(least, decade * [1, 2, 5, 10].find((factor) => factor * decade >= high / wanted));
  return Array.from({ length: Math.floor(high / step) + 1 }, (_, index) => Number((index * step).toPrecision(6)));
}

export function linearAxis(highest, pixels, { whole = false, pad = 0 } = {}) {
  const high = highest || 1;
  return axis((value) => value, [-pad * high, (1.04 + pad) * high], pixels, evenTicks(high, 5, whole ? 1 : 0));
}

/** Values more than seven decades under the highest are held at the axis's `low` end. */
export function logAxis(lowest, highest, pixels) {
  const [low, high] = [clamp(lowest, highest / 10 ** MOST_DECADES, highest / 5) / 1.4, highest * 1.4];
  const decades = Math.log10(high / low);
  const ticks = [];
  for (let power = Math.floor(Math.log10(low)); 10 ** power < high; power++) {
    const factors = decades < 1.7 ? [1, 2, 5] : decades < 5.5 || power % 2 === 0 ? [1] : [];
    ticks.push(...factors.map((factor) => Number(`${factor}e${power}`)).filter((tick) => tick >= low && tick <= high));
  }
  return axis((value) => Math.log(Math.max(value, low)), [low, high], pixels, ticks);
}

/** log(distance + origin), on which a power law is a straight line. */
export function distanceLogAxis(highest, origin, pixels) {
  const ticks = [0, 1, 2, 5, 10, 20, 50, 100, 200].filter((tick) => tick <= highest);
  return axis((value) => Math.log(value + origin), [-0.15 * origin, 1.12 * highest + 0.2], pixels, ticks);
}

export function tickText(value) {
  if (value === 0 || (value >= 0.001 && value < 1e5)) return String(value);
  const [factor, power] = value.toExponential(0).split("e");
  const raised = power
    .replace("+", "")
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[digit]);
  return `${factor === "1" ? "" : `${factor}·`}10${raised}`;
}
