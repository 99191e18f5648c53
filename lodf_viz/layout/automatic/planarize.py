"""Embed a block that is not planar, with a point of degree four wherever two lines cross."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from random import Random

import numpy as np

from lodf_viz.layout.automatic.force_layout import force_layout
from lodf_viz.layout.automatic.plane_rotations import (
    Rotation,
    darts_of,
    drawn_rotation,
    face_left_of,
    flipped,
    starting_at,
)
from lodf_viz.layout.automatic.work_budget import WorkBudget
from lodf_viz.layout.corridors import Edge
from lodf_viz.layout.polyline_layout import PolylineLayout
from lodf_viz.layout.segment_geometry import cross, crossing_pairs, crossings, spans
from lodf_viz.model.arrays import Floats, Ints

_MOST_LINES = 600
_MOST_CROSSINGS = 100
_FORCE_ROUNDS = 60
_ROUNDS_PER_CROSSING = 60
_MOST_ROUNDS = 1_500
_FLIP_TRIES = 12


@dataclass
class Planarization:
    """A plane embedding, and the way through it of each edge that crosses another."""

    rotation: Rotation
    routes: dict[Edge, list[int]]

    @property
    def crossings(self) -> int:
        return sum(len(route) - 2 for route in self.routes.values()) // 2

    def copy(self) -> "Planarization":
        return Planarization(dict(self.rotation), dict(self.routes))

    def insert(self, edge: Edge, fresh: Iterator[int], random: Random) -> bool:
        """Add an edge by a way that crosses the fewest others. False if its ends are not connected."""
        source, target = edge
        if not (way := self._shortest_way(source, target, random)):
            return False
        first_corner, crossed, last_corner = way
        route = [source, *(next(fresh) for _ in crossed), target]
        for at, (tail, head) in enumerate(crossed, 1):
            self.rotation[route[at]] = [head, route[at - 1], tail, route[at + 1]]
            self._relink(tail, head, route[at])
            self._relink(head, tail, route[at])
            self._note_crossing(tail, head, route[at])
        self.rotation[source] = [*starting_at(self.rotation[source], first_corner), route[1]]
        self.rotation[target] = [*starting_at(self.rotation[target], last_corner), route[-2]]
        if crossed:
            self.routes[edge] = route
        return True

    def remove(self, edge: Edge) -> bool:
        """Take an edge out. False, with the embedding spoilt, if that would leave two edges side by side."""
        route = self.routes.pop(edge, list(edge))
        for u, v in pairwise(route):
            self.rotation[u] = [point for point in self.rotation[u] if point != v]
            self.rotation[v] = [point for point in self.rotation[v] if point != u]
        for crossing in route[1:-1]:
            u, v = self.rotation.pop(crossing)
            if v in self.rotation[u]:
                return False
            self._relink(u, crossing, v)
            self._relink(v, crossing, u)
        shorter = {key: [p for p in way if p in self.rotation] for key, way in self.routes.items()}
        self.routes = {key: way for key, way in shorter.items() if len(way) > 2}
        return True

    def _shortest_way(self, source: int, target: int, random: Random) -> tuple[int, list[Edge], int] | None:
        """Breadth first through the faces: the corner left, the darts crossed from their left, the corner reached."""
        corners = random.sample(self.rotation[source], len(self.rotation[source]))
        queue: list[tuple[Edge, int, list[Edge]]] = [((corner, source), corner, []) for corner in corners]
        walked: set[Edge] = set()
        for dart, corner, crossed in queue:
            if dart not in walked:
                face = face_left_of(self.rotation, *dart)
                if target in face:
                    return corner, crossed, face[face.index(target) - 1]
                darts = list(darts_of(face))
                walked.update(darts)
                random.shuffle(darts)
                queue += [((v, u), corner, [*crossed, (u, v)]) for u, v in darts if (v, u) not in walked]
        return None

    def _relink(self, point: int, old: int, new: int) -> None:
        self.rotation[point] = [new if other == old else other for other in self.rotation[point]]

    def _note_crossing(self, u: int, v: int, crossing: int) -> None:
        for edge, route in self.routes.items():
            if u in route and v in route and abs(route.index(u) - route.index(v)) == 1:
                at = max(route.index(u), route.index(v))
                self.routes[edge] = [*route[:at], crossing, *route[at:]]
                return
        self.routes[min(u, v), max(u, v)] = [min(u, v), crossing, max(u, v)]


def planarize(
    edges: list[Edge], temperature: float, fresh: Iterator[int], random: Random, budget: WorkBudget
) -> Planarization | None:
    """Embed a block with few crossings, which ``fresh`` numbers. None if it is too far from planar.

    The search starts from a drawing by forces. Without ``temperature`` it stays near that natural shape;
    with it, it finds fewer crossings, which often means more nesting.
    """
    if len(edges) > _MOST_LINES:
        return None
    buses, local = np.unique(edges, return_inverse=True)
    local, generator = local.reshape(-1, 2), np.random.default_rng(random.getrandbits(32))
    points = force_layout(len(buses), local, _FORCE_ROUNDS, generator, budget)
    if crossings(points, local) > _MOST_CROSSINGS:
        return None
    best = state = _as_drawn(points, local, buses.tolist(), fresh)
    rounds = min(_ROUNDS_PER_CROSSING * state.crossings, _MOST_ROUNDS)
    for done in range(rounds):
        budget.spend(15 + len(state.routes) / 2)
        trial = _rerouted(state, fresh, random)
        if trial and trial.crossings - state.crossings < temperature * (1 - done / rounds) * random.expovariate(1):
            state = trial
            best = min(best, state, key=lambda state: state.crossings)
    return best


def _as_drawn(points: Floats, edges: Ints, names: list[int], fresh: Iterator[int]) -> Planarization:
    """The embedding of a straight-line drawing. ``names`` gives each point's number in the result."""
    one, other = crossing_pairs(points[edges], points[edges])
    one, other = one[one < other], other[one < other]
    start, along = points[edges[:, 0]], spans(points, edges)
    share = cross(start[other] - start[one], along[other]) / cross(along[one], along[other])
    places = np.vstack([points, start[one] + share[:, None] * along[one]])
    routes = []
    for edge, (u, v) in enumerate(edges.tolist()):
        met = len(points) + np.flatnonzero((one == edge) | (other == edge))
        routes.append([u, *met[np.argsort(places[met] @ along[edge])].tolist(), v])
    names = [*names, *islice(fresh, len(one))]
    rotation = drawn_rotation(places, PolylineLayout(len(points), places, routes).segments)
    named = ([names[point] for point in route] for route in routes if len(route) > 2)
    return Planarization(
        {names[point]: [names[other] for other in around] for point, around in rotation.items()},
        {(route[0], route[-1]): route for route in named},
    )


def _rerouted(state: Planarization, fresh: Iterator[int], random: Random) -> Planarization | None:
    """Take out a line that crosses and perhaps others near it, flip parts at their ends, and put them back."""
    trial = state.copy()
    taken = [random.choice(list(state.routes))]
    bus = random.choice(taken[0])
    if random.random() < 0.5:
        near = [
            edge for edge in state.routes if bus in edge or set(state.routes[edge][1:-1]) & set(state.routes[taken[0]])
        ]
        taken = random.sample(near, min(len(near), 3))
    if not all(trial.remove(edge) for edge in taken):
        return None
    for _ in range(random.randrange(_FLIP_TRIES)):
        if around := trial.rotation[end := random.choice(random.choice(taken))]:
            pivot = random.choice(face_left_of(trial.rotation, end, random.choice(around)))
            trial.rotation = flipped(trial.rotation, pivot, random) or trial.rotation
    return trial if all(trial.insert(edge, fresh, random) for edge in taken) else None
