"""Random mixed events, and their flows from a solve of the changed network that shares no code with the solver."""

from dataclasses import replace

import numpy as np

from lodf_viz.events import Event, Fail, LoseBus, Redispatch, Scale, Shift, Split, Transfer, Trip
from tests.nodal import incidence
from tests.solver.grids import ids, islands, random_grid, rebalance


def grid_with_zeros(seed):
    """A random grid in which some lines have no reactance. Those form no loop."""
    grid, rng = random_grid(seed), np.random.default_rng(seed)
    reactance = grid.reactance.copy()
    for line in np.flatnonzero(rng.random(grid.line_count) < 0.15):
        others = np.flatnonzero(reactance)
        if len(islands(grid, others[others != line])) < len(islands(grid, others)):
            reactance[line] = 0
    return replace(grid, reactance=reactance)


def flows_and_angles(grid, injections, failed):
    """Solves KF = P and Kᵗθ = xF/S + shift together, so it divides by no reactance. Angles are in degrees."""
    live = np.delete(np.arange(grid.line_count), list(failed))
    k, flows = incidence(grid)[:, live], np.zeros(grid.line_count)
    matrix = np.block([[k, np.zeros((grid.bus_count,) * 2)], [-np.diag(grid.reactance[live]), k.T]])
    solution = np.linalg.lstsq(matrix, np.append(injections, grid.base_mva * grid.phase_shift[live]), rcond=1e-13)[0]
    flows[live] = solution[: len(live)]
    return flows, np.degrees(solution[len(live) :] / grid.base_mva)


class ChangedNetwork:
    """Draws actions that fit the solver's grid, and makes each change by hand. A second busbar is one more bus."""

    def __init__(self, solver, seed):
        self.rng, self.original, self.actions, self.failed = np.random.default_rng(seed), solver.grid, [], set()
        names = ("from_bus", "to_bus", "reactance", "phase_shift", "rating", "capacity")
        self.values = {name: getattr(solver.grid, name).tolist() for name in names}
        self.values |= {"generation": [*solver.generation], "demand": [*(solver.generation - solver.injections)]}
        self.bus_of = [*range(solver.grid.bus_count)]
        self.generation_at = [*self.bus_of]
        self._change_lines()
        lost, *split = self.rng.permutation(solver.grid.bus_count)[:3]
        for bus in split:
            self._split(bus)
        self._trip(solver)
        if self.rng.random() < 0.3:
            self._lose(lost)
        self.generation, self.demand = rebalance(self.grid, self.grid.generation, self.grid.demand, self.failed)
        self.shed_mw = (self.grid.demand.clip(0) - self.demand.clip(0)).sum()
        self.injections = self.generation - self.demand
        self._send_power()
        self.event = Event([self.actions[place] for place in self.rng.permutation(len(self.actions))])
        self.flows, self.angles = flows_and_angles(self.grid, self.injections, self.failed)

    @property
    def grid(self):
        return replace(self.original, bus_ids=[*map(str, range(len(self.bus_of)))], bus_names=(), **self.values)

    def _change_lines(self):
        rng, values = self.rng, self.values
        for line in rng.permutation(self.original.line_count)[: rng.integers(4)]:
            id_, kind = self.original.line_ids[line], rng.integers(4)
            if kind == 0:
                self.actions.append(Fail(id_))
                self.failed.add(line)
            elif kind == 1:
                self.actions.append(Fail(id_, share=0.25))
                values["reactance"][line] /= 0.75
                values["rating"][line] *= 0.75
            elif kind == 2:
                self.actions.append(Scale(id_, 0.4))
                values["reactance"][line] *= 0.4
            else:
                self.actions.append(Shift(id_, 7))
                values["phase_shift"][line] += np.radians(7)

    def _lines_at(self, bus):
        return np.flatnonzero((self.original.from_bus == bus) | (self.original.to_bus == bus))

    def _split(self, bus):
        rng, values, own, busbar = self.rng, self.values, self._lines_at(bus), len(self.bus_of)
        if len(own) < 2 or rng.random() < 0.4:
            return
        moved, (generation, load) = rng.permutation(own)[: rng.integers(1, len(own))], rng.random(2) < 0.5
        self.actions.append(Split(bus + 1, ids(self.original, moved), generation=generation, load=load))
        self.bus_of.append(bus)
        self.generation_at[bus] = busbar if generation else bus
        for name in ("from_bus", "to_bus"):
            values[name] = [busbar if end == bus and line in moved else end for line, end in enumerate(values[name])]
        for name, moves in (("generation", generation), ("capacity", generation), ("demand", load)):
            values[name].append(values[name][bus] if moves else 0)
            values[name][bus] = 0 if moves else values[name][bus]

    def _trip(self, solver):
        for bus in self.rng.permutation(np.flatnonzero(solver.generation > 1))[: self.rng.integers(2)]:
            mw, place = self.rng.choice([None, 0.4 * solver.generation[bus]]), self.generation_at[bus]
            self.actions.append(Trip(bus + 1, mw))
            self.values["generation"][place] = self.values["capacity"][place] = 0 if mw is None else 1.5 * mw

    def _lose(self, bus):
        self.actions.append(LoseBus(bus + 1))
        self.failed |= set(self._lines_at(bus))
        self.values["generation"][bus] = self.values["capacity"][bus] = 0

    def _send_power(self):
        rng, grid = self.rng, self.original
        island = max(islands(self.grid, self.failed), key=len)
        buses = [bus for bus in island if bus < grid.bus_count]
        if len(buses) > 1 and rng.random() < 0.4:
            pair, mw = rng.permutation(buses)[:2], rng.uniform(-50, 50)
            self.actions.append(Transfer(*(pair + 1), mw))
            self.injections[pair] += mw, -mw
        plants = [bus for bus in np.flatnonzero(grid.generation) if self.generation_at[bus] in island]
        if len(plants) > 1 and rng.random() < 0.4:
            up, down = rng.permutation(plants)[:2]
            self.actions.append(Redispatch({up + 1: 12.5, down + 1: -12.5}))
            self.injections[[self.generation_at[up], self.generation_at[down]]] += 12.5, -12.5
