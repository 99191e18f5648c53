"""Random drawings, and geometry done the plain way to check the embedding against."""

import numpy as np
import shapely
from scipy.spatial import Delaunay

from tests.solver.grids import make_grid


def _grid(rng, pairs, positions):
    injections = rng.normal(0, 50, len(positions))
    lines = [(*rng.permutation(pair), rng.uniform(0.05, 1)) for pair in pairs]
    return make_grid(lines, injections - injections.mean(), positions=positions)


def plane_grid(seed):
    """A triangulation with some lines left out and some doubled."""
    rng = np.random.default_rng(seed)
    positions = rng.random((rng.integers(5, 30), 2))
    triangles = Delaunay(positions).simplices
    pairs = np.unique(np.sort(np.c_[triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()]), axis=0)
    kept = pairs[rng.random(len(pairs)) < 0.85]
    return _grid(rng, [*kept, *kept[rng.random(len(kept)) < 0.1]], positions)


def tangled_grid(seed):
    """On a coarse raster, so lines cross, overlap and pass through buses, and buses share places."""
    rng = np.random.default_rng(seed)
    size = rng.integers(5, 14)
    positions = np.vstack([[[0, 0], [4, 0], [1, 3]], rng.integers(5, size=(size - 3, 2))])
    pairs = [(bus, (bus + 1) % size) for bus in range(size)] + list(rng.integers(size, size=(size, 2)))
    return _grid(rng, pairs, positions * rng.choice([1, 0.1, 1 / 3, 977.7]) + rng.choice([0, 0.7, 5000]))


def cluttered_grid(seed):
    """Few, winding faces that hold trees, rings on a stalk and islands: a thinned triangulation."""
    rng = np.random.default_rng(seed)
    positions = rng.random((rng.integers(20, 90), 2))
    mesh = Delaunay(positions)
    triangles = np.vstack([mesh.simplices[:, pair] for pair in ([0, 1], [1, 2], [0, 2])])
    pairs = np.unique(np.sort(triangles), axis=0)
    kept = np.vstack([pairs[rng.random(len(pairs)) < rng.uniform(0.3, 0.6)], mesh.convex_hull])
    return _grid(rng, kept, positions)


def a_line_in_a_loop(solver, seed):
    lines = np.flatnonzero(~solver.topology.is_bridge)
    return int(np.random.default_rng(seed).choice(lines)) if len(lines) else None


def left_minus_right_errors(embedding, values, delta_flows):
    """At a point of each drawn line: Δf left − Δf right − the signed ΔF of all lines through that point."""
    polygons = shapely.STRtree([shapely.Polygon(rings[0], rings[1:]) for rings in embedding.faces])
    paths = [embedding.path(line) for line in embedding.grid.line_ids]
    pieces = [(line, *path[at : at + 2]) for line, path in enumerate(paths) for at in range(len(path) - 1)]
    step = 1e-8 * np.ptp(embedding.positions, axis=0).max()
    pieces = [(line, start, end) for line, start, end in pieces if np.linalg.norm(end - start) > step]
    segments = shapely.STRtree(shapely.linestrings([[start, end] for _, start, end in pieces]))

    def value_at(point):
        return values[polygons.query(shapely.Point(point), "within")].sum()

    errors = []
    for _, start, end in pieces:
        point, along = start + (end - start) / np.e, (end - start) / np.linalg.norm(end - start)
        left = step * np.array([-along[1], along[0]])
        here = [pieces[index] for index in segments.query(shapely.Point(point), "dwithin", step / 2)]
        total = sum(delta_flows[line] * np.sign((head - tail) @ along) for line, tail, head in here)
        errors.append(value_at(point + left) - value_at(point - left) - total)
    return np.array(errors)
