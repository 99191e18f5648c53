// The URL's parameters as a plain object, and the edits that clicks make to it. See lodf_viz/report/link.py.

import { byId } from "./dom.js";

let defaults;
const defaultOf = (name) => (defaults ??= JSON.parse(byId("app").dataset.defaults))[name];

export const parse = (query) => Object.fromEntries(new URLSearchParams(query));
export const valueOf = (state, name) => state[name] || defaultOf(name);

export function toQuery(state) {
  const kept = Object.entries(state).filter(([name, value]) => value && value !== defaultOf(name));
  return new URLSearchParams(kept).toString().replaceAll("%2C", ",").replaceAll("%3A", ":");
}

const escape = (name) => name.replaceAll("%", "%25").replaceAll(",", "%2C");
const unescape = (item) => item.replaceAll("%2C", ",").replaceAll("%25", "%");
const items = (text) => (text ? text.split(",").map(unescape) : []);

/**
 * The failures and reactances as a map from each line's id to the factor on its reactance; Infinity is failure.
 * The lines are in the link's order, whose last is the one that joined the event last.
 */
export function eventOf(state) {
  const scaling = (item) => [item.slice(0, item.lastIndexOf(":")), Number(item.slice(item.lastIndexOf(":") + 1))];
  const lists = { fail: items(state.fail).map((id) => [id, Infinity]), scale: items(state.scale).map(scaling) };
  return new Map(Object.keys(state).flatMap((name) => (Object.hasOwn(lists, name) ? lists[name] : [])));
}

export function withEvent(state, event) {
  const entries = [...event].map(([id, factor]) => [escape(id), factor]);
  const fail = entries.filter(([, factor]) => factor === Infinity).map(([id]) => id);
  const scale = entries.filter(([, factor]) => factor !== Infinity).map((entry) => entry.join(":"));
  const lists = Object.entries({ fail: fail.join(","), scale: scale.join(",") });
  if (entries.at(-1)?.[1] === Infinity) lists.reverse();
  const others = Object.entries(state).filter(([name]) => name !== "fail" && name !== "scale");
  return { ...Object.fromEntries([...others, ...lists]), step: "" };
}

export const withoutChoosing = (state) => ({ ...state, splitting: "", sending: "", alone: "" });
export const withoutEvent = (state) => ({ ...withoutChoosing(state), fail: "", scale: "", event: "", step: "" });

/** A click restores a failed line. It fails any other, alone unless `adding`. */
export function afterClick(state, id, adding) {
  const event = eventOf(state);
  if (event.get(id) === Infinity) {
    event.delete(id);
    return withEvent(state, event);
  }
  if (adding) event.delete(id);
  else event.clear();
  return withEvent(adding ? state : withoutEvent(state), event.set(id, Infinity));
}

/** Without the grid, so that the server sets up the step's answer. */
export const withGuess = ({ lesson, lesson_step }, guess) => ({ lesson, lesson_step, guess });
