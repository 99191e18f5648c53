"""The faces of a plane drawing as a cycle basis of its corridors."""

import numpy as np
from scipy import sparse

from lodf_viz.embedding.faces import OUTER, Faces
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid


def cycle_matrix(grid: Grid, faces: Faces) -> sparse.csr_array:
    """C, lines × faces. The rows of a bridge and of a line from a bus to itself are empty."""
    lines, first_stretch = np.unique(faces.side_line, return_index=True)
    beside = faces.side_faces[first_stretch]
    between_two = beside[:, 0] != beside[:, 1]
    lines, beside = lines[between_two], beside[between_two]
    entries = _shares_of_corridor(grid)[lines, None] * [1, -1]
    if len(cancelled := lines[~np.isfinite(entries[:, 0])]):
        ids = listing([grid.line_ids[line] for line in cancelled])
        raise GridError(f"{grid.name}: the reactances of the parallel lines {ids} cancel. Check their signs.")
    kept = (beside != OUTER) & (entries != 0)
    rows = np.column_stack([lines, lines])
    return sparse.csr_array((entries[kept], (rows[kept], beside[kept])), shape=(grid.line_count, len(faces)))


def _shares_of_corridor(grid: Grid) -> Floats:
    """Each circuit's share of its corridor's flow: in proportion to 1/x, or equal among those without reactance."""
    ends = np.sort([grid.from_bus, grid.to_bus], axis=0)
    corridor = np.unique(ends[0] * grid.bus_count + ends[1], return_inverse=True)[1]
    is_short = grid.reactance == 0
    with np.errstate(divide="ignore", invalid="ignore"):
        weights = np.where(np.bincount(corridor, is_short)[corridor] > 0, is_short, 1 / grid.reactance)
        return weights / np.bincount(corridor, weights)[corridor]
