"""The bus or line that is selected in the editor, and how the map shows the editor's state."""

from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.report.editing.edit_list import Edit, Noun
from lodf_viz.scene import FlowChange, Picture, palette
from lodf_viz.scene.emphasis import with_marked_lines
from lodf_viz.scene.picture import Key, Legend
from lodf_viz.scene.views.inputs import bus_texts

FIRST_STEP = "Nothing is changed yet. Drag one bus onto another to build a line, or click a bus or a line to change it."


@dataclass(frozen=True)
class Selection:
    noun: Noun
    index: int

    @classmethod
    def named(cls, text: str, grid: Grid) -> "Selection | None":
        """From a link's ``b:ID`` or ``l:ID``. None if the grid has no such bus or line, as after an undo."""
        try:
            noun, id_ = Edit.read(text).subject
            return cls(noun, (grid.bus_ids if noun == "bus" else grid.line_ids).index(id_))
        except (GridError, ValueError):
            return None


def with_editor_marks(picture: Picture, change: FlowChange, select: str) -> Picture:
    """Each bus's generation and load, and the selection."""
    grid = change.drawn.grid
    if picture.bus_text is None and picture.bus_power is None:
        keys = [Key("generator", palette.ACCENT, "generation"), Key("load", palette.ACCENT, "load (MW)")]
        legend = Legend(picture.legend.ramp, [*picture.legend.keys, *keys])
        picture = replace(picture, bus_text=bus_texts(change.drawn), legend=legend)
    if not (selection := Selection.named(select, grid)):
        return picture
    if selection.noun == "line":
        return with_marked_lines(picture, np.array([selection.index]), "selected")
    inks = np.full(grid.bus_count, palette.PAPER) if picture.bus_ink is None else picture.bus_ink.copy()
    inks[selection.index] = palette.ACCENT
    return replace(picture, bus_ink=inks)
