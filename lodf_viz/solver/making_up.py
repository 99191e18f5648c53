"""Who made up for the power that an event lost or added, in words."""

from collections.abc import Callable

import numpy as np

from lodf_viz.model.display import count, megawatts
from lodf_viz.solver.network import Network

_LEAST_MW = 1e-6


def making_up_words(network: Network, name_of_bus: Callable[[int], str]) -> list[str]:
    """A clause for the generators that go up, one for those that go down, and one for the load that is shed."""
    planned, dispatch, busbars = network.planned, network.dispatch, network.busbars
    shed = np.maximum(planned.demand, 0) - np.maximum(dispatch.demand, 0)
    gains = dispatch.injections - planned.injections - shed
    # What a lost bus no longer takes or gives is part of the event, and makes up for nothing.
    shed[network.effect.lost_buses] = gains[network.effect.lost_buses] = 0
    clauses = []
    for sizes, more in ((gains, "more"), (-gains, "less")):
        if not (acting := np.flatnonzero(sizes > _LEAST_MW)).size:
            continue
        total, bus = megawatts(sizes[acting].sum()), int(busbars.bus[np.argmax(sizes.round(6))])
        if len(acting) == 1:
            role = ", the reference bus," if bus in network.grid.reference_buses else ""
            clauses.append(f"{name_of_bus(bus)}{role} gives {total} {more}")
        else:
            largest = f"{megawatts(sizes.max())} at {name_of_bus(bus)}"
            clauses.append(f"{count(len(acting), 'generator')} give {total} {more} (up to {largest})")
    if shed.sum() > _LEAST_MW:
        clauses.append(f"{megawatts(shed.sum())} of load is shed")
    return clauses
