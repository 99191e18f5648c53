// The editor: turns gestures and the inspector's fields into steps, which the server adds to the link's edits.

import { all, byId } from "../dom.js";
import { connectUndo } from "./undo.js";

const escape = (text) => String(text).replaceAll("%", "%25").replaceAll(",", "%2C").replaceAll(":", "%3A");
const step = (...parts) => parts.map(escape).join(":");

export function connectEditor(session, map, side, actions) {
  const isEditing = () => session.state.mode === "edit";
  const busId = (bus) => session.grid.bus_ids[bus];
  const place = ([x, y]) => [`x${x}`, `y${y}`];
  let queue = Promise.resolve();

  /** One step at a time, since each builds on the link that the last one gave. */
  function inTurn(change) {
    queue = queue.then(session.idle).then(() => isEditing() && session.change(change()));
  }
  const take = (text) => inTurn(() => ({ do: text }));

  map.editor = {
    isOn: isEditing,
    tap(target, point) {
      if (target?.bus !== undefined) select(step("b", busId(target.bus)));
      else if (target?.line !== undefined) select(step("l", session.grid.geometry.line_ids[target.line]));
      else take(step("B", "", ...place(point)));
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
    queue = queue.then(session.idle).then(() => session.go({ ...session.state, select: item }, true));
  }

  Object.assign(actions, {
    edit: () => session.change({ mode: isEditing() ? "" : "edit", select: "", layout: "" }),
    "add-bus": () => take(step("B", "", ...place(map.freePoint()))),
    "build-line": () =>
      take(`${step("L", "")}:f${session.state.select.slice(2)}:t${escape(byId("edit-partner").value.trim())}`),
    delete: () => session.state.select && take(`-${session.state.select}`),
    settle: () => take("_"),
  });
  connectUndo(session, actions);
  connectFields(session, side, take);

  byId("edit-partner").addEventListener("keydown", ({ key }) => key === "Enter" && actions["build-line"]());
  document.addEventListener("keydown", (event) => {
    if (
      !isEditing() ||
      event.target.matches("input:not([type=range]), textarea") ||
      document.querySelector("dialog[open]")
    )
      return;
    const key = event.key.toLowerCase();
    if (key === "delete" || key === "backspace") actions.delete();
    else if (key === "escape" && session.state.select) select("");
    else if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y"))
      actions[key === "y" || event.shiftKey ? "redo" : "undo"]();
  });
  session.on("state", () => {
    byId("edit").setAttribute("aria-pressed", isEditing());
    for (const button of all("#adding, [data-action=reset]")) button.hidden = isEditing();
    document.body.classList.toggle("editing", isEditing());
  });
}

function connectFields(session, side, take) {
  for (const row of all("#inspector [data-field]")) {
    const [field, slider] = row.querySelectorAll("input");
    const setting = (value) => `${session.state.select}:${row.dataset.field}${escape(value)}`;
    let subject;
    // A click on the map ends the typing, and may select something else.
    field.addEventListener("input", () => (subject = session.state.select));
    field.addEventListener("change", () => {
      take(`${subject}:${row.dataset.field}${escape(field.value.trim())}`);
      // The answer must replace what was typed, even if it is refused and so changes nothing.
      side.forget(field.id);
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
