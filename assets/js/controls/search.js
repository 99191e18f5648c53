// The search box: finds a line by its id, by FROM-TO, or by words in its buses' names.

import { byId, element } from "../dom.js";
import { lineName } from "../format.js";

const MOST_MATCHES = 10;

const plain = (text) =>
  text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replaceAll("ß", "ss")
    .replace(/([aou])e/g, "$1")
    .replace(/\s*[-–]\s*/g, "-")
    .trim();

function indexOf({ geometry, bus_ids: busIds }) {
  return geometry.line_ids.map((id, line) => {
    const [from, to] = [busIds[geometry.from_bus[line]], busIds[geometry.to_bus[line]]];
    const ends = [plain(`${from}-${to}`), plain(`${to}-${from}`)];
    return { line, id: plain(id), ends, words: `${plain(lineName(geometry, line))} ${ends[0]}` };
  });
}

function matches(index, text) {
  const wanted = plain(text);
  const words = wanted.split(/[\s-]+/);
  const tests = [
    (entry) => entry.id === wanted,
    (entry) => entry.ends.includes(wanted),
    (entry) => entry.ends.some((ends) => ends.startsWith(`${wanted}-`)),
    (entry) => entry.ends.some((ends) => ends.startsWith(wanted)),
    (entry) => words.every((word) => entry.words.includes(word)),
  ];
  const found = new Set(wanted ? tests.flatMap((test) => index.filter(test).slice(0, MOST_MATCHES)) : []);
  return [...found].slice(0, MOST_MATCHES).map((entry) => entry.line);
}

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
    lines = text ? matches(indices.get(session.grid), text) : [];
    const none = element("li", { role: "option", "aria-disabled": "true" }, "No line fits");
    list.replaceChildren(...(lines.length ? lines.map(option) : [none]));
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
