// The search box: finds a line by its id, by FROM-TO, or by words in its buses' names.

import { byId, element } from "../dom.js";
import { lineName } from "../format.js";
import { indexOf, matches } from "./line-matching.js";

const MOST_MATCHES = 10;

export function connectSearch(session, map, { point, pick }) {
  const input = element("input", {
    type: "search",
    placeholder: "Find a line",
    autocomplete: "off",
    role: "combobox",
    "aria-label": "Find a line by id, FROM-TO or bus name",
    "aria-controls": "matches",
    "aria-expanded": "false",
  });
  const list = element("ul", { id: "matches", class: "dropdown", role: "listbox", "aria-label": "Lines", hidden: "" });
  byId("search").append(input, list);
  const indices = new WeakMap();
  let lines = [];
  let active = 0;

  function activate(position) {
    active = position;
    [...list.children].forEach((option, at) => option.setAttribute("aria-selected", at === active));
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
    const target = lines.length ? { line: lines[active] } : null;
    point(target && map.shows(target) ? target : null);
  }

  function choose(shifted) {
    const line = lines[active];
    input.value = "";
    search();
    map.reveal({ line });
    // Whoever looks for a failed line wants to see it, not to restore it.
    if (session.answer.scene.picture.failed.includes(line)) point({ line });
    else pick(line, shifted);
  }

  function option(line, position) {
    const made = element("li", { id: `match-${position}`, role: "option" }, lineName(session.grid.geometry, line));
    made.addEventListener("pointerenter", () => activate(position));
    made.addEventListener("click", (event) => {
      activate(position);
      choose(event.shiftKey);
    });
    return made;
  }

  function search() {
    if (!session.grid) return;
    const text = document.activeElement === input ? input.value : "";
    if (text && !indices.has(session.grid)) indices.set(session.grid, indexOf(session.grid));
    const found = text ? matches(indices.get(session.grid), text) : [];
    lines = found.slice(0, MOST_MATCHES);
    const remark = (words) => element("li", { role: "option", "aria-disabled": "true" }, words);
    const more = found.length - lines.length;
    list.replaceChildren(...(lines.length ? lines.map(option) : [remark("No line fits")]));
    if (more) list.append(remark(`… and ${more.toLocaleString("en")} more: keep typing`));
    list.hidden = !text.trim();
    input.setAttribute("aria-expanded", !list.hidden);
    activate(0);
  }

  for (const name of ["input", "focus", "blur"]) input.addEventListener(name, search);
  // The box must keep the focus, or the list would close before the click arrives.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: lines.length - 1 }[event.key];
    if (!lines.length || (step === undefined && event.key !== "Enter")) return;
    event.preventDefault();
    if (event.key === "Enter") choose(event.shiftKey);
    else activate((active + step) % lines.length);
  });
}
