"""What makes a drawing look untidy, as a sum of squares that Gauss–Newton steps can lower.

A rule gives residuals that are 0 when it is met. Lengths are in units of an ordinary line.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from lodf_viz.layout.automatic.plane_rotations import Rotation, drawn_rotation, faces_of
from lodf_viz.layout.polyline_layout import PolylineLayout
from lodf_viz.layout.segment_geometry import cross, dot, norm, offsets, spans
from lodf_viz.model.arrays import Floats, Ints

#: The distance at which a rule begins to push, and its weight. A line's length has weight 1.
_CLEARANCE, _CLEARANCE_WEIGHT = 0.7, 1.5
_ROOM, _ROOM_WEIGHT = 2.2, 0.4
_EVEN_ANGLES_WEIGHT = 0.35
_ROUNDNESS_WEIGHT = 1.0
_STRAIGHT_CROSSING_WEIGHT, _STRAIGHT_BEND_WEIGHT = 5.0, 0.5
_FRAME_WEIGHT = 2.0
_LENGTH_POWER = 0.6
_LARGEST_ROUNDED_FACE = 10


class Term(NamedTuple):
    """Residuals; for each, the k points that it depends on, and its k × 2 derivatives by them."""

    residual: Floats
    points: Ints
    slope: Floats

    def times(self, weight: float | Floats) -> "Term":
        return Term(weight * self.residual, self.points, np.reshape(weight, (-1, 1, 1)) * self.slope)


Rule = Callable[[Floats], Term]


@dataclass(frozen=True)
class Energy:
    """Weighted rules, and a barrier that keeps every point away from the segments within ``reach`` of it."""

    segments: Ints
    reach: float
    barrier: float
    rules: tuple[tuple[float | Floats, Rule], ...]

    def terms(self, points: Floats, trios: Ints) -> list[Term]:
        """``trios`` lists at least every point and segment that are within reach."""
        clearance = _clearance(points, trios, self.reach).times(self.barrier)
        return [clearance, *(rule(points).times(weight) for weight, rule in self.rules)]

    def framed(self, half_size: Floats) -> "Energy":
        """With the wish to keep within a box about the origin."""
        return self._with(_FRAME_WEIGHT, partial(_overhang, half_size=half_size))

    def aligned(self, weight: float | Floats, directions: int, stretch: Floats) -> "Energy":
        """With the wish that segments, their x and y times ``stretch``, keep to so many directions, one level."""
        return self._with(weight, partial(_slant, segments=self.segments, directions=directions, stretch=stretch))

    def _with(self, weight: float | Floats, rule: Rule) -> "Energy":
        return Energy(self.segments, self.reach, self.barrier, (*self.rules, (weight, rule)))


def plane_energy(layout: PolylineLayout) -> Energy:
    """For a layout whose crossings are points of its own: even lengths, angles and spacing, and round faces."""
    rotation = drawn_rotation(layout.points, layout.segments)
    pieces = np.array([len(route) - 1 for route in layout.routes])
    rest = np.repeat(pieces**-0.5, pieces)
    corners = _rows(
        [
            (point, around[at - 1], around[at])
            for point, around in rotation.items()
            if len(around) > 1
            for at in range(len(around))
        ],
        3,
    )
    passes = _rows([(way[at], way[at - 1], way[at + 1]) for way in layout.routes for at in range(1, len(way) - 1)], 3)
    degree = np.bincount(layout.segments.ravel())
    rings, sides = _small_faces(rotation, layout.points)
    rules = (
        (rest, partial(_lengths, segments=layout.segments, rest=rest)),
        (_ROOM_WEIGHT, partial(_spacing, room=_ROOM)),
        (_EVEN_ANGLES_WEIGHT, partial(_angles, corners=corners, wanted=2 * np.pi / degree[corners[:, 0]])),
        (
            np.where(degree[passes[:, 0]] > 2, _STRAIGHT_CROSSING_WEIGHT, _STRAIGHT_BEND_WEIGHT),
            partial(_angles, corners=passes, wanted=np.pi),
        ),
        (_ROUNDNESS_WEIGHT * np.sqrt(sides / 4), partial(_roundness, rings=rings, sides=sides)),
    )
    return Energy(layout.segments, _CLEARANCE, _CLEARANCE_WEIGHT, rules)


def crossed_energy(points: Floats, edges: Ints) -> Energy:
    """For a drawing with many crossings: it keeps its lengths, and asks for less room."""
    rest = np.maximum(norm(spans(points, edges)), 1)
    rules = ((0.7, partial(_lengths, segments=edges, rest=rest)), (_ROOM_WEIGHT, partial(_spacing, room=0.6 * _ROOM)))
    return Energy(edges, 0.6 * _CLEARANCE, _CLEARANCE_WEIGHT / 2, rules)


def _rows(rows: list[tuple[int, ...]], width: int) -> Ints:
    return np.array(rows, np.intp).reshape(-1, width)


def _small_faces(rotation: Rotation, points: Floats) -> tuple[Ints, Ints]:
    """The inner faces with few sides, each padded with its first point, and their numbers of sides."""
    faces = [face for face in faces_of(rotation) if len(set(face)) > 2 and len(face) <= _LARGEST_ROUNDED_FACE]
    sides = np.array([len(face) for face in faces], np.intp)
    width = sides.max(initial=3)
    rings = _rows([(*face, *face[:1] * (width - len(face))) for face in faces], width)
    extent = np.ptp(points[rings], axis=1).max(axis=1)
    inner = _areas(points[rings]) > 1e-9 * extent**2
    return rings[inner], sides[inner]


def _lengths(points: Floats, segments: Ints, rest: Floats) -> Term:
    """Softer than a spring, so that the few lines round a crowded part can grow long."""
    along = spans(points, segments)
    squared = dot(along, along)
    ratio = (squared / rest**2) ** (_LENGTH_POWER / 2)
    return Term((ratio - 1) / _LENGTH_POWER, segments, _both_ends(along * (ratio / squared)[:, None]))


def _slant(points: Floats, segments: Ints, directions: int, stretch: Floats) -> Term:
    along = spans(points, segments) * stretch
    turn = directions / 2 * np.arctan2(along[:, 1], along[:, 0])
    slope = _left(along) * stretch * (np.cos(turn) / dot(along, along))[:, None]
    return Term(2 * np.sin(turn) / directions, segments, _both_ends(slope))


def _angles(points: Floats, corners: Ints, wanted: float | Floats) -> Term:
    centre, first, second = points.take(corners.T, axis=0)
    first, second = first - centre, second - centre
    angle = np.arctan2(cross(first, second), dot(first, second)) % (2 * np.pi)
    by_first = -_left(first) / dot(first, first)[:, None]
    by_second = _left(second) / dot(second, second)[:, None]
    return Term(angle - wanted, corners, np.stack([-by_first - by_second, by_first, by_second], axis=1))


def _roundness(points: Floats, rings: Ints, sides: Ints) -> Term:
    """A face's area over its perimeter squared, against a regular polygon's."""
    corners = points.take(rings, axis=0)
    ahead = np.roll(corners, -1, axis=1) - corners
    side = norm(ahead)
    heading = ahead / np.maximum(side, 1e-300)[..., None]
    area, perimeter = np.maximum(_areas(corners), 1e-30), side.sum(axis=1)
    by_area = -_left(ahead + np.roll(ahead, 1, axis=1)) / 2
    by_perimeter = np.roll(heading, 1, axis=1) - heading
    slope = by_area / area[:, None, None] - 2 * by_perimeter / perimeter[:, None, None]
    return Term(np.log(4 * sides * np.tan(np.pi / sides) * area / perimeter**2), rings, slope)


def _spacing(points: Floats, room: float) -> Term:
    pairs = KDTree(points).query_pairs(room, output_type="ndarray")
    apart = spans(points, pairs)
    squared = dot(apart, apart)
    return Term(np.log(squared / room**2) / 2, pairs, _both_ends(apart / squared[:, None]))


def _clearance(points: Floats, trios: Ints, reach: float) -> Term:
    """It grows as 1 / distance. With a gentler barrier the other rules press points against lines, and steps jam."""
    away, share = offsets(points, trios)
    close = dot(away, away) < reach**2
    away, share = away[close], share[close]
    distance = norm(away)
    shares = np.column_stack([np.ones_like(share), share - 1, -share])
    slope = shares[:, :, None] * (away * (reach / distance**3)[:, None])[:, None]
    return Term(1 - reach / distance, trios[close], slope)


def _overhang(points: Floats, half_size: Floats) -> Term:
    point, axis = np.nonzero(np.abs(points) > half_size)
    beyond = points[point, axis] - np.sign(points[point, axis]) * half_size[axis]
    return Term(beyond, point[:, None], np.eye(2)[axis][:, None])


def _areas(rings: Floats) -> Floats:
    spokes = rings - rings[:, :1]
    return cross(spokes[:, :-1], spokes[:, 1:]).sum(axis=1) / 2


def _left(vectors: Floats) -> Floats:
    return vectors[..., ::-1] * [-1, 1]


def _both_ends(by_head: Floats) -> Floats:
    return np.stack([-by_head, by_head], axis=1)
