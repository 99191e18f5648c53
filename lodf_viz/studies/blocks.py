"""Blocks and bridges: what an outage cannot reach."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.model import display
from lodf_viz.model.arrays import Bools, Ints, ReadOnlyArrays
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import Lines
from lodf_viz.solver import topology


@dataclass(frozen=True, eq=False, repr=False)
class Blocks(ReadOnlyArrays):
    """A grid's biconnected components. Get them from :func:`blocks`.

    Attributes
    ----------
    block_of_line
        A label per line, from 0 in the order of each block's first line.
    bridges
        The ids of the lines that are on no cycle.
    count
        The number of blocks. Each bridge is one.
    """

    grid: Grid
    block_of_line: Ints
    bridges: tuple[str, ...]
    count: int

    def untouched(self, lines: Lines) -> Bools:
        """Per line: whether its flow stays the same when the named lines fail or change, short of a cut."""
        return ~np.isin(self.block_of_line, self.block_of_line[self.grid.line_indices(lines)])

    def to_frame(self) -> DataFrame:
        """Each line's block as a pandas table, by line id."""
        ids = self.grid.line_ids
        return frame({"line": ids}, block=self.block_of_line, is_bridge=np.isin(ids, self.bridges))

    def __repr__(self) -> str:
        meshed, bridges = self.count - len(self.bridges), display.count(len(self.bridges), "bridge")
        return f"<Blocks of {self.grid.name}: {meshed:,} with cycles, {bridges}>"

    def _repr_html_(self) -> str:
        _, firsts, sizes = np.unique(self.block_of_line, return_index=True, return_counts=True)
        rows = ((b, sizes[b], self.grid.line_ids[firsts[b]]) for b in np.argsort(-sizes, kind="stable"))
        return display.html_table(repr(self)[1:-1], ("Block", "Lines", "First line"), rows, self.count)


def blocks(grid: Grid) -> Blocks:
    """The blocks of Proposition 2: LODF_kℓ = 0 unless some cycle runs through both k and ℓ.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> found = blocks(lv.load("case30"))
    >>> found.bridges, int(found.untouched(["27-29"]).sum())
    (('13', '16', '34'), 38)
    """
    if not isinstance(grid, Grid):
        raise GridError(f"blocks needs a Grid, not a {type(grid).__name__}. Pass load(...) or solver.grid.")
    found = topology(grid)
    bridges = tuple(grid.line_ids[line] for line in np.flatnonzero(found.is_bridge))
    return Blocks(grid, found.block_of_line, bridges, int(found.block_of_line.max(initial=-1)) + 1)
