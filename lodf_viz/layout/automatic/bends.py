"""Bends for lines that must go a long way round, and the removal of those that turn out to be straight."""

from itertools import pairwise

import numpy as np

from lodf_viz.layout.polyline_layout import PolylineLayout
from lodf_viz.layout.segment_geometry import crossings, norm, spans

_LENGTH_PER_BEND = 3.6
_MOST_BENDS_PER_SEGMENT = 2
_MOST_BENT_SHARE = 0.1
_STRAIGHT = np.radians(12)


def with_bend_points(layout: PolylineLayout) -> PolylineLayout:
    """A bend or two in each of the longest segments, but none in the last of a spur."""
    lengths = norm(spans(layout.points, layout.segments))
    enough = max(_LENGTH_PER_BEND, np.quantile(lengths, 1 - _MOST_BENT_SHARE))
    degree = np.bincount(layout.segments.ravel())
    wanted = np.minimum(lengths // enough, _MOST_BENDS_PER_SEGMENT) * (degree[layout.segments] > 1).all(axis=1)
    numbers = iter(wanted.astype(int).tolist())
    points, routes = list(layout.points), []
    for route in layout.routes:
        routes.append(route[:1])
        for (u, v), bends in zip(pairwise(route), numbers, strict=False):
            routes[-1] += [*range(len(points), len(points) + bends), v]
            if bends:
                points += list(np.linspace(points[u], points[v], bends + 2)[1:-1])
    return PolylineLayout(layout.bus_count, np.array(points), routes)


def with_real_bends_only(layout: PolylineLayout) -> PolylineLayout:
    """Without the inner points at which a line hardly turns, unless a crossing would come of it."""
    layout = _with_crossings_apart(layout)
    places, routes = layout.points @ [1, 1j], list(layout.routes)
    most = crossings(layout.points, layout.segments)
    for index, route in enumerate(layout.routes):
        steps = np.diff(places[route])
        turns = np.abs(np.angle(steps[1:] / steps[:-1])) > _STRAIGHT
        if not turns.all():
            routes[index] = [route[0], *np.compress(turns, route[1:-1]).tolist(), route[-1]]
            if crossings(layout.points, PolylineLayout(layout.bus_count, layout.points, routes).segments) > most:
                routes[index] = route
    return layout.rerouted(routes)


def _with_crossings_apart(layout: PolylineLayout) -> PolylineLayout:
    """Give the two lines of a crossing a point each, a little past it, so that they cross between points."""
    degree = np.bincount(layout.segments.ravel())
    points, routes = list(layout.points), [list(route) for route in layout.routes]
    for route in routes:
        for at in range(1, len(route) - 1):
            if degree[route[at]] > 2:
                points.append(0.9 * points[route[at]] + 0.1 * points[route[at + 1]])
                route[at] = len(points) - 1
    return layout.moved(np.array(points)).rerouted(routes)
