"""Embed a grid's corridors, without crossings, in a surface with few handles."""

from collections import defaultdict
from collections.abc import Iterable
from heapq import heapify, heappop, heappush
from math import tau

import numpy as np

from lodf_viz.layout import Drawing
from lodf_viz.layout.segment_geometry import crossing_pairs
from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.support.graphs import symmetric_adjacency

_JITTER = 1e-6


class RotationSystem:
    """A rotation system that grows by edges. Edge e has the darts 2e, from its first bus, and 2e + 1.

    ``headings`` gives the angle at which each dart leaves its bus. The edges that are ``drawn``
    are there from the start, in that order round each bus.
    """

    def __init__(self, edges: Ints, headings: Floats, drawn: Bools) -> None:
        self._tail, self._heading = edges.ravel().tolist(), headings.ravel().tolist()
        self._leaving: dict[int, list[int]] = defaultdict(list)
        for dart in sorted(np.flatnonzero(drawn.repeat(2)).tolist(), key=self._heading.__getitem__):
            self._leaving[self._tail[dart]].append(dart)
        self._next, self._previous = list(range(edges.size)), list(range(edges.size))
        for darts in self._leaving.values():
            for at, dart in enumerate(darts):
                self._link(dart ^ 1, darts[at - 1])
        self._label = [-1] * edges.size
        self._merged_into: list[int] = []
        for darts in self._leaving.values():
            for dart in darts:
                if self._label[dart] < 0:
                    self._name(self._walk(dart))

    def beside(self) -> Ints:
        """The facets on the left and right of each edge, numbered from 0, once all edges are in."""
        labels = [self._facet(dart) for dart in range(len(self._label))]
        return np.unique(labels, return_inverse=True)[1].reshape(-1, 2)

    def add_within_a_facet(self, edge: int) -> bool:
        """Add the edge if its ends lie on one facet, which it then cuts in two."""
        far = {self._facet(corner): corner for corner in self._corners(2 * edge + 1)}
        for corner in self._corners(2 * edge):
            if (facet := self._facet(corner)) in far:
                self._attach(edge, corner, far[facet])
                self._label[2 * edge] = self._label[2 * edge + 1] = facet
                self._name(self._shorter_walk(2 * edge, 2 * edge + 1))
                return True
        return False

    def add_across_facets(self, edge: int) -> None:
        """Add the edge by a tube between two facets: a handle, unless it joins two separate parts."""
        near, far = (next(iter(self._corners(dart)), None) for dart in (2 * edge, 2 * edge + 1))
        self._attach(edge, near, far)
        self._name([2 * edge, 2 * edge + 1])
        for corner in (near, far):
            if corner is not None:
                self._merged_into[self._facet(corner)] = self._label[2 * edge]

    def _corners(self, dart: int) -> list[int]:
        """The darts that could follow this one clockwise at its bus, first the one that does in the drawing."""
        others = self._leaving[self._tail[dart]]
        return sorted(others, key=lambda other: (self._heading[dart] - self._heading[other]) % tau)

    def _attach(self, edge: int, *corners: int | None) -> None:
        for dart, corner in enumerate(corners, 2 * edge):
            if corner is None:
                self._link(dart ^ 1, dart)
            else:
                self._link(self._previous[corner], dart)
                self._link(dart ^ 1, corner)
            self._leaving[self._tail[dart]].append(dart)

    def _link(self, dart: int, following: int) -> None:
        self._next[dart], self._previous[following] = following, dart

    def _walk(self, first: int) -> list[int]:
        darts = [first]
        while self._next[darts[-1]] != first:
            darts.append(self._next[darts[-1]])
        return darts

    def _shorter_walk(self, first: int, second: int) -> list[int]:
        """Both are walked in step, since handles leave facets that are thousands of darts long."""
        one, other = self._next[first], self._next[second]
        while one != first and other != second:
            one, other = self._next[one], self._next[other]
        return self._walk(first if one == first else second)

    def _name(self, darts: Iterable[int]) -> None:
        for dart in darts:
            self._label[dart] = len(self._merged_into)
        self._merged_into.append(len(self._merged_into))

    def _facet(self, dart: int) -> int:
        label, merged = self._label[dart], self._merged_into
        while merged[label] != label:
            merged[label] = merged[merged[label]]
            label = merged[label]
        return label


def facets_on_a_torus(edges: Ints, positions: Floats, period: tuple[float, float]) -> Ints:
    """The facets beside each edge, if each goes the short way in a rectangle with glued sides."""
    half = np.array(period) / 2
    step = ((positions[edges[:, 1]] - positions[edges[:, 0]] + half) % period - half) @ [1, 1j]
    return RotationSystem(edges, np.angle(np.column_stack([step, -step])), np.ones(len(edges), bool)).beside()


def facets_with_handles(edges: Ints, drawing: Drawing) -> Ints:
    """The facets beside each edge: the drawing's uncrossed part stays plane, and the rest is added to it."""
    positions = drawing.positions
    # Buses in one place, and lines on top of each other, have no order until they are moved apart.
    jitter = np.random.default_rng(0).normal(0, _JITTER * np.ptp(positions, axis=0).max(), positions.shape)
    positions = positions + jitter
    paths = [np.vstack([positions[u], *drawing.bends.get((u, v), ()), positions[v]]) for u, v in edges.tolist()]
    headings = np.angle(np.array([(path[1] - path[0], path[-2] - path[-1]) for path in paths]) @ [1, 1j])
    strokes = np.concatenate([np.stack([path[:-1], path[1:]], axis=1) for path in paths])
    owner = np.repeat(np.arange(len(edges)), [len(path) - 1 for path in paths])
    crossed = _most_crossed(owner[np.column_stack(crossing_pairs(strokes, strokes))], len(edges))

    rotations = RotationSystem(edges, headings, ~np.isin(np.arange(len(edges)), crossed))
    for edge in [edge for edge in reversed(crossed) if not rotations.add_within_a_facet(edge)]:
        if not rotations.add_within_a_facet(edge):
            rotations.add_across_facets(edge)
    return rotations.beside()


def _most_crossed(pairs: Ints, size: int) -> list[int]:
    """Edges without which none cross, taken greedily: always one that crosses the most of those left."""
    links = symmetric_adjacency(size, pairs)
    left = np.diff(links.indptr)
    queue = [(-times, edge) for edge, times in enumerate(left.tolist()) if times]
    heapify(queue)
    taken = []
    while queue:
        times, edge = heappop(queue)
        if -times == left[edge]:
            taken.append(edge)
            left[links.indices[links.indptr[edge] : links.indptr[edge + 1]]] -= 1
        elif left[edge]:
            heappush(queue, (-int(left[edge]), edge))
    return taken
