"""What in a flow change is power, and what is only rounding."""

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.solver import Outage

#: An event is idle if no flow changes by more than this share of the grid's largest flow or load.
_IDLE = 1e-9
#: ΔF is a difference of flows, so it keeps their rounding however small the event is.
_ROUNDING = 1e-14


def delta_without_noise(outage: Outage) -> Floats:
    """ΔF, but exactly 0 if it is all rounding, as when an idle line fails."""
    delta = outage.delta_flows
    return delta if np.abs(delta).max(initial=0) > _IDLE * _largest_power(outage) else np.zeros(len(delta))


def rounding_mw(outage: Outage) -> float:
    """The size up to which one line's ΔF, or one face's Δf, may be rounding alone."""
    return _ROUNDING * _largest_power(outage)


def _largest_power(outage: Outage) -> float:
    return float(max(np.abs(outage.flows_before).max(initial=0), np.abs(outage.grid.demand).max(initial=0)))
