"""The automatic layout: each island by the method that suits it, and then the islands side by side."""

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.layout.budget import Budget
from lodf_viz.layout.energy import Energy
from lodf_viz.layout.geometry import crossing_pairs
from lodf_viz.layout.graph import islands
from lodf_viz.layout.plane import plane_layout
from lodf_viz.layout.relax import relax
from lodf_viz.layout.sketch import ASPECT, Sketch
from lodf_viz.layout.stress import stress_layout
from lodf_viz.layout.tidy import orientations
from lodf_viz.layout.untangle import untangle
from lodf_viz.progress import Progress, silent

_WORK = 60_000
_WORK_PER_LINE = 100
_UNTANGLING_WORK = 700_000
_RELAXING_WORK = 150_000
_ISLAND_GAP = 1.2


def lay_out(size: int, edges: Ints, *, effort: float = 1, progress: Progress = silent) -> Sketch:
    """Draw any simple graph. ``edges`` are sorted pairs, and ``effort`` multiplies the time spent searching."""
    parts = list(islands(size, edges))
    sketches, alike, done = [], dict[bytes, Sketch](), 0.0
    for buses, inside in parts:
        share = len(inside) / max(len(edges), 1)

        def report(part: float, task: str, done: float = done, share: float = share) -> None:
            progress(done + share * part, task)

        if (key := inside.tobytes()) not in alike:
            budget = Budget(effort * (share * _WORK + _WORK_PER_LINE * len(inside)), report)
            alike[key] = _island(len(buses), inside, effort, budget)
        sketches.append(alike[key])
        done += share
    progress(1, "Laying out the grid")
    return _joined(size, [buses for buses, _ in parts], sketches)


def _island(size: int, edges: Ints, effort: float, budget: Budget) -> Sketch:
    if size <= 2:
        return Sketch(size, np.eye(2)[:1] * np.arange(size)[:, None], edges.tolist())
    return plane_layout(size, edges, budget) or _tangled_layout(size, edges, effort, budget)


def _tangled_layout(size: int, edges: Ints, effort: float, budget: Budget) -> Sketch:
    points = stress_layout(size, edges, budget)
    stride = 1 + len(edges) // 200
    tangle = len(edges) + stride * len(crossing_pairs(points[edges[::stride]], points[edges])[0]) / 4
    points = untangle(points, edges, int(effort * min(120, _UNTANGLING_WORK / tangle)), budget)
    sketch = Sketch(size, points, edges.tolist())
    if steps := int(effort * min(40, _RELAXING_WORK / tangle)):
        points, _ = relax(points, Energy(sketch), steps, budget)
    return sketch.moved(orientations(points)[0])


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
