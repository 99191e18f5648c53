"""A grid with a link's edits, drawn like its original."""

from dataclasses import replace

import numpy as np

from lodf_viz.embedding import embed
from lodf_viz.model.arrays import Floats
from lodf_viz.model.caching import cached_property
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import bus_index
from lodf_viz.model.grid_edits import positions_or_nan
from lodf_viz.report.editing.edit_list import EditList, applied
from lodf_viz.scene import DrawnGrid
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.comparison import compare_base_cases, grid_afterwards
from lodf_viz.solver.solver import base_case_of

#: The link's name for the empty grid.
NEW_GRID = "new"
#: Left, bottom, right and top of the sheet that it is drawn on.
_SHEET = (0.0, 0.0, 10.0, 6.0)


def empty_grid() -> Grid:
    none = np.empty(0)
    ends = np.empty(0, np.intp)
    return Grid(
        name="New grid",
        bus_ids=(),
        line_ids=(),
        from_bus=ends,
        to_bus=ends,
        reactance=none,
        generation=none,
        demand=none,
    )


class EditedGrid:
    """Raises GridError if an edit does not fit the grid, or leaves it no DC flow.

    Attributes
    ----------
    baseline
        The grid that it is compared with.
    adopts_layout
        Buses were placed by hand in an automatic layout, which thus replaces the grid's own positions.
    """

    baseline: Grid
    adopts_layout: bool
    _baseline_solver: Solver
    _known: list[DrawnGrid]

    def __init__(
        self, original: DrawnGrid, edits: EditList, automatic: bool = False, last: "EditedGrid | None" = None
    ) -> None:
        """What the ``last`` state has in common with this one is not worked out again."""
        self.original, self.edits = original, edits
        self.is_laid_out_anew = automatic and self.is_drawn
        has_unused_positions = original.embedding.drawing.automatic and original.grid.positions is not None
        self.adopts_layout = has_unused_positions and edits.places_a_bus
        self._known = [original, *(last._known[1:][-2:] if last else ())]
        if last and (last.edits.settled, last.adopts_layout) == (edits.settled, self.adopts_layout):
            self.baseline, self._baseline_solver = last.baseline, last._baseline_solver
        else:
            start = original.grid
            if self.adopts_layout:
                start = replace(start, positions=original.embedding.positions, geographic=False)
            self.baseline = applied(start, edits.settled)
            self._baseline_solver = original.solver if self.baseline is original.grid else Solver(self.baseline)
        self.grid = applied(self.baseline, edits.recent)
        self.solver = Solver(self.grid) if edits.recent else self._baseline_solver

    @property
    def is_drawn(self) -> bool:
        """From nothing."""
        return not self.original.grid.bus_count

    def place_of(self, bus: str) -> Floats:
        """Where the editor draws the bus with this id."""
        bus_index(self.grid, bus)
        return self.drawn_comparison.embedding.positions[bus_index(self.comparison.grid, bus)]

    @property
    def is_map(self) -> bool:
        return self.drawn_comparison.embedding.drawing.in_km

    def position_of(self, bus: str) -> Floats:
        """The same place as an edit gives it: on a map, in longitude and latitude."""
        place = self.place_of(bus)
        return self.drawn_comparison.embedding.drawing.to_lonlat(place) if self.is_map else place

    @cached_property
    def drawn(self) -> DrawnGrid:
        return self._drawn(self.grid, self.solver)

    @cached_property
    def comparison(self) -> Outage:
        return compare_base_cases(base_case_of(self._baseline_solver), base_case_of(self.solver))

    @cached_property
    def drawn_comparison(self) -> DrawnGrid:
        """With what was removed too."""
        both = self.comparison.grid
        if (both.bus_ids, both.line_ids) == (self.grid.bus_ids, self.grid.line_ids):
            return self.drawn
        return self._drawn(both, Solver(grid_afterwards(self.comparison)))

    def to_save(self) -> Grid:
        """Buses that were placed by hand make sense only among the others, as those were drawn."""
        grid = self.grid
        is_partly_placed = grid.positions is not None and not np.isfinite(grid.positions).all()
        return (
            replace(grid, positions=self.drawn.embedding.positions)
            if is_partly_placed and not grid.geographic
            else grid
        )

    def bounds(self, drawn: DrawnGrid) -> tuple[float, ...]:
        """What the map shows when it shows all: no less than before the edits."""
        before = _SHEET if self.is_drawn else self.original.geometry.bounds
        corners = np.reshape([before, drawn.geometry.bounds if drawn.grid.bus_count else before], (4, 2))
        return (*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist())

    def _drawn(self, grid: Grid, solver: Solver) -> DrawnGrid:
        if solver is self.original.solver:
            return self.original
        like = next((known for known in self._known if _is_drawn_alike(known.embedding.grid, grid)), None)
        if like or not self.is_laid_out_anew:
            drawn = DrawnGrid(embed(grid, like=(like or self.original).embedding), solver, like)
        else:
            drawn = DrawnGrid(embed(grid, automatic=True), solver)
        self._known = [*self._known, drawn]
        return drawn


def _is_drawn_alike(first: Grid, second: Grid) -> bool:
    arrays = [(grid.from_bus, grid.to_bus, positions_or_nan(grid)) for grid in (first, second)]
    is_same = all(np.array_equal(one, other, equal_nan=True) for one, other in zip(*arrays, strict=True))
    return is_same and (first.bus_ids, first.line_ids) == (second.bus_ids, second.line_ids)
