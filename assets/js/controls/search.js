// The search box: finds a line or a bus by its id or by words in the buses' names, and a line also by FROM-TO.

import { byId, element } from "../dom.js";
import { lineName } from "../format.js";
import { indexOf, matches } from "./matching.js";

const MOST_MATCHES = 10;

export function connectSearch(session, map, { point, pick, pickBus, wanted }) {
  const input = element("input", {
    type: "search",
    placeholder: "Find line or bus",
    autocomplete: "off",
    role: "combobox",
    "aria-label": "Find a line or a bus by id, FROM-TO or name",
    "aria-controls": "matches",
    "aria-expanded": "false",
  });
  const list = element("ul", { id: "matches", class: "dropdown", role: "listbox", "aria-label": "Found", hidden: "" });
  byId("search").append(input, list);
  const indices = new WeakMap();
  let targets = [];
  let active = 0;

  function activate(position) {
    active = position;
    [...list.children].forEach((option, at) => option.setAttribute("aria-selected", at === active));
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
    const target = targets[active];
    point(target && map.shows(target) ? target : null);
  }

  function choose(shifted) {
    const { line, bus } = targets[active];
    input.value = "";
    search();
    map.reveal({ line, bus });
    if (bus !== undefined) pickBus(bus, shifted);
    // Whoever looks for a failed line wants to see it, not to restore it.
    else if (session.answer.scene.picture.failed.includes(line)) point({ line });
    else pick(line, shifted);
  }

  function nameOf({ line, bus }) {
    const { geometry, bus_ids: ids, bus_names: names } = session.grid;
    if (bus === undefined) return lineName(geometry, line);
    return names[bus] === ids[bus] ? `Bus ${ids[bus]}` : `Bus ${ids[bus]} (${names[bus]})`;
  }

  function option(target, position) {
    const made = element("li", { id: `match-${position}`, role: "option" }, nameOf(target));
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
    const found = text ? matches(indices.get(session.grid), text, wanted()) : [];
    targets = found.slice(0, MOST_MATCHES);
    const remark = (words) => element("li", { role: "option", "aria-disabled": "true" }, words);
    const more = found.length - targets.length;
    list.replaceChildren(...(targets.length ? targets.map(option) : [remark("Nothing fits")]));
    if (more) list.append(remark(`… and ${more.toLocaleString("en")} more: keep typing`));
    list.hidden = !text.trim();
    input.setAttribute("aria-expanded", !list.hidden);
    activate(0);
  }

  for (const name of ["input", "focus", "blur"]) input.addEventListener(name, search);
  // The box must keep the focus, or the list would close before the click arrives.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: targets.length - 1 }[event.key];
    if (!targets.length || (step === undefined && event.key !== "Enter")) return;
    event.preventDefault();
    if (event.key === "Enter") choose(event.shiftKey);
    else activate((active + step) % targets.length);
  });
}
