"""Check a grid against the flows that a solved PyPSA network stores.

Only one flow obeys both of Kirchhoff's laws. So stored flows that do are this grid's, and nothing has to be solved.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from lodf_viz.arrays import Floats
from lodf_viz.display import listing, megawatts
from lodf_viz.graphs import first_spanning_forest
from lodf_viz.grid import Grid
from lodf_viz.readers.record import Record

#: Of the largest flow. An interior-point solver without crossover comes about this close.
_TOLERANCE = 1e-4


def checked_against_stored_flows(grid: Grid, branches: list[Record], is_optimised: bool) -> Grid:
    """The grid, with a warning if its flows are not the stored ones. ``branches`` has a record for each line."""
    stored = np.array([row.number("p0", 0.0) for row in branches])
    if not stored.any():
        return grid
    if any(row.number("q0", 0.0) for row in branches):
        return replace(grid, notes=(*grid.notes, "The stored flows are those of an AC power flow, and so differ."))
    tolerance = _TOLERANCE * np.abs(stored).max()
    imbalance, loop_error = _imbalance(grid, stored), _loop_error(grid, stored)
    if is_optimised and loop_error.max() > tolerance and grid.phase_shift.any():
        unshifted = replace(grid, phase_shift=np.zeros(grid.line_count))
        if _loop_error(unshifted, stored).max() <= tolerance:
            names = listing([grid.line_ids[line] for line in np.flatnonzero(grid.phase_shift)])
            warning = f"Phase shifts are left out, since the optimisation that gave the stored flows did so: {names}."
            grid, loop_error = replace(unshifted, warnings=(*grid.warnings, warning)), np.zeros(1)
    if imbalance.max() > tolerance:
        where = f"are off by {megawatts(imbalance.max())} at bus {grid.bus_ids[imbalance.argmax()]}"
    elif loop_error.max() > tolerance:
        where = f"divide otherwise round line {grid.line_ids[loop_error.argmax()]}"
    else:
        return replace(grid, notes=(*grid.notes, "The flows are the stored ones, lines_t.p0."))
    has_losses = any(row.has("p1") and row.number("p0", 0.0) + row.number("p1") > tolerance for row in branches)
    cause = "They include losses" if has_losses else "The network may have changed since it was solved"
    warning = f"The flows differ from the stored results, lines_t.p0, which {where}. {cause}."
    return replace(grid, warnings=(*grid.warnings, warning))


def _imbalance(grid: Grid, flows: Floats) -> Floats:
    """The MW by which the current law fails at each bus. A reference takes whatever is left."""
    leaving = np.bincount(grid.from_bus, flows, grid.bus_count) - np.bincount(grid.to_bus, flows, grid.bus_count)
    imbalance = np.abs(leaving - grid.generation + grid.demand)
    imbalance[grid.reference_buses] = 0
    return imbalance


def _loop_error(grid: Grid, flows: Floats) -> Floats:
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
