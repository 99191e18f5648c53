// All that the app and an exported page share: the map, the chart, the words and their controls.

import { connectButtons, isAdding } from "./controls/buttons.js";
import { connectKeys } from "./controls/keys.js";
import { Look } from "./controls/look.js";
import { connectSearch } from "./controls/search.js";
import { byId } from "./dom.js";
import { hasBusMenu } from "./map/descriptions.js";
import { Tooltip } from "./map/tooltip.js";
import { MapView } from "./map/view.js";
import { DecayChart } from "./side/chart.js";
import { SideColumn, connectRows } from "./side/column.js";
import { FaceChoice } from "./side/faces.js";
import { HeatMap } from "./side/heat-map.js";
import { showLegend } from "./side/legend.js";
import { fitSummary, showMessage, showWords } from "./side/words.js";
import { afterClick, parse, withGuess, withoutEvent } from "./state.js";

/** `setProperties` and `plot` reach the page's components: through Dash, or in an exported page directly. */
export function createViewer(session, { setProperties, plot }) {
  const look = new Look(() => {
    paint();
    chart.refresh();
    heatMap.refresh();
  });
  const tooltip = new Tooltip(byId("frame"), session);
  const map = new MapView(byId("map"), look, { point, pick, pickBus, wanted });
  const chart = new DecayChart(look, (figure) => plot("chart-figure", figure), {
    point,
    select: (selection) => map.select(selection),
  });
  // The heat map and the panel have the numbers already, so the map shows no label for them.
  const light = (target) => map.light(target);
  const follow = (href, snapshot) => session.go({ ...parse(href), snapshot });
  const heatMap = new HeatMap(look, (figure) => plot("heat-map-figure", figure), { point: light, pick, follow });
  const faces = new FaceChoice(session, light);
  const side = new SideColumn(session, setProperties, (answer) => {
    chart.show(answer.chart);
    heatMap.show(answer.heat_map);
  });

  /** Lights `{ line }` or `{ face }` on the map and in the chart, wherever it was pointed at. */
  function point(target, place) {
    map.light(target);
    chart.light(target);
    faces.choose(target?.face);
    tooltip.show(target, target && (place ?? map.placeOf(target)), map);
  }

  function pick(line, shifted) {
    const id = session.grid.geometry.line_ids[line];
    document.body.classList.add("has-clicked");
    // The label would cover the result. It comes back when the pointer moves.
    point(null);
    if (session.answer.click === "select") map.editor.tap({ line });
    else if (session.answer.click === "guess") session.go(withGuess(session.state, id));
    else if (session.answer.click === "fail") session.go(afterClick(session.state, id, isAdding(shifted)));
    else if (session.answer.click && wanted() !== "bus") session.change({ [session.answer.click]: id });
  }

  function pickBus(bus, shifted) {
    point(null);
    if (session.answer.click === "select") map.editor.tap({ bus });
    else if (wanted() === "bus") session.change({ to: session.grid.bus_ids[bus] });
    else if (hasBusMenu(session.answer)) actions.openBusMenu(bus, shifted);
    else point({ bus });
  }

  /** "line" or "bus" while a split or a transfer waits for one of those, and for nothing else. */
  function wanted() {
    return { move: "line", to: "bus" }[session.answer?.click];
  }

  let originOnScreen;
  function paint() {
    if (!session.answer) return;
    const { grid, answer } = session;
    const state = parse(answer.query);
    const { scene } = session.previewed ?? answer;
    look.usePalette(grid.palette);
    showWords(session, state, scene);
    const keepsView = grid.origin === originOnScreen || answer.was_stored;
    originOnScreen = grid.origin;
    map.show(grid, scene, state.dual === "1", keepsView);
    showLegend(scene.picture.legend, look, state.dual === "1", map.projection.numbered);
    tooltip.refresh(map);
  }

  // A phone's address bar changes the height as one scrolls, which must not close an opened sentence.
  let width = innerWidth;
  window.addEventListener("resize", () => {
    if (width !== innerWidth) fitSummary();
    width = innerWidth;
  });

  let lessonOnScreen;
  session.on("state", () => map.wait(session.isBusy));
  session.on("problems", (problems) => showMessage(problems.join("\n")));
  session.on("previewed", paint);
  session.on("shown", () => {
    paint();
    const lesson = session.state.lesson && `${session.state.lesson} ${session.state.lesson_step}`;
    if (lesson && lesson !== lessonOnScreen) map.zoomTo(session.answer.zoom, false);
    lessonOnScreen = lesson;
    // For tests and benchmarks: which state the finished picture shows.
    document.body.dataset.shown = session.answer.query;
  });

  const actions = {
    reset: () => session.go({ ...withoutEvent(session.state), unit: "" }),
    "zoom-in": () => map.zoomBy(1.6),
    "zoom-out": () => map.zoomBy(1 / 1.6),
    "zoom-fit": () => map.zoomTo(false),
    "zoom-focus": () => map.zoomTo(true),
    pause: () => look.toggle("paused"),
    help: () => byId("help").showModal(),
    about: () => byId("about").showModal(),
    "close-dialog": (button) => button.closest("dialog").close(),
    more: (button) => button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") !== "true"),
    dismiss: () => showMessage(""),
    cancel: () => session.cancel(),
  };
  connectButtons(session, look, actions);
  connectKeys(session, map, actions, { point, pick, pickBus, wanted });
  connectSearch(session, map, { point, pick, pickBus, wanted });
  connectRows(point);
  window.lodfViz = { session, map, chart, heatMap, side };
  return { map, side, actions };
}
