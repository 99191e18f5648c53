"""The square lattice on a torus, drawn as a square whose opposite sides are glued."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from scipy.spatial import KDTree

from lodf_viz.embedding.dual_routes import DualRoutes
from lodf_viz.embedding.face_projection import FaceProjection, face_boundaries
from lodf_viz.embedding.faces import Faces
from lodf_viz.embedding.site import NO_PLACES
from lodf_viz.embedding.strokes import Strokes
from lodf_viz.embedding.weak_dual import WeakDual
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.grid import Grid


@dataclass(frozen=True, eq=False)
class TorusDual(WeakDual):
    """The dual of the lattice on a torus. The square runs from −½ to ``side`` − ½.

    Its frame cuts the last row and column of faces and lines in two. Their centres and anchors lie in
    the middle of one half, a quarter from the true middle, which is on the frame.
    """

    side: int
    reactance: Floats

    def with_reactances_of(self, grid: Grid) -> "TorusDual":
        """The faces carry the geometric part of ΔF, which depends on the reactances."""
        if np.array_equal(grid.reactance, self.reactance):
            return self
        return replace(self, face_values=_face_values(self.faces.side_faces, grid), reactance=grid.reactance)

    def routes(self) -> DualRoutes:
        """Straight lines. One that passes the frame is drawn up to it from either end."""
        start, end = self.faces.centres[self.faces.dual_edges[0].T]
        around = self.side * np.rint((end - start) / self.side)
        wraps = np.flatnonzero(around.any(axis=1))
        pieces = np.vstack([np.stack([start, end - around], axis=1), np.stack([start + around, end], axis=1)[wraps]])
        points = pieces.clip(-0.5, self.side - 0.5).reshape(-1, 2)
        return DualRoutes(points, np.arange(0, len(points) + 1, 2), np.append(np.arange(len(start)), wraps))

    def straight_distance(self, points: Floats, lines: Ints, places: Floats = NO_PLACES) -> Floats:
        return self.distance_from_middles(self._true_middles(points), lines, places)

    def distance_from_middles(self, points: Floats, lines: Ints, places: Floats = NO_PLACES) -> Floats:
        return KDTree(np.vstack([self._true_middles(self.anchors[lines]), places]), boxsize=self.side).query(points)[0]

    def _true_middles(self, points: Floats) -> Floats:
        """Of the faces or lines that have these centres or anchors."""
        return np.where(points == self.side - 0.75, self.side - 0.5, points)


def glued_square(grid: Grid, positions: Floats) -> TorusDual | None:
    """The n × n faces of the torus, or None if the grid is not drawn as that lattice."""
    if grid.period is None:
        return None
    side = round(grid.period[0])
    start = positions[grid.from_bus]
    step = (positions[grid.to_bus] - start) % side
    if grid.line_count != 2 * side**2 or not (np.sort(step, axis=1) == [0, 1]).all():
        return None
    # A changed torus may have as many lines, but two in one place, or a bus off the lattice.
    if len(np.unique(np.hstack([start, step]), axis=0)) < grid.line_count or not np.isin(start, range(side)).all():
        return None

    def face_at(points: Floats) -> Ints:
        return (np.floor(points).astype(np.intp) % side) @ np.array([1, side])

    middle, leftward = start + step / 2, step[:, ::-1] * [-0.5, 0.5]
    beside = np.column_stack([face_at(middle + leftward), face_at(middle - leftward)])
    strokes = _wrapped_strokes(start, step, side)
    corners = np.column_stack(np.divmod(np.arange(side**2), side)[::-1]).astype(float)
    on_seam = (corners == side - 1).any(axis=1)
    faces = Faces(
        polygons=np.array([_wrapped_face(corner, side) for corner in corners]),
        centres=corners + np.where(corners == side - 1, 0.25, 0.5),
        radii=np.where(on_seam, 0.25, 0.5),
        edges=strokes.ends,
        edge_faces=beside[strokes.line],
        side_line=np.arange(grid.line_count),
        side_faces=beside,
    )
    anchors = np.minimum(middle, side - 0.75)
    return TorusDual(strokes, faces, anchors, _face_values(beside, grid), side, grid.reactance)


def _wrapped_strokes(start: Floats, step: Floats, side: int) -> Strokes:
    """A line that leaves the square comes back in on the opposite side."""
    wraps = (start + step).max(axis=1) == side
    leaving = np.stack([start, start + step * np.where(wraps, 0.5, 1)[:, None]], axis=1)
    end = (start + step)[wraps] % side
    returning = np.stack([end - step[wraps] / 2, end], axis=1)
    line = np.concatenate([np.arange(len(start)), np.flatnonzero(wraps)])
    order = np.argsort(line, kind="stable")
    return Strokes(np.concatenate([leaving, returning])[order], line[order])


def _wrapped_face(corner: Floats, side: int) -> shapely.MultiPolygon:
    xs, ys = ([(low, low + 1)] if low < side - 1 else [(low, low + 0.5), (-0.5, 0)] for low in corner)
    return shapely.MultiPolygon([shapely.box(x0, y0, x1, y1) for x0, x1 in xs for y0, y1 in ys])


def _face_values(beside: Ints, grid: Grid) -> Callable[[Floats], Floats]:
    return partial(_centred_values, FaceProjection(face_boundaries(beside), grid))


def _centred_values(projection: FaceProjection, delta_flows: Floats) -> Floats:
    """Δf of the part of ΔF that circles faces. No face is outside, so the mean is set to 0."""
    values = np.append(0.0, projection.face_values(delta_flows))
    return values - values.mean()
