"""Closed curves, as n × 2 points whose last repeats the first."""

import numpy as np

from lodf_viz.layout.segment_geometry import cross
from lodf_viz.model.arrays import Floats


def signed_area(ring: Floats) -> float:
    """Positive if the ring runs counter-clockwise."""
    local = ring - ring[0]
    return float(cross(local[:-1], local[1:]).sum() / 2)


def clipped_to_square(ring: Floats, low: float, high: float) -> Floats:
    """The same curve inside the square. Where it was outside, it runs along the square's sides."""
    for axis, limit in ((0, low), (0, high), (1, low), (1, high)):
        beyond = ring[:, axis] - limit
        at = np.flatnonzero(beyond[:-1] * beyond[1:] < 0)
        share = beyond[at] / (beyond[at] - beyond[at + 1])
        crossings = ring[at] + share[:, None] * (ring[at + 1] - ring[at])
        crossings[:, axis] = limit
        ring = np.insert(ring, at + 1, crossings, axis=0)
    return ring.clip(low, high)
