// Shows a study's heat map, a Plotly figure built in Python, and links it to the map.
// Its columns are lines, unless its meta has a link for each row and a snapshot for each cell.

import { byId, nextFrame } from "../dom.js";
import { fitted } from "./chart-look.js";

// The width of a digit, in the type's size.
const DIGIT = 0.62;

export class HeatMap {
  #surface = byId("heat-map");
  #wanted = null;
  #drawn = null;
  #graph = null;
  #serial = 0;
  isBusy = false;

  /** `plot(figure)` has Plotly draw in the element heat-map-figure. A click calls `pick` or `follow`. */
  constructor(look, plot, { point, pick, follow }) {
    Object.assign(this, { look, plot, point, pick, follow });
    new ResizeObserver(() => this.refresh()).observe(this.#surface);
    // Plotly would count a tap twice, as a touch and as the mouse's click that follows, and so restore the line.
    this.#surface.addEventListener("touchend", (event) => event.cancelable && event.preventDefault());
  }

  show(figure) {
    this.#wanted = figure;
    this.refresh();
  }

  /** Draws, unless the figure, its size and the look are as they were. One figure is under way at a time. */
  async refresh() {
    if (this.isBusy || !this.#wanted) return;
    const { clientWidth: width, clientHeight: height } = this.#surface;
    const wanted = { figure: this.#wanted, width, height, inks: this.look.inks, emphasis: this.look.emphasis };
    if (!width || Object.entries(wanted).every(([key, value]) => this.#drawn?.[key] === value)) return;
    this.isBusy = true;
    const { data, layout } = fitted(wanted.figure, this.look, width, height);
    const text = layout.meta.cell_texts && textThatFits(data[0], layout);
    const serial = ++this.#serial;
    await this.plot({
      data: [{ ...data[0], ...(text && { text, texttemplate: "%{text}" }) }],
      layout: { ...layout, meta: { serial } },
    });
    // Dash tells nobody when its graph is drawn.
    const graph = () => this.#surface.querySelector(".js-plotly-plot");
    while (graph()?.layout?.meta?.serial !== serial || !graph().on) await nextFrame();
    if (graph() !== this.#graph) this.#listen((this.#graph = graph()));
    [this.#drawn, this.isBusy] = [wanted, false];
    this.refresh();
  }

  #listen(graph) {
    const meta = () => this.#drawn.figure.layout.meta;
    graph.on("plotly_hover", ({ points }) => meta().links || this.point({ line: points[0].x }));
    graph.on("plotly_unhover", () => this.point(null));
    graph.on("plotly_click", ({ points: [{ x, y }], event }) => {
      if (meta().links) this.follow(meta().links[y], meta().snapshots[y][x]);
      else this.pick(x, event.shiftKey);
    });
  }
}

function textThatFits({ z, textfont }, { width, height, margin, meta }) {
  const [wide, high] = [width - margin.l - margin.r, height - margin.t - margin.b].map((side) => side / z.length);
  const fits = (text) => DIGIT * textfont.size * text.length <= wide && textfont.size < high;
  return meta.cell_texts.find((rows) => rows.flat().every(fits));
}
