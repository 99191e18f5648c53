"""How many drawn lines cross. Each crossing makes a face, so they are counted before any face is sought."""

from dataclasses import replace

import numpy as np
import shapely

from lodf_viz.embedding.strokes import as_complex
from lodf_viz.layout import Drawing
from lodf_viz.layout.segment_geometry import cross
from lodf_viz.model import limits
from lodf_viz.model.arrays import Floats
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid

#: The note on a drawing that was made in place of a refused one.
TANGLED = "At the given positions too many lines cross, so the layout is automatic. Check the positions."
_DOUBTFUL = (
    "At the given positions far more lines cross than in a real grid. Check the positions, or use the automatic "
    "layout: under Display in the app, --layout auto, or automatic=True in lv.embed."
)

_CHUNK = 128


class TooManyCrossings(GridError):
    """A drawing is over the limit ``CROSSINGS``."""


def count_crossings(pieces: Floats, grid: Grid, automatic: bool, limit: limits.Limit = limits.CROSSINGS) -> int:
    """How many pairs of pieces cross, counted in chunks so that a tangle is refused early.

    ``limit`` holds for given positions.
    """
    if automatic:
        limit = replace(limits.CROSSINGS, remedy=limits.LAYOUT_BUSES.remedy)
    limit = replace(limit, default=max(limit.default, limits.CROSSINGS_PER_LINE * grid.line_count))
    segments = shapely.linestrings(pieces)
    tree = shapely.STRtree(segments)
    starts, ends = np.unique(as_complex(pieces), return_inverse=True)[1].reshape(-1, 2).T
    total = 0
    for start in range(0, len(segments), _CHUNK):
        first, second = tree.query(segments[start : start + _CHUNK]) + np.array([[start], [0]])
        apart = first < second
        for mine in (starts[first], ends[first]):
            apart &= (mine != starts[second]) & (mine != ends[second])
        first, second = first[apart], second[apart]
        sides = np.maximum(_sides(pieces[first], pieces[second]), _sides(pieces[second], pieces[first]))
        # The exact test is slow, so it is left to the pairs that rounding puts in doubt.
        exact = shapely.crosses(segments[first[sides == 0]], segments[second[sides == 0]])
        total += int(np.count_nonzero(sides < 0) + np.count_nonzero(exact))
        if total > limit.value:
            raise TooManyCrossings(limit.refusal(f"The drawing of {grid.name}", f"at least {total:,}"))
    return total


def with_note_if_tangled(drawing: Drawing, grid: Grid, crossings: int) -> Drawing:
    """For a tangle that is small enough to draw. A redrawn one has its note already."""
    if drawing.automatic or crossings <= limits.CROSSINGS_PER_LINE * grid.line_count or _DOUBTFUL in drawing.notes:
        return drawing
    return replace(drawing, notes=(*drawing.notes, _DOUBTFUL))


def _sides(pieces: Floats, others: Floats) -> Floats:
    """1 if the other piece's ends lie on one side of the piece, −1 if on both, and 0 if one is within rounding."""
    along, to_ends = pieces[:, 1:] - pieces[:, :1], others - pieces[:, :1]
    sides = cross(along, to_ends)
    rounding = 1e-12 * np.abs(along[..., ::-1] * to_ends).sum(axis=2)
    return (np.sign(sides) * (np.abs(sides) > rounding)).prod(axis=1)
