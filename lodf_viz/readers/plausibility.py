"""Signs that another tool's file, though valid, does not hold what its author meant."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lodf_viz.model.display import listing
from lodf_viz.model.grid import Grid
from lodf_viz.support.graphs import components

#: A ratio outside these is no tap: perhaps a tap position, a per cent or a ratio of kV.
LEAST_TAP, MOST_TAP = 0.5, 2.0
#: Radians across a typical line that carries a typical bus's load. No real grid comes near it.
_MOST_TYPICAL_ANGLE = 3.0


def with_plausibility_warnings(grid: Grid) -> Grid:
    found = tuple(_implausible(grid))
    return replace(grid, warnings=(*grid.warnings, *found)) if found else grid


def _implausible(grid: Grid) -> Iterator[str]:
    if not (grid.generation.any() or grid.demand.any()):
        yield "There is no generation and no load."
    if grid.line_count > 2 and grid.phase_shift.all():
        yield "Every line has a phase shift. Check that column."
    elif grid.phase_shift.any() or len(grid.reference_buses) > 1:
        # Only against an angle does the unit of the reactances bear on the flows.
        loads = np.abs(grid.demand[grid.demand != 0])
        if len(loads) and np.median(loads) * np.median(np.abs(grid.reactance)) / grid.base_mva > _MOST_TYPICAL_ANGLE:
            yield "The reactances are too large for per unit. If they are ohms, the phase shifts drive too little."
    shared = [grid.bus_ids[bus] for bus in _references_that_share_an_island(grid)]
    if shared:
        yield f"Several references share an island, so their angles drive a flow between them: bus {listing(shared)}."


def _references_that_share_an_island(grid: Grid) -> list[int]:
    if len(grid.reference_buses) < 2:
        return []
    island = components(grid.bus_count, grid.from_bus, grid.to_bus)[grid.reference_buses]
    return grid.reference_buses[np.bincount(island)[island] > 1].tolist()
