"""The buses of a grid once some are split.

A split adds a second busbar, which a coupler without reactance joins to its bus. The split itself is the failure of
that coupler. The second busbars are numbered after the buses, and the couplers after the lines.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lodf_viz.events.effect import BusSplit
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.model.grid import Grid
from lodf_viz.solver.balance import Dispatch, Generators
from lodf_viz.solver.grid_graph import GridGraph
from lodf_viz.solver.sparse_rows import rows_as_columns
from lodf_viz.support.graphs import components


@dataclass(frozen=True, eq=False)
class Busbars:
    """Without ``splits``, the busbars are simply the buses."""

    grid: Grid
    splits: Sequence[BusSplit] = ()

    @property
    def count(self) -> int:
        return self.grid.bus_count + len(self.splits)

    @property
    def couplers(self) -> Ints:
        return self.grid.line_count + np.arange(len(self.splits))

    @cached_property
    def bus(self) -> Ints:
        """The bus of each busbar."""
        return np.append(np.arange(self.grid.bus_count), np.array([split.bus for split in self.splits], np.intp))

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        """The busbars at which each line starts and ends. The couplers follow the lines."""
        grid = self.grid
        if not self.splits:
            return grid.from_bus, grid.to_bus
        starts = np.append(grid.from_bus, [split.bus for split in self.splits])
        ends = np.append(grid.to_bus, np.arange(grid.bus_count, self.count))
        for busbar, (bus, lines, _, _) in enumerate(self.splits, grid.bus_count):
            for side in (starts, ends):
                side[lines[side[lines] == bus]] = busbar
        return starts, ends

    def of_generation(self, buses: Ints) -> Ints:
        """The busbar that has the generation of each of these buses."""
        return self._after_moving("generation", buses)

    def of_power(self, buses: Ints) -> Ints:
        """The busbar at which each bus's power changes: that of its generator, or of its load if it has none."""
        has_generator = Generators.of(self.grid).can_balance(buses)
        return np.where(has_generator, self.of_generation(buses), self._after_moving("load", buses))

    def spread(self, dispatch: Dispatch) -> Dispatch:
        """A dispatch of the buses as one of the busbars."""
        if not self.splits:
            return dispatch
        generation, capacity = (self._moved("generation", mw) for mw in (dispatch.generation, dispatch.capacity))
        return Dispatch(generation, self._moved("load", dispatch.demand), capacity)

    def generators(self) -> Generators:
        of_buses = Generators.of(self.grid)
        return Generators(self._moved("generation", of_buses.sizes), self.of_generation(of_buses.references))

    def per_bus(self, per_busbar: Floats) -> Floats:
        """The sum over each bus's busbars, which run along the last axis."""
        if not self.splits:
            return per_busbar
        sums = per_busbar[..., : self.grid.bus_count].copy()
        for busbar, split in enumerate(self.splits, self.grid.bus_count):
            sums[..., split.bus] += per_busbar[..., busbar]
        return sums

    def islands(self, graph: GridGraph, failed: Ints) -> Ints:
        """Each busbar's island once the couplers and these lines are open. ``graph`` is the intact grid's."""
        if not self.splits:
            return graph.islands_without(failed)
        split, *others = self.splits
        if not (others or len(failed)):
            return graph.islands_after_split(split.bus, split.lines, split.signs(self.grid))
        return components(self.count, *(np.delete(side, np.append(failed, self.couplers)) for side in self.ends))

    def with_coupler_flows(self, flows: Floats, injections: Floats) -> Floats:
        """The lines' flows, and then F_c = wᵗF − p: what a second busbar's lines carry off, less what it injects."""
        if not self.splits:
            return flows
        carried_off = [flows[..., split.lines] @ split.signs(self.grid) for split in self.splits]
        return np.append(flows, np.stack(carried_off, axis=-1) - injections[..., self.grid.bus_count :], axis=-1)

    def with_coupler_rows(self, C: sparse.csr_array) -> sparse.csr_array:
        """The cycle basis with a row wᵗC for each coupler. A = CᵗXC stays as it is, since a coupler has no x."""
        if not self.splits:
            return C
        rows = np.array([rows_as_columns(C, split.lines) @ split.signs(self.grid) for split in self.splits])
        # SciPy's vstack would take as long as the solve.
        starts = np.append(C.indptr, C.nnz + np.count_nonzero(rows, axis=1).cumsum())
        entries = np.append(C.data, rows[rows != 0]), np.append(C.indices, rows.nonzero()[1]), starts
        return sparse.csr_array(entries, shape=(len(starts) - 1, C.shape[1]))

    def _after_moving(self, part: str, buses: Ints) -> Ints:
        for busbar, split in enumerate(self.splits, self.grid.bus_count):
            if getattr(split, part):
                buses = np.where(buses == split.bus, busbar, buses)
        return buses

    def _moved(self, part: str, per_bus: Floats) -> Floats:
        per_busbar = np.append(per_bus, np.zeros(len(self.splits)))
        for busbar, split in enumerate(self.splits, self.grid.bus_count):
            if getattr(split, part):
                per_busbar[busbar], per_busbar[split.bus] = per_bus[split.bus], 0
        return per_busbar
