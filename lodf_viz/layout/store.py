"""Finished layouts on disk: those shipped for the examples, and the user's cache of slow ones."""

import hashlib
import json
import os
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from lodf_viz.layout.corridors import corridors
from lodf_viz.layout.polyline_layout import PolylineLayout
from lodf_viz.model import limits
from lodf_viz.model.arrays import Ints
from lodf_viz.model.grid import Grid
from lodf_viz.support.atomic import PARTIAL_SUFFIX, atomic_file
from lodf_viz.support.progress import Progress
from lodf_viz.support.resources import DATA, cache_folder

#: The version of the files. Raise it when they or the method change, and derive data/layouts again.
FORMAT = 1
SHIPPED = DATA / "layouts"
SLOW_SECONDS = 0.3
CACHE_FILES = 200
CACHE_BYTES = 50_000_000


def layout_of(grid: Grid, progress: Progress) -> PolylineLayout:
    """The automatic layout, from disk if it is there."""
    size, edges = grid.bus_count, corridors(grid)
    if grid.example.isalnum() and (layout := read(SHIPPED / f"{grid.example}.json", size, edges)):
        return layout
    cached = cache_folder("layouts") / f"{_fingerprint(size, edges)}.json"
    if layout := read(cached, size, edges):
        with suppress(OSError):
            os.utime(cached, ns=(time.time_ns(),) * 2)
        return layout

    from lodf_viz.layout.automatic import lay_out

    limits.LAYOUT_BUSES.check(size, f"The automatic layout of {grid.name}")
    start = time.perf_counter()
    layout = lay_out(size, edges, progress=progress)
    if time.perf_counter() - start >= SLOW_SECONDS:
        with suppress(OSError):
            cached.parent.mkdir(parents=True, exist_ok=True)
            with atomic_file(cached, private=True) as file:
                file.write(to_json(layout, edges).encode())
            _prune(cached.parent)
    return layout


def to_json(layout: PolylineLayout, edges: Ints) -> str:
    content = {
        "format": FORMAT,
        "graph": _fingerprint(layout.bus_count, edges),
        "points": layout.points.tolist(),
        "bent_routes": [route for route in layout.routes if len(route) > 2],
    }
    return json.dumps(content, separators=(",", ":")) + "\n"


def read(path: Path, size: int, edges: Ints) -> PolylineLayout | None:
    """The layout in this file, unless it is absent, damaged, or made for another graph or format."""
    try:
        content = json.loads(path.read_bytes())
        if (content["format"], content["graph"]) != (FORMAT, _fingerprint(size, edges)):
            return None
        points = np.array(content["points"], float)
        bent = {(route[0], route[-1]): [int(point) for point in route] for route in content["bent_routes"]}
    except (OSError, ValueError, TypeError, LookupError, OverflowError):
        return None
    routes = [bent.get((u, v), [u, v]) for u, v in edges.tolist()]
    bends = sorted(point for route in routes for point in route[1:-1])
    whole = points.shape == (size + len(bends), 2) and bends == list(range(size, len(points)))
    return PolylineLayout(size, points, routes) if whole and np.isfinite(points).all() else None


def _fingerprint(size: int, edges: Ints) -> str:
    return hashlib.sha256(np.append([FORMAT, size], edges).astype("<i8").tobytes()).hexdigest()[:32]


def _prune(folder: Path) -> None:
    """Keep the layouts that were used last."""
    files = [(path.stat(), path) for path in folder.iterdir() if path.suffix in (".json", PARTIAL_SUFFIX)]
    total = 0
    for rank, (status, path) in enumerate(sorted(files, key=lambda file: -file[0].st_mtime_ns)):
        total += status.st_size
        if rank >= CACHE_FILES or total > CACHE_BYTES:
            path.unlink(missing_ok=True)
