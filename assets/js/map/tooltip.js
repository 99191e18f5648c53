// The label for the line, face or bus that is pointed at.

import { clamp, element } from "../dom.js";
import { describe } from "./descriptions.js";

const GAP = 18;

export class Tooltip {
  #box = element("div", { id: "tooltip", role: "tooltip", hidden: "" });
  #target = null;
  #place = null;

  constructor(frame, session) {
    Object.assign(this, { frame, session });
    frame.append(this.#box);
  }

  show(target, place, map) {
    [this.#target, this.#place] = [target, place];
    this.refresh(map);
  }

  refresh(map) {
    this.#box.hidden = !this.#target;
    if (!this.#target) return;
    const { title, rows, note } = describe(this.#target, this.session, map.projection);
    this.#box.hidden = !rows.length && !note;
    const cells = rows.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
    this.#box.replaceChildren(element("strong", {}, title), element("dl", {}, ...cells), element("small", {}, note));
    const fit = (at, size, room) => clamp(at + GAP + size < room ? at + GAP : at - GAP - size, 0, room - size);
    const left = fit(this.#place.x, this.#box.offsetWidth, this.frame.clientWidth);
    const top = fit(this.#place.y, this.#box.offsetHeight, this.frame.clientHeight);
    this.#box.style.translate = `${left}px ${top}px`;
  }
}
