"""Contours of a function on a triangle mesh, all levels in one pass."""

import numpy as np
import shapely
from scipy.sparse import csgraph

from lodf_viz.embedding.field.mesh import Mesh
from lodf_viz.embedding.strokes import as_complex
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.support.graphs import adjacency

_FEWEST_POINTS = 8


def contours(mesh: Mesh, heights: Floats, levels: Floats) -> list[tuple[float, Floats]]:
    """Each closed curve with its level, the higher ground on its left. ``levels`` rise, and miss the border."""
    band = np.searchsorted(levels, heights).astype(np.int8)
    first, second, third = band[mesh.triangles].T
    lowest = np.minimum(np.minimum(first, second), third)
    spans = np.maximum(np.maximum(first, second), third) - lowest
    # One row for each level that passes through each triangle.
    triangle = np.repeat(np.arange(len(spans)), spans)
    level = lowest[triangle] + np.arange(len(triangle)) - (np.cumsum(spans) - spans)[triangle]
    tails = mesh.triangles.take(triangle, axis=0)
    heads = tails.take([1, 2, 0], axis=1)
    tail_above, head_above = band[tails] > level[:, None], band[heads] > level[:, None]

    # A contour enters a triangle by the side that runs downhill, and leaves by the one that runs uphill.
    downhill, uphill = np.flatnonzero(tail_above & ~head_above), np.flatnonzero(head_above & ~tail_above)
    high, low = tails.take(downhill), heads.take(downhill)
    share = (heights[high] - levels[level]) / (heights[high] - heights[low])
    # NumPy gathers and adds complex numbers much faster than rows of two.
    start, end = (as_complex(mesh.nodes.take(nodes, axis=0)) for nodes in (high, low))
    points = start + share * (end - start)
    entries = (level * len(heights) + high) * len(heights) + low
    exits = (level * len(heights) + heads.take(uphill)) * len(heights) + tails.take(uphill)
    following = np.empty(len(entries), np.intp)
    following[np.argsort(exits)] = np.argsort(entries)
    loops = [loop for loop in _cycles(following) if len(loop) >= _FEWEST_POINTS]
    curves = _simplified([_rounded(points[loop]) for loop in loops])
    return [(float(levels[level[loop[0]]]), curve) for loop, curve in zip(loops, curves, strict=True)]


def _cycles(permutation: Ints) -> list[Ints]:
    """A depth-first search from an added root, which links to every item, walks round one cycle after another."""
    root, items = len(permutation), np.arange(len(permutation))
    links = adjacency(root + 1, np.append(items, np.full(root, root)), np.append(permutation, items))
    order, parent = csgraph.depth_first_order(links, root)
    return np.split(order, np.flatnonzero(parent[order] == root))[1:]


def _rounded(loop: np.ndarray) -> Floats:
    """The closed curve through the points x + iy, with the mesh's corners cut off."""
    for _ in range(2 if len(loop) < 100 else 1):
        step = 0.25 * (np.concatenate([loop[1:], loop[:1]]) - loop)
        loop = np.column_stack([loop + step, loop + 3 * step]).ravel()
    return np.concatenate([loop, loop[:1]]).view(float).reshape(-1, 2)


def _simplified(rings: list[Floats]) -> list[Floats]:
    """Without the points that no eye would miss."""
    curves = [shapely.linestrings(ring) for ring in rings]
    left, bottom, right, top = shapely.bounds(curves).T
    simple = shapely.simplify(curves, np.maximum(right - left, top - bottom) / 1500, preserve_topology=False)
    return [shapely.get_coordinates(curve) for curve in simple]
