"""The straight pieces that the lines are drawn with."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lodf_viz.arrays import Floats, Ints, ReadOnlyArrays
from lodf_viz.grid import Grid
from lodf_viz.layout import Drawing


@dataclass(frozen=True, eq=False)
class Strokes(ReadOnlyArrays):
    """Sorted by line, each line's running from its from-bus to its to-bus. A line of no length has none."""

    ends: Floats  # S × 2 × 2
    line: Ints

    @property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)

    def distinct(self) -> tuple[Floats, Ints, Ints]:
        """The pieces without repeats; for each stroke its piece, and −1 where it runs against it."""
        start, end = as_complex(self.ends[:, 0]), as_complex(self.ends[:, 1])
        backward = start > end
        ordered = np.where(backward[:, None, None], self.ends[:, ::-1], self.ends)
        pieces, piece_of_stroke = np.unique(ordered.reshape(-1, 4) + 0.0, axis=0, return_inverse=True)
        return pieces.reshape(-1, 2, 2), piece_of_stroke.ravel(), np.where(backward, -1, 1)


def as_complex(points: Floats) -> np.ndarray:
    """Points as numbers that NumPy can sort and compare."""
    return points[..., 0] + 1j * points[..., 1]


def cross(first: Floats, second: Floats) -> Floats:
    """Positive where ``second`` points to the left of ``first``."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def line_path(grid: Grid, drawing: Drawing, line: int) -> Floats:
    start, end = int(grid.from_bus[line]), int(grid.to_bus[line])
    bends = drawing.bends.get((min(start, end), max(start, end)), np.empty((0, 2)))
    return np.vstack([drawing.positions[start], bends if start < end else bends[::-1], drawing.positions[end]])


def trace(grid: Grid, drawing: Drawing) -> Strokes:
    ends = drawing.positions[np.column_stack([grid.from_bus, grid.to_bus])]
    line = np.arange(grid.line_count)
    if drawing.bends:
        corridors = map(tuple, np.sort([grid.from_bus, grid.to_bus], axis=0).T.tolist())
        bends = np.array([len(drawing.bends.get(corridor, ())) for corridor in corridors], np.intp)
        line = np.repeat(line, bends + 1)
        ends = ends[line]
        for bent in np.flatnonzero(bends).tolist():
            first = np.searchsorted(line, bent)
            ends[first : first + bends[bent] + 1] = [*pairwise(line_path(grid, drawing, bent))]
    has_length = (ends[:, 0] != ends[:, 1]).any(axis=1)
    return Strokes(ends[has_length], line[has_length])
