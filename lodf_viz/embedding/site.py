"""Where an event acts in a drawing. Poles and distances are found from there."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lodf_viz.events.effect import BusSplit, NetworkEffect
from lodf_viz.model.arrays import Floats, Ints, frozen
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import lines_at

NO_PLACES = frozen(np.empty((0, 2)))


class Coupler(NamedTuple):
    """The open coupler of a split bus, which stands at ``place``.

    ``lines`` are all lines of the bus. ``signs`` is w for each: ±1 if it moves to the second busbar, and 0 if it stays.
    ``shares`` is each line's share of its corridor, since parallel circuits have the same faces beside them.
    """

    place: Floats
    lines: Ints
    signs: Floats
    shares: Floats


@dataclass(frozen=True, eq=False)
class Site:
    """The ``lines`` that have a dipole, and the ``buses`` that are split or change their power, at their ``places``."""

    lines: Ints
    buses: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    places: Floats = field(default_factory=NO_PLACES.copy)
    couplers: tuple[Coupler, ...] = ()

    def __bool__(self) -> bool:
        return bool(len(self.lines) or len(self.buses))

    @property
    def lines_nearby(self) -> Ints:
        """Its own lines, and those of its split buses."""
        return np.concatenate([self.lines, *(coupler.lines for coupler in self.couplers)])


def site_of(effect: NetworkEffect, positions: Floats) -> Site:
    buses = np.array([*(split.bus for split in effect.splits), *effect.power_buses], np.intp)
    couplers = tuple(_coupler(effect.grid, split, positions[split.bus]) for split in effect.splits)
    return Site(effect.perturbed, buses, positions[buses], couplers)


def _coupler(grid: Grid, split: BusSplit, place: Floats) -> Coupler:
    lines = lines_at(grid, split.bus)
    signs = np.zeros(len(lines))
    signs[lines.searchsorted(split.lines)] = split.signs(grid)
    far_ends = grid.from_bus[lines] + grid.to_bus[lines] - split.bus
    _, corridor, circuits = np.unique(far_ends, return_inverse=True, return_counts=True)
    return Coupler(place, lines, signs, 1 / circuits[corridor])
