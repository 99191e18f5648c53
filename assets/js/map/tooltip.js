// The label for the line or face that is pointed at.

import { clamp, element } from "../dom.js";
import { flowsOf, lineName, number, spin } from "../format.js";
import { OUTSIDE, facesBeside } from "./picking.js";

const GAP = 18;
const CLICK_EFFECTS = { guess: "Click to choose it", watch: "Click to watch it", fail: "Click to fail it" };

export class Tooltip {
  #box = element("div", { id: "tooltip", role: "tooltip", hidden: "" });
  #target = null;
  #place = null;

  constructor(frame, session) {
    Object.assign(this, { frame, session });
    frame.append(this.#box);
  }

  show(target, place, map) {
    [this.#target, this.#place] = [target, place];
    this.refresh(map);
  }

  refresh(map) {
    this.#box.hidden = !this.#target;
    if (!this.#target) return;
    const isLine = this.#target.line !== undefined;
    const { title, rows, note } = isLine ? this.#aboutLine(map.projection) : this.#aboutFace();
    this.#box.hidden = !rows.length;
    const cells = rows.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
    this.#box.replaceChildren(element("strong", {}, title), element("dl", {}, ...cells), element("small", {}, note));
    const fit = (at, size, room) => clamp(at + GAP + size < room ? at + GAP : at - GAP - size, 0, room - size);
    const left = fit(this.#place.x, this.#box.offsetWidth, this.frame.clientWidth);
    const top = fit(this.#place.y, this.#box.offsetHeight, this.frame.clientHeight);
    this.#box.style.translate = `${left}px ${top}px`;
  }

  #aboutFace() {
    const { cycle_flow: flows, dual_distance: distances, unit } = this.session.answer.scene.readout;
    if (!flows) return { title: "", rows: [], note: "" };
    const [flow, distance] = [flows[this.#target.face], distances[this.#target.face]];
    const rows = [
      ["Cycle flow Δf", `${number(flow, true)} ${unit} ${spin(flow)}`],
      ["Dual distance", Number.isNaN(distance) ? "none: out of reach" : String(distance)],
    ];
    return { title: "Face", rows, note: "" };
  }

  #aboutLine(projection) {
    const { grid, answer } = this.session;
    const { readout, picture } = answer.scene;
    const { line, stroke = projection.longest[line], share = 0.5 } = this.#target;
    const { before, change, after } = flowsOf(grid, readout, line);
    const hasEvent = readout.has_event;
    const rows = [[hasEvent ? "Flow before" : "Flow", `${number(before)} MW`]];
    if (hasEvent) rows.push(["Flow after", `${number(after)} MW`], ["Change ΔF", `${number(change, true)} MW`]);
    if (readout.lodf)
      rows.push([
        "LODF",
        readout.lodf[line]
          .toFixed(4)
          .replace(/^-(?=.*[1-9])/, "−")
          .replace("-", ""),
      ]);
    if (picture.label_name && !Number.isNaN(picture.line_label[line])) {
      // On the map a part of ΔF has an arrow for its sign.
      const value = picture.line_label[line] * (picture.face_ink ? picture.line_arrow[line] : 1);
      rows.push([picture.label_name, `${number(value, picture.signed || Boolean(picture.face_ink))} ${picture.unit}`]);
    }
    if (readout.cycle_flow?.some(Boolean) && stroke >= 0) rows.push(corridorRow(grid.geometry, readout, stroke, share));
    const effect = picture.failed.includes(line) && !answer.steps ? "Click to restore it" : CLICK_EFFECTS[answer.click];
    return { title: `Line ${lineName(grid.geometry, line)}`, rows, note: effect };
  }
}

function corridorRow(geometry, readout, stroke, share) {
  const [left, right] = facesBeside(geometry, stroke, share).map((face) =>
    face === OUTSIDE ? 0 : readout.cycle_flow[face],
  );
  const bundle = geometry.bundle[geometry.stroke_line[stroke]];
  const circuits = geometry.bundle.reduce((count, other) => count + (other === bundle), 0);
  const subtracted = right < 0 ? `(${number(right)})` : number(right);
  const name = circuits > 1 ? `${circuits} circuits: left − right face` : "Left − right face";
  return [
    geometry.frame ? `${name} (geometric)` : name,
    `${number(left)} − ${subtracted} = ${number(left - right, true)} ${readout.unit}`,
  ];
}
