// Gives the page's buttons, links and menus their effect, by the data attributes that report/page/controls.py sets.

import { all, byId } from "../dom.js";
import { parse, valueOf, withGuess } from "../state.js";

export function connectButtons(session, look, actions) {
  function press(button) {
    const { action, set, switches, preference, value } = button.dataset;
    if (action) actions[action](button);
    else if (set) session.change({ [set]: value });
    else if (switches) session.change({ [switches]: session.state[switches] === value ? "" : value });
    else if (preference) look.toggle(preference);
    else if (button.id === "adding")
      button.setAttribute("aria-checked", button.getAttribute("aria-checked") !== "true");
  }

  document.addEventListener("click", (event) => {
    const { target } = event;
    const button = target.closest("button");
    const link = target.closest("a[href^='?']") ?? target.closest("tr")?.querySelector("a[href^='?']");
    if (link || button?.dataset.action) closeMenus();
    if (button) press(button);
    // On a small screen the page scrolls, and the map may be out of sight.
    if (link || target.closest("#stepper")) byId("sentence").scrollIntoView({ block: "nearest" });
    // With a modifier held, the browser opens the link elsewhere.
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      session.go(parse(link.getAttribute("href")));
    }
    if (target.matches("dialog") && !isWithin(event, target)) target.close();
  });
  document.addEventListener("submit", (event) => {
    if (event.target.id !== "guess-form") return;
    event.preventDefault();
    const guess = byId("guess").value.trim();
    if (guess) session.go(withGuess(session.state, guess));
  });
  for (const name of ["pointerdown", "focusin"]) {
    document.addEventListener(name, ({ target }) => closeMenus(target.closest?.(".menu")));
  }

  session.on("state", () => {
    for (const button of all("[data-set]")) {
      button.setAttribute("aria-pressed", valueOf(session.state, button.dataset.set) === button.dataset.value);
    }
    for (const button of all("[data-switches]")) {
      button.setAttribute("aria-checked", session.state[button.dataset.switches] === button.dataset.value);
    }
  });
  // The choice of parts appears on a torus, or once it is asked for, and stays while the grid does.
  let splitGrid = null;
  session.on("shown", () => {
    for (const button of all("#views button")) button.disabled = !session.answer.scene.view;
    const isSplit = ["geometric", "topological"].includes(session.state.part);
    if (isSplit || session.grid.geometry.frame) splitGrid = session.grid;
    byId("parts")?.toggleAttribute(
      "hidden",
      splitGrid !== session.grid || ["select", "guess", ""].includes(session.answer.click),
    );
  });
}

/** Whether a click adds to the event: with Shift held, or with the switch on. An offline page has no switch. */
export function isAdding(shifted) {
  const adder = byId("adding");
  return Boolean(adder) && (shifted || adder.getAttribute("aria-checked") === "true");
}

export function closeMenus(except) {
  for (const menu of all(".menu[open]")) {
    if (menu === except) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }
}

function isWithin({ clientX: x, clientY: y }, target) {
  const { left, right, top, bottom } = target.getBoundingClientRect();
  return x >= left && x <= right && y >= top && y <= bottom;
}
