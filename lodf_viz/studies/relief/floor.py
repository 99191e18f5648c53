"""The floor: the worst loading that no switching, splitting or shifting can get below.

All three only add circulations, so the buses' injections P stay as they are. The floor is therefore the least worst
loading of any flows G with K G = P, whether or not they obey Kirchhoff's voltage law.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.linear_program import ProgramFailed, minimised
from lodf_viz.support.graphs import components

#: A floor under this is reported as 0. It is 0 if lines without a rating can carry all the power.
_LEAST_FLOOR = 1e-6


class Floor(NamedTuple):
    """The ``bottleneck`` has indices of the grid's lines. ``loading`` times their ratings must cross them."""

    loading: float
    bottleneck: Ints


def floor_after(after: AfterEvent) -> Floor:
    """Finds the largest λ at which λP can still flow within the ratings. The floor is 1/λ. Raises ProgramFailed."""
    nothing = Floor(0.0, np.empty(0, np.intp))
    if after.worst_loading < _LEAST_FLOOR:
        return nothing
    K = after.cycle_space.graph.incidence
    P = K @ after.flows
    # The unknowns are G and λ. Power is counted in typical ratings, since the solver's tolerances are absolute.
    unit = np.median(after.rating[np.isfinite(after.rating)])
    limits = np.append(after.rating / unit, 1 / _LEAST_FLOOR)
    solution = minimised(
        np.append(np.zeros(len(after.flows)), -1),
        A_eq=sparse.hstack([K, sparse.csr_array(-P[:, None] / unit)]),
        b_eq=np.zeros(len(P)),
        bounds=np.column_stack([-limits, limits]),
    )
    if solution is None:
        raise ProgramFailed("it found no flows at all")

    # The multipliers are high on one side of the bottleneck, and low on the other.
    multipliers = solution.eqlin.marginals
    levels = np.unique(multipliers.round(9))
    cuts = [_tightest_border(after, P, multipliers > level) for level in (levels[1:] + levels[:-1]) / 2]
    return max([nothing, *cuts], key=lambda cut: cut.loading)


def _tightest_border(after: AfterEvent, P: Floats, is_high: Bools) -> Floor:
    """Of the connected parts on either side, the one whose border is loaded most by the power that must cross it.

    The floor is computed from that border alone, so it is a proof that does not rest on the linear program.
    """
    graph = after.cycle_space.graph
    crosses = is_high[graph.from_bus] != is_high[graph.to_bus]
    part = components(graph.bus_count, graph.from_bus[~crosses], graph.to_bus[~crosses])
    sides = np.array([part[graph.from_bus[crosses]], part[graph.to_bus[crosses]]])
    power = np.abs(np.bincount(part, P))
    rating = np.bincount(sides.ravel(), np.tile(after.rating[crosses], 2), len(power))
    loading = np.divide(power, rating, out=np.zeros(len(power)), where=rating > 0)
    # Of equally tight borders, the one with the fewest lines is the easiest to check.
    tightest = np.lexsort((np.bincount(sides.ravel(), minlength=len(power)), -loading.round(9)))[0]
    return Floor(float(loading[tightest]), after.live[crosses][(sides == tightest).any(axis=0)])
