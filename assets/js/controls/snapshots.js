// The choice of snapshot: a list beside the grid's name, and a slider that a study may show.

import { byId } from "../dom.js";
import { createSlider } from "./slider.js";

export function connectSnapshots(session) {
  const list = byId("snapshot");
  let labels = [];
  list.addEventListener("change", () => session.change({ snapshot: list.value }));
  const showSlider = createSlider(byId("snapshot-control"), session, {
    id: "snapshot-slider",
    move: (position) => ({ ...session.state, snapshot: labels[position] }),
  });

  function show(range) {
    // During a drag the state is ahead of the grid.
    const label = labels.includes(session.state.snapshot) ? session.state.snapshot : session.grid.snapshot;
    list.value = label;
    showSlider({ label: "Snapshot", value: labels.indexOf(label), text: label, ...range });
  }

  session.on("grid", () => {
    labels = session.grid.snapshots;
    list.hidden = !labels.length;
    list.replaceChildren(...labels.map((label) => new Option(label, label)));
    show({ stops: [...labels.keys()], ticks: [] });
  });
  for (const name of ["state", "shown"]) session.on(name, () => session.grid && show());
}
