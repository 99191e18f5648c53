"""Lattices and random plane grids, with injections that keep nearly every line busy."""

from collections import deque

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.grid import Grid

_TYPICAL_MW = 40.0
#: The direction of the bulk transfer. It is square to no line of its lattice, since that line would idle.
_HEADING = {"square": 38.0, "torus": 38.0, "triangular": 8.0, "honeycomb": 22.0, "random": 38.0}
_ROW_HEIGHT = np.sqrt(3) / 2
_LINES_PER_BUS = 1.75
_RELAXATIONS = 10
#: Bluntness is minus the cosine of an angle. This is about 100°.
_SLIVER = 0.2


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
    if kind == "random":
        angles = _without_idle_lines(angles, ends, reactance)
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


def made_up_injection(island_of_bus: Ints) -> Floats:
    """MW per bus for a grid that comes without any: random, the same every time, balanced in each island."""
    injection = np.random.default_rng(0).uniform(-_TYPICAL_MW, _TYPICAL_MW, len(island_of_bus))
    return injection - (np.bincount(island_of_bus, injection) / np.bincount(island_of_bus))[island_of_bus]


def _tilted_angles(positions: Floats, heading: float) -> Floats:
    """A uniform transfer across the grid. On a lattice, only the buses of the border then inject."""
    return -positions @ [np.cos(np.radians(heading)), np.sin(np.radians(heading))]


def _torus_angles(positions: Floats, size: int) -> Floats:
    """A transfer from the first row and column to those three quarters across, and the short way back."""
    turn = max(2, round(0.75 * size))
    slope = np.interp(positions, [0, turn, size], [0, turn, 0])
    return _tilted_angles(slope, _HEADING["torus"])


def _without_idle_lines(angles: Floats, ends: Ints, reactance: Floats) -> Floats:
    """Lines that lie square to the transfer would idle, so the angles at their ends are pushed apart."""
    for _ in range(_RELAXATIONS):
        drop = angles[ends[:, 0]] - angles[ends[:, 1]]
        push = np.copysign((0.2 * reactance - np.abs(drop)).clip(0), drop) / 2
        angles = angles + _net_outflow(push, ends)
    return angles


def _net_outflow(flows: Floats, ends: Ints) -> Floats:
    return np.bincount(ends.ravel(), np.outer(flows, [1, -1]).ravel()).astype(float)


def _injection(angles: Floats, ends: Ints, reactance: Floats) -> Floats:
    """The MW per bus that bring about these angles, scaled to the typical flow."""
    flows = (angles[ends[:, 0]] - angles[ends[:, 1]]) / reactance
    flows *= _TYPICAL_MW / np.abs(flows).mean()
    injection = np.round(_net_outflow(flows, ends)) + 0.0
    # Whole MW read well. What rounding left over goes to the largest injections, 1 MW each.
    excess = int(injection.sum())
    np.subtract.at(injection, np.resize(np.argsort(-np.abs(injection), kind="stable"), abs(excess)), np.sign(excess))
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
    # Side k of a triangle faces its corner k, and has neighbour k beyond it.
    corners = points[mesh.simplices]
    legs = [np.roll(corners, shift, axis=1) - corners for shift in (1, 2)]
    bluntness = -(legs[0] * legs[1]).sum(axis=2) / np.prod(np.linalg.norm(legs, axis=3), axis=0)
    inside = _peel_border(mesh.simplices, mesh.neighbors, bluntness)
    beyond = np.where(inside[mesh.neighbors], mesh.neighbors, -1)
    triangle, corner = np.nonzero(inside[:-1, None] & (beyond < np.arange(len(beyond))[:, None]))
    ends = np.sort(mesh.simplices[triangle[:, None], (corner[:, None] + [1, 2]) % 3]).astype(np.intp)
    other = beyond[triangle, corner]
    facing = bluntness[other, (beyond[other] == triangle[:, None]).argmax(axis=1)]
    sides = np.column_stack([triangle, other])
    return points, ends[_thin_out(ends, sides, np.maximum(bluntness[triangle, corner], facing), size)]


def _spread_points(size: int, random: np.random.Generator) -> Floats:
    """Points in a rectangle, one per unit of area, that have pushed their nearest neighbours away."""
    from scipy.spatial import KDTree

    extent = np.sqrt(size * np.array([1.3, 1 / 1.3]))
    rows = max(2, round(extent[1]))
    along = (np.arange(size) + 0.5) * rows / size
    points = np.column_stack([along % 1, (along // 1 + 0.5) / rows]) * extent
    points += random.uniform(-0.9, 0.9, (size, 2))
    points = extent - np.abs(extent - np.abs(points))
    for _ in range(_RELAXATIONS):
        distance, nearest = KDTree(points).query(points, k=[2, 3, 4])
        push = (1 - distance).clip(0) / distance
        points += 0.4 * ((points[:, None] - points[nearest]) * push[..., None]).sum(axis=1)
    return np.round(points, 3)


def _peel_border(triangles: Ints, neighbours: Ints, bluntness: Floats) -> Bools:
    """Which triangles stay once the slivers along the convex hull are gone. The last entry is the outside."""
    inside = np.append(np.ones(len(triangles), bool), False)
    exposed = deque(np.argwhere(neighbours < 0).tolist())
    border = {triangles[triangle, (corner + step) % 3] for triangle, corner in exposed for step in (1, 2)}
    while exposed:
        triangle, corner = exposed.popleft()
        # A tip that is on the border already would become a cut vertex.
        if bluntness[triangle, corner] > 0 and (tip := triangles[triangle, corner]) not in border:
            inside[triangle] = False
            border.add(tip)
            for other in neighbours[triangle][inside[neighbours[triangle]]]:
                exposed.append([other, (neighbours[other] == triangle).argmax()])
    return inside


def _thin_out(ends: Ints, sides: Ints, bluntness: Floats, size: int) -> Bools:
    """Which lines stay. Inner ones facing the bluntest angles go first, to merge up to four triangles."""
    face = {triangle: [triangle] for triangle in range(sides.max() + 1)}
    degree = np.bincount(ends.ravel()).tolist()
    surplus = len(ends) - _LINES_PER_BUS * size
    stays = np.ones(len(ends), bool)
    inner = np.flatnonzero(sides[:, 1] >= 0)
    order = inner[np.argsort(-bluntness[inner], kind="stable")]
    for line, (start, end), (one, other) in zip(order, ends[order].tolist(), sides[order].tolist(), strict=True):
        merged, least = face[one] + face[other], min(degree[start], degree[end])
        wanted = least > 2 if bluntness[line] > _SLIVER else least > 3 and surplus > 0
        if wanted and len(merged) <= 4 and face[one] is not face[other]:
            face.update(dict.fromkeys(merged, merged))
            degree[start] -= 1
            degree[end] -= 1
            surplus -= 1
            stays[line] = False
    return stays
