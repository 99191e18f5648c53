"""A link's edits, for the same grid after its files have changed."""

from dataclasses import replace

from lodf_viz.layout.redrawing import are_drawn_alike
from lodf_viz.report.editing.edit_list import Edit, EditList
from lodf_viz.scene import DrawnGrid

_KEPT = "Your edits are kept."
_PLACED_ANEW = "The map has changed, so moved buses go to their places on it, and new buses beside their neighbours."


def carried_edits(text: str, before: DrawnGrid, after: DrawnGrid) -> dict[str, str]:
    """The ``edit`` for the new link, and a ``note``. A place that was chosen on one map means nothing on another."""
    edits = EditList.read(text)
    if not edits.places_a_bus or are_drawn_alike(
        before.grid, before.embedding.drawing, after.grid, after.embedding.drawing
    ):
        return {"edit": text, "note": _KEPT}
    unplaced = EditList(_without_places(edits.settled), _without_places(edits.recent))
    return {"edit": str(unplaced), "note": f"{_KEPT} {_PLACED_ANEW}"}


def _without_places(edits: tuple[Edit, ...]) -> tuple[Edit, ...]:
    remaining = []
    for edit in edits:
        values = {name: value for name, value in edit.values.items() if name not in ("x", "y")}
        if values or edit.verb != "change":
            remaining.append(replace(edit, values=values))
    return tuple(remaining)
