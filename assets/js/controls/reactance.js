// The slider that takes the event's last line from a fraction of its reactance, through unchanged, to failure.

import { byId } from "../dom.js";
import { lineEnds } from "../format.js";
import { eventOf, withEvent } from "../state.js";
import { createSlider } from "./slider.js";

// As many stops below 1 as above, so that "unchanged" is the middle.
const BELOW = [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95];
const ABOVE = [1.1, 1.2, 1.3, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 7, 10, 15, 20, 30, 50, Infinity];

export function connectReactance(session) {
  let chosen;
  const show = createSlider(byId("reactance"), session, {
    id: "reactance-slider",
    stops: [...BELOW, 1, ...ABOVE],
    ticks: ["× 0.1, stronger", "unchanged", "failed"],
    move: (factor) => withEvent(session.state, eventOf(session.state).set(chosen, factor)),
  });

  function update() {
    const event = eventOf(session.state);
    chosen = [...event.keys()].at(-1);
    const line = session.grid?.geometry.line_ids.indexOf(chosen) ?? -1;
    if (line < 0) return show({ label: "Reactance: click a line first", value: 1, text: "", disabled: true });
    const value = event.get(chosen);
    const text = value === Infinity ? "failed" : value === 1 ? "unchanged" : `× ${value}`;
    return show({ label: `Reactance of line ${chosen}`, detail: lineEnds(session.grid.geometry, line), value, text });
  }

  session.on("state", update);
  session.on("shown", update);
}
