"""Reactances sorted into classes of magnitude, which the cycle basis keeps apart.

If a loop of tiny reactances is the difference of two basis cycles through a huge one, A = CᵗXC rounds the tiny
ones away. Which basis one gets depends on the order of the lines, and so would the flows. So every loop must
be a sum of basis cycles that hold no line of a higher class than its own lines.
"""

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.support.graphs import first_spanning_forest

#: The most that reactances in one class differ by. Narrower classes lose fewer digits, but make longer cycles.
_WIDEST_RATIO = 1e6


def magnitude_classes(bus_count: int, from_bus: Ints, to_bus: Ints, reactance: Floats) -> Ints:
    """A class per line, which rises with |x|. All are 0 unless a whole loop is tiny beside the largest reactance."""
    sizes = np.abs(reactance)
    tiny = np.flatnonzero(sizes < sizes.max(initial=0) / _WIDEST_RATIO)
    if not len(tiny) or len(first_spanning_forest(bus_count, from_bus[tiny], to_bus[tiny])) == len(tiny):
        return np.zeros(len(sizes), np.intp)
    return np.searchsorted(_lower_bounds(np.unique(sizes[sizes > 0])), sizes, side="right")


def _lower_bounds(sizes: Floats) -> list[float]:
    """The least size of each class. Cuts fall in the widest gaps, so the bulk of a grid's lines stays together."""
    bounds, waiting = [], [sizes]
    while waiting:
        logs = np.log(part := waiting.pop())
        if logs[-1] - logs[0] <= np.log(_WIDEST_RATIO):
            bounds.append(part[0])
        else:
            waiting += np.split(part, [np.diff(logs).argmax() + 1])
    return sorted(bounds)
