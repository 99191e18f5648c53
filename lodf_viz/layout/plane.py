"""Lay out a connected graph that is planar, or nearly: embed it, draw the embedding, and tidy the drawing."""

from collections.abc import Iterator
from itertools import count, cycle, islice
from random import Random

import numpy as np

from lodf_viz.arrays import Ints
from lodf_viz.layout.arrange import Block, arrange, blocks_of
from lodf_viz.layout.budget import Budget
from lodf_viz.layout.energy import plane_energy
from lodf_viz.layout.geometry import least_gap
from lodf_viz.layout.graph import Edge
from lodf_viz.layout.planarize import Planarization, planarize
from lodf_viz.layout.relax import relax
from lodf_viz.layout.rotation import Rotation, face_left_of, faces_of, plane_rotation
from lodf_viz.layout.sketch import Sketch
from lodf_viz.layout.tidy import tidy
from lodf_viz.layout.tutte import first_drawings

_MOST_LINES = 10_000
#: The tries take turns: to accept only fewer crossings, as many too, or now and then more.
_HEATS = (0, 0, 1e-9, 0.7)
_MOST_TRIES = 200
_STEPS, _POINTS_PER_STEP = 45, 8
#: Up to this many buses a drawing without crossings is kept, however cramped it stays.
_ALWAYS_PLANE = 300
_OPEN, _LEGIBLE = 0.1, 0.02
_AS_GOOD = 1.05
_CROSSING_COST = 12
_ENCLOSED_SPUR_COST = 1


def plane_layout(size: int, edges: Ints, budget: Budget) -> Sketch | None:
    """The best of as many embeddings as half the budget pays for. None if the graph is unfit for this method."""
    if len(edges) > _MOST_LINES or np.bincount(edges.ravel()).max() > _ALWAYS_PLANE:
        return None
    ranked = sorted(_candidates(size, edges, budget), key=lambda entry: entry[1])
    if not ranked:
        return None
    best, least_cost = ranked[0]
    if size > _ALWAYS_PLANE and least_gap(best.points, best.segments) < _LEGIBLE:
        return None
    budget.renew(0.5)
    return tidy([sketch for sketch, cost in ranked if cost <= least_cost * _AS_GOOD], budget)


def _candidates(size: int, edges: Ints, budget: Budget) -> Iterator[tuple[Sketch, float]]:
    """Relaxed drawings of different embeddings, each with its cost."""
    random, fresh = Random(0), count(size)
    pairs = [(u, v) for u, v in edges.tolist()]
    blocks = blocks_of(pairs)
    seen = set()
    for heat in islice(cycle(_HEATS), _MOST_TRIES):
        if not (parts := _embed(blocks, heat, fresh, random, budget)):
            return
        rotation, outer = arrange(blocks, [part.rotation for part in parts], random, budget)
        outside = frozenset(face_left_of(rotation, *outer))
        if (key := (outside, frozenset(map(frozenset, faces_of(rotation))))) not in seen:
            seen.add(key)
            crossed = {edge: route for part in parts for edge, route in part.routes.items()}
            routes = [crossed.get(pair, list(pair)) for pair in pairs]
            if not (relaxed := _draw(size, routes, rotation, outer, budget)):
                return
            sketch, energy = relaxed
            enclosed = sum(block.root not in outside for block in blocks[1:])
            yield sketch, energy + _CROSSING_COST * (len(rotation) - size) + _ENCLOSED_SPUR_COST * enclosed
        if not budget.within(0.5):
            return


def _embed(
    blocks: list[Block], heat: float, fresh: Iterator[int], random: Random, budget: Budget
) -> list[Planarization]:
    parts = []
    for block in blocks:
        budget.spend(2 * len(block.edges))
        if rotation := plane_rotation(block.edges):
            parts.append(Planarization(rotation, {}))
        elif part := planarize(block.edges, heat, fresh, random, budget):
            parts.append(part)
        else:
            return []
    return parts


def _draw(
    size: int, routes: list[list[int]], rotation: Rotation, outer: Edge, budget: Budget
) -> tuple[Sketch, float] | None:
    """A relaxed drawing of an embedding, and its energy."""
    index = {point: at for at, point in enumerate(sorted(rotation))}
    numbered = {index[point]: [index[other] for other in around] for point, around in rotation.items()}
    routes = [[index[point] for point in route] for route in routes]
    drawn = []
    for start in first_drawings(numbered, (index[outer[0]], index[outer[1]])):
        sketch = Sketch(size, start, routes)
        points, cost = relax(start, plane_energy(sketch), _STEPS + len(start) // _POINTS_PER_STEP, budget)
        drawn.append((sketch.moved(points), cost))
        if least_gap(points, sketch.segments) > _OPEN or budget.exhausted:
            break
    return min(drawn, key=lambda entry: entry[1], default=None)
