// All of the chart's dots, of which a figure may hold only some. See lodf_viz/report/page/chart.py.

const MOST_ADDED = 1500;

const limitsOf = ({ type, range }) => range.map((end) => (type === "log" ? 10 ** end : end));

/** The indices of the dots in a box, given in the axes' values. */
export function dotsWithin({ x, y }, xOffset, across, up) {
  const isBetween = (value, ends) => value >= Math.min(...ends) && value <= Math.max(...ends);
  return [...x.keys()].filter((index) => isBetween(x[index] + xOffset, across) && isBetween(y[index], up));
}

/** The traces, with the dots that they left out and that the axes have room for now. */
export function filledIn(traces, dots, { xaxis, yaxis, meta }, emphasis) {
  const inView = dotsWithin(dots, meta.x_offset, limitsOf(xaxis), limitsOf(yaxis));
  const hasDots = traces.some((trace) => trace.customdata?.length);
  const added = hasDots && inView.length > MOST_ADDED ? [] : inView;
  return traces.map((trace) => {
    if (!trace.customdata) return trace;
    const indices = [...new Set([...trace.customdata, ...added.filter((index) => dots.sense[index] === trace.meta)])];
    return {
      ...trace,
      customdata: indices,
      x: indices.map((index) => dots.x[index] + meta.x_offset),
      y: indices.map((index) => dots.y[index]),
      marker: dots.size ? { ...trace.marker, size: indices.map((index) => dots.size[index] * emphasis) } : trace.marker,
    };
  });
}

/** A dot's place in the chart's pixels, if the axes show it. */
export function placeOfDot(dots, index, { xaxis, yaxis, meta, margin, width, height }) {
  const share = ({ type, range: [low, high] }, value) =>
    ((type === "log" ? Math.log10(value) : value) - low) / (high - low);
  const [across, up] = [share(xaxis, dots.x[index] + meta.x_offset), share(yaxis, dots.y[index])];
  if (!(across >= 0 && across <= 1 && up >= 0 && up <= 1)) return undefined;
  return {
    x: margin.l + across * (width - margin.l - margin.r) + meta.sense_shift * dots.sense[index],
    y: height - margin.b - up * (height - margin.t - margin.b),
  };
}
