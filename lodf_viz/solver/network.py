"""The grid as an event leaves it: how its lines are wired, and who supplies whom."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.events.effect import NetworkEffect
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.grid import Grid
from lodf_viz.solver.balance import Dispatch, Generators
from lodf_viz.solver.busbars import Busbars
from lodf_viz.solver.grid_graph import GridGraph


@dataclass(frozen=True, eq=False)
class Network:
    """Its values go by busbar. Unless a bus is split, that is the same as by bus.

    Attributes
    ----------
    effect
        All that has happened since the grid was intact. In a cascade, that includes the earlier steps.
    planned, dispatch
        The power as the event's own actions leave it, and as it is once every island balances again.
    """

    effect: NetworkEffect
    busbars: Busbars
    island_of_busbar: Ints
    planned: Dispatch
    dispatch: Dispatch

    @property
    def grid(self) -> Grid:
        return self.effect.grid

    @property
    def islands(self) -> int:
        return int(self.island_of_busbar.max(initial=-1)) + 1

    @property
    def live_lines(self) -> Ints:
        return np.delete(np.arange(self.grid.line_count), self.effect.failed)

    @property
    def reactance(self) -> Floats:
        reactance = self.grid.reactance.copy()
        for line, factor in self.effect.scaled.items():
            reactance[line] = self.effect.reactance.get(line, factor * float(reactance[line]))
        return reactance

    @property
    def phase_shift(self) -> Floats:
        """In radians."""
        shift = self.grid.phase_shift.copy()
        shift[[*self.effect.shifted]] += np.radians([*self.effect.shifted.values()])
        return shift

    @property
    def own_dispatch(self) -> Dispatch:
        """The dispatch without what transfers send and receive. Only this can be redispatched, or move in a split."""
        return self.without_transfers(self.dispatch)

    def without_transfers(self, dispatch: Dispatch) -> Dispatch:
        generation, demand = dispatch.generation.copy(), dispatch.demand.copy()
        for start, end, mw in self.effect.transfers:
            generation[start] -= mw
            demand[end] -= mw
        return Dispatch(generation, demand, dispatch.capacity)

    def angles(self, flows: Floats) -> Floats:
        """Degrees per busbar, by θ_from − θ_to = xF / S + shift along a spanning tree.

        Each island's first reference bus keeps its given angle. In an island without one, the largest generator has 0.
        """
        grid, live = self.grid, self.live_lines
        graph = GridGraph(self.busbars.count, *(side[live] for side in self.busbars.ends))
        drops = self.reactance * flows / grid.base_mva + self.phase_shift
        angles, given = graph.potentials(drops[live, None])[:, 0], np.zeros(self.busbars.count)
        given[grid.reference_buses] = grid.reference_angles
        slack = Generators(self.busbars.generators().sizes, grid.reference_buses).slack(graph.island_of_bus)
        slack = slack[graph.island_of_bus]
        return np.degrees(angles - angles[slack] + given[slack])

    def as_grid(self) -> Grid:
        """A grid of its own, with the live lines and the present power. Its buses are the busbars, by number."""
        grid, live, dispatch = self.grid, self.live_lines, self.dispatch
        return Grid(
            name=grid.name,
            bus_ids=tuple(map(str, range(self.busbars.count))),
            line_ids=tuple(grid.line_ids[line] for line in live),
            from_bus=self.busbars.ends[0][live],
            to_bus=self.busbars.ends[1][live],
            reactance=self.reactance[live],
            phase_shift=self.phase_shift[live],
            generation=dispatch.generation,
            demand=dispatch.demand,
            capacity=dispatch.capacity,
            base_mva=grid.base_mva,
        )
