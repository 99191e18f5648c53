"""How far given flows are from a grid's own.

Only one flow obeys both of Kirchhoff's laws. So flows that do are the grid's, and nothing has to be solved.
"""

from collections import defaultdict

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.model.grid import Grid
from lodf_viz.support.graphs import first_spanning_forest


def current_law_error(grid: Grid, flows: Floats) -> Floats:
    """The MW by which the current law fails at each bus. A reference takes whatever is left."""
    leaving = np.bincount(grid.from_bus, flows, grid.bus_count) - np.bincount(grid.to_bus, flows, grid.bus_count)
    imbalance = np.abs(leaving - grid.generation + grid.demand)
    imbalance[grid.reference_buses] = 0
    return imbalance


def voltage_law_error(grid: Grid, flows: Floats) -> Floats:
    """The MW by which each line's flow would have to change for the voltage law to hold round its loop.

    The angles are carried along the lines of least reactance, so that no small one magnifies the rounding.
    """
    drop = grid.reactance * flows + grid.phase_shift * grid.base_mva
    order = np.argsort(np.abs(grid.reactance))
    neighbours = defaultdict(list)
    for line in order[first_spanning_forest(grid.bus_count, grid.from_bus[order], grid.to_bus[order])]:
        neighbours[grid.from_bus[line]].append((grid.to_bus[line], -drop[line]))
        neighbours[grid.to_bus[line]].append((grid.from_bus[line], drop[line]))
    angle = np.full(grid.bus_count, np.nan)
    angle[grid.reference_buses] = 0  # Each island has exactly one.
    reached = list(grid.reference_buses)
    for bus in reached:
        for neighbour, rise in neighbours[bus]:
            if np.isnan(angle[neighbour]):
                angle[neighbour] = angle[bus] + rise
                reached.append(neighbour)
    mismatch = np.abs(angle[grid.from_bus] - angle[grid.to_bus] - drop)
    return np.divide(mismatch, np.abs(grid.reactance), out=np.zeros(grid.line_count), where=grid.reactance != 0)
