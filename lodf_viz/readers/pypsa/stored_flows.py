"""Check a grid against the flows that a solved PyPSA network stores."""

from dataclasses import replace

import numpy as np

from lodf_viz.model.display import listing, megawatts
from lodf_viz.model.grid import Grid
from lodf_viz.readers.kirchhoff import current_law_error, voltage_law_error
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
    imbalance, loop_error = current_law_error(grid, stored), voltage_law_error(grid, stored)
    if is_optimised and loop_error.max() > tolerance and grid.phase_shift.any():
        unshifted = replace(grid, phase_shift=np.zeros(grid.line_count))
        if voltage_law_error(unshifted, stored).max() <= tolerance:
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
