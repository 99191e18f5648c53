// The column beside the map. Python builds all of it; this applies what a response changes, once the map is painted.

import { byId } from "../dom.js";
import { parse } from "../state.js";

export class SideColumn {
  #applied = new Map();
  #waiting = false;
  #subject = "";
  /** The id of a control that the user is holding, and that no update may move. */
  held = null;

  /** `setProperties(id, properties)` updates a component. `then` runs after each update. */
  constructor(session, setProperties, then) {
    Object.assign(this, { session, setProperties, then });
    session.on("shown", () => {
      if (!this.#waiting) requestAnimationFrame(() => requestAnimationFrame(() => this.#update()));
      this.#waiting = true;
    });
  }

  get isBusy() {
    return this.#waiting;
  }

  /** The user has changed this control, so its next update counts even if it equals the last. */
  forget(id) {
    this.#applied.delete(id);
  }

  #update() {
    this.#waiting = false;
    const { grid, answer } = this.session;
    for (const [id, properties] of Object.entries({ ...grid.updates, ...answer.updates })) {
      if (id === this.held) continue;
      const text = JSON.stringify(properties);
      if (this.#applied.get(id) !== text && byId(id)) this.setProperties(id, properties);
      this.#applied.set(id, text);
    }
    const { study, lesson, guess, reveal } = parse(answer.query);
    const subject = [study, lesson, guess, reveal].join();
    if (subject !== this.#subject) byId("panel").scrollTop = 0;
    this.#subject = subject;
    this.then();
  }
}

/** Pointing at a table's row lights its line. */
export function connectRows(point) {
  const side = byId("side");
  const lineOf = (target) => target.closest("[data-line]")?.dataset.line;
  side.addEventListener("pointerover", ({ target }) => lineOf(target) && point({ line: Number(lineOf(target)) }));
  side.addEventListener("pointerout", ({ target, pointerType }) => {
    if (lineOf(target) && pointerType !== "touch") point(null);
  });
}
