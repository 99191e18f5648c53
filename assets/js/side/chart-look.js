// Python builds a figure in the light theme and the usual type. The theme and the type are the browser's choice.

const LENGTHS = new Set(["size", "l", "t", "b", "xshift", "standoff"]);

/** A copy of the figure for the present look, and for an element of this size. */
export function fitted(figure, look, width, height) {
  function convert(value, key) {
    if (typeof value === "string") return value.replace(/#[0-9a-f]{6}/g, (colour) => look.themed.get(colour) ?? colour);
    if (typeof value === "number") return LENGTHS.has(key) ? value * look.emphasis : value;
    if (ArrayBuffer.isView(value)) return Array.from(value, (item) => convert(item, key));
    if (Array.isArray(value)) return value.map((item) => convert(item, key));
    if (value === null || typeof value !== "object") return value;
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, convert(item, name)]));
  }
  const { data, layout } = convert(figure);
  // A finger on the chart must still scroll the page.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : layout.dragmode;
  return { data, layout: { ...layout, width, height, dragmode } };
}
