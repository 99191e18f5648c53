// The keyboard: shortcuts anywhere, and a cursor that walks the lines while the map has the focus.

import { all, byId, setText } from "../dom.js";
import { flowsOf, lineName, number } from "../format.js";
import { lineTowards } from "../map/picking.js";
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

  let cursor = { grid: null };

  function walk(direction) {
    const { grid, answer } = session;
    const current = cursor.grid === grid ? cursor.line : answer.scene.picture.failed.at(-1);
    const centre = { x: map.camera.width / 2, y: map.camera.height / 2 };
    const line = lineTowards(
      map.projection,
      current === undefined ? centre : map.placeOf({ line: current }),
      direction,
      current,
    );
    if (line === undefined) return;
    cursor = { grid, line };
    map.reveal(line);
    point({ line });
    const { after } = flowsOf(grid, answer.scene.readout, line);
    setText(byId("spoken"), `Line ${lineName(grid.geometry, line, true)}, ${number(Math.abs(after))} MW`);
  }

  map.surface.addEventListener("blur", () => point(null));
  map.surface.addEventListener("keydown", (event) => {
    const direction = DIRECTIONS[event.key];
    const confirms = (event.key === "Enter" || event.key === " ") && cursor.grid === session.grid;
    if (!session.answer || event.altKey || !(direction || confirms)) return;
    event.preventDefault();
    if (confirms) pick(cursor.line, event.shiftKey);
    else if (event.shiftKey) map.pan(-PAN_PIXELS * direction[0], -PAN_PIXELS * direction[1]);
    else walk(direction);
  });
}
