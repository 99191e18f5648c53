// The sentences on the page.

import { all, byId, element, setText } from "../dom.js";
import { valueOf } from "../state.js";

const DISTANCES = { dual: "Dual", hops: "Hops", straight: "Straight" };

export function showMessage(text) {
  byId("message").hidden = !text;
  setText(byId("message-text"), text);
}

export function showWords({ grid, answer }, state) {
  const { geometry, notes } = grid;
  document.title = `${geometry.name} · lodf-viz`;
  showSummary(answer.scene.summary);
  setText(byId("promise"), answer.scene.promise);
  setText(byId("credit"), geometry.credit);
  setText(byId("hint"), hintFor(answer, state));
  Object.assign(byId("offer"), {
    hidden: !answer.offer,
    textContent: answer.offer?.text,
    href: answer.offer?.link ?? "",
  });

  setText(
    byId("about-button"),
    notes.length ? `${notes.length} note${notes.length > 1 ? "s" : ""} on this grid` : "About this grid",
  );
  const [buses, lines, faces] = [geometry.bus_labels, geometry.line_ids, geometry.face_radii].map((of) => of.length);
  const sizes = `${buses} buses, ${lines} lines, ${faces} faces`;
  const paragraphs = [`${geometry.name}: ${sizes}. ${grid.drawing}.`, ...notes, geometry.credit];
  byId("about-text").replaceChildren(...paragraphs.map((text) => element("p", {}, text)));

  const correlations = answer.scene.chart?.[valueOf(state, "chart")].correlations ?? {};
  for (const button of all("#distances button")) {
    const rho = correlations[button.dataset.value]?.toFixed(2).replace("-", "−");
    setText(button, DISTANCES[button.dataset.value] + (rho ? ` ρ ${rho}` : ""));
  }
}

function hintFor(answer, state) {
  if (answer.click !== "fail" || state.study || state.lesson) return "";
  if (!state.fail && !state.scale) return "Click a line to fail it";
  return document.body.classList.contains("has-clicked") ? "" : "Click another line";
}

/** The sentence has a fixed space, so that the map never jumps. A long one gets smaller type. */
function showSummary(text) {
  const summary = byId("summary");
  if (summary.textContent !== text) {
    const pieces = text.split(/(\d (?:MW|%)|wise [↺↻])/);
    summary.replaceChildren(...pieces.map((piece, index) => (index % 2 ? element("span", {}, piece) : piece)));
  }
  summary.classList.remove("long");
  summary.classList.toggle("long", summary.scrollHeight > summary.clientHeight + 2);
}
