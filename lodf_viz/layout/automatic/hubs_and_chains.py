"""Islands that the relaxation is slow to draw: those with a hub or with little but long chains, and large trees.

It wants every line about 1 long and room between all buses, which the many neighbours of a hub cannot have.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse.csgraph import depth_first_order
from scipy.spatial import KDTree

from lodf_viz.layout.automatic.alignment import orientations
from lodf_viz.layout.automatic.radial_layout import draw_round_bus, radial_places
from lodf_viz.layout.polyline_layout import ASPECT, PolylineLayout
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.support.graphs import components, symmetric_adjacency

#: A hub has more corridors than this.
_HUB_DEGREE = 32
#: Times the mean size of a hub's parts. A larger part is worth a layout of its own.
_LARGEST_SMALL_PART = 8
_CHAIN_SHARE = 0.9
#: In buses. Up to here the relaxation, whose drawing is more even, ends in about ten seconds.
_MOST_RELAXED_CHAINS, _LARGEST_RELAXED_TREE = 1_000, 1_500
#: Of the drawing's size. Buses any closer might merge when the faces are found.
_FINEST = 1e-9


def is_slow_to_relax(size: int, edges: Ints) -> bool:
    degree = np.bincount(edges.ravel())
    has_long_chains = size > _MOST_RELAXED_CHAINS and np.mean(degree == 2) > _CHAIN_SHARE
    is_large_tree = size > _LARGEST_RELAXED_TREE and len(edges) < size
    return bool(degree.max() > _HUB_DEGREE or has_long_chains or is_large_tree)


def radial_layout(size: int, edges: Ints) -> PolylineLayout | None:
    """None if blocks nest too deeply for floating point."""
    is_path = len(edges) < size and np.bincount(edges.ravel()).max() == 2
    points = _in_rows(size, edges) if is_path else radial_places(size, edges)
    if KDTree(points).query(points, k=2)[0][:, 1].min() < _FINEST * np.ptp(points, axis=0).max():
        return None
    return _with_room(PolylineLayout(size, orientations(points)[0], edges.tolist()))


def with_parts_round_hubs(
    size: int, edges: Ints, lay_out: Callable[[int, Ints], PolylineLayout]
) -> PolylineLayout | None:
    """Lay out the rest, and set the many small parts that hang on a hub round it. None if no hub has so many."""
    hub_of = _hubs_hung_on(size, edges)
    if (hub_of < 0).all():
        return None
    hub_of_edge, kept = hub_of[edges].max(axis=1), np.flatnonzero(hub_of < 0)
    rest = lay_out(len(kept), np.searchsorted(kept, edges[hub_of_edge < 0]))
    index = np.append(kept, size + np.arange(len(rest.points) - len(kept)))
    points = np.zeros((size + len(rest.points) - len(kept), 2))
    points[index] = rest.points
    for hub in np.unique(hub_of[hub_of >= 0]).tolist():
        draw_round_bus(hub, edges[hub_of_edge == hub], points, index[rest.segments])
    routes = [*(index[route].tolist() for route in rest.routes), *edges[hub_of_edge >= 0].tolist()]
    return _with_room(PolylineLayout(size, points, routes))


def _hubs_hung_on(size: int, edges: Ints) -> Ints:
    """For each bus in one of a hub's many small parts, that hub. For the others, −1."""
    is_hub = np.bincount(edges.ravel()) > _HUB_DEGREE
    part = components(size, *edges[~is_hub[edges].any(axis=1)].T)
    darts = np.vstack([edges, edges[:, ::-1]])
    bus, hub = darts[is_hub[darts[:, 1]] & ~is_hub[darts[:, 0]]].T
    touching, hub = np.unique(np.column_stack([part[bus], hub]), axis=0).T
    buses = np.bincount(part)[touching]
    mean_buses = np.bincount(hub, buses)[hub] / np.bincount(hub)[hub]
    hangs = (np.bincount(touching)[touching] == 1) & (buses <= _LARGEST_SMALL_PART * mean_buses)
    hangs &= np.bincount(hub[hangs], minlength=size)[hub] > _HUB_DEGREE
    hub_of_part = np.full(size, -1)
    hub_of_part[touching[hangs]] = hub[hangs]
    return hub_of_part[part]


def _in_rows(size: int, edges: Ints) -> Floats:
    """A path, to and fro in rows that lie two lines apart."""
    end = int(np.bincount(edges.ravel()).argmin())
    columns = int(np.ceil(np.sqrt(2 * ASPECT * size)))
    row, column = np.divmod(np.argsort(depth_first_order(symmetric_adjacency(size, edges), end)[0]), columns)
    return np.column_stack([np.where(row % 2, columns - 1 - column, column), -2.0 * row])


def _with_room(layout: PolylineLayout) -> PolylineLayout:
    """At least as large as other islands of so many buses."""
    return layout.moved(layout.points * max(1, np.sqrt(layout.bus_count) / np.ptp(layout.points, axis=0).max()))
