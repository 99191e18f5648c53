// The keyboard: shortcuts anywhere, and a cursor that walks the lines while the map has the focus.

import { all, byId, setText } from "../dom.js";
import { flowsOf, lineName, number } from "../format.js";
import { nearestTowards } from "../map/picking.js";
import { closeMenus } from "./buttons.js";

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const PAN_PIXELS = 80;

export function connectKeys(session, map, actions, { point, pick }) {
  const shortcuts = {
    "?": actions.help,
    "/": () => byId("search").querySelector("input").focus(),
    "+": actions["zoom-in"],
    "=": actions["zoom-in"],
    "-": actions["zoom-out"],
    0: actions["zoom-fit"],
    z: actions["zoom-focus"],
    p: actions.pause,
    r: actions.reset,
    e: () => actions.edit?.(),
    d: () => session.change({ dual: session.state.dual ? "" : "1" }),
    ...Object.fromEntries(all("#views button").map((button, index) => [index + 1, () => button.click()])),
  };

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      closeMenus();
      point(null);
    }
    const isTyping =
      event.target.matches("input:not([type=range]), select, textarea") || document.querySelector("dialog[open]");
    const shortcut = event.key.length === 1 && shortcuts[event.key.toLowerCase()];
    if (!shortcut || isTyping || event.ctrlKey || event.metaKey || event.altKey || !session.answer) return;
    event.preventDefault();
    shortcut();
  });

  // By its id, since an edit renumbers the rest.
  let cursor = null;

  /** The lines, and in the editor the buses too. */
  function stops() {
    const { geometry, bus_ids: busIds, origin } = session.grid;
    const lines = geometry.line_ids.map((id, line) => ({ key: `${origin} line ${id}`, line }));
    const buses =
      session.answer.click === "select" ? busIds.map((id, bus) => ({ key: `${origin} bus ${id}`, bus })) : [];
    return [...lines, ...buses];
  }
  const underCursor = () => stops().find(({ key }) => key === cursor);

  function walk(direction) {
    const [{ grid, answer }, targets] = [session, stops()];
    const current = underCursor() ?? targets[answer.scene.picture.failed.at(-1)];
    const from = current ? map.placeOf(current) : { x: map.camera.width / 2, y: map.camera.height / 2 };
    const places = targets.map((target) => map.placeOf(target));
    const target = targets[nearestTowards(places, from, direction)] ?? current ?? targets[0];
    if (!target) return;
    cursor = target.key;
    map.reveal(target);
    point(target);
    const flow = (line) => number(Math.abs(flowsOf(grid, answer.scene.readout, line).after));
    const aboutLine = (line) => `Line ${lineName(grid.geometry, line, true)}, ${flow(line)} MW`;
    setText(byId("spoken"), target.bus === undefined ? aboutLine(target.line) : `Bus ${grid.bus_ids[target.bus]}`);
  }

  map.surface.addEventListener("blur", () => point(null));
  map.surface.addEventListener("keydown", (event) => {
    const direction = DIRECTIONS[event.key];
    const confirmed = session.answer && (event.key === "Enter" || event.key === " ") && underCursor();
    if (!session.answer || event.altKey || !(direction || confirmed)) return;
    event.preventDefault();
    if (confirmed && confirmed.bus !== undefined) map.editor.tap(confirmed);
    else if (confirmed) pick(confirmed.line, event.shiftKey);
    else if (event.shiftKey) map.pan(-PAN_PIXELS * direction[0], -PAN_PIXELS * direction[1]);
    else walk(direction);
  });
}
