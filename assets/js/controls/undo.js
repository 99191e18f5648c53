// Undo and redo for the editor. They walk through the edits that this tab has shown, and last through a reload.

import { byId } from "../dom.js";
import { showMessage } from "../side/words.js";

const STORE = "lodf-viz.edits.v1";
const LEFT_BEHIND = "Your edits stay with the earlier grid. The browser's Back returns to them.";

export function connectUndo(session, actions) {
  let states = [];
  let at = -1;
  try {
    ({ states, at } = JSON.parse(sessionStorage.getItem(STORE)));
  } catch {
    // There is nothing stored, or no storage.
  }
  // The layout comes along, since the positions in the edits belong to it.
  const now = () => ({ grid: session.state.grid, edit: session.state.edit ?? "", layout: session.state.layout ?? "" });
  const isNow = (state) => state?.grid === now().grid && state?.edit === now().edit;
  let recordedDrag = null;
  // Only Back and Forward return to a state. An edit that happens to give an earlier one is a step of its own.
  let isFromHistory = true;
  addEventListener("popstate", () => (isFromHistory = true));

  function showButtons() {
    byId("undo").disabled = at < 1 && !now().edit && !session.state.do;
    byId("redo").disabled = at >= states.length - 1;
  }
  session.on("state", showButtons);

  let last = {};
  /** Whatever opens another grid or a lesson drops the edits, and Undo cannot bring them back. */
  function sayIfEditsAreLeft() {
    const { grid, edit, lesson } = session.state;
    const hasLeft = last.edit && !last.lesson && !edit && (grid !== last.grid || lesson);
    const said = byId("message-text").textContent;
    // Back and Forward lose nothing, and an upload says what became of the edits itself.
    if (hasLeft && !isFromHistory && !grid.startsWith("upload:")) showMessage(`${said}\n${LEFT_BEHIND}`.trim());
    last = { grid, edit, lesson };
  }

  session.on("shown", () => {
    sayIfEditsAreLeft();
    // A whole drag of a slider is one step.
    const isSameDrag = session.lastDrag !== null && session.lastDrag === recordedDrag;
    if (!session.isBusy && !isNow(states[at])) {
      if (isSameDrag) states[at] = now();
      else if (isFromHistory && isNow(states[at - 1])) at--;
      else if (isFromHistory && isNow(states[at + 1])) at++;
      else {
        const goesOn = states[at]?.grid === now().grid || session.answer.was_stored;
        states = [...(goesOn ? states.slice(0, at + 1) : []), now()];
        [at, recordedDrag] = [states.length - 1, session.lastDrag];
      }
    }
    if (isNow(states[at])) states[at] = now();
    isFromHistory = false;
    showButtons();
    try {
      sessionStorage.setItem(STORE, JSON.stringify({ states, at }));
    } catch {
      // Then they last until the page is closed.
    }
  });

  actions.undo = () => {
    if (at < 1 && now().edit) {
      // A link from elsewhere has no past but its list, whose last entry never holds up an earlier one.
      const edits = now().edit.replace(/,_$/, "").split(",").slice(0, -1);
      states.unshift({ ...now(), edit: edits.length > 1 ? edits.join() : "" });
      at++;
    }
    if (at > 0) session.change(states[--at]);
  };
  actions.redo = () => at < states.length - 1 && session.change(states[++at]);
}
