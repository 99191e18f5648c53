// The viewer's own preferences: theme, type size and motion. They belong to the browser, not to the link.

import { all, clamp } from "../dom.js";

const USUAL_TYPE = 14;
const STORE = "lodf-viz.look.v1";

export class Look {
  inks = [];
  named = {};
  /** From a colour of the light theme to the present theme's. */
  themed = new Map();
  /** How much larger than usual the canvases draw text and lines. It follows the page's type. */
  emphasis = 1;
  #darkSystem = matchMedia("(prefers-color-scheme: dark)");
  #stillSystem = matchMedia("(prefers-reduced-motion: reduce)");
  #chosen = {};
  #changed;

  constructor(changed) {
    try {
      this.#chosen = { ...JSON.parse(localStorage.getItem(STORE)) };
    } catch {
      // Without storage the choices last until the page is closed.
    }
    this.#changed = () => {
      this.#apply();
      changed();
    };
    for (const system of [this.#darkSystem, this.#stillSystem]) system.addEventListener("change", this.#changed);
    this.#apply();
  }

  get dark() {
    return this.#chosen.dark ?? this.#darkSystem.matches;
  }

  get projector() {
    return this.#chosen.projector ?? false;
  }

  get paused() {
    return this.#chosen.paused ?? this.prefersStillness;
  }

  get prefersStillness() {
    return this.#stillSystem.matches;
  }

  toggle(name) {
    this.#chosen[name] = !this[name];
    try {
      localStorage.setItem(STORE, JSON.stringify({ dark: this.#chosen.dark, projector: this.#chosen.projector }));
    } catch {
      // As above.
    }
    this.#changed();
  }

  usePalette(palette) {
    this.emphasis = clamp(parseFloat(getComputedStyle(document.documentElement).fontSize) / USUAL_TYPE, 1, 1.55);
    this.inks = this.dark ? palette.dark : palette.light;
    this.named = Object.fromEntries(Object.entries(palette.named).map(([name, ink]) => [name, this.inks[ink]]));
    this.themed = new Map(palette.light.map((colour, ink) => [colour, this.inks[ink]]).reverse());
  }

  #apply() {
    document.documentElement.dataset.theme = this.dark ? "dark" : "light";
    document.documentElement.classList.toggle("projector", this.projector);
    for (const button of all("[data-preference]")) button.setAttribute("aria-checked", this[button.dataset.preference]);
    for (const button of all("[data-action=pause]")) button.setAttribute("aria-pressed", this.paused);
  }
}
