"""The bus or line that is selected in the editor."""

from dataclasses import dataclass

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.report.editing.edit_list import Edit, Noun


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
