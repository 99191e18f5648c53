"""Draw a changed grid as the earlier one was drawn, without a new layout."""

import numpy as np

from lodf_viz.layout import given
from lodf_viz.layout.corridors import Edge, corridors
from lodf_viz.layout.drawing import Drawing, draw
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_edits import positions_or_nan
from lodf_viz.model.ids import indices_in
from lodf_viz.support.progress import Progress


def redraw(grid: Grid, earlier: Grid, drawing: Drawing, progress: Progress) -> Drawing:
    """``drawing`` is of ``earlier``. A bus of both keeps its place, unless its own position has changed."""
    earlier_bus = indices_in(earlier.bus_ids, grid.bus_ids)
    shared = earlier_bus >= 0
    places, own_before = np.full((2, grid.bus_count, 2), np.nan)
    places[shared] = drawing.positions[earlier_bus[shared]]
    own_before[shared] = positions_or_nan(earlier)[earlier_bus[shared]]

    own = positions_or_nan(grid)
    # Degrees mean nothing in a drawing that was not made from degrees.
    is_usable = not grid.geographic or (earlier.geographic and not drawing.automatic)
    moved = np.isfinite(own).all(axis=1) & (own != own_before).any(axis=1) & is_usable
    projection = drawing._projection
    places[moved] = projection.to_km(own[moved]) if projection and grid.geographic else own[moved]

    placed = np.isfinite(places).all(axis=1)
    if not placed.any():
        return draw(grid, progress=progress)
    return Drawing(
        positions=places if placed.all() else given.fill_in(places, corridors(grid), progress),
        bends=_shared_bends(grid, indices_in(grid.bus_ids, earlier.bus_ids), drawing),
        automatic=drawing.automatic and not np.array_equal(places, own),
        outline=drawing.outline,
        notes=() if moved.all() else drawing.notes,
        _projection=projection,
    )


def are_drawn_alike(grid: Grid, drawing: Drawing, other: Grid, other_drawing: Drawing) -> bool:
    """Whether most of the buses that both grids have lie in the same place, so that a position means the same."""
    if drawing.in_km != other_drawing.in_km:
        return False
    # Each map has its own centre, so only degrees can be compared.
    places, other_places = (
        each.to_lonlat(each.positions) if each.in_km else each.positions for each in (drawing, other_drawing)
    )
    other_bus = indices_in(other.bus_ids, grid.bus_ids)
    shared = other_bus >= 0
    has_stayed = np.isclose(places[shared], other_places[other_bus[shared]]).all(axis=1)
    return bool(2 * has_stayed.sum() > has_stayed.size)


def _shared_bends(grid: Grid, new_index: Ints, drawing: Drawing) -> dict[Edge, Floats]:
    """The bends of the corridors that remain. They stay in place when an end moves."""
    remaining = set(map(tuple, corridors(grid).tolist())) if drawing.bends else set()
    bends = {}
    for corridor, points in drawing.bends.items():
        u, v = new_index[list(corridor)].tolist()
        if (ends := (min(u, v), max(u, v))) in remaining:
            bends[ends] = points if u < v else points[::-1]
    return bends
