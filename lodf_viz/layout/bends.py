"""Joints for lines that must go a long way round, and the removal of those that turn out to be straight."""

from itertools import pairwise

import numpy as np

from lodf_viz.layout.geometry import crossings, norm, spans
from lodf_viz.layout.sketch import Sketch

_LENGTH_PER_JOINT = 3.6
_MOST_JOINTS_PER_SEGMENT = 2
_MOST_BENT_SHARE = 0.1
_STRAIGHT = np.radians(12)


def with_joints(sketch: Sketch) -> Sketch:
    """A joint or two in each of the longest segments, but none in the last of a spur."""
    lengths = norm(spans(sketch.points, sketch.segments))
    enough = max(_LENGTH_PER_JOINT, np.quantile(lengths, 1 - _MOST_BENT_SHARE))
    degree = np.bincount(sketch.segments.ravel())
    wanted = np.minimum(lengths // enough, _MOST_JOINTS_PER_SEGMENT) * (degree[sketch.segments] > 1).all(axis=1)
    numbers = iter(wanted.astype(int).tolist())
    points, routes = list(sketch.points), []
    for route in sketch.routes:
        routes.append(route[:1])
        for (u, v), joints in zip(pairwise(route), numbers, strict=False):
            routes[-1] += [*range(len(points), len(points) + joints), v]
            if joints:
                points += list(np.linspace(points[u], points[v], joints + 2)[1:-1])
    return Sketch(sketch.bus_count, np.array(points), routes)


def with_real_bends_only(sketch: Sketch) -> Sketch:
    """Without the inner points at which a line hardly turns, unless a crossing would come of it."""
    sketch = _uncoupled(sketch)
    places, routes = sketch.points @ [1, 1j], list(sketch.routes)
    most = crossings(sketch.points, sketch.segments)
    for index, route in enumerate(sketch.routes):
        steps = np.diff(places[route])
        turns = np.abs(np.angle(steps[1:] / steps[:-1])) > _STRAIGHT
        if not turns.all():
            routes[index] = [route[0], *np.compress(turns, route[1:-1]).tolist(), route[-1]]
            if crossings(sketch.points, Sketch(sketch.bus_count, sketch.points, routes).segments) > most:
                routes[index] = route
    return sketch.rerouted(routes)


def _uncoupled(sketch: Sketch) -> Sketch:
    """Give the two lines of a crossing a point each, a little past it, so that they cross between points."""
    degree = np.bincount(sketch.segments.ravel())
    points, routes = list(sketch.points), [list(route) for route in sketch.routes]
    for route in routes:
        for at in range(1, len(route) - 1):
            if degree[route[at]] > 2:
                points.append(0.9 * points[route[at]] + 0.1 * points[route[at + 1]])
                route[at] = len(points) - 1
    return sketch.moved(np.array(points)).rerouted(routes)
