"""A link's edits, for the same grid after its files have changed."""

from collections import defaultdict
from dataclasses import replace

from lodf_viz.layout.redrawing import are_drawn_alike
from lodf_viz.model.display import listing
from lodf_viz.model.grid import Grid
from lodf_viz.report.editing.edit_list import Edit, EditList
from lodf_viz.scene import DrawnGrid

_PLACED_ANEW = "The map has changed, so moved buses go to their places on it, and new buses beside their neighbours."


def carried_edits(text: str, before: DrawnGrid, after: DrawnGrid) -> dict[str, str]:
    """The ``edit`` for the new link, and a ``note``."""
    edits, old, new = EditList.read(text), before.grid, after.grid
    successors = _successors(old, new)
    named = {edit.id for edit in (*edits.settled, *edits.recent) if edit.noun == "line"}
    gone = ["–".join(old.ends(line)) for line, id_ in enumerate(old.line_ids) if id_ in named - successors.keys()]
    note = f"Your edits are kept, except on lines that are gone: {listing(gone)}." if gone else "Your edits are kept."
    parts = [_on_new_lines(part, old, new, successors) for part in (edits.settled, edits.recent)]
    # A place that was chosen on one map means nothing on another.
    if edits.places_a_bus and not are_drawn_alike(old, before.embedding.drawing, new, after.embedding.drawing):
        parts, note = [*map(_without_places, parts)], f"{note} {_PLACED_ANEW}"
    return {"edit": str(EditList(*parts)), "note": note}


def _successors(old: Grid, new: Grid) -> dict[str, str]:
    """The new id of each line that remains. An id may be just a row's number, so a line is known by its ends."""
    old_circuits, new_circuits = _circuits(old), _circuits(new)
    successors: dict[str, str] = {}
    for ends, ids in old_circuits.items():
        new_ids = new_circuits.get(ends, [])
        # Parallel circuits go by their ids if those all remain, and otherwise by their order.
        is_kept = {*ids} <= {*new_ids} or {*new_ids} <= {*ids}
        successors |= {id_: id_ for id_ in ids if id_ in new_ids} if is_kept else dict(zip(ids, new_ids, strict=False))
    return successors


def _circuits(grid: Grid) -> dict[frozenset[str], list[str]]:
    circuits = defaultdict(list)
    for line, id_ in enumerate(grid.line_ids):
        circuits[frozenset(grid.ends(line))].append(id_)
    return circuits


def _on_new_lines(edits: tuple[Edit, ...], old: Grid, new: Grid, successors: dict[str, str]) -> tuple[Edit, ...]:
    remaining = []
    for edit in edits:
        if edit.noun != "line" or edit.id not in old.line_ids:
            remaining.append(edit)
        elif id_ := successors.get(edit.id):
            values = dict(edit.values)
            if "shift_degrees" in values and old.ends(old.line_index(edit.id)) != new.ends(new.line_index(id_)):
                values["shift_degrees"] *= -1
            remaining.append(replace(edit, id=id_, values=values))
    return tuple(remaining)


def _without_places(edits: tuple[Edit, ...]) -> tuple[Edit, ...]:
    remaining = []
    for edit in edits:
        values = {name: value for name, value in edit.values.items() if name not in ("x", "y")}
        if values or edit.verb != "change":
            remaining.append(replace(edit, values=values))
    return tuple(remaining)
