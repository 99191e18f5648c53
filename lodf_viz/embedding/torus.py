"""The square lattice on a torus, drawn as a square whose opposite sides are glued."""

import numpy as np
import shapely
from scipy import sparse

from lodf_viz.arrays import Floats, Ints
from lodf_viz.embedding.faces import Faces
from lodf_viz.embedding.strokes import Strokes
from lodf_viz.embedding.weak_dual import WeakDual
from lodf_viz.grid import Grid
from lodf_viz.solver.sparse_lu import SparseLU


def glued_square(grid: Grid, positions: Floats) -> WeakDual | None:
    """The n × n faces of the torus, or None if the grid is not drawn as that lattice."""
    if grid.period is None:
        return None
    side = round(grid.period[0])
    start = positions[grid.from_bus]
    step = (positions[grid.to_bus] - start) % side
    if grid.line_count != 2 * side**2 or not (np.sort(step, axis=1) == [0, 1]).all():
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
    return WeakDual(strokes, faces, anchors, _GeometricPart(beside, grid.reactance, len(faces)))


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


class _GeometricPart:
    """Δf of the part of ΔF that circles faces. No face is outside, so the mean is set to 0."""

    def __init__(self, beside: Ints, reactance: Floats, face_count: int) -> None:
        lines = np.repeat(np.arange(len(beside)), 2)
        signs = np.tile([1.0, -1.0], len(beside))
        cycles = sparse.csc_array((signs, (lines, beside.ravel())), shape=(len(beside), face_count))[:, 1:]
        self._voltages = cycles.T @ sparse.diags_array(reactance)
        self._factor = SparseLU((self._voltages @ cycles).tocsc(), definite=True)

    def __call__(self, delta_flows: Floats) -> Floats:
        values = np.append(0.0, self._factor.solve(self._voltages @ delta_flows))
        return values - values.mean()
