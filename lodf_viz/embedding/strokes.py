"""The straight pieces that the lines are drawn with."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from lodf_viz.layout import Drawing
from lodf_viz.model.arrays import Floats, Ints, ReadOnlyArrays
from lodf_viz.model.grid import Grid

_BATCH = 512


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


def near_pairs(first: Floats, second: Floats, reach: float = 0.0) -> Iterator[tuple[Ints, Ints]]:
    """Sorted pairs of a segment of each set, among them all that come within ``reach`` of each other.

    The bounding box of a long, slanted segment holds much that is far from it, so each is boxed in short parts.
    Where lines crowd there are still millions of pairs, so they come in batches, of which there is at least one.
    """
    if not len(first) or not len(second):
        yield np.empty(0, np.intp), np.empty(0, np.intp)
        return
    points = np.vstack([first, second]).reshape(-1, 2)
    longest = 8 * np.ptp(points, axis=0).max() / np.sqrt(len(points))
    margin = reach / 2 + 4 * np.spacing(np.abs(points).max())
    other_boxes, other_owner = _boxed_parts(second, longest, margin)
    tree = shapely.STRtree(other_boxes)
    for start in range(0, len(first), _BATCH):
        boxes, owner = _boxed_parts(first[start : start + _BATCH], longest, margin)
        box, other_box = tree.query(boxes)
        keys = np.sort((start + owner[box]) * len(second) + other_owner[other_box])
        yield np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(second))


def _boxed_parts(segments: Floats, longest: float, margin: float) -> tuple[np.ndarray, Ints]:
    """The diagonal of a box round each part, and the segment that it is a part of."""
    along = segments[:, 1] - segments[:, 0]
    parts = 1 + (np.abs(along).max(axis=1) // longest).astype(np.intp)
    owner = np.repeat(np.arange(len(segments)), parts)
    place = np.arange(len(owner)) - (parts.cumsum() - parts)[owner]
    shares = (place[:, None] + [0, 1]) / parts[owner, None]
    ends = segments[owner, :1] + shares[:, :, None] * along[owner, None]
    return shapely.linestrings(np.sort(ends, axis=1) + np.array([[-margin], [margin]])), owner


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
