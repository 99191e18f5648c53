// The sentences round the map, and the message beside it.

import { byId, element, setText } from "../dom.js";

export function showMessage(text) {
  const isNew = Boolean(text) && byId("message-text").textContent !== text;
  byId("message").hidden = !text;
  setText(byId("message-text"), text);
  // On a small screen the page scrolls.
  if (isNew) byId("message").scrollIntoView({ block: "nearest" });
}

export function showWords({ grid, answer }, state, scene) {
  document.title = `${grid.geometry.name} · lodf-viz`;
  setText(byId("credit"), grid.geometry.credit);
  setText(byId("hint"), hintFor(answer, state));
  Object.assign(byId("offer"), {
    hidden: !answer.offer,
    textContent: answer.offer?.text,
    href: answer.offer?.href ?? "",
  });
  byId("relieve")?.toggleAttribute("hidden", !answer.relief);
  showSummary(scene.summary);
}

function hintFor(answer, state) {
  if (answer.click === "move") return "Click the lines to move";
  if (answer.click === "to") return "Click the receiving bus";
  if (state.lesson || answer.holdsOneEvent) return "";
  if (answer.click === "select") return "Press Edit again to fail lines";
  if (answer.click !== "fail" || state.study) return "";
  if (!state.fail && !state.scale && !state.event) return "Click a line to fail it";
  return document.body.classList.contains("has-clicked") ? "" : `Click another line${answer.holds ? "" : ", or a bus"}`;
}

/** The sentence has a fixed space, so that the map never jumps. A long one gets smaller type, and then a button. */
function showSummary(text) {
  const summary = byId("summary");
  if (summary.textContent !== text) {
    const pieces = text.split(/(\d (?:MW|%)|wise [↺↻])/);
    summary.replaceChildren(...pieces.map((piece, index) => (index % 2 ? element("span", {}, piece) : piece)));
  }
  fitSummary();
}

export function fitSummary() {
  const [summary, more] = [byId("summary"), byId("more")];
  const isCut = () => summary.scrollHeight > summary.clientHeight + 2;
  more.hidden = true;
  more.setAttribute("aria-expanded", "false");
  summary.classList.remove("long");
  summary.classList.toggle("long", isCut());
  more.hidden = !isCut();
}
