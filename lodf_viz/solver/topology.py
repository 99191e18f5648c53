"""A grid's islands, cycles, bridges and blocks, as a result to keep."""

from dataclasses import dataclass

from lodf_viz.model.arrays import Bools, Ints, ReadOnlyArrays
from lodf_viz.model.display import count, html_table
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.solver.grid_graph import GridGraph


@dataclass(frozen=True, eq=False, repr=False)
class Topology(ReadOnlyArrays):
    """The structure of a grid's graph. Get one from :func:`topology`.

    Attributes
    ----------
    islands, island_of_bus
        The number of connected parts, and each bus's. They are numbered in the order of their first bus.
    cycles
        L − N + islands.
    merged_cycles
        The same with parallel lines merged, and without lines from a bus to itself.
    is_bridge
        Per line: whether losing it alone splits an island.
    block_of_line
        Each line's biconnected component, numbered in the order of their first line. A bridge is a
        block of its own, and so is a line from a bus to itself.
    """

    islands: int
    island_of_bus: Ints
    cycles: int
    merged_cycles: int
    is_bridge: Bools
    block_of_line: Ints
    _line_ids: tuple[str, ...] = ()

    def _counts(self) -> list[tuple[int, str]]:
        return [(self.islands, "island"), (self.cycles, "cycle"), (int(self.is_bridge.sum()), "bridge")]

    def to_frame(self) -> DataFrame:
        """Bridges and blocks as a pandas table, by line id."""
        return frame({"line": self._line_ids}, is_bridge=self.is_bridge, block=self.block_of_line)

    def __repr__(self) -> str:
        return f"<Topology: {', '.join(count(*pair) for pair in self._counts())}>"

    def _repr_html_(self) -> str:
        amounts, nouns = zip(*self._counts(), strict=True)
        return html_table("Topology", [f"{noun.title()}s" for noun in nouns], [amounts], 1)


def topology_of(grid: Grid, graph: GridGraph) -> Topology:
    return Topology(
        islands=graph.islands,
        island_of_bus=graph.island_of_bus,
        cycles=graph.cycle_count,
        merged_cycles=graph.merged_cycles,
        is_bridge=graph.is_bridge,
        block_of_line=graph.block_of_line,
        _line_ids=grid.line_ids,
    )


def topology(grid: Grid) -> Topology:
    """Islands, cycles, bridges and blocks. Reactances play no part, and nothing is factorised.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> topology(lv.load("case30"))
    <Topology: 1 island, 12 cycles, 3 bridges>
    """
    return topology_of(grid, GridGraph(grid.bus_count, grid.from_bus, grid.to_bus))
