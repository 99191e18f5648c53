"""Contours of a function on a triangle mesh, all levels in one pass."""

from collections.abc import Iterator

import numpy as np
import shapely

from lodf_viz.embedding.field.mesh import Mesh
from lodf_viz.model.arrays import Floats, Ints

_FEWEST_POINTS = 8


def contours(mesh: Mesh, heights: Floats, levels: Floats) -> Iterator[tuple[float, Floats]]:
    """Each closed curve with its level, the higher ground on its left. ``levels`` rise, and miss the border."""
    band = np.searchsorted(levels, heights).astype(np.int8)
    first, second, third = band[mesh.triangles.T]
    lowest = np.minimum(np.minimum(first, second), third)
    spans = np.maximum(np.maximum(first, second), third) - lowest
    # One row for each level that passes through each triangle.
    triangle = np.repeat(np.arange(len(spans)), spans)
    level = lowest[triangle] + np.arange(len(triangle)) - np.searchsorted(triangle, triangle)
    tails = mesh.triangles[triangle]
    heads = tails[:, [1, 2, 0]]
    tail_above, head_above = band[tails] > level[:, None], band[heads] > level[:, None]

    # A contour enters a triangle by the side that runs downhill, and leaves by the one that runs uphill.
    downhill, uphill = tail_above & ~head_above, head_above & ~tail_above
    high, low = tails[downhill], heads[downhill]
    share = (heights[high] - levels[level]) / (heights[high] - heights[low])
    points = mesh.nodes[high] + share[:, None] * (mesh.nodes[low] - mesh.nodes[high])
    entries = (level * len(heights) + high) * len(heights) + low
    exits = (level * len(heights) + heads[uphill]) * len(heights) + tails[uphill]
    following = np.empty(len(entries), np.intp)
    following[np.argsort(exits)] = np.argsort(entries)
    for loop in _cycles(following):
        if len(loop) >= _FEWEST_POINTS:
            yield float(levels[level[loop[0]]]), _polished(points[loop])


def _cycles(permutation: Ints) -> Iterator[list[int]]:
    following = permutation.tolist()
    for start in range(len(following)):
        cycle, at = [], start
        while following[at] >= 0:
            cycle.append(at)
            following[at], at = -1, following[at]
        if cycle:
            yield cycle


def _polished(loop: Floats) -> Floats:
    """Round off the mesh's corners, then drop the points that no eye would miss."""
    for _ in range(2 if len(loop) < 100 else 1):
        step = (np.concatenate([loop[1:], loop[:1]]) - loop) / 4
        loop = np.concatenate([loop + step, loop + 3 * step], axis=1).reshape(-1, 2)
    curve = shapely.linestrings(np.concatenate([loop, loop[:1]]))
    tolerance = max(np.ptp(loop[:, 0]), np.ptp(loop[:, 1])) / 1500
    return shapely.get_coordinates(shapely.simplify(curve, tolerance, preserve_topology=False))
