"""Positions that came with a grid: whether they are of use, and where the missing ones go."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import splu

from lodf_viz.model import limits
from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.support.graphs import components, symmetric_adjacency
from lodf_viz.support.progress import Progress

_FLAT, _TINY = 1e-6, 1e-30
_SPUR_LENGTH = 0.4
_FAR_DEGREES = 10


def flaw(points: Floats) -> str:
    """Why these points cannot carry a drawing with faces, or nothing if they can."""
    if np.ptp(points, axis=0).max() < _TINY:
        return "all equal"
    along, across = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return "all on one straight line" if across <= _FLAT * along else ""


def at_false_origin(positions: Floats, geographic: bool) -> Bools:
    """The buses at exactly (0, 0), if that stands for "unknown" and not for a place."""
    at_origin = (positions == 0).all(axis=1)
    others = positions[np.isfinite(positions).all(axis=1) & ~at_origin]
    if not at_origin.any() or not len(others):
        return np.zeros(len(positions), bool)
    if geographic:
        # On the Earth, (0, 0) is in the open Atlantic.
        return at_origin & (at_origin.sum() > 1 or np.hypot(*others.T).min() > _FAR_DEGREES)
    # A plan may have a substation at its origin, but not one larger than any other.
    return at_origin & (at_origin.sum() > max(2, np.unique(others, axis=0, return_counts=True)[1].max()))


def fill_in(positions: Floats, edges: Ints, progress: Progress) -> Floats:
    """Give every bus a position. Those that have one keep it exactly."""
    known = np.isfinite(positions[:, 0]) & np.isfinite(positions[:, 1])
    links = symmetric_adjacency(len(positions), edges)
    island = components(len(positions), *edges.T)
    unplaced = ~np.isin(island, island[known])
    filled = positions.copy()
    if (free := ~known & ~unplaced).any():
        laplacian = (sparse.diags_array(links.sum(axis=1)) - links).tocsr()[free]
        filled[free] = splu(laplacian[:, free].tocsc()).solve(-laplacian[:, known] @ positions[known])
    unit = _usual_length(filled[~unplaced], filled[edges[~unplaced[edges[:, 0]]]])
    _move_off_neighbours(filled, links, known, unit)
    if unplaced.any():
        own_edges = np.searchsorted(np.flatnonzero(unplaced), edges[unplaced[edges[:, 0]]])
        filled[unplaced] = _placed_beside(filled[~unplaced], int(unplaced.sum()), own_edges, unit, progress)
    return filled


def _usual_length(points: Floats, lines: Floats) -> float:
    extent = np.ptp(points, axis=0).max()
    lengths = np.linalg.norm(lines[:, 0] - lines[:, 1], axis=1)
    visible = lengths[lengths > _FLAT * extent]
    return float(np.median(visible) if len(visible) else extent / np.sqrt(len(points))) or 1.0


def _move_off_neighbours(points: Floats, links: sparse.csr_array, known: Bools, unit: float) -> None:
    """The mean of its neighbours puts a spur on its root, and a triangle's tip on its base: move them off."""
    hops, parents, _ = dijkstra(links, indices=np.flatnonzero(known), min_only=True, return_predecessors=True)
    means = points.copy()
    guessed = np.flatnonzero(~known & np.isfinite(hops))

    def neighbours(bus: int) -> Ints:
        return links.indices[links.indptr[bus] : links.indptr[bus + 1]]

    for bus in guessed[np.argsort(hops[guessed], kind="stable")]:
        parent, around = parents[bus], neighbours(bus)
        if np.linalg.norm(means[bus] - means[parent]) < _FLAT * unit:
            spokes = points[neighbours(parent)] - points[parent]
            spokes = spokes[np.linalg.norm(spokes, axis=1) > _FLAT * unit]
            points[bus] = points[parent] + _SPUR_LENGTH * unit * _widest_gap(spokes)
        elif len(around) == 2 and around[0] in neighbours(around[1]):
            x, y = points[around[0]] - points[around[1]]
            points[bus] += _SPUR_LENGTH * np.array([-y, x])


def _widest_gap(spokes: Floats) -> Floats:
    angles = np.sort(np.arctan2(spokes[:, 1], spokes[:, 0])) if len(spokes) else np.zeros(1)
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    middle = (angles + gaps / 2)[gaps.argmax()]
    return np.array([np.cos(middle), np.sin(middle)])


def _placed_beside(placed: Floats, size: int, edges: Ints, unit: float, progress: Progress) -> Floats:
    """Islands without any position are laid out to the right of the others."""
    from lodf_viz.layout.automatic import lay_out

    limits.LAYOUT_BUSES.check(size, "The islands without positions")
    points = lay_out(size, edges, progress=progress).positions
    corner = np.array([placed[:, 0].max() + unit, placed[:, 1].min()])
    return corner + unit * (points - points.min(axis=0))
