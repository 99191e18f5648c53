// The column beside the map. Python builds all of it; this applies what a response changes, once the map is painted.

import { byId, nextFrame, pause } from "../dom.js";
import { parse } from "../state.js";

const RETRY_MS = 1000;

export class SideColumn {
  #applied = new Map();
  #shown = 0;
  #settled = 0;
  #subject = "";
  /** The id of a control that the user is holding, and that no update may move. */
  held = null;

  /** `setProperties(id, properties)` updates a component. `then(answer)` runs after each update. */
  constructor(session, setProperties, then) {
    Object.assign(this, { session, setProperties, then });
    session.on("shown", () => this.#follow(session.grid, session.answer, ++this.#shown));
  }

  get isBusy() {
    return this.#settled < this.#shown;
  }

  /** The user has changed this control, so its next update counts even if it equals the last. */
  forget(id) {
    this.#applied.delete(id);
  }

  async #follow(grid, answer, turn) {
    const [isWhole] = await Promise.all([answer.rest ?? true, nextFrame().then(nextFrame)]);
    const isLatest = turn === this.#shown;
    // During a drag the latest may never come in time, so any newer one will do.
    if (turn < this.#settled || !(isLatest || this.session.isDragging)) return;
    if (isWhole) this.#update(grid, answer);
    else if (isLatest) await this.#askAgain(turn);
    this.#settled = Math.max(this.#settled, turn);
  }

  /** The response was cut off. What stands here belongs to another map. */
  async #askAgain(turn) {
    byId("side").classList.add("outdated");
    await pause(RETRY_MS);
    if (turn === this.#shown && !this.session.isBusy) this.session.go(this.session.state, true);
  }

  #update(grid, answer) {
    byId("side").classList.remove("outdated");
    for (const [id, properties] of Object.entries({ ...grid.updates, ...answer.updates })) {
      if (id === this.held) continue;
      const text = JSON.stringify(properties);
      if (this.#applied.get(id) !== text && byId(id)) this.setProperties(id, properties);
      this.#applied.set(id, text);
    }
    const { study, lesson, lesson_step, guess, reveal } = parse(answer.query);
    const subject = [study, lesson, lesson_step, guess, reveal].join();
    if (subject !== this.#subject) byId("panel").scrollTop = 0;
    this.#subject = subject;
    this.then(answer);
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
