// The table of the most affected lines.

import { byId, element } from "../dom.js";
import { flowsOf, lineName, number } from "../format.js";

const HEADER = ["Most affected (MW)", "Before", "After", "Change"];

/** Returns the function that fills the table for the session's answer. */
export function connectTable(session, point) {
  const section = byId("affected");
  section.addEventListener("pointerleave", () => point(null));

  function row(line) {
    const { before, after, change } = flowsOf(session.grid, session.answer.scene.readout, line);
    const texts = [lineName(session.grid.geometry, line), number(before), number(after), number(change, true)];
    const made = element("tr", { title: texts[0] }, ...texts.map((text) => element("td", {}, text)));
    made.addEventListener("pointerenter", () => point({ line }));
    return made;
  }

  return () => {
    const lines = [...session.answer.scene.readout.most_affected];
    const head = element("thead", {}, element("tr", {}, ...HEADER.map((text) => element("th", {}, text))));
    const table = element("table", { class: "rows" }, head, element("tbody", {}, ...lines.map(row)));
    section.replaceChildren(lines.length ? table : "");
  };
}
