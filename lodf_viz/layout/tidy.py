"""The last touches: bend lines that need it, fit the map's shape, and line things up."""

from itertools import islice, pairwise

import numpy as np
import shapely

from lodf_viz.arrays import Floats
from lodf_viz.layout.budget import Budget
from lodf_viz.layout.energy import Energy
from lodf_viz.layout.geometry import crossings, norm
from lodf_viz.layout.relax import relax
from lodf_viz.layout.sketch import ASPECT, Sketch

Q = dict(stretch=1.25, align=(0.7, 2, 5, 12), long=3.6, frame=1.15, snap=60)
_STEPS = 12
_TURNS = 12
_MOST_POINTS = 600
_STRAIGHT = np.radians(12)


def tidy(sketches: list[Sketch], budget: Budget) -> Sketch:
    """Finish one of these relaxed plane sketches, in the best orientation that the budget lets us find."""
    if len(sketches[0].points) > _MOST_POINTS:
        return _straightened(_uncoupled(sketches[0].moved(orientations(sketches[0].points)[0])))
    width, height = np.maximum(np.ptp(orientations(sketches[0].points)[0], axis=0), 1)
    stretch = float(np.clip(ASPECT * height / width, 1, Q["stretch"]))
    area = max(Q["frame"] * shapely.multipoints(sketches[0].points).convex_hull.area, len(sketches[0].points))
    frame = np.sqrt(area * np.array([ASPECT / stretch, stretch / ASPECT])) / 2

    def fitted(sketch: Sketch, points: Floats) -> tuple[Sketch, float]:
        sketch = _with_bends(sketch.moved(points))
        for alignment in (0, 0, *Q["align"]):
            points, cost = relax(sketch.points, Energy(sketch, frame, alignment, stretch), _STEPS, budget)
            sketch = sketch.moved(points)
        return sketch, cost

    tries = [
        (turn + rank, sketch, points)
        for rank, sketch in enumerate(sketches)
        for turn, points in enumerate(orientations(sketch.points)[:_TURNS])
    ]
    results = []
    for _, sketch, points in sorted(tries, key=lambda entry: entry[0]):
        results.append(fitted(sketch, points))
        if not budget.within(1):
            break
    best, _ = min(results, key=lambda entry: entry[1])
    snapping = np.where(
        np.abs(slants(best.points * [stretch, 1], best.segments)) < np.radians(3), Q["snap"], 0
    )
    points, _ = relax(best.points, Energy(best, frame, snapping, stretch), _STEPS, budget)
    return _straightened(_uncoupled(best.moved(points * [stretch, 1])))


def slants(points, segments):
    x, y = (points[segments[:, 1]] - points[segments[:, 0]]).T
    return (np.arctan2(y, x) + np.pi / 8) % (np.pi / 4) - np.pi / 8


def orientations(points: Floats) -> Floats:
    """Centred turns of a drawing, those first that come out largest on the map."""
    turns = np.exp(1j * np.linspace(0, np.pi, 30, endpoint=False))
    turned = np.outer(turns, points @ [1, 1j])
    turned = np.stack([turned.real, turned.imag], axis=-1)
    turned -= (turned.min(axis=1, keepdims=True) + turned.max(axis=1, keepdims=True)) / 2
    width, height = np.ptp(turned, axis=1).T
    return turned[np.argsort(np.maximum(width, ASPECT * height), kind="stable")]


def _with_bends(sketch: Sketch) -> Sketch:
    """A joint or two in each long segment."""
    points, routes = list(sketch.points), []
    for route in sketch.routes:
        routes.append(route[:1])
        for u, v in pairwise(route):
            joints = min(int(norm(points[v] - points[u]) / Q["long"]), 2)
            routes[-1] += [*range(len(points), len(points) + joints), v]
            points += list(np.linspace(points[u], points[v], joints + 2)[1:-1])
    return Sketch(sketch.bus_count, np.array(points), routes)


def _uncoupled(sketch: Sketch) -> Sketch:
    """Give the two lines of a crossing a bend each, a little past it, so that they cross between their points."""
    degree = np.bincount(sketch.segments.ravel())
    points, routes = list(sketch.points), [list(route) for route in sketch.routes]
    for route in routes:
        for at in range(1, len(route) - 1):
            if degree[route[at]] > 2:
                points.append(0.9 * points[route[at]] + 0.1 * points[route[at + 1]])
                route[at] = len(points) - 1
    return sketch.moved(np.array(points)).rerouted(routes)


def _straightened(sketch: Sketch) -> Sketch:
    """Without the bends that hardly turn, unless a crossing would come of it."""
    places, routes = sketch.points @ [1, 1j], list(sketch.routes)
    most = crossings(sketch.points, sketch.segments)
    for index, route in enumerate(sketch.routes):
        if len(route) > 2:
            steps = np.diff(places[route])
            turns = np.abs(np.angle(steps[1:] / steps[:-1])) > _STRAIGHT
            routes[index] = [route[0], *np.compress(turns, route[1:-1]).tolist(), route[-1]]
            if crossings(sketch.points, Sketch(sketch.bus_count, sketch.points, routes).segments) > most:
                routes[index] = route
    return sketch.rerouted(routes)
