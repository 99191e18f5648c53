// Shows the decay chart, a Plotly figure built in Python, and links it to the map.

import { byId, nextFrame } from "../dom.js";
import { dotsWithin, filledIn, nearestDot, placeOfDot } from "./chart-dots.js";
import { fitted } from "./chart-look.js";

export class DecayChart {
  #surface = byId("chart");
  #ring = byId("chart-ring");
  #wanted = null;
  #drawn = null;
  #graph = null;
  #isDrawing = false;
  #serial = 0;
  #pointedAt = undefined;

  /** `plot(figure)` has Plotly draw in the element chart-figure. `point` and `select` tell the map. */
  constructor(look, plot, { point, select }) {
    Object.assign(this, { look, plot, point, select });
    new ResizeObserver(() => this.refresh()).observe(this.#surface);
    for (const name of ["pointermove", "pointerdown"]) {
      this.#surface.addEventListener(name, (event) => this.#hover(event));
    }
    this.#surface.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || this.#pointAt());
  }

  get isBusy() {
    return this.#isDrawing;
  }

  /** `chart` is null if there is nothing to plot. */
  show(chart) {
    this.#wanted = chart;
    this.refresh();
  }

  /** Draws, unless the chart, its size and the look are as they were. One figure is under way at a time. */
  async refresh() {
    if (this.#isDrawing) return;
    const { clientWidth: width, clientHeight: height } = this.#surface;
    const wanted = { chart: this.#wanted, width, height, inks: this.look.inks, emphasis: this.look.emphasis };
    if (!width || Object.entries(wanted).every(([key, value]) => this.#drawn?.[key] === value)) return;
    this.#isDrawing = true;
    this.#ring.hidden = true;
    byId("no-chart").style.visibility = wanted.chart ? "hidden" : "";
    this.select(null);
    if (wanted.chart) await this.#draw(wanted.chart, width, height);
    [this.#drawn, this.#isDrawing] = [wanted, false];
    byId("no-chart").hidden = Boolean(wanted.chart);
    this.#surface.setAttribute("aria-label", wanted.chart?.dots.description ?? "Decay chart: no cycle flows to plot");
    this.refresh();
  }

  /** Where `{ face }` or `{ line }` is in the chart's pixels, if it is there. */
  placeOf(target) {
    const dots = this.isBusy ? null : this.#drawn?.chart?.dots;
    const index = dots && target?.[dots.target];
    return Number.isInteger(index) ? placeOfDot(dots, index, this.#graph.layout) : undefined;
  }

  light(target) {
    const place = this.placeOf(target);
    this.#ring.hidden = !place;
    if (place) this.#ring.style.translate = `${place.x}px ${place.y}px`;
  }

  async #draw({ figure, dots }, width, height) {
    const { data, layout } = fitted(figure, this.look, width, height);
    const serial = ++this.#serial;
    layout.meta = { ...layout.meta, serial };
    const isBare = data.every((trace) => !trace.customdata?.length);
    await this.plot({ data: isBare ? filledIn(data, dots, layout, this.look.emphasis) : data, layout });
    // Dash tells nobody when its graph is drawn.
    const graph = () => this.#surface.querySelector(".js-plotly-plot");
    while (graph()?.layout?.meta?.serial !== serial || !graph().on) await nextFrame();
    if (graph() !== this.#graph) this.#listen((this.#graph = graph()));
  }

  #hover({ clientX, clientY }) {
    const dots = this.isBusy ? null : this.#drawn?.chart?.dots;
    const { left, top } = this.#surface.getBoundingClientRect();
    this.#pointAt(dots ? nearestDot(dots, this.#graph, { x: clientX - left, y: clientY - top }) : undefined);
  }

  #pointAt(index) {
    if (index !== this.#pointedAt) this.point(index === undefined ? null : { [this.#drawn.chart.dots.target]: index });
    this.#pointedAt = index;
  }

  #listen(graph) {
    const dots = () => this.#drawn.chart.dots;
    const whenDrawn = (name, listener) => graph.on(name, (event) => this.isBusy || listener(event));
    whenDrawn("plotly_deselect", () => this.#reset());
    whenDrawn("plotly_selected", (event) => {
      const { x, y } = event?.range ?? {};
      this.select(x ? { target: dots().target, indices: dotsWithin(dots(), graph.layout, x, y) } : null);
    });
    whenDrawn("plotly_relayout", (changes) => {
      if (changes["xaxis.autorange"]) this.#reset();
      else if (Object.keys(changes).some((name) => name.includes("axis"))) this.#fillIn();
    });
  }

  /** Back to the figure as it came: Plotly's own reset would go to the axes of the first figure. */
  async #reset() {
    await nextFrame();
    this.#drawn = { ...this.#drawn, width: 0 };
    this.refresh();
  }

  async #fillIn() {
    this.#ring.hidden = true;
    // Dash first copies the zoom into its figure.
    await nextFrame();
    if (this.isBusy || !this.#drawn.chart) return;
    const { figure, dots } = this.#drawn.chart;
    const layout = structuredClone(this.#graph.layout);
    this.plot({ data: filledIn(fitted(figure, this.look).data, dots, layout, this.look.emphasis), layout });
  }
}
