"""Lay out a connected graph that is planar, or nearly: embed it, draw the embedding, and align its lines."""

from collections.abc import Iterator
from itertools import count, cycle, islice
from random import Random

import numpy as np

from lodf_viz.layout.automatic.alignment import fit_and_align
from lodf_viz.layout.automatic.energy import plane_energy
from lodf_viz.layout.automatic.first_drawings import first_drawings
from lodf_viz.layout.automatic.outer_face import RootedBlock, blocks_of, join_blocks
from lodf_viz.layout.automatic.planarize import Planarization, planarize
from lodf_viz.layout.automatic.plane_rotations import Rotation, face_left_of, faces_of, plane_rotation
from lodf_viz.layout.automatic.relaxation import relax
from lodf_viz.layout.automatic.work_budget import WorkBudget
from lodf_viz.layout.corridors import Edge
from lodf_viz.layout.polyline_layout import PolylineLayout
from lodf_viz.layout.segment_geometry import least_gap
from lodf_viz.model.arrays import Ints

_MOST_LINES, _MOST_LINES_AT_A_BUS = 10_000, 100
#: The tries take turns: to accept only fewer crossings, as many too, or now and then more.
_TEMPERATURES = (0, 0, 1e-9, 0.7)
_MOST_TRIES = 200
_STEPS, _POINTS_PER_STEP = 45, 8
#: Up to this many buses a drawing without crossings is kept, however cramped it stays.
_ALWAYS_PLANE = 300
_OPEN, _LEGIBLE = 0.1, 0.02
_AS_GOOD = 1.05
_CROSSING_COST = 12
_ENCLOSED_SPUR_COST = 1


def planar_layout(size: int, edges: Ints, budget: WorkBudget) -> PolylineLayout | None:
    """The best of as many embeddings as half the budget pays for. None if the graph is unfit for this method."""
    if len(edges) > _MOST_LINES or np.bincount(edges.ravel()).max() > _MOST_LINES_AT_A_BUS:
        return None
    ranked = sorted(_candidates(size, edges, budget), key=lambda entry: entry[1])
    if not ranked:
        return None
    best, least_cost = ranked[0]
    if size > _ALWAYS_PLANE and least_gap(best.points, best.segments) < _LEGIBLE:
        return None
    budget.renew(0.5)
    return fit_and_align([layout for layout, cost in ranked if cost <= least_cost * _AS_GOOD], budget)


def _candidates(size: int, edges: Ints, budget: WorkBudget) -> Iterator[tuple[PolylineLayout, float]]:
    """Relaxed drawings of different embeddings, each with its cost."""
    random, fresh = Random(0), count(size)
    pairs = [(u, v) for u, v in edges.tolist()]
    blocks = blocks_of(pairs)
    seen = set()
    for temperature in islice(cycle(_TEMPERATURES), _MOST_TRIES):
        if not (parts := _embed(blocks, temperature, fresh, random, budget)):
            return
        rotation, outer = join_blocks(blocks, [part.rotation for part in parts], random, budget)
        outside = frozenset(face_left_of(rotation, *outer))
        if (key := (outside, frozenset(map(frozenset, faces_of(rotation))))) not in seen:
            seen.add(key)
            crossed = {edge: route for part in parts for edge, route in part.routes.items()}
            routes = [crossed.get(pair, list(pair)) for pair in pairs]
            if not (relaxed := _draw(size, routes, rotation, outer, budget)):
                return
            layout, energy = relaxed
            enclosed = sum(block.root not in outside for block in blocks[1:])
            yield layout, energy + _CROSSING_COST * (len(rotation) - size) + _ENCLOSED_SPUR_COST * enclosed
        if not budget.within(0.5):
            return


def _embed(
    blocks: list[RootedBlock], temperature: float, fresh: Iterator[int], random: Random, budget: WorkBudget
) -> list[Planarization]:
    parts = []
    for block in blocks:
        budget.spend(2 * len(block.edges))
        if rotation := plane_rotation(block.edges):
            parts.append(Planarization(rotation, {}))
        elif part := planarize(block.edges, temperature, fresh, random, budget):
            parts.append(part)
        else:
            return []
    return parts


def _draw(
    size: int, routes: list[list[int]], rotation: Rotation, outer: Edge, budget: WorkBudget
) -> tuple[PolylineLayout, float] | None:
    """A relaxed drawing of an embedding, and its energy."""
    index = {point: at for at, point in enumerate(sorted(rotation))}
    numbered = {index[point]: [index[other] for other in around] for point, around in rotation.items()}
    routes = [[index[point] for point in route] for route in routes]
    drawn = []
    for start in first_drawings(numbered, (index[outer[0]], index[outer[1]])):
        layout = PolylineLayout(size, start, routes)
        points, cost = relax(start, plane_energy(layout), _STEPS + len(start) // _POINTS_PER_STEP, budget)
        drawn.append((layout.moved(points), cost))
        if least_gap(points, layout.segments) > _OPEN or budget.exhausted:
            break
    return min(drawn, key=lambda entry: entry[1], default=None)
