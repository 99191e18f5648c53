"""Whether a graph can be drawn without crossings."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from lodf_viz.layout.corridors import Edge, corridors
from lodf_viz.model.grid import Grid

if TYPE_CHECKING:
    import networkx as nx


def as_networkx(edges: Iterable[Iterable[int]]) -> "nx.Graph":
    import networkx as nx

    graph = nx.Graph()
    graph.add_edges_from(edges)
    return graph


def has_plane_embedding(edges: Iterable[Iterable[int]]) -> bool:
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
    return has_plane_embedding(corridors(grid).tolist())
