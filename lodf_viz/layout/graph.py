"""A grid as a simple graph: one edge per corridor, however many circuits it has."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from lodf_viz.arrays import Ints
from lodf_viz.graphs import components
from lodf_viz.grid import Grid

if TYPE_CHECKING:
    import networkx as nx

Edge = tuple[int, int]


def corridors(grid: Grid) -> Ints:
    """The sorted pairs (u, v) of buses, u < v, that at least one line joins."""
    low, high = np.minimum(grid.from_bus, grid.to_bus), np.maximum(grid.from_bus, grid.to_bus)
    keys = np.unique((low * grid.bus_count + high)[low < high])
    return np.column_stack(np.divmod(keys, max(grid.bus_count, 1)))


def islands(size: int, edges: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Each island's buses in rising order, and its edges as indices into those buses."""
    label = components(size, *edges.T)
    number = label.max(initial=-1) + 1
    for buses, inside in zip(_groups(label, number), _groups(label[edges[:, 0]], number), strict=True):
        yield buses, np.searchsorted(buses, edges[inside])


def _groups(label: Ints, number: int) -> list[Ints]:
    ends = np.cumsum(np.bincount(label, minlength=number))
    return np.split(np.argsort(label, kind="stable"), ends)[:-1]


def as_networkx(edges: Iterable[Iterable[int]]) -> "nx.Graph":
    import networkx as nx

    graph = nx.Graph()
    graph.add_edges_from(edges)
    return graph


def fits_the_plane(edges: Iterable[Iterable[int]]) -> bool:
    import networkx as nx

    return nx.is_planar(as_networkx(_without_chains(edges)))


def _without_chains(edges: Iterable[Iterable[int]]) -> list[Edge]:
    """Drop spurs and bypass buses of degree two: neither changes planarity, and little is left to test."""
    neighbours: dict[int, set[int]] = {}
    for u, v in edges:
        neighbours.setdefault(u, set()).add(v)
        neighbours.setdefault(v, set()).add(u)
    waiting = list(neighbours)
    while waiting:
        bus = waiting.pop()
        if bus in neighbours and len(neighbours[bus]) <= 2:
            ends = neighbours.pop(bus)
            for end in ends:
                neighbours[end].remove(bus)
                neighbours[end] |= ends - {end}
            waiting += ends
    return [(u, v) for u, others in neighbours.items() for v in others if u < v]


def is_planar(grid: Grid) -> bool:
    """Whether the grid can be drawn without crossings, whatever positions it has.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> is_planar(lv.load("case118")), is_planar(lv.load("case57"))
    (True, False)
    """
    return fits_the_plane(corridors(grid).tolist())
