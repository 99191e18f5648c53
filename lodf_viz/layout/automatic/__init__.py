"""The automatic layout: each island by the method that suits it, and then the islands side by side."""

from functools import partial

import numpy as np

from lodf_viz.layout.automatic.crossed_layout import crossed_layout
from lodf_viz.layout.automatic.hubs_and_chains import is_slow_to_relax, radial_layout, with_parts_round_hubs
from lodf_viz.layout.automatic.planar_layout import planar_layout
from lodf_viz.layout.automatic.work_budget import WorkBudget
from lodf_viz.layout.corridors import islands
from lodf_viz.layout.planarity import has_plane_embedding
from lodf_viz.layout.polyline_layout import ASPECT, PolylineLayout
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.support.progress import Progress, silent

_TASK = "Laying out the grid"
_ISLAND_GAP = 1.2
_SEARCHED_ISLANDS, _SMALL_ISLAND = 8, 100


def lay_out(size: int, edges: Ints, *, effort: float = 1, progress: Progress = silent) -> PolylineLayout:
    """Draw any simple graph. ``edges`` are sorted pairs, and ``effort`` multiplies the work spent searching."""
    parts = list(islands(size, edges))
    unsearched = _unsearched(parts)
    layouts, alike, done = [], dict[bytes, PolylineLayout](), 0.0
    for buses, inside in parts:
        share = len(inside) / max(len(edges), 1)

        def report(part: float, task: str, done: float = done, share: float = share) -> None:
            progress(min(done + share * part, 1), task)

        if (key := inside.tobytes()) not in alike:
            report(0, _TASK)
            quick = radial_layout(len(buses), inside) if key in unsearched else None
            alike[key] = quick or _island(len(buses), inside, share, effort, report)
        layouts.append(alike[key])
        done += share
    progress(1, _TASK)
    return _side_by_side(size, [buses for buses, _ in parts], layouts)


def _island(size: int, edges: Ints, share: float, effort: float, progress: Progress) -> PolylineLayout:
    if size <= 2:
        return PolylineLayout(size, np.eye(2)[:size, ::-1] * [1, 0], edges.tolist())
    if layout := with_parts_round_hubs(size, edges, partial(_island, share=share, effort=effort, progress=progress)):
        return layout
    planar = has_plane_embedding(edges.tolist())
    if planar and is_slow_to_relax(size, edges) and (layout := radial_layout(size, edges)):
        return layout
    budget = WorkBudget.for_island(len(edges), share, planar, effort, progress)
    return planar_layout(size, edges, budget) or crossed_layout(size, edges, effort, budget)


def _unsearched(parts: list[tuple[Ints, Ints]]) -> set[bytes]:
    """The edges of the small islands that are too many for a search each."""
    sizes = {inside.tobytes(): len(buses) for buses, inside in parts}
    largest_first = sorted(sizes, key=lambda key: -sizes[key])
    return {key for key in largest_first[_SEARCHED_ISLANDS:] if 2 < sizes[key] <= _SMALL_ISLAND}


def _side_by_side(size: int, members: list[Ints], layouts: list[PolylineLayout]) -> PolylineLayout:
    positions, bends, routes, total = np.zeros((size, 2)), [], [], size
    corners = _packed_in_columns([np.ptp(layout.points, axis=0) + _ISLAND_GAP for layout in layouts])
    for buses, layout, corner in zip(members, layouts, corners, strict=True):
        points = layout.points - layout.points.min(axis=0) + corner
        positions[buses] = points[: len(buses)]
        bends.append(points[len(buses) :])
        index = [*buses.tolist(), *range(total, total + len(bends[-1]))]
        routes += [[index[point] for point in route] for route in layout.routes]
        total += len(bends[-1])
    return PolylineLayout(size, np.vstack([positions, *bends]), sorted(routes, key=lambda way: (way[0], way[-1])))


def _packed_in_columns(boxes: list[Floats]) -> Floats:
    """The lower left corners of boxes set in columns, tallest first."""
    corners = np.zeros((len(boxes), 2))
    height = np.sqrt(sum(box.prod() for box in boxes) / ASPECT)
    left = right = used = 0.0
    for index in sorted(range(len(boxes)), key=lambda index: -boxes[index][1]):
        box_width, box_height = boxes[index]
        height = max(height, box_height)
        if used + box_height > height:
            left, used = right, 0.0
        used += box_height
        right = max(right, left + box_width)
        corners[index] = left, -used
    return corners
