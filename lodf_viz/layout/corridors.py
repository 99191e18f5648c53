"""A grid as a simple graph: one edge per corridor, however many circuits it has."""

from collections.abc import Iterator

import numpy as np

from lodf_viz.model.arrays import Ints
from lodf_viz.model.grid import Grid
from lodf_viz.support.graphs import components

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
