"""Graphs as arrays of node indices: adjacency matrices for SciPy's ``csgraph``, islands and spanning forests.

SciPy is imported on first use, since reading most grids needs none of it.
"""

from typing import TYPE_CHECKING

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from scipy import sparse


def adjacency(size: int, tails: Ints, heads: Ints, weights: Floats | None = None) -> "sparse.csr_array":
    """An entry from each tail to its head. The weights, 1 by default, of repeated pairs add up."""
    from scipy import sparse

    # Before SciPy 1.17.1, csgraph takes only 32-bit indices.
    pairs = np.asarray(tails, np.int32), np.asarray(heads, np.int32)
    return sparse.csr_array((np.ones(len(tails)) if weights is None else weights, pairs), shape=(size, size))


def symmetric_adjacency(size: int, edges: Ints) -> "sparse.csr_array":
    """A positive entry, both ways, for each row (u, v) of ``edges``."""
    return adjacency(size, *np.vstack([edges, edges[:, ::-1]]).T)


def components(size: int, tails: Ints, heads: Ints) -> Ints:
    """Each node's connected component, such as a bus's island. They are numbered in the order of their first node."""
    from scipy.sparse.csgraph import connected_components

    return connected_components(adjacency(size, tails, heads), directed=False)[1].astype(np.intp)


def steps_from(links: "sparse.csr_array", sources: Ints) -> Floats:
    """Each node's distance from the nearest source, NaN if there is no way. Links count in their direction only."""
    from scipy.sparse.csgraph import dijkstra

    if not len(sources):
        return np.full(links.shape[0], np.nan)
    steps = dijkstra(links, indices=np.unique(sources), min_only=True)
    return np.where(np.isfinite(steps), steps, np.nan)


def is_among(indices: Ints, few: Ints) -> Bools:
    """``np.isin`` without the look-up table that it builds for integers, which does not pay for a few."""
    return np.isin(indices, few, kind="sort")


def first_spanning_forest(size: int, tails: Ints, heads: Ints) -> Ints:
    """The edges that close no cycle with earlier ones, as rising indices. This is Kruskal's algorithm."""
    from scipy.sparse.csgraph import minimum_spanning_tree

    low, high = np.minimum(tails, heads).astype(np.int64), np.maximum(tails, heads)
    firsts = np.unique(low * size + high, return_index=True)[1]
    firsts = firsts[low[firsts] != high[firsts]]
    forest = minimum_spanning_tree(adjacency(size, low[firsts], high[firsts], firsts + 1.0))
    return np.sort(forest.data).astype(np.intp) - 1
