"""Points and segments in the plane, many at a time."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from lodf_viz.model.arrays import Bools, Floats, Ints

_PAIRS_AT_ONCE = 4_000_000


def cross(a: Floats, b: Floats) -> Floats:
    """Positive where ``b`` points to the left of ``a``."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def dot(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def spans(points: Floats, pairs: Ints) -> Floats:
    """The way from the first point of each pair to the second."""
    return points.take(pairs[:, 1], axis=0) - points.take(pairs[:, 0], axis=0)


def offsets(points: Floats, trios: Ints) -> tuple[Floats, Floats]:
    """:func:`offsets_from`, for rows of indices (point, tail, head)."""
    return offsets_from(*points.take(trios.T, axis=0))


def offsets_from(point: Floats, tail: Floats, head: Floats) -> tuple[Floats, Floats]:
    """The way from each segment's nearest spot to its point, and how far along the segment that spot is."""
    along = head - tail
    share = np.clip(dot(point - tail, along) / np.maximum(dot(along, along), 1e-300), 0, 1)
    return point - tail - share[:, None] * along, share


def trios_near(low: Floats, high: Floats, segments: Ints, reach: float) -> Ints:
    """Rows (point, tail, head) that can come within reach while each point keeps to its box."""
    tree = shapely.STRtree(shapely.box(*low[segments].min(axis=1).T, *high[segments].max(axis=1).T))
    point, segment = tree.query(shapely.box(*(low - reach).T, *(high + reach).T))
    trios = np.column_stack([point, segments[segment]])
    return trios[(point != trios[:, 1]) & (point != trios[:, 2])]


def least_gap(points: Floats, segments: Ints) -> float:
    """The least distance from a point to another, or to a segment that does not end there."""
    apart = KDTree(points).query(points, k=2)[0][:, 1].min()
    return float(norm(offsets(points, trios_near(points, points, segments, apart))[0]).min(initial=apart))


def crossing_pairs(lines: Floats, others: Floats) -> tuple[Ints, Ints]:
    """Which of ``lines`` properly crosses which of ``others``. Both are k × 2 ends × 2."""
    tree = shapely.STRtree(shapely.linestrings(others))
    at_once = 1 + _PAIRS_AT_ONCE // max(len(others), 1)
    found = [np.empty((2, 0), np.intp)]
    for start in range(0, len(lines), at_once):
        pairs = tree.query(shapely.linestrings(lines[start : start + at_once])) + np.array([[start], [0]])
        a, b = lines.take(pairs[0], axis=0).swapaxes(0, 1)
        c, d = others.take(pairs[1], axis=0).swapaxes(0, 1)
        found.append(pairs[:, _straddles(a, b, c, d) & _straddles(c, d, a, b)])
    one, other = np.hstack(found)
    return one, other


def _straddles(tail: Floats, head: Floats, one: Floats, other: Floats) -> Bools:
    return cross(head - tail, one - tail) * cross(head - tail, other - tail) < 0


def crossings(points: Floats, segments: Ints) -> int:
    return len(crossing_pairs(points[segments], points[segments])[0]) // 2
