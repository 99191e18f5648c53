"""What the automatic layout works on, and what is stored of it."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.caching import cached_property

#: Width over height of the map that a layout should fill.
ASPECT = 1.53


@dataclass(frozen=True, eq=False)
class PolylineLayout:
    """Points, and one route through them per corridor.

    The first ``bus_count`` points are the buses. A route runs from the lower bus to the higher,
    and its inner points are bends. One unit is about the length of an ordinary line.
    """

    bus_count: int
    points: Floats
    routes: list[list[int]]

    @cached_property
    def segments(self) -> Ints:
        return np.array([pair for route in self.routes for pair in pairwise(route)], np.intp).reshape(-1, 2)

    @property
    def positions(self) -> Floats:
        return self.points[: self.bus_count]

    @property
    def bends(self) -> dict[tuple[int, int], Floats]:
        return {(route[0], route[-1]): self.points[route[1:-1]] for route in self.routes if len(route) > 2}

    def moved(self, points: Floats) -> Self:
        return replace(self, points=points)

    def rerouted(self, routes: list[list[int]]) -> Self:
        """With these routes, and without the bends that they no longer use."""
        kept = [*range(self.bus_count), *sorted({bend for route in routes for bend in route[1:-1]})]
        index = {point: at for at, point in enumerate(kept)}
        routes = [[index[point] for point in route] for route in routes]
        return replace(self, points=self.points[kept], routes=routes)
