"""Lattices and random plane grids, with injections that keep nearly every line busy."""

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.grid import Grid

_TYPICAL_MW = 40.0
#: The direction of the bulk transfer. It is square to no line of its lattice, since that line would idle.
_HEADING = {"square": 38.0, "torus": 38.0, "triangular": 8.0, "honeycomb": 22.0, "random": 20.0}
_ROW_HEIGHT = np.sqrt(3) / 2
_LINES_PER_BUS = 1.75
_RELAXATIONS = 6


def bus_count(kind: str, size: int) -> int:
    return {"random": size, "honeycomb": 2 * size * (size + 2)}.get(kind, size * size)


def generate(kind: str, size: int, seed: int = 0) -> Grid:
    """The grid ``kind:size``. Only a random grid depends on the seed."""
    if kind == "random":
        positions, ends = _random(size, np.random.default_rng(seed))
    else:
        positions, ends = _LATTICES[kind](size)
    ends = ends[np.lexsort(ends.T[::-1])]
    spans = positions[ends[:, 1]] - positions[ends[:, 0]]
    lengths = np.hypot(*spans.T)
    reactance = np.round(lengths / lengths.mean(), 3) if kind == "random" else np.ones(len(ends))
    angles = _torus_angles(positions, size) if kind == "torus" else _tilted_angles(positions, _HEADING[kind])
    injection = _injection(angles, ends, reactance)
    return Grid(
        bus_ids=tuple(map(str, range(1, len(positions) + 1))),
        line_ids=tuple(map(str, range(1, len(ends) + 1))),
        from_bus=ends[:, 0],
        to_bus=ends[:, 1],
        reactance=reactance,
        generation=injection.clip(0),
        demand=(-injection).clip(0),
        capacity=1.5 * injection.clip(0),
        reference_buses=np.array([injection.argmax()]),
        positions=positions,
        period=(float(size), float(size)) if kind == "torus" else None,
    )


def _tilted_angles(positions: Floats, heading: float) -> Floats:
    """A uniform transfer across the grid. On a lattice, only the buses of the border then inject."""
    return -positions @ [np.cos(np.radians(heading)), np.sin(np.radians(heading))]


def _torus_angles(positions: Floats, size: int) -> Floats:
    """A transfer from the first row and column to those three quarters across, and the short way back."""
    turn = max(2, round(0.75 * size))
    slope = np.interp(positions, [0, turn, size], [0, turn, 0])
    return _tilted_angles(slope, _HEADING["torus"])


def _injection(angles: Floats, ends: Ints, reactance: Floats) -> Floats:
    """The MW per bus that bring about these angles, scaled to the typical flow."""
    flows = (angles[ends[:, 0]] - angles[ends[:, 1]]) / reactance
    flows *= _TYPICAL_MW / np.abs(flows).mean()
    injection = np.bincount(ends[:, 0], flows, len(angles)) - np.bincount(ends[:, 1], flows, len(angles))
    injection = np.round(injection) + 0.0
    # Whole MW read well. What rounding left over goes to the largest injections, 1 MW each.
    excess = int(injection.sum())
    np.subtract.at(
        injection, np.resize(np.argsort(-np.abs(injection), kind="stable"), abs(excess)), np.sign(excess)
    )
    return injection


def _rows_and_columns(rows: int, columns: int) -> tuple[Ints, Floats]:
    y, x = np.divmod(np.arange(rows * columns), columns)
    return np.arange(rows * columns).reshape(rows, columns), np.column_stack([x, y]).astype(float)


def _join(*pairs: tuple[Ints, Ints]) -> Ints:
    return np.concatenate([np.column_stack([start.ravel(), end.ravel()]) for start, end in pairs])


def _square(size: int) -> tuple[Floats, Ints]:
    bus, positions = _rows_and_columns(size, size)
    return positions, _join((bus[:, :-1], bus[:, 1:]), (bus[:-1], bus[1:]))


def _torus(size: int) -> tuple[Floats, Ints]:
    bus, positions = _rows_and_columns(size, size)
    return positions, _join((bus, np.roll(bus, -1, axis=1)), (bus, np.roll(bus, -1, axis=0)))


def _triangular(size: int) -> tuple[Floats, Ints]:
    bus, _ = _rows_and_columns(size, size)
    positions, ends = _square(size)
    positions[:, 0] += positions[:, 1] % 2 / 2
    positions[:, 1] *= _ROW_HEIGHT
    slanted = _join((bus[:-1:2, 1:], bus[1::2, :-1]), (bus[1:-1:2, :-1], bus[2::2, 1:]))
    return positions, np.concatenate([ends, slanted])


def _honeycomb(size: int) -> tuple[Floats, Ints]:
    """``size`` rows of ``size`` hexagons: zigzag rows of buses, joined at every other one."""
    bus, cells = _rows_and_columns(size + 1, 2 * size + 2)
    rises = cells.sum(axis=1) % 2 == 0
    positions = cells * [_ROW_HEIGHT, 1.5] + np.outer(rises, [0, 0.5])
    lower = bus[:-1][rises[bus[:-1]]]
    ends = _join((bus[:, :-1], bus[:, 1:]), (lower, lower + bus.shape[1]))
    meshed = np.bincount(ends.ravel()) > 1
    return positions[meshed], (np.cumsum(meshed) - 1)[ends[meshed[ends].all(axis=1)]]


_LATTICES = {"square": _square, "torus": _torus, "triangular": _triangular, "honeycomb": _honeycomb}


def _random(size: int, random: np.random.Generator) -> tuple[Floats, Ints]:
    """Evenly spread points, triangulated, and thinned out until the faces vary as a real grid's do."""
    from scipy.spatial import Delaunay

    points = _spread_points(size, random)
    mesh = Delaunay(points)
    # Side k of a triangle faces its corner k. Each inner side is taken from the later of its two triangles.
    triangle, corner = np.nonzero(mesh.neighbors < np.arange(mesh.nsimplex)[:, None])
    ends = np.sort(mesh.simplices[triangle[:, None], (corner[:, None] + [1, 2]) % 3]).astype(np.intp)
    corners = points[mesh.simplices]
    legs = [np.roll(corners, shift, axis=1) - corners for shift in (1, 2)]
    cosine = (legs[0] * legs[1]).sum(axis=2) / np.prod(np.linalg.norm(legs, axis=3), axis=0)
    other = mesh.neighbors[triangle, corner]
    facing = cosine[other, (mesh.neighbors[other] == triangle[:, None]).argmax(axis=1)]
    bluntness = -np.minimum(cosine[triangle, corner], np.where(other < 0, 1, facing))
    kept = _thin_out(ends, np.column_stack([triangle, other]), bluntness, size)
    return points, ends[kept]


def _spread_points(size: int, random: np.random.Generator) -> Floats:
    """Points in a rectangle, one per unit of area, that have pushed their nearest neighbours away."""
    from scipy.spatial import KDTree

    extent = np.sqrt(size * np.array([1.3, 1 / 1.3]))
    rows = max(2, round(extent[1]))
    along = (np.arange(size) + random.uniform(0.1, 0.9, size)) * rows / size
    points = np.column_stack([along % 1, (along // 1 + random.uniform(0, 1, size)) / rows]) * extent
    for _ in range(_RELAXATIONS):
        distance, nearest = KDTree(points).query(points, k=[2, 3, 4])
        push = (1 - distance).clip(0) / distance
        points += 0.4 * ((points[:, None] - points[nearest]) * push[..., None]).sum(axis=1)
    return np.round(points, 3)


def _thin_out(ends: Ints, sides: Ints, bluntness: Floats, size: int) -> list[int]:
    """The lines to keep. Those that face the bluntest angles go first, and none leaves a bridge behind."""
    face = list(range(sides.max() + 2))  # A union-find forest whose last entry, -1, is the outer face.
    triangles = [1] * len(face)
    degree = np.bincount(ends.ravel()).tolist()
    surplus = len(ends) - _LINES_PER_BUS * size

    def root(at: int) -> int:
        while face[at] != at:
            at = face[at]
        return at

    kept = []
    for line in np.argsort(-bluntness, kind="stable").tolist():
        (start, end), (one, other) = ends[line].tolist(), sorted(map(root, sides[line].tolist()))
        least = min(degree[start], degree[end])
        if other == len(face) - 1:
            goes = bluntness[line] > 0 and triangles[one] == 1 and least > 2
        else:
            goes = least > 3 - (bluntness[line] > 0.2) and triangles[one] + triangles[other] <= 4
            goes &= surplus > 0 or bluntness[line] > 0.2
        if goes and one != other:
            face[one] = other
            triangles[other] += triangles[one]
            degree[start] -= 1
            degree[end] -= 1
            surplus -= 1
        else:
            kept.append(line)
    return kept
