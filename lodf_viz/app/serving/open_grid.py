"""A grid that a server has open."""

from collections.abc import Hashable
from dataclasses import replace
from hashlib import sha256

from lodf_viz.app.file_list import file_list
from lodf_viz.app.responses import encoded, grid_response
from lodf_viz.app.serving.jobs import Jobs
from lodf_viz.report.editing.edited_grid import EditedGrid
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.page.about_grid import first_notes
from lodf_viz.scene import DrawnGrid

_OUTCOMES_PER_GRID, _ASSESSMENTS_PER_GRID = 12, 4
#: On a sheet, the first few buses are drawn no larger than in a grid with lines this far apart.
_SHEET_SPACING = 1.5


class OpenGrid:
    """A drawn grid and the outcomes of work on it, which thus leave the cache with it.

    Attributes
    ----------
    key
        Says which grid this is, without keeping it alive.
    origin, shared_outcomes
        A hash, and the outcomes of work on all snapshots. Edits and another snapshot leave both as they are.
    response, fingerprint
        What a page needs once per grid, and the hash by which it knows whether it has that already.
    """

    def __init__(
        self,
        key: Hashable,
        drawn: DrawnGrid,
        source: GridSource,
        first_notes: list[str],
        edited: EditedGrid | None = None,
        first: "OpenGrid | None" = None,
        with_dual: bool = True,
    ) -> None:
        self.key, self.drawn, self.source, self.first_notes, self.edited = key, drawn, source, first_notes, edited
        self.origin: str = first.origin if first else sha256(repr(key).encode()).hexdigest()[:16]
        self.shared_outcomes: Jobs = first.shared_outcomes if first else Jobs(_ASSESSMENTS_PER_GRID)
        self.outcomes = Jobs(_OUTCOMES_PER_GRID)
        response = grid_response(drawn, with_dual)
        response |= {"first_notes": first_notes, "origin": self.origin}
        if edited:
            response |= {"bounds": edited.bounds(drawn), "most_spacing": _SHEET_SPACING if edited.is_drawn else None}
            if edited.edits.places_a_bus and not edited.is_drawn:
                # The positions in the edits belong to the layout that they were made in.
                response["updates"]["layout-switch"] = {"hidden": True}
        response["updates"]["columns-entry"] = {"hidden": not source.has_uploaded_tables}
        files = [source.coords] if source.coords else source.files
        listed = file_list(source.upload, files, source.example) if source.upload else []
        response["updates"]["grid-files"] = {"hidden": not listed, "children": listed}
        self.response = encoded(response)
        self.fingerprint = sha256(self.response).hexdigest()[:16]

    @classmethod
    def as_read(cls, key: Hashable, drawn: DrawnGrid, source: GridSource, is_users_own: bool) -> "OpenGrid":
        return cls(key, drawn, source, first_notes(drawn) if is_users_own else [])

    def with_edits(self, key: Hashable, edited: EditedGrid, is_editing: bool, with_dual: bool) -> "OpenGrid":
        drawn = edited.drawn_comparison if is_editing else edited.drawn
        return OpenGrid(key, drawn, self.source, self.first_notes, edited, self, with_dual)

    def at_snapshot(self, position: int) -> "OpenGrid":
        drawn = self.drawn.at_snapshot(position)
        source = replace(self.source, snapshot=drawn.grid.snapshot)
        return OpenGrid((self.key, position), drawn, source, first_notes(drawn) if self.first_notes else [], first=self)
