// The menu beside a bus. The server says which actions apply there, and to which link each leads.

import { byId, clamp, element } from "../dom.js";
import { ask } from "../server.js";
import { showMessage } from "../side/words.js";
import { parse } from "../state.js";
import { isAdding } from "./buttons.js";

const GAP = 10;

/** Returns the function that opens the menu of a bus. If that was clicked with Shift held, its action is added. */
export function connectBusMenu(session, map) {
  const menu = byId("bus-menu");
  const entries = () => [...menu.querySelectorAll("button")];
  let opening = 0;

  function close() {
    opening++;
    if (menu.contains(document.activeElement)) map.surface.focus({ preventScroll: true });
    menu.hidden = true;
  }

  function entry({ text, alone, added }, wasShifted) {
    const button = element("button", { role: "menuitem" }, text);
    button.addEventListener("click", (event) => {
      close();
      session.go(parse(isAdding(wasShifted || event.shiftKey) ? added : alone));
    });
    return button;
  }

  /** Beside the bus if there is room, and otherwise above or below it. It never covers its own bus. */
  function placeBeside({ x, y }) {
    const [frame, reach] = [byId("frame"), map.projection.busRadius + GAP];
    const [{ offsetWidth: width, offsetHeight: height }, top] = [menu, y + map.surface.offsetTop];
    const side = [x + reach, x - reach - width].find((left) => left >= 0 && left + width <= frame.clientWidth);
    const aboveOrBelow = top > frame.clientHeight / 2 ? top - reach - height : top + reach;
    const corner = side === undefined ? [x - width / 2, aboveOrBelow] : [side, top - height / 2];
    const left = clamp(corner[0], 0, frame.clientWidth - width);
    menu.style.translate = `${left}px ${clamp(corner[1], 0, frame.clientHeight - height)}px`;
  }

  menu.addEventListener("keydown", (event) => {
    const [buttons, step] = [entries(), { ArrowDown: 1, ArrowUp: -1 }[event.key]];
    if (step) buttons.at((buttons.indexOf(event.target) + step) % buttons.length).focus();
    else if (event.key === "Escape" || event.key === "Tab") close();
    else if (event.key === "Enter") event.target.dispatchEvent(new MouseEvent("click", { shiftKey: event.shiftKey }));
    else return;
    event.preventDefault();
    event.stopPropagation();
  });

  // A click beside the menu only closes it. It must not fail the line that happens to be there.
  function closeFromOutside(event) {
    if (menu.contains(event.target)) return;
    if (!menu.hidden && event.type === "pointerdown" && map.surface.contains(event.target)) event.stopPropagation();
    close();
  }
  for (const name of ["pointerdown", "wheel"]) document.addEventListener(name, closeFromOutside, { capture: true });
  session.on("state", close);

  return async (bus, wasShifted) => {
    const turn = ++opening;
    try {
      const { menus } = await ask(`bus?${session.answer.query}&bus=${encodeURIComponent(session.grid.bus_ids[bus])}`);
      if (turn !== opening) return;
      const group = ({ title, entries: offered }) =>
        element(
          "div",
          { role: "group", "aria-label": title },
          element("strong", { "aria-hidden": "true" }, title),
          ...offered.map((each) => entry(each, wasShifted)),
        );
      menu.replaceChildren(...menus.map(group));
      menu.hidden = false;
      placeBeside(map.placeOf({ bus }));
      entries()[0].focus({ preventScroll: true });
      map.point(null);
      map.light({ bus });
    } catch (error) {
      showMessage(error.message);
    }
  };
}
