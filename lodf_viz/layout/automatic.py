"""The automatic layout: each island by the method that suits it, and then the islands side by side."""

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.layout.budget import Budget
from lodf_viz.layout.graph import fits_the_plane, islands
from lodf_viz.layout.plane import plane_layout
from lodf_viz.layout.sketch import ASPECT, Sketch
from lodf_viz.layout.untangle import tangled_layout
from lodf_viz.progress import Progress, silent

_ISLAND_GAP = 1.2


def lay_out(size: int, edges: Ints, *, effort: float = 1, progress: Progress = silent) -> Sketch:
    """Draw any simple graph. ``edges`` are sorted pairs, and ``effort`` multiplies the work spent searching."""
    parts = list(islands(size, edges))
    sketches, alike, done = [], dict[bytes, Sketch](), 0.0
    for buses, inside in parts:
        share = len(inside) / max(len(edges), 1)

        def report(part: float, task: str, done: float = done, share: float = share) -> None:
            progress(min(done + share * part, 1), task)

        if (key := inside.tobytes()) not in alike:
            alike[key] = _island(len(buses), inside, share, effort, report)
        sketches.append(alike[key])
        done += share
    progress(1, "Laying out the grid")
    return _joined(size, [buses for buses, _ in parts], sketches)


def _island(size: int, edges: Ints, share: float, effort: float, progress: Progress) -> Sketch:
    if size <= 2:
        return Sketch(size, np.eye(2)[:size, ::-1] * [1, 0], edges.tolist())
    budget = Budget.for_island(len(edges), share, fits_the_plane(edges.tolist()), effort, progress)
    return plane_layout(size, edges, budget) or tangled_layout(size, edges, effort, budget)


def _joined(size: int, members: list[Ints], sketches: list[Sketch]) -> Sketch:
    positions, bends, routes, total = np.zeros((size, 2)), [], [], size
    corners = _shelved([np.ptp(sketch.points, axis=0) + _ISLAND_GAP for sketch in sketches])
    for buses, sketch, corner in zip(members, sketches, corners, strict=True):
        points = sketch.points - sketch.points.min(axis=0) + corner
        positions[buses] = points[: len(buses)]
        bends.append(points[len(buses) :])
        index = [*buses.tolist(), *range(total, total + len(bends[-1]))]
        routes += [[index[point] for point in route] for route in sketch.routes]
        total += len(bends[-1])
    return Sketch(size, np.vstack([positions, *bends]), sorted(routes, key=lambda way: (way[0], way[-1])))


def _shelved(boxes: list[Floats]) -> Floats:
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
