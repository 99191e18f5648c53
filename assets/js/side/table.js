// The tables of the most affected lines and, after a cut, of the islands.

import { byId, element } from "../dom.js";
import { flowsOf, lineName, number } from "../format.js";

const NO_CYCLES =
  "Cycle flows keep every bus's injection. An island must balance its own generation and load, so a cut has none.";

const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));

function table(header, rows) {
  return element("table", { class: "rows" }, element("thead", {}, row("th", header)), element("tbody", {}, ...rows));
}

export function showAffected({ grid, answer }, point) {
  const { readout } = answer.scene;
  const rows = [...readout.most_affected].map((line) => {
    const { before, after, change } = flowsOf(grid, readout, line);
    const made = row("td", [lineName(grid.geometry, line), number(before), number(after), number(change, true)]);
    made.addEventListener("pointerenter", () => point({ line }));
    made.addEventListener("pointerleave", (event) => event.pointerType === "touch" || point(null));
    return made;
  });
  byId("affected").replaceChildren(rows.length ? table(["Most affected (MW)", "Before", "After", "Change"], rows) : "");
}

/** The islands take the chart's place. */
export function showIslands({ islands }, look) {
  byId("decay").hidden = islands.length > 0;
  byId("islands").hidden = islands.length === 0;
  const rows = islands.map(({ letter, ink, buses, shed_mw: shed, redispatch_mw: redispatched }) => {
    const dot = element("span", { style: `color: ${look.inks[ink]}`, "aria-hidden": "true" }, "● ");
    const name = element("span", {}, dot, letter && `${letter}: `, `${buses} ${buses === 1 ? "bus" : "buses"}`);
    return row("td", [name, number(shed), number(redispatched, true)]);
  });
  const header = ["Island", "Shed (MW)", "Redispatched (MW)"];
  byId("islands").replaceChildren(table(header, rows), element("p", { class: "small" }, NO_CYCLES));
}
