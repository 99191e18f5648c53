// The keyboard: shortcuts anywhere, and a cursor that walks the lines or the buses while the map has the focus.

import { all, byId, setText } from "../dom.js";
import { flowsOf, lineName, number } from "../format.js";
import { nearestTowards } from "../map/picking.js";
import { withoutChoosing } from "../state.js";
import { closeMenus } from "./buttons.js";

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const PAN_PIXELS = 80;

export function connectKeys(session, map, actions, { point, pick, pickBus, wanted }) {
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
    b: () => switchKind(),
    e: () => actions.edit?.(),
    d: () => session.change({ dual: session.state.dual ? "" : "1" }),
    ...Object.fromEntries(all("#views button").map((button, index) => [index + 1, () => button.click()])),
  };

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      if (wanted() && !document.querySelector("dialog[open], .menu[open]")) session.go(withoutChoosing(session.state));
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
  let kind = "line";

  function everyStop() {
    const { geometry, bus_ids: busIds, origin } = session.grid;
    const lines = geometry.line_ids.map((id, line) => ({ key: `${origin} line ${id}`, line }));
    return [...lines, ...busIds.map((id, bus) => ({ key: `${origin} bus ${id}`, bus }))];
  }

  /** The lines or the buses, and in the editor both. */
  function stops() {
    return everyStop().filter((stop) => session.answer.click === "select" || (wanted() ?? kind) in stop);
  }
  const underCursor = () => stops().find(({ key }) => key === cursor);

  /** The cursor, or else the last failed line. It may be of the other kind than the stops. */
  function lastStop() {
    const every = everyStop();
    return every.find(({ key }) => key === cursor) ?? every[session.answer.scene.picture.failed.at(-1)];
  }
  const placeOf = (stop) => (stop ? map.placeOf(stop) : { x: map.camera.width / 2, y: map.camera.height / 2 });

  function walk(direction) {
    const [targets, from] = [stops(), placeOf(lastStop())];
    moveTo(targets[nearestTowards(targets.map(placeOf), from, direction)] ?? nearestTo(from));
  }

  function nearestTo({ x, y }) {
    const away = (stop) => Math.hypot(placeOf(stop).x - x, placeOf(stop).y - y);
    return underCursor() ?? stops().reduce((best, stop) => (best && away(best) <= away(stop) ? best : stop), null);
  }

  function switchKind() {
    kind = kind === "line" ? "bus" : "line";
    map.surface.focus({ preventScroll: true });
    moveTo(nearestTo(placeOf(lastStop())));
  }

  function moveTo(target) {
    if (!target) return;
    const { grid, answer } = session;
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
    if (confirmed && confirmed.bus !== undefined) pickBus(confirmed.bus, event.shiftKey);
    else if (confirmed) pick(confirmed.line, event.shiftKey);
    else if (event.shiftKey) map.pan(-PAN_PIXELS * direction[0], -PAN_PIXELS * direction[1]);
    else walk(direction);
  });
}
