// The editor: turns gestures and the inspector's fields into steps, which the server adds to the link's edits.

import { all, byId } from "../dom.js";
import { connectUndo } from "./undo.js";

// The second click of a double click comes before the first one's bus is there to be clicked.
const DOUBLE_CLICK = { ms: 500, pixels: 12 };
// These read the link or leave the editor, so a step that is still under way would be lost on them.
const AFTER_STEPS = ["edit", "download", "copy", "copy-link", "study", "undo", "redo"];

const escape = (text) => String(text).replaceAll("%", "%25").replaceAll(",", "%2C").replaceAll(":", "%3A");
const step = (...parts) => parts.map(escape).join(":");

/** Call it once the other controls have added their `actions`. */
export function connectEditor(session, map, side, actions) {
  const isEditing = () => session.state.mode === "edit";
  const busId = (bus) => session.grid.bus_ids[bus];
  const place = ([x, y]) => [`x${x}`, `y${y}`];
  let queue = Promise.resolve();
  let added = null;

  /** One thing at a time, since each builds on the link that the last one gave. */
  function inTurn(task) {
    queue = queue
      .then(session.idle)
      .then(() => void task())
      .catch(reportError);
  }
  const take = (text) => inTurn(() => isEditing() && session.change({ do: text }));

  function addBus(point) {
    const pixels = added && map.camera.scale * Math.hypot(point[0] - added.point[0], point[1] - added.point[1]);
    if (added && pixels < DOUBLE_CLICK.pixels && performance.now() - added.time < DOUBLE_CLICK.ms) return;
    added = { point, time: performance.now() };
    take(step("B", "", ...place(point)));
  }

  map.editor = {
    isOn: isEditing,
    tap(target, point) {
      if (target?.bus !== undefined) select(step("b", busId(target.bus)));
      else if (target?.line !== undefined) select(step("l", session.grid.geometry.line_ids[target.line]));
      else addBus(point);
    },
    drop(bus, onto, point) {
      take(
        onto === undefined
          ? step("b", busId(bus), ...place(point))
          : step("L", "", `f${busId(bus)}`, `t${busId(onto)}`),
      );
    },
  };

  /** Back passes over selections. */
  function select(item) {
    inTurn(() => session.go({ ...session.state, select: item }, true));
  }

  Object.assign(actions, {
    edit: () => session.change({ mode: isEditing() ? "" : "edit", select: "" }),
    "add-bus": () => inTurn(() => session.change({ do: step("B", "", ...place(map.freePoint())) })),
    "build-line": () =>
      take(`${step("L", "")}:f${session.state.select.slice(2)}:t${escape(byId("edit-partner").value.trim())}`),
    delete: () => session.state.select && take(`-${session.state.select}`),
    settle: () => take("_"),
  });
  connectUndo(session, actions);
  connectFields(session, side, take, actions);
  for (const name of AFTER_STEPS) {
    const action = actions[name];
    actions[name] = (button) => {
      if (!isEditing()) return action(button);
      // Not every browser takes the focus from a field when a button is tapped.
      document.activeElement?.dispatchEvent(new Event("commit"));
      return inTurn(() => action(button));
    };
  }

  byId("edit-partner").addEventListener("keydown", ({ key }) => key === "Enter" && actions["build-line"]());
  document.addEventListener("keydown", (event) => {
    if (
      !isEditing() ||
      event.target.matches("input:not([type=range]), textarea") ||
      document.querySelector("dialog[open]")
    )
      return;
    const [key, undoing] = [event.key.toLowerCase(), undoOrRedo(event)];
    if (key === "delete" || key === "backspace") actions.delete();
    else if (key === "escape" && session.state.select) select("");
    else if (undoing) {
      // The browser would undo the typing in whichever field had the focus last.
      event.preventDefault();
      actions[undoing]();
    }
  });
  // On a small screen the page scrolls, and the fields may be out of sight.
  new ResizeObserver(() => byId("inspector").scrollIntoView({ block: "nearest" })).observe(byId("inspector"));
  session.on("state", () => {
    byId("edit").setAttribute("aria-pressed", isEditing());
    document.body.classList.toggle("editing", isEditing());
  });
}

function undoOrRedo({ key, ctrlKey, metaKey, shiftKey }) {
  return (ctrlKey || metaKey) && { z: shiftKey ? "redo" : "undo", y: "redo" }[key.toLowerCase()];
}

function connectFields(session, side, take, actions) {
  for (const row of all("#editor [data-field]")) {
    const [field, slider] = row.querySelectorAll("input");
    const subject = () => row.parentElement.dataset.subject ?? session.state.select;
    const setting = (value) => `${subject()}:${row.dataset.field}${escape(value)}`;
    // Until the typing ends. A click on the map ends it, and may select something else.
    let typing = null;
    field.addEventListener("beforeinput", () => (typing ??= { subject: subject(), before: field.value }));
    field.addEventListener("input", () => (typing ??= { subject: subject() }));

    function commit() {
      if (typing && field.value !== typing.before) {
        take(`${typing.subject}:${row.dataset.field}${escape(field.value.trim())}`);
        // The answer must replace what was typed, even if it is refused and so changes nothing.
        side.forget(field.id);
      }
      typing = null;
    }
    for (const name of ["change", "blur", "commit"]) field.addEventListener(name, commit);
    // The browser's own undo would bring back a value that the grid no longer has.
    field.addEventListener("keydown", (event) => {
      const undoing = undoOrRedo(event);
      if (!undoing) return;
      event.preventDefault();
      if (!typing) actions[undoing]();
      else if (undoing === "undo") {
        side.setProperties(field.id, { value: typing.before ?? "" });
        typing = null;
      }
    });
    slider?.addEventListener("input", () => {
      const value = row.dataset.scale === "log" ? Number((10 ** slider.value).toPrecision(2)) : slider.value;
      side.held = slider.id;
      session.drag({ ...session.state, do: setting(value) });
    });
    slider?.addEventListener("change", () => {
      side.held = null;
      side.forget(slider.id);
      session.endDrag();
    });
  }
}
