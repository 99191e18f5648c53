"""The smoothed Δf of one event, and its contours."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lodf_viz.embedding.field.contours import contours
from lodf_viz.embedding.field.mesh import Mesh
from lodf_viz.embedding.rings import clipped_to_square, signed_area
from lodf_viz.model.arrays import Floats

_LEVELS = 9
_WIDEST_RANGE = 400


@dataclass(frozen=True, eq=False)
class FieldLine:
    """A contour that runs the way the flow change does.

    If ``fill_level`` is set, it is closed, and that is the level just inside. One without a ``level``
    only bounds such an area: it runs partly along a torus's frame.
    """

    level: float | None
    fill_level: float | None
    points: Floats


@dataclass(frozen=True, eq=False)
class StreamFunction:
    """ψ at each node of a mesh, 0 on its border. On a torus, only the square within ``frame`` is shown."""

    mesh: Mesh
    values: Floats
    levels: Floats
    frame: tuple[float, float] | None = None

    def lines(self, headroom: float = 1.0) -> list[FieldLine]:
        """Contours, largest first, at levels that suit a field ``headroom`` times as strong."""
        levels = headroom * self.levels
        loops = contours(self.mesh, self.values, np.concatenate([-levels[::-1], levels]))
        areas = [signed_area(loop) for _, loop in loops]
        lines: list[FieldLine] = []
        for area, (level, loop) in sorted(zip(areas, loops, strict=True), key=lambda pair: -abs(pair[0])):
            stronger_inside = np.sign(area * level)
            line = FieldLine(level, level * (levels[1] / levels[0]) ** (stronger_inside / 2), loop)
            lines += _within_frame(line, *self.frame) if self.frame else [line]
        return lines


def contour_levels(sizes: Floats, areas: Floats, stride: int = 1) -> Floats:
    """Geometric levels of |ψ|. The weakest goes round four fifths of the stirred area, judged by every nth node."""
    peak = sizes.max(initial=0)
    if not peak:
        return np.empty(0)
    stirred = np.flatnonzero(sizes > 1e-6 * peak)[::stride]
    low = np.quantile(sizes[stirred], 0.2, weights=areas[stirred], method="inverted_cdf")
    return np.geomspace(np.clip(low, peak / _WIDEST_RANGE, peak / 10), 0.78 * peak, _LEVELS)


def blur_lengths(face_size: Floats, extent: float) -> tuple[Floats, Floats]:
    """s near the event, where it must keep the poles apart, and far away, where it may hide single faces."""
    return 0.2 * face_size, np.maximum(0.42 * face_size, extent / 70)


def blended(near: Floats, far: Floats, distance: Floats, far_blur: Floats) -> Floats:
    """The two smoothings, mixed by the distance from the event."""
    return near + (far - near) * distance**2 / (distance**2 + (4 * far_blur) ** 2)


def _within_frame(line: FieldLine, low: float, high: float) -> Iterator[FieldLine]:
    """The part of a closed contour's area that lies in the square, and then its open pieces there."""
    points = line.points
    if low < points.min() and points.max() < high:
        yield line
        return
    points = clipped_to_square(points, low, high)
    middles = (points[:-1] + points[1:]) / 2
    is_inside = ((middles > low) & (middles < high)).all(axis=1)
    if abs(signed_area(points)) > 1e-9:
        yield FieldLine(None, line.fill_level, points)
    # Starting outside, no piece is cut in two by the loop's own start.
    first = int(np.argmin(is_inside))
    points = np.vstack([points[first:-1], points[: first + 1]])
    for start, end in np.flatnonzero(np.diff(np.roll(is_inside, -first), prepend=False, append=False)).reshape(-1, 2):
        yield FieldLine(line.level, None, points[start : end + 1])
