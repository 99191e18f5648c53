// Numbers and names as the Python side writes them (lodf_viz/model/display.py, lodf_viz/scene/names.py and effects.py).

const pastTies = (size) => size + Math.min(3e-7 * size, 1e-3);

function fixed(size, decimals) {
  const [whole, fraction] = size.toFixed(decimals).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (decimals ? `.${fraction}` : "");
}

export function number(value, signed = false) {
  if (!Number.isFinite(value)) return "–";
  const size = pastTies(Math.abs(value));
  if (size < 1e-9) return "0";
  const decimals = size >= 999.95 ? 0 : Math.max(1, 1 - Math.floor(Math.log10(size)));
  const digits = size < 1e-4 || size >= 1e15 ? size.toExponential(1) : fixed(size, decimals);
  return (value < 0 ? "−" : signed ? "+" : "") + digits;
}

export function percent(share) {
  const size = pastTies(100 * Math.abs(share));
  if (!Number.isFinite(size)) return "–";
  if (size >= 1e15) return `${number(100 * share)} %`;
  const hasDecimal = size < 9.95 || (size > 100.1 && size < 100.95);
  return `${share < 0 && size >= 0.05 ? "−" : ""}${fixed(size, Number(hasDecimal))} %`;
}

export const significant = (value) =>
  (value * (1 + 3e-7) + 0).toLocaleString("en", { maximumSignificantDigits: 4, useGrouping: false }).replace("-", "−");

export const busWords = ({ bus_labels: labels }, bus) =>
  /^\d+$/.test(labels[bus]) ? `bus ${labels[bus]}` : labels[bus];

export function lineName(geometry, line, spelledOut = false) {
  const id = geometry.line_ids[line];
  const start = geometry.bus_labels[geometry.from_bus[line]];
  const end = geometry.bus_labels[geometry.to_bus[line]];
  if ([start, end].every((label) => label.length > 2 && id.includes(label)) && !/^\d+$/.test(id)) return id;
  return /^\d+$/.test(start + end)
    ? `${id} (${spelledOut ? "buses " : ""}${start}–${end})`
    : `${id} (${start} – ${end})`;
}

export const lineEnds = (geometry, line) =>
  `between ${busWords(geometry, geometry.from_bus[line])} and ${busWords(geometry, geometry.to_bus[line])}`;

export const spin = (value) => (value > 0 ? "↺" : value < 0 ? "↻" : "");

/** A line's flow before and after the scene's event, in MW. */
export function flowsOf(grid, readout, line) {
  const real = (mw) => (Math.abs(mw) > grid.idle_flow ? mw : 0);
  const [before, change] = [real((readout.flows_before ?? grid.flows)[line]), real(readout.delta_flows[line])];
  // Single precision leaves a crumb where the two cancel.
  const after = Math.abs(before + change) < 1e-6 * Math.abs(before) ? 0 : before + change;
  return { before, change, after };
}

/** Whether a line carries more or less, or reverses. */
export function effect(grid, readout, line) {
  const { before, change, after } = flowsOf(grid, readout, line);
  if (before * after < 0) return "reverses";
  return change ? `${number(Math.abs(change))} MW ${change * before < 0 ? "less" : "more"}` : "none";
}
