"""Making generation meet demand: in the base case, and in each island after an event."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, Ints, ReadOnlyArrays, largest_in_each
from lodf_viz.model.display import count, listing, megawatts
from lodf_viz.model.grid import Grid
from lodf_viz.solver.cycle_space import CycleSpace, NoUniqueFlow, ShortedPhaseShift
from lodf_viz.support.graphs import components

#: A mismatch of fewer MW than this is rounding.
_ROUNDING = 1e-9
#: A mismatch above this share of the load is more than the losses that a file's dispatch covers.
_LARGE_MISMATCH = 0.05


@dataclass(frozen=True)
class Balance:
    """How one island was brought into balance.

    Attributes
    ----------
    buses
        How many it has. Each busbar of a split bus counts as one.
    demand_mw
        Its load before any was shed. A negative demand counts as generation.
    shed_mw
        The part of that load which is lost.
    redispatch_mw
        The change of generation that balanced it; negative if it was turned down. A trip itself is no part of this.
    """

    buses: int
    demand_mw: float
    shed_mw: float
    redispatch_mw: float


class _IslandSums:
    """Sums over islands and back. Labels mostly come in long runs, which are far quicker than single buses."""

    def __init__(self, island_of_bus: Ints) -> None:
        self._shape, island_of_bus = island_of_bus.shape, island_of_bus.ravel()
        changes = np.append(len(island_of_bus) > 0, island_of_bus[1:] != island_of_bus[:-1])
        self._starts = np.flatnonzero(changes)
        self._labels = island_of_bus[self._starts]
        self._lengths = np.diff(self._starts, append=len(island_of_bus))

    def sizes(self) -> Ints:
        return np.bincount(self._labels, self._lengths).astype(np.intp)

    def total(self, per_bus: Floats) -> Floats:
        runs = np.add.reduceat(np.broadcast_to(per_bus, self._shape).ravel(), self._starts)
        return np.bincount(self._labels, runs).astype(float)

    def spread(self, per_island: Floats) -> Floats:
        return np.repeat(per_island[self._labels], self._lengths).reshape(self._shape)


@dataclass(frozen=True, eq=False)
class Dispatch(ReadOnlyArrays):
    """MW per bus."""

    generation: Floats
    demand: Floats
    capacity: Floats

    @property
    def injections(self) -> Floats:
        return self.generation - self.demand

    def offers(self, capacity: Floats) -> list[Floats]:
        """How far each bus can raise (+) or lower (−) its injection, by each of five means in turn.

        A surplus takes the first two: generation goes down, then negative demand. A deficit takes the
        rest: spare capacity, then load is shed, then generators that must draw power are stopped.
        """
        reachable = np.fmax(capacity, self.generation)
        return [
            -np.maximum(self.generation, 0),
            np.minimum(self.demand, 0),
            reachable - self.generation,
            np.maximum(self.demand, 0),
            np.maximum(-reachable, 0),
        ]

    def rebalanced(self, island_of_bus: Ints, held: Ints | None = None) -> "Dispatch":
        """The dispatch in which each of these islands balances. Its buses act in proportion to their offers.

        The buses that are ``held`` act only if all the others do not suffice.
        Several rows of labels, with none in common, give as many rows of dispatch.
        """
        islands, capacity = _IslandSums(island_of_bus), self.capacity
        if (unbounded := capacity == np.inf).any():
            capacity = np.where(unbounded, islands.spread(islands.total(np.maximum(self.demand, 0))), capacity)
        offers, holds_some = self.offers(capacity), held is not None and len(held) > 0
        if holds_some:
            for offer in offers:
                offer[held] = 0
        used = shares(islands.total(self.injections), np.array([islands.total(offer) for offer in offers]))
        generation, demand = np.empty((2, *island_of_bus.shape))
        generation[:], demand[:] = self.generation, self.demand
        for offer, share, by_demand in zip(offers, used, (False, True, False, True, False), strict=True):
            if share.any():
                change = islands.spread(share)
                change *= offer
                if by_demand:
                    demand -= change
                else:
                    generation += change
        after = Dispatch(generation, demand, self.capacity)
        return after.rebalanced(island_of_bus) if holds_some else after

    def balances(self, before: "Dispatch", island_of_bus: Ints) -> tuple[Balance, ...]:
        """What changed in each island since ``before``."""
        load = np.maximum(before.demand, 0)
        shed = load - np.maximum(self.demand, 0)
        redispatch = self.generation - before.generation + np.minimum(before.demand - self.demand, 0)
        islands = _IslandSums(island_of_bus)
        sums = (islands.total(values).tolist() for values in (load, shed, redispatch))
        return tuple(map(Balance, islands.sizes().tolist(), *sums))


def shares(surplus: Floats, offered: Floats) -> Floats:
    """How much of each offer an island takes, from 0 to 1. ``offered`` holds the sums, offers × islands."""
    used, left = np.zeros(offered.shape), surplus.copy()
    for share, offer in zip(used, offered, strict=True):
        np.divide(-left, offer, out=share, where=(left * np.sign(offer) < -_ROUNDING) & (offer * surplus < 0))
        share[share > 1 - 1e-13] = 1  # Rounding must leave no power in an island without generation.
        left += share * offer
    return used


@dataclass(frozen=True, eq=False)
class Generators:
    """The buses that can take up an island's mismatch: the ``references``, and those whose size is above 0 MW."""

    sizes: Floats
    references: Ints

    @classmethod
    def of(cls, grid: Grid) -> "Generators":
        return cls(np.fmax(grid.capacity, np.abs(grid.generation)), grid.reference_buses)

    def without(self, buses: Ints) -> "Generators":
        sizes = self.sizes.copy()
        sizes[buses] = 0
        return Generators(sizes, self.references[~np.isin(self.references, buses)])

    def slack(self, island_of_bus: Ints) -> Ints:
        """Per island: its first reference bus or, failing that, its largest generator."""
        slack = largest_in_each(island_of_bus, self.sizes)
        islands, firsts = np.unique(island_of_bus[self.references], return_index=True)
        slack[islands] = self.references[firsts]
        return slack

    def can_balance(self, buses: Ints) -> Bools:
        """For each of these buses, whether it is a reference bus or has a generator."""
        return np.isin(buses, self.references) | (self.sizes[buses] > 0)


def balanced_by_reference(generators: Generators, dispatch: Dispatch, island_of_bus: Ints) -> Dispatch:
    """The dispatch in which each island's slack bus takes its mismatch. An island without power loses its load."""
    slack = generators.slack(island_of_bus)
    powered, generation = generators.can_balance(slack), dispatch.generation.copy()
    generation[slack[powered]] -= np.bincount(island_of_bus, dispatch.injections)[powered]
    dispatch = Dispatch(generation, dispatch.demand, dispatch.capacity)
    return dispatch if powered.all() else dispatch.rebalanced(island_of_bus)


def base_dispatch(grid: Grid, cycle_space: CycleSpace, slack: Ints) -> tuple[Dispatch, tuple[str, ...]]:
    """The dispatch after the reference buses took the mismatch, and notes on what that assumed."""
    island_of_bus = cycle_space.graph.island_of_bus
    mismatch = np.bincount(island_of_bus, grid.demand - grid.generation)
    referenced = np.isin(slack, grid.reference_buses)
    generators = Generators.of(grid)
    powered = generators.can_balance(slack)
    dispatch = balanced_by_reference(generators, Dispatch(grid.generation, grid.demand, grid.capacity), island_of_bus)
    if len(np.unique(grid.reference_buses)) > referenced.sum():
        moved = _shares_of_references(grid, cycle_space, slack, dispatch.injections)
        dispatch = Dispatch(dispatch.generation + moved, dispatch.demand, dispatch.capacity)

    def buses(chosen: Ints) -> str:
        return ("bus " if len(chosen) == 1 else "buses ") + listing([grid.bus_ids[bus] for bus in chosen])

    notes = []
    uneven = np.abs(mismatch) > 1e-6
    load = np.bincount(island_of_bus, np.maximum(grid.demand, 0))
    if (large := referenced & uneven & (np.abs(mismatch) > _LARGE_MISMATCH * load)).any():
        takers = np.unique(grid.reference_buses[large[island_of_bus[grid.reference_buses]]])
        notes.append(
            f"Generation and demand do not match: reference {buses(takers)} "
            f"took up {megawatts(mismatch[large].sum(), signed=True)}."
        )
    if (without_reference := powered & ~referenced & uneven).any():
        notes.append(
            f"No reference bus in {count(without_reference.sum(), 'island')}: the largest generation, at "
            f"{buses(slack[without_reference])}, took up {megawatts(mismatch[without_reference].sum(), signed=True)}."
        )
    if (without_generator := ~powered & uneven).any():
        notes.append(
            f"No generator in {count(without_generator.sum(), 'island')}, at {buses(slack[without_generator])}: "
            f"{megawatts(np.abs(mismatch[without_generator]).sum())} is left out before any outage."
        )
    for group in _references_without_reactance_between(grid):
        notes.append(
            f"Reference {buses(group)} are joined without reactance, so how they share their power is arbitrary. "
            "It is shared as if each line between them had the same tiny reactance."
        )
    return dispatch, tuple(notes)


def _references_without_reactance_between(grid: Grid) -> list[Ints]:
    """Groups of reference buses that lines without reactance join."""
    references, zero = np.unique(grid.reference_buses), grid.reactance == 0
    if len(references) < 2 or not zero.any():
        return []
    label = components(grid.bus_count, grid.from_bus[zero], grid.to_bus[zero])[references]
    return [references[label == shared] for shared in np.flatnonzero(np.bincount(label) > 1)]


def _shares_of_references(grid: Grid, cycle_space: CycleSpace, slack: Ints, injections: Floats) -> Floats:
    """What must move between an island's reference buses for each to have its given angle.

    Holding two angles apart is what a phase shifter without reactance does. So one is put from each
    further reference to the first, and its flow is read off.
    """
    angles = np.zeros(grid.bus_count)
    angles[grid.reference_buses] = grid.reference_angles * grid.base_mva
    others = np.setdiff1d(grid.reference_buses, slack)
    firsts = slack[cycle_space.graph.island_of_bus[others]]
    try:
        tied = CycleSpace(
            grid.bus_count,
            np.append(grid.from_bus, firsts),
            np.append(grid.to_bus, others),
            np.append(grid.reactance, np.zeros(len(others))),
            np.append(cycle_space.shift, angles[firsts] - angles[others]),
            ideal=grid.line_count + np.arange(len(others)),
        )
    except ShortedPhaseShift as cause:  # The grid alone has none, so the loop runs through references.
        joined = listing([grid.bus_ids[bus] for group in _references_without_reactance_between(grid) for bus in group])
        raise NoUniqueFlow(f"{cause}, as reference buses {joined} are joined without reactance") from None
    moved = tied.flows(injections)[grid.line_count :]
    gains = np.zeros(grid.bus_count)
    gains[others] = moved
    np.subtract.at(gains, firsts, moved)
    return gains
