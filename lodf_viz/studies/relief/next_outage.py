"""Whether a relieved grid would survive one more outage."""

from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.model.display import count, percent
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.solver import Solver
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.words import Namer
from lodf_viz.studies.screening import Contingency, screen
from lodf_viz.support.progress import Progress


@dataclass(frozen=True)
class NextOutage:
    """The ``worst`` outage of one more line, if any line is left, and how many lines would cut the grid."""

    worst: Contingency | None
    cuts: int

    @property
    def is_survived(self) -> bool:
        return self.worst is None or self.worst.loading <= OVERLOAD

    def words(self, grid: Grid, line_name: Namer) -> str:
        """It follows a subject such as ``the relieved grid``."""
        if self.is_survived:
            cuts = f", though {count(self.cuts, 'line')} would cut it" if self.cuts else ""
            return f"would survive the loss of any one more line without an overload{cuts}"
        assert self.worst
        effect = "no DC flow is left"
        if line := self.worst.worst_line:
            effect = f"line {line_name(grid, grid.line_index(line))} reaches {percent(self.worst.loading)}"
        failing = line_name(grid, grid.line_index(self.worst.fail[0]))
        return f"would not survive every further outage: if line {failing} fails too, {effect}"


def next_outage(after: AfterEvent, progress: Progress) -> NextOutage:
    """Screens the grid that the event leaves, against the same ratings."""
    if not np.isfinite(after.rating).any():
        return NextOutage(None, int(after.cycle_space.graph.is_bridge.sum()))
    grid = replace(after.network.as_grid(), rating=np.where(np.isfinite(after.rating), after.rating, 0))
    found = screen(Solver(grid), top=1, progress=progress)
    return NextOutage(found.contingencies[0], found.cuts)
