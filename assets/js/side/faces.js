// Links the faces that a study names to the map. What it says about a face shows for the one last pointed at.

import { all, byId } from "../dom.js";

export class FaceChoice {
  #face = null;

  constructor(session, point) {
    const side = byId("side");
    const faceOf = (target) => target.closest("[data-face]")?.dataset.face;
    const enter = ({ target }) => {
      if (faceOf(target) === undefined) return;
      const face = Number(faceOf(target));
      // A face between parallel circuits is not on the map.
      point(face < session.grid.geometry.face_radii.length ? { face } : null);
      this.choose(face);
    };
    const leave = ({ target, pointerType }) => faceOf(target) !== undefined && pointerType !== "touch" && point(null);
    for (const name of ["pointerover", "focusin", "click"]) side.addEventListener(name, enter);
    for (const name of ["pointerout", "focusout"]) side.addEventListener(name, leave);
    session.on("grid", () => (this.#face = null));
    // Dash replaces the elements with each result.
    const observer = new MutationObserver(() => this.#mark());
    for (const id of ["panel", "study-note"])
      observer.observe(byId(id), { childList: true, subtree: true, characterData: true });
  }

  choose(face) {
    if (face === undefined || face === this.#face) return;
    this.#face = face;
    this.#mark();
  }

  #mark() {
    const notes = all("[data-about-face]");
    const shown = notes[this.#face] ?? notes.find((note) => note.hasAttribute("data-first"));
    for (const note of notes) note.toggleAttribute("data-shown", note === shown);
    for (const button of all("[data-face]"))
      button.setAttribute("aria-pressed", button.dataset.face === shown?.dataset.aboutFace);
  }
}
