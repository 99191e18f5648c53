// A labelled slider over a list of stops, whose picture follows the drag.

import { element } from "../dom.js";

/**
 * `move(stop)` gives the state for a stop. Returns the function that shows the present value.
 * That function also takes new `stops` and `ticks`, for a slider whose range depends on the event.
 */
export function createSlider(parent, session, { id, move, ...range }) {
  const title = element("label", { for: id });
  const reading = element("b");
  const subtitle = element("div", { class: "slider-detail" });
  const input = element("input", { id, type: "range", min: "0", step: "1" });
  const scale = element("div", { class: "ticks" });
  let stops;
  parent.append(element("div", { class: "slider-head" }, title, reading), subtitle, input, scale);
  input.addEventListener("input", () => session.drag(move(stops[input.valueAsNumber])));
  input.addEventListener("change", () => session.endDrag());

  function setRange(given) {
    if (!given.stops) return;
    stops = given.stops;
    input.max = stops.length - 1;
    scale.replaceChildren(...given.ticks.map((text) => element("span", {}, text)));
  }

  setRange(range);
  return ({ label, detail = "", value, text, disabled = false, ...newRange }) => {
    setRange(newRange);
    if (!stops) return;
    const reached = stops.findIndex((stop) => stop >= value);
    Object.assign(input, { disabled, value: reached < 0 ? stops.length - 1 : reached });
    input.setAttribute("aria-valuetext", text);
    Object.assign(title, { textContent: label, title: label });
    Object.assign(subtitle, { textContent: detail, title: detail });
    reading.textContent = text;
  };
}
