"""The editor's section of the side column: its buttons, and the fields of the selected bus or line."""

from dataclasses import dataclass
from math import ceil, degrees, floor, log10

import numpy as np
from dash import dcc

from lodf_viz.model.display import megawatts, percent
from lodf_viz.report.editing.edit_list import typed
from lodf_viz.report.editing.edited_grid import EditedGrid
from lodf_viz.report.editing.selection import Selection
from lodf_viz.report.page.controls import action
from lodf_viz.report.page.element import Element, Updates
from lodf_viz.scene.names import bus_words, line_name
from lodf_viz.solver.solver import base_case_of

_HOW = (
    "Click an empty place to add a bus. Drag a bus onto another to build a line, or elsewhere to move it. "
    "Click a bus or a line to change it."
)
_DEGREES = 30


@dataclass(frozen=True)
class _Field:
    """``letter`` is the value's in an edit. A slider is ``linear`` or ``log``."""

    name: str
    letter: str
    label: str
    slider: str = ""


_BUS = (
    _Field("generation", "g", "Generation (MW)", "linear"),
    _Field("load", "d", "Load (MW)", "linear"),
    _Field("name", "n", "Name"),
)
_PLACE = (_Field("x", "X", "x (drawing units)"), _Field("y", "Y", "y (drawing units)"))
_PLACE_ON_A_MAP = ("Longitude (° east)", "Latitude (° north)")
_GRID_NAME = _Field("grid-name", "n", "Name of the grid")
_LINE = (
    _Field("reactance", "x", "Reactance (per unit)", "log"),
    _Field("rating", "r", "Rating (MW, 0: none)", "linear"),
    _Field("shift", "s", "Phase shift (°)", "linear"),
)


def section() -> Element:
    buttons = [
        action("Undo", "undo", id="undo"),
        action("Redo", "redo", id="redo"),
        action("Add a bus", "add-bus"),
        action("Save", "download", data_value="grid.json"),
    ]
    connect = [
        Element("label", "Line to bus", htmlFor="edit-partner"),
        dcc.Input(id="edit-partner", placeholder="id or name", autoComplete="off"),
    ]
    more = [
        Element("summary", "Without dragging"),
        *map(_row, _PLACE),
        Element("div", [*connect, action("Build", "build-line")], className="field"),
    ]
    inspector = [
        Element("div", [Element("h2", id="inspected"), action("Delete", "delete")], className="panel-head"),
        Element("div", [*map(_row, _BUS), Element("details", more)], id="bus-fields"),
        Element("div", [*map(_row, _LINE)], id="line-fields"),
        Element("p", id="inspector-note", className="small"),
    ]
    children = [
        Element("div", buttons, className="row"),
        Element("p", _HOW, id="editor-how", className="small"),
        Element("div", _row(_GRID_NAME), id="grid-fields", data_subject="g:"),
        Element("div", inspector, id="inspector"),
        Element(
            "p",
            [
                Element("span", id="baseline"),
                " ",
                action("Compare from here on", "settle", id="settle", className="link"),
            ],
            className="small",
        ),
    ]
    return Element("section", children, id="editor", aria_label="Editor", hidden=True)


def _row(field: _Field) -> Element:
    id_ = f"edit-{field.name}"
    controls = [Element("label", field.label, id=f"{id_}-label", htmlFor=id_), dcc.Input(id=id_, autoComplete="off")]
    if field.slider:
        name = Element("label", f"{field.label}, slider", htmlFor=f"{id_}-slider", className="unseen")
        controls += [name, dcc.Input(id=f"{id_}-slider", type="range")]
    return Element("div", controls, className="field", data_field=field.letter, data_scale=field.slider or None)


def updates(edited: EditedGrid, selection: Selection | None) -> Updates:
    edits = edited.edits
    shown: Updates = {
        "editor-how": {"hidden": selection is not None},
        "grid-fields": {"hidden": selection is not None or not edited.is_drawn},
        "edit-grid-name": {"value": edited.grid.name},
        "inspector": {"hidden": selection is None},
        "baseline": {"children": _baseline(edited)},
        "settle": {"hidden": edited.is_drawn or not edits.recent},
    }
    if selection is None:
        return shown
    shown |= {f"{noun}-fields": {"hidden": selection.noun != noun} for noun in ("bus", "line")}
    return shown | (_bus if selection.noun == "bus" else _line)(edited, selection.index)


def _baseline(edited: EditedGrid) -> str:
    edits = edited.edits
    if not edited.is_drawn:
        return f"The map compares with {'an earlier state' if edits.settled else 'the original'}."
    if not edits.recent:
        return ""
    first = edits.recent[0]
    step = {"add": "you added", "change": "your latest changes to", "remove": "you removed"}[first.verb]
    subject = "its name" if first.noun == "grid" else f"{first.noun} {first.id}"
    return f"The map compares with the grid before {step} {subject}."


def _bus(edited: EditedGrid, bus: int) -> Updates:
    grid, case = edited.grid, base_case_of(edited.solver)
    slack = case.slack[case.graph.island_of_bus[bus]]
    x, y = edited.position_of(grid.bus_ids[bus])
    x_label, y_label = _PLACE_ON_A_MAP if edited.is_map else (field.label for field in _PLACE)
    taker = "This bus" if slack == bus else f"Bus {grid.bus_ids[slack]}"
    note = f"{taker} takes up the difference, so it generates {megawatts(case.dispatch.generation[slack])}."
    if slack not in grid.reference_buses and not (grid.capacity[slack] > 0 or grid.generation[slack]):
        note = "No bus that is connected to this one generates, so none can take up the difference."
    usual = 2 * max(np.abs([*edited.original.grid.generation, *edited.original.grid.demand]).max(initial=0), 0) or 200
    return {
        "inspected": {"children": f"Bus {grid.bus_ids[bus]}"},
        "inspector-note": {"children": note},
        "edit-name": {"value": grid.bus_names[bus]},
        "edit-x-label": {"children": x_label},
        "edit-y-label": {"children": y_label},
        "edit-x": {"value": f"{x:.8g}"},
        "edit-y": {"value": f"{y:.8g}"},
        **_amount("generation", grid.generation[bus], usual),
        **_amount("load", grid.demand[bus], usual),
    }


def _line(edited: EditedGrid, line: int) -> Updates:
    grid, flow = edited.grid, edited.solver.flows[line]
    note = f"It carries {megawatts(abs(flow))}"
    if abs(flow) > edited.original.idle_flow:
        note += f" to {bus_words(grid, (grid.to_bus if flow > 0 else grid.from_bus)[line])}"
    note += f", {percent(abs(flow) / grid.rating[line])} of its rating." if grid.rating[line] else "."
    reactance, shift = grid.reactance[line], degrees(grid.phase_shift[line])
    decade = round(log10(abs(reactance) or 0.01))
    reach = max(_DEGREES, ceil(abs(shift)))
    return {
        "inspected": {"children": f"Line {line_name(grid, line, True)}"},
        "inspector-note": {"children": note},
        "edit-reactance": {"value": typed(reactance)},
        "edit-reactance-slider": {
            "min": decade - 2,
            "max": decade + 2,
            "step": 0.05,
            "value": log10(abs(reactance) or 1e-4),
        },
        "edit-shift": {"value": typed(shift)},
        "edit-shift-slider": {"min": -reach, "max": reach, "step": 0.5, "value": shift},
        **_amount("rating", grid.rating[line], 2 * np.abs(edited.solver.flows).max(initial=0) or 200),
    }


def _amount(name: str, mw: float, usual: float) -> Updates:
    """A slider from 0 to a round number, in about a hundred round steps."""
    reach = max(usual, 1.2 * abs(mw))
    step = next(size for factor in (1, 2, 5, 10) if (size := factor * 10.0 ** floor(log10(reach / 100))) >= reach / 125)
    slider = {
        "min": min(0.0, step * floor(1.2 * mw / step)),
        "max": step * ceil(reach / step),
        "step": step,
        "value": mw,
    }
    return {f"edit-{name}": {"value": typed(mw)}, f"edit-{name}-slider": slider}
