"""From what the user did on the map to the next list of edits: ids, places and a new line's reactance."""

import re
from dataclasses import replace
from math import ceil, log10

import numpy as np

from lodf_viz.embedding import Embedding
from lodf_viz.model.display import listing, shortened
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.report.editing.edit_list import Edit, EditList
from lodf_viz.report.editing.edited_grid import EditedGrid

#: The step that makes the present grid the one to compare with.
SETTLE = "_"
#: A pointer gives x and y in the drawing. The fields give X or Y as a link has them, which on a map is in degrees.
_TYPED_COORDINATE = re.compile("(b:[^:]*):([XY])([^:]*)")
_FIRST_REACTANCE = 0.1
#: On a sheet, buses snap to multiples of this, so that lines can be straight and alike.
_SHEET_STEP = 0.5
#: Buses nearer than this share of the drawing are in one place.
_SAME_PLACE = 1e-4
_NO_FLOW_CHANGE = {"x", "y", "name", "rating"}


def after_step(edited: EditedGrid, step: str) -> tuple[EditList, str]:
    """The edits after this step, and what is selected then. A step is an edit that may leave out what can be chosen."""
    edits = edited.edits
    if step == SETTLE:
        return edits.all_settled(), ""
    typed = _TYPED_COORDINATE.fullmatch(step)
    edit = Edit.read(f"{typed[1]}:{typed[2].lower()}{typed[3]}" if typed else step)
    _refuse_removed(edit, edited)
    if typed and edited.is_map:
        longitude, latitude = edited.position_of(edit.id).round(8).tolist()
        edit = replace(edit, values={"x": longitude, "y": latitude, **edit.values})
    else:
        edit = _completed(edit, edited)
    if other := _bus_in_the_way(edit, edited):
        if edit.verb == "add":
            return edits, str(Edit("change", "bus", other))
        raise GridError(f"Bus {edit.id} would hide bus {other}. Choose an empty place.")
    moves_power = edit.verb != "change" or not edit.values.keys() <= _NO_FLOW_CHANGE
    goes_on = edits.recent and edits.recent[0].subject == edit.subject and edit.verb == "change"
    # A drawn grid has no original worth comparing with, so it is compared with the grid before the latest changes.
    baseline = edited.baseline
    if edited.is_drawn and moves_power and not goes_on:
        edits, baseline = edits.all_settled(), edited.grid
    selected = "" if edit.verb == "remove" else str(Edit("change", edit.noun, edit.id))
    return edits.with_edit(edit).without_unchanged(baseline), selected


def _refuse_removed(edit: Edit, edited: EditedGrid) -> None:
    """The map still shows what was removed, so it can be dragged to."""
    ends = [("bus", edit.values[end]) for end in ("from_bus", "to_bus") if end in edit.values]
    for noun, id_ in [*ends, *[edit.subject] * (edit.verb != "add")]:
        before, now = (grid.bus_ids if noun == "bus" else grid.line_ids for grid in (edited.baseline, edited.grid))
        if id_ in before and id_ not in now:
            raise GridError(f"You have removed {noun} {id_}. The map shows it only to compare; Undo brings it back.")


def _bus_in_the_way(edit: Edit, edited: EditedGrid) -> str:
    """The id of another bus at the place that this edit gives to one, if there is any."""
    if not edit.places_a_bus or not edited.grid.bus_count:
        return ""
    embedding = edited.drawn_comparison.embedding
    places, point = embedding.positions, np.array([edit.values["x"], edit.values["y"]])
    if embedding.drawing.in_km:
        places = embedding.drawing.to_lonlat(places)
    is_there = np.hypot(*(places - point).T) <= _SAME_PLACE * np.ptp(places, axis=0).max()
    there = [id_ for bus in np.flatnonzero(is_there) if (id_ := embedding.grid.bus_ids[bus]) in edited.grid.bus_ids]
    return there[0] if there and edit.id not in there else ""


def _completed(edit: Edit, edited: EditedGrid) -> Edit:
    values, embedding = dict(edit.values), edited.drawn_comparison.embedding
    if edit.places_a_bus:
        old = edited.place_of(edit.id) if edit.verb == "change" else (0.0, 0.0)
        point = np.array([values.get("x", old[0]), values.get("y", old[1])])
        values["x"], values["y"] = _position(point, edited)
    if edit.verb != "add":
        return replace(edit, values=values)
    values |= {end: _bus_id(edited.grid, values[end]) for end in ("from_bus", "to_bus") if end in values}
    if edit.noun == "line" and "reactance" not in values:
        start, end = (edited.place_of(values.get(name, "")) for name in ("from_bus", "to_bus"))
        values["reactance"] = _reactance_for(float(np.hypot(*(end - start))), embedding)
    grids = (edited.original.grid, edited.baseline, edited.grid)
    ids = (id_ for grid in grids for id_ in (grid.bus_ids if edit.noun == "bus" else grid.line_ids))
    highest = max((int(id_) for id_ in ids if id_.isdecimal() and len(id_) < 18), default=0)
    return replace(edit, id=edit.id or str(highest + 1), values=values)


def _bus_id(grid: Grid, text: str) -> str:
    """Of the bus with this id, or else of the only one with this name."""
    if text in grid.bus_ids:
        return text
    wanted = text.strip().casefold()
    ids = [id_ for id_, name in zip(grid.bus_ids, grid.bus_names, strict=True) if name.strip().casefold() == wanted]
    if len(ids) > 1:
        raise GridError(f"{len(ids)} buses are called {shortened(text)!r}. Give the id of one: {listing(ids, 12)}.")
    if not ids:
        raise GridError(f"There is no bus {shortened(text)!r}. Give a bus's id or its whole name.")
    return ids[0]


def _position(point: np.ndarray, edited: EditedGrid) -> list[float]:
    """A point of the drawing as the grid has it, with no more digits than a pointer can give."""
    drawing = edited.drawn_comparison.embedding.drawing
    if edited.is_drawn:
        return (np.rint(point / _SHEET_STEP) * _SHEET_STEP + 0.0).tolist()
    if drawing.in_km:
        return drawing.to_lonlat(point).round(5).tolist()
    extent = np.ptp(drawing.positions, axis=0).max() if len(drawing.positions) else 0
    return point.round(4 - ceil(log10(extent or 10))).tolist()


def _reactance_for(length: float, embedding: Embedding) -> float:
    """By the median reactance per length of the lines that have a length, to two digits."""
    grid, positions = embedding.grid, embedding.positions
    lengths = np.hypot(*(positions[grid.to_bus] - positions[grid.from_bus]).T)
    known = (lengths > 0) & (grid.reactance > 0)
    if not known.any():
        return _FIRST_REACTANCE
    reactance = length * np.median(grid.reactance[known] / lengths[known]) or np.median(grid.reactance[known])
    return float(f"{reactance:.2g}")
