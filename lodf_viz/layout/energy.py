"""What makes a plane drawing look untidy, as a sum of squares that Gauss–Newton steps can lower."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from lodf_viz.arrays import Floats, Ints
from lodf_viz.layout.geometry import cross, dot, norm, offsets
from lodf_viz.layout.rotation import drawn_rotation, faces_of
from lodf_viz.layout.sketch import Sketch

P = dict(
    clear=0.7,
    wclear=1.5,
    space=2.0,
    wspace=0.4,
    wangle=0.35,
    wframe=1.0,
    fold=8,
    wlen=1.0,
    ps=0.01,
    q=1,
    power=0.6,
    wround=0.8,
    wcross=2.5,
    wbend=0.5,
)
_LARGEST_FACE = 14


class Term(NamedTuple):
    """Residuals; for each, the k points that it depends on, and its k × 2 derivatives by them."""

    residual: Floats
    points: Ints
    slope: Floats

    def times(self, weight: float | Floats) -> "Term":
        return Term(weight * self.residual, self.points, np.reshape(weight, (-1, 1, 1)) * self.slope)


class Energy:
    """The untidiness of a sketch whose crossings are points of its own, as its points move.

    Parameters
    ----------
    frame
        Half the width and half the height of the box that the points should keep to.
    alignment
        How strongly lines are turned to run level, upright or diagonally ...
    stretch
        ... once x is multiplied by this.
    """

    reach = P["clear"]

    def __init__(
        self, sketch: Sketch, frame: Floats | None = None, alignment: float = 0, stretch: float = 1
    ) -> None:
        self.segments = sketch.segments
        self._frame = np.full(2, np.inf) if frame is None else frame
        self._alignment, self._stretch = alignment, np.array([stretch, 1])
        degree = np.bincount(self.segments.ravel())
        pieces = np.array([len(route) - 1 for route in sketch.routes])
        self._rest = np.repeat(pieces**-0.5, pieces)

        rotation = drawn_rotation(sketch.points, self.segments)
        corners = [
            (point, around[at - 1], other)
            for point, around in rotation.items()
            for at, other in enumerate(around)
            if len(around) > 1
        ]
        passes = [
            (way[at], way[at - 1], way[at + 1]) for way in sketch.routes for at in range(1, len(way) - 1)
        ]
        self._corners = np.array(corners + passes, np.intp).reshape(-1, 3)
        centre_degree, is_pass = degree[self._corners[:, 0]], np.arange(len(self._corners)) >= len(corners)
        self._even_angle = np.where(is_pass, np.pi, 2 * np.pi / centre_degree)
        self._stiffness = np.where(is_pass, np.where(centre_degree > 2, P["wcross"], P["wbend"]), P["wangle"])

        faces = [face for face in faces_of(rotation) if len(face) <= _LARGEST_FACE]
        padded = [face + face[:1] * (_LARGEST_FACE - len(face)) for face in faces]
        rings = np.array(padded, np.intp).reshape(-1, _LARGEST_FACE)
        inner = _areas(sketch.points[rings]) > 1e-24
        self._rings = rings[inner]
        sides = np.array([len(face) for face in faces])[inner]
        self._regular = 1 / (4 * sides * np.tan(np.pi / sides))
        self._sides = sides

    def terms(self, points: Floats, trios: Ints) -> list[Term]:
        """``trios`` lists at least every point and segment that are within ``reach``."""
        return [
            self._lengths(points).times(P["wlen"] * self._rest),
            self._angles(points).times(self._stiffness),
            self._roundness(points).times(P["wround"] * np.sqrt(self._sides / 4)),
            self._spacing(points).times(P["wspace"]),
            self._clearance(points, trios).times(P["wclear"]),
            self._overhang(points).times(P["wframe"]),
            *([self._slant(points).times(self._alignment)] if np.any(self._alignment) else []),
        ]

    def _lengths(self, points: Floats) -> Term:
        along = points[self.segments[:, 1]] - points[self.segments[:, 0]]
        length = norm(along)
        p = P["power"]
        ratio = (length / self._rest) ** p
        return Term((ratio - 1) / p, self.segments, _both_ends(along * (ratio / length**2)[:, None]))

    def _slant(self, points: Floats) -> Term:
        along = (points[self.segments[:, 1]] - points[self.segments[:, 0]]) * self._stretch
        k = P["fold"] / 2
        turn = k * np.arctan2(along[:, 1], along[:, 0])
        slope = _left(along) * self._stretch * (np.cos(turn) / dot(along, along))[:, None]
        return Term(np.sin(turn) / k, self.segments, _both_ends(slope))

    def _angles(self, points: Floats) -> Term:
        centre, first, second = points.take(self._corners.T, axis=0)
        first, second = first - centre, second - centre
        angle = np.arctan2(cross(first, second), dot(first, second)) % (2 * np.pi)
        by_first = -_left(first) / dot(first, first)[:, None]
        by_second = _left(second) / dot(second, second)[:, None]
        slope = np.stack([-by_first - by_second, by_first, by_second], axis=1)
        return Term(angle - self._even_angle, self._corners, slope)

    def _roundness(self, points: Floats) -> Term:
        """A face's area over its perimeter squared, against a regular polygon's."""
        rings = points[self._rings]
        ahead = np.roll(rings, -1, axis=1) - rings
        side = norm(ahead)
        heading = ahead / np.maximum(side, 1e-300)[..., None]
        area, perimeter = np.maximum(_areas(rings), 1e-30), side.sum(axis=1)
        by_area = -_left(ahead + np.roll(ahead, 1, axis=1)) / 2
        by_perimeter = np.roll(heading, 1, axis=1) - heading
        slope = by_area / area[:, None, None] - 2 * by_perimeter / perimeter[:, None, None]
        return Term(np.log(area / perimeter**2 / self._regular), self._rings, slope)

    def _spacing(self, points: Floats) -> Term:
        room = P["space"]
        pairs = KDTree(points).query_pairs(room, output_type="ndarray")
        apart = points[pairs[:, 1]] - points[pairs[:, 0]]
        distance = norm(apart)
        return Term(np.log(distance / room), pairs, _both_ends(apart / distance[:, None] ** 2))

    def _clearance(self, points: Floats, trios: Ints) -> Term:
        away, share = offsets(points, trios)
        distance = norm(away)
        close = distance < self.reach
        away, share, distance = away[close], share[close], distance[close]
        shares = np.column_stack([np.ones_like(share), share - 1, -share])
        q = P["q"]
        pressure = (self.reach / distance) ** q
        slope = shares[:, :, None] * (away * (pressure / distance**2)[:, None])[:, None]
        return Term((1 - pressure) / q, trios[close], slope)

    def _overhang(self, points: Floats) -> Term:
        point, axis = np.nonzero(np.abs(points) > self._frame)
        beyond = points[point, axis] - np.sign(points[point, axis]) * self._frame[axis]
        return Term(beyond, point[:, None], np.eye(2)[axis][:, None])


def _areas(rings: Floats) -> Floats:
    spokes = rings - rings[:, :1]
    return cross(spokes[:, :-1], spokes[:, 1:]).sum(axis=1) / 2


def _left(vectors: Floats) -> Floats:
    return vectors[..., ::-1] * [-1, 1]


def _both_ends(by_head: Floats) -> Floats:
    return np.stack([-by_head, by_head], axis=1)
