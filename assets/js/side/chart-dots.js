// All of the chart's dots, of which a figure may hold only some. See lodf_viz/report/page/chart.py.

const MOST_ADDED = 1500;
const REACH_PIXELS = 16;

const limitsOf = ({ type, range }) => range.map((end) => (type === "log" ? 10 ** end : end));

/** A dot's value on the x axis. The two senses stand side by side. */
function xOfDot({ x, sense }, index, { xaxis, meta }) {
  const [distance, shift] = [x[index] + meta.x_offset, sense[index] * meta.sense_shift];
  return xaxis.type === "log" ? distance * 10 ** shift : distance + shift;
}

/** The indices of the dots in a box, given in the axes' values. */
export function dotsWithin(dots, layout, across, up) {
  const isBetween = (value, ends) => value >= Math.min(...ends) && value <= Math.max(...ends);
  return [...dots.x.keys()].filter((at) => isBetween(xOfDot(dots, at, layout), across) && isBetween(dots.y[at], up));
}

/** The traces, with the dots that they left out and that the axes have room for now. */
export function filledIn(traces, dots, layout, emphasis) {
  const inView = dotsWithin(dots, layout, limitsOf(layout.xaxis), limitsOf(layout.yaxis));
  const hasDots = traces.some((trace) => trace.customdata?.length);
  const added = hasDots && inView.length > MOST_ADDED ? [] : inView;
  return traces.map((trace) => {
    if (!trace.customdata) return trace;
    const indices = [...new Set([...trace.customdata, ...added.filter((index) => dots.sense[index] === trace.meta)])];
    return {
      ...trace,
      customdata: indices,
      x: indices.map((index) => xOfDot(dots, index, layout)),
      y: indices.map((index) => dots.y[index]),
      marker: dots.size ? { ...trace.marker, size: indices.map((index) => dots.size[index] * emphasis) } : trace.marker,
    };
  });
}

/** A dot's place in the chart's pixels, if the axes show it. */
export function placeOfDot(dots, index, layout) {
  const { xaxis, yaxis, margin, width, height } = layout;
  const share = ({ type, range: [low, high] }, value) =>
    ((type === "log" ? Math.log10(value) : value) - low) / (high - low);
  const [across, up] = [share(xaxis, xOfDot(dots, index, layout)), share(yaxis, dots.y[index])];
  if (!(across >= 0 && across <= 1 && up >= 0 && up <= 1)) return undefined;
  return {
    x: margin.l + across * (width - margin.l - margin.r),
    y: height - margin.b - up * (height - margin.t - margin.b),
  };
}

/** The drawn dot whose centre is nearest to a pixel. Plotly's own hover would prefer a small dot nearby. */
export function nearestDot(dots, { data, layout }, { x, y }) {
  let [nearest, least] = [undefined, REACH_PIXELS];
  for (const index of data.flatMap((trace) => [...(trace.customdata ?? [])])) {
    const place = placeOfDot(dots, index, layout);
    const distance = place ? Math.hypot(place.x - x, place.y - y) : Infinity;
    if (distance <= least) [nearest, least] = [index, distance];
  }
  return nearest;
}
