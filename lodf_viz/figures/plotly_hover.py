"""The Plotly map's hover labels. assets/js/map/descriptions.js says the same in the app."""

from collections.abc import Iterator
from math import degrees, isfinite

import numpy as np

from lodf_viz.figures.plotly_parts import line_title, plain
from lodf_viz.model.display import before_and_after, megawatts, number, percent
from lodf_viz.scene import FlowChange, Scene
from lodf_viz.scene.effects import short_effects
from lodf_viz.scene.names import bus_title, bus_words


def face_labels(scene: Scene) -> list[str]:
    readout, names, notes = scene.readout, scene.picture.face_names, scene.picture.face_notes
    if readout.cycle_flow is None or readout.dual_distance is None:
        return [f"<b>Face {name}</b><br>{note}" for name, note in zip(names or (), notes or (), strict=True)]
    return [
        f"<b>Face {names[face] if names else face}</b><br>Cycle flow Δf: {number(flow, signed=True)} {readout.unit}"
        f"{' ↺' * (flow > 0)}{' ↻' * (flow < 0)}<br>Dual distance: {'none' if np.isnan(distance) else int(distance)}"
        + (f"<br>{notes[face]}" if notes else "")
        for face, (flow, distance) in enumerate(
            zip(readout.cycle_flow.tolist(), readout.dual_distance.tolist(), strict=True)
        )
    ]


def line_labels(change: FlowChange, scene: Scene) -> list[str]:
    grid, outage, picture, ratings = change.drawn.grid, change.outage, scene.picture, change.ratings
    effects = short_effects(change, np.arange(grid.line_count), "MW")

    def flow(line: int, mw: float) -> str:
        if abs(mw) <= change.drawn.idle_flow:
            return "0 MW"
        return f"{megawatts(abs(mw))} to {plain(bus_words(grid, (grid.to_bus if mw > 0 else grid.from_bus)[line]))}"

    def rows(line: int) -> Iterator[str]:
        yield line_title(grid, line)
        if change.has_event:
            yield f"Flow before: {flow(line, outage.flows_before[line])}"
            yield f"Flow after: {flow(line, outage.flows[line])}"
            yield f"Change: {effects[line]}"
        else:
            yield f"Flow: {flow(line, outage.flows[line])}"
        if change.lodf is not None:
            yield f"LODF: {change.lodf[line]:z.4f}".replace("-", "−")
        if picture.label_name and picture.line_label is not None and isfinite(value := picture.line_label[line]):
            direction = 1 if picture.line_arrow is None else picture.line_arrow[line]
            is_signed = picture.signed or picture.line_arrow is not None
            yield f"{picture.label_name}: {number(direction * value, is_signed)} {picture.unit}"
        if isfinite(ratings.mw[line]):
            yield f"Loading{' after' * change.has_event}: {percent(change.loading[line])}"
            yield f"Rating: {megawatts(ratings.mw[line])}{', assumed' * bool(ratings.assumed[line])}"
        else:
            yield "Rating: none"
        shift = degrees(grid.phase_shift[line])
        new_reactance, new_shift = change.changed_lines.get(line, (grid.reactance[line], shift))
        yield f"Reactance: {before_and_after(grid.reactance[line], new_reactance)} per unit"
        if shift or new_shift:
            yield f"Phase shift: {before_and_after(shift, new_shift)}°"

    return ["<br>".join(rows(line)) for line in range(grid.line_count)]


def bus_labels(change: FlowChange, scene: Scene) -> list[str]:
    grid, dispatch = change.drawn.grid, change.drawn.dispatch

    def rows(bus: int) -> Iterator[str]:
        yield f"<b>{plain(bus_title(grid, bus))}</b>"
        yield f"Generation: {megawatts(dispatch.generation[bus])}"
        yield f"Load: {megawatts(dispatch.demand[bus])}"
        if abs((after := change.outage.injections[bus]) - dispatch.generation[bus] + dispatch.demand[bus]) > 1e-6:
            yield f"Generation − load after: {megawatts(after)}"
        if scene.picture.bus_angles is not None and isfinite(angle := scene.picture.bus_angles[bus]):
            yield f"Voltage angle: {number(angle)}°"

    return ["<br>".join(rows(bus)) for bus in range(grid.bus_count)]
