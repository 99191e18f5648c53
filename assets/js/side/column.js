// The column beside the map. Python builds all of it; this applies what a response changes, once the map is painted.

import { byId, nextFrame, pause } from "../dom.js";
import { parse } from "../state.js";

const RETRY_MS = 1000;
// While a slider is dragged, the map has most of the time to itself: texts follow now and then, charts at a rest.
const [DRAG_PERIOD_MS, DRAG_REST_MS] = [300, 150];

export class SideColumn {
  #applied = new Map();
  #shown = 0;
  #settled = 0;
  #updated = 0;
  #subject = "";
  /** The id of a control that the user is holding, and that no update may move. */
  held = null;

  /** `setProperties(id, properties)` updates a component. `then(answer)` draws the charts afterwards. */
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
    if (this.session.isDragging) {
      if (isWhole && performance.now() > this.#updated + DRAG_PERIOD_MS) this.#update(grid, answer);
      await pause(DRAG_REST_MS);
    }
    if (turn !== this.#shown) return;
    if (isWhole) {
      this.#update(grid, answer);
      this.then(answer);
    } else await this.#askAgain(turn);
    this.#settled = Math.max(this.#settled, turn);
  }

  /** The response was cut off. What stands here belongs to another map. */
  async #askAgain(turn) {
    byId("side").classList.add("outdated");
    await pause(RETRY_MS);
    if (turn === this.#shown && !this.session.isBusy) this.session.go(this.session.state, true);
  }

  #update(grid, answer) {
    this.#updated = performance.now();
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

/** An update replaces the link that was just used, which would drop a keyboard's focus to the top of the page. */
export function keepFocus(panel) {
  let wasInside = false;
  document.addEventListener("focusin", ({ target }) => (wasInside = panel.contains(target)));
  new MutationObserver(() => {
    if (!wasInside || document.activeElement !== document.body) return;
    (panel.querySelector("tr [aria-current]") ?? panel).focus({ preventScroll: true });
  }).observe(panel, { childList: true, subtree: true });
}
