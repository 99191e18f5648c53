"""Lay out a connected graph that is too large or too tangled to embed: by distances first."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from lodf_viz.arrays import Floats, Ints
from lodf_viz.layout.budget import Budget
from lodf_viz.layout.geometry import norm
from lodf_viz.layout.graph import adjacency

S = dict(far=0.3, push=0.15, scale=1.0)
_PIVOTS = 60
_ROUNDS = 80
_NEIGHBOURS = 8


def stress_layout(size: int, edges: Ints, budget: Budget) -> Floats:
    """Lines want length 1, and buses their number of hops from a few pivots; neighbours push apart.

    Each round minimises a quadratic bound of the stress, always with the same matrix.
    """
    links = adjacency(size, edges)
    pivots, hops = _pivots(links)
    share = np.bincount(hops.argmin(axis=1), minlength=len(pivots))
    weight = S["far"] * np.minimum(share, hops**2) / np.maximum(hops, 1) ** 2
    hops = hops * S["scale"]
    solve = splu(
        (sparse.diags_array(links.sum(axis=1) + weight.sum(axis=1)) - links).tocsc(),
        "MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    ).solve
    tail, head = links.nonzero()
    points = _classical_scaling(hops) + np.random.default_rng(0).normal(0, 0.1, (size, 2))
    for _ in range(_ROUNDS):
        budget.spend(size / 10)
        x, y = (points[:, axis, None] - points[pivots, axis] for axis in (0, 1))
        pull = weight * hops / np.maximum(np.sqrt(x * x + y * y), 1e-9)
        force = weight @ points[pivots] + np.column_stack([(pull * x).sum(axis=1), (pull * y).sum(axis=1)])
        np.add.at(force, tail, _unit(points[tail] - points[head]))
        distance, near = KDTree(points).query(points, min(_NEIGHBOURS + 1, size))
        push = S["push"] * np.maximum(1.5 - distance, 0)[..., None] * _unit(points[:, None] - points[near])
        points = solve(force + push.sum(axis=1))
    return points - points.mean(axis=0)


def _pivots(links: sparse.csr_array) -> tuple[Ints, Floats]:
    """Buses that lie far from each other, and every bus's hops from them."""
    size = links.shape[0]
    pivots, hops, nearest = [], [], np.full(size, np.inf)
    for _ in range(min(_PIVOTS, size)):
        pivots.append(nearest.argmax())
        hops.append(dijkstra(links, indices=pivots[-1]))
        nearest = np.minimum(nearest, hops[-1])
    return np.array(pivots), np.column_stack(hops)


def _classical_scaling(hops: Floats) -> Floats:
    """Brandes and Pich's Pivot MDS."""
    centred = hops**2 - (hops**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    points = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    points *= np.where(points[0] < 0, -1, 1)
    return points * hops.max() / np.ptp(points, axis=0).max()


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(norm(vectors), 1e-9)[..., None]
