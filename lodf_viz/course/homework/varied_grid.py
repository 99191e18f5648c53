"""A lesson's grid with other loads and reactances."""

from dataclasses import replace
from random import Random

import numpy as np

from lodf_viz.model.arrays import Floats, largest_in_each
from lodf_viz.model.grid import Grid
from lodf_viz.scene import DrawnGrid
from lodf_viz.solver.solver import base_case_of

#: If more lines than this all have the same reactance, the grid is a lattice.
_MOST_LINES_ALIKE_BY_CHANCE = 20


def varied_grid(drawn: DrawnGrid, spread: float, random: Random) -> Grid:
    """Each load and each reactance changes by up to the share ``spread``. Ratings stay.

    In each island, generation and capacity grow in proportion to the load. The numbers are rounded, so that what a
    sheet prints is exactly what its answers come from.
    """

    def varied(values: Floats) -> Floats:
        return _rounded(values * [random.uniform(1 - spread, 1 + spread) for _ in values])

    dispatch, island = drawn.dispatch, base_case_of(drawn.solver).graph.island_of_bus
    demand, reactance = varied(dispatch.demand), varied(drawn.grid.reactance)
    if len(reactance) > _MOST_LINES_ALIKE_BY_CHANCE and np.ptp(drawn.grid.reactance) == 0:
        # What a lesson teaches of a lattice, such as its symmetry, holds only while its lines stay alike.
        reactance[:] = reactance[0]
    needed, generated = np.bincount(island, demand), np.bincount(island, dispatch.generation)
    growth = np.divide(needed, generated, out=np.ones(len(needed)), where=needed * generated > 0)[island]
    generation = _rounded(dispatch.generation.round(9) * growth)
    # The largest generator takes what the rounding leaves.
    generation[largest_in_each(island, generation)] += needed - np.bincount(island, generation)
    generation = generation.round(9)
    capacity = np.maximum(_rounded(dispatch.capacity * growth), generation)
    return replace(drawn.grid, demand=demand, reactance=reactance, generation=generation, capacity=capacity)


def _rounded(values: Floats) -> Floats:
    """To three significant digits."""
    return np.array([float(f"{value:.3g}") for value in values])
