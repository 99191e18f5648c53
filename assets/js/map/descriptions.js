// What the label of a line, a face or a bus says. lodf_viz/figures/plotly_hover.py says the same in figures.

import { busWords, effect, flowsOf, lineName, number, percent, significant, spin } from "../format.js";
import { afterClick, eventOf } from "../state.js";
import { OUTSIDE, facesBeside } from "./picking.js";

const CLICK_EFFECTS = {
  select: "Click to change it",
  guess: "Click to choose it",
  watch: "Click to watch it",
};
const MOST_BUSES = 4;

/** An offline page, which says what it `holds`, has no server to ask for the menu. */
export const hasBusMenu = (answer) => ["fail", "watch"].includes(answer.click) && !answer.holds;

/** A title, rows of a name and a value, and a note. */
export function describe(target, session, projection) {
  const { grid, answer } = session;
  if (target.line !== undefined) return aboutLine(target, session, projection);
  if (target.bus !== undefined) return aboutBus(target.bus, grid, answer);
  return aboutFace(target.face, answer.scene);
}

function aboutFace(face, { readout, picture }) {
  const { cycle_flow: flows, dual_distance: distances, unit } = readout;
  const [title, note] = [`Face ${picture.face_names?.[face] ?? ""}`.trim(), picture.face_notes?.[face] ?? ""];
  if (!flows) return { title, rows: [], note };
  const rows = [
    ["Cycle flow Δf", `${number(flows[face], true)} ${unit} ${spin(flows[face])}`],
    ["Dual distance", Number.isNaN(distances[face]) ? "none: out of reach" : String(distances[face])],
  ];
  return { title, rows, note };
}

/** A substation's buses share one place, so all of them are described. */
function aboutBus(bus, grid, answer) {
  const { readout, picture } = answer.scene;
  const { buses: places } = grid.geometry;
  const { bus_ids: ids, bus_names: names, generation, demand } = grid;
  const isHere = (other) => places[2 * other] === places[2 * bus] && places[2 * other + 1] === places[2 * bus + 1];
  const buses = [...ids.keys()].filter(isHere);
  const total = (values) => buses.reduce((sum, one) => sum + values[one], 0);
  const rows = [
    ["Generation", `${number(total(generation))} MW`],
    ["Load", `${number(total(demand))} MW`],
  ];
  const [before, after] = [total(generation) - total(demand), readout.injections && total(readout.injections)];
  if (after !== null && number(after) !== number(before)) rows.push(["Generation − load after", `${number(after)} MW`]);
  const angles = buses.map((one) => picture.bus_angles?.[one]).filter(Number.isFinite);
  if (angles.length) rows.push(["Voltage angle", angles.map((angle) => `${number(angle)}°`).join(", ")]);
  const listed = buses
    .slice(0, MOST_BUSES)
    .map((one) => (names[one] === ids[one] ? ids[one] : `${ids[one]} (${names[one]})`));
  const more = buses.length > MOST_BUSES ? ` and ${buses.length - MOST_BUSES} more` : "";
  const isReference = buses.some((one) => grid.reference_buses.includes(one));
  const notes = [
    isReference && "Reference bus: its generation balances the intact grid",
    hasBusMenu(answer) && "Click for what can happen here",
    answer.click === "to" && "Click to send the power here",
  ];
  return {
    title: `${buses.length > 1 ? "Buses" : "Bus"} ${listed.join(", ")}${more}`,
    rows,
    note: notes.filter(Boolean).join(". "),
  };
}

function aboutLine(target, session, projection) {
  const { grid, answer } = session;
  const { readout, picture } = answer.scene;
  const { line, stroke = projection.longest[line], share = 0.5 } = target;
  const rows = flowRows(grid, readout, line);
  if (picture.label_name && !Number.isNaN(picture.line_label[line])) {
    // On the map a part of ΔF has an arrow for its sign.
    const value = picture.line_label[line] * (picture.line_arrow?.[line] ?? 1);
    rows.push([picture.label_name, `${number(value, picture.signed || Boolean(picture.line_arrow))} ${picture.unit}`]);
  }
  if (readout.cycle_flow?.some(Boolean) && stroke >= 0) {
    rows.push(corridorRow(grid.geometry, answer.scene, stroke, share));
  }
  rows.push(...inputRows(grid, readout, line));
  return { title: `Line ${lineName(grid.geometry, line, true)}`, rows, note: clickNote(line, session) };
}

/** It promises only what the click will do. An offline page holds no answer to some clicks. */
function clickNote(line, { grid, answer, state }) {
  const id = grid.geometry.line_ids[line];
  if (answer.click === "select" && answer.scene.picture.failed.includes(line)) return "It is removed";
  if (answer.click === "move") {
    const ends = [grid.geometry.from_bus[line], grid.geometry.to_bus[line]];
    return ends.some((bus) => grid.bus_ids[bus] === state.splitting) ? "Click to move it to the other busbar" : "";
  }
  if (answer.click !== "fail") return CLICK_EFFECTS[answer.click] ?? "";
  if (answer.holds && !answer.holds(afterClick(state, id, false))) return "";
  return eventOf(state).get(id) === Infinity ? "Click to restore it" : "Click to fail it";
}

function flowRows(grid, readout, line) {
  const { geometry } = grid;
  const { before, after } = flowsOf(grid, readout, line);
  const flow = (mw) =>
    mw
      ? `${number(Math.abs(mw))} MW to ${busWords(geometry, (mw > 0 ? geometry.to_bus : geometry.from_bus)[line])}`
      : "0 MW";
  if (!readout.has_event) return [["Flow", flow(before)]];
  const rows = [
    ["Flow before", flow(before)],
    ["Flow after", flow(after)],
    ["Change", effect(grid, readout, line)],
  ];
  const lodf = readout.lodf?.[line].toFixed(4);
  return lodf ? [...rows, ["LODF", lodf.replace(/^-(?=.*[1-9])/, "−").replace("-", "")]] : rows;
}

function inputRows(grid, readout, line) {
  const { mw, assumed } = readout.ratings ?? grid.ratings;
  const loading = percent(Math.abs(flowsOf(grid, readout, line).after) / mw[line]);
  const rated = [
    [readout.has_event ? "Loading after" : "Loading", loading],
    ["Rating", `${number(mw[line])} MW${assumed[line] ? ", assumed" : ""}`],
  ];
  const [reactance, shift] = [grid.reactance[line], grid.shift_degrees[line]];
  const [, newReactance = reactance, newShift = shift] = readout.changed_lines.find(([at]) => at === line) ?? [];
  const beforeAndAfter = (...values) => [...new Set(values.map(significant))].join(" → ");
  return [
    ...(Number.isFinite(mw[line]) ? rated : [["Rating", "none"]]),
    ["Reactance", `${beforeAndAfter(reactance, newReactance)} per unit`],
    ...(shift || newShift ? [["Phase shift", `${beforeAndAfter(shift, newShift)}°`]] : []),
  ];
}

function corridorRow(geometry, { readout, picture }, stroke, share) {
  const [left, right] = facesBeside(geometry, stroke, share).map((face) =>
    face === OUTSIDE ? 0 : readout.cycle_flow[face],
  );
  const line = geometry.stroke_line[stroke];
  const circuits = geometry.bundle.reduce((count, other) => count + (other === geometry.bundle[line]), 0);
  const subtracted = right < 0 ? `(${number(right)})` : number(right);
  const part = picture.path.length ? "loop flow" : "ΔF";
  const subject = `${geometry.frame ? "Geometric " : ""}${part}${circuits > 1 ? ` of ${circuits} circuits` : ""}`;
  return [
    `${subject[0].toUpperCase()}${subject.slice(1)} to ${busWords(geometry, geometry.to_bus[line])}: left − right face`,
    `${number(left)} − ${subtracted} = ${number(left - right, true)} ${readout.unit}`,
  ];
}
