"""Lay out a connected graph that is too large or too tangled to embed."""

import numpy as np
from scipy.spatial import KDTree

from lodf_viz.layout.automatic.alignment import orientations
from lodf_viz.layout.automatic.energy import crossed_energy
from lodf_viz.layout.automatic.force_layout import force_layout
from lodf_viz.layout.automatic.relaxation import relax
from lodf_viz.layout.automatic.work_budget import WorkBudget
from lodf_viz.layout.polyline_layout import PolylineLayout
from lodf_viz.layout.segment_geometry import crossing_pairs, norm
from lodf_viz.model.arrays import Bools, Floats, Ints

_FORCE_ROUNDS = 150
_MOST_ROUNDS, _UNTANGLING_WORK = 120, 500_000
_MOST_STEPS, _RELAXING_WORK = 40, 150_000
#: What a line's length and a bus's lack of room cost, in crossings.
_LENGTH_COST, _CROWDING_COST = 0.12, 0.6
_ROOM = 0.4
_CANDIDATES = 8
#: With more lines than this at a bus they are long too, and each is tested against most others.
_LONG_SPOKES = 100


def crossed_layout(size: int, edges: Ints, effort: float, budget: WorkBudget) -> PolylineLayout:
    """Spread the graph by forces, untangle it, and give its buses room. Lines stay straight."""
    random = np.random.default_rng(0)
    points = force_layout(size, edges, _FORCE_ROUNDS, random, budget)
    # A round's work grows with the crossings, sampled since there may be millions, and with the lines at a hub.
    stride = 1 + len(edges) // 200
    crossed = stride * len(crossing_pairs(points[edges[::stride]], points[edges])[0])
    degree = np.bincount(edges.ravel())
    work = len(edges) + crossed / 4 + (degree**2).sum() / 100 + (degree[degree > _LONG_SPOKES] ** 2).sum() / 3
    points = _with_fewer_crossings(
        points, edges, int(effort * min(_MOST_ROUNDS, _UNTANGLING_WORK / work)), random, budget
    )
    if steps := int(effort * min(_MOST_STEPS, _RELAXING_WORK / work)):
        budget.bounded = False
        points, _ = relax(points, crossed_energy(points, edges), steps, budget)
    return PolylineLayout(size, orientations(points)[0], edges.tolist())


def _with_fewer_crossings(
    points: Floats, edges: Ints, rounds: int, random: np.random.Generator, budget: WorkBudget
) -> Floats:
    """First the meshed part alone, since spurs would hold their roots in place, and then everything."""
    root = _spur_roots(len(points), edges)
    meshed = edges[(root[edges] == edges).all(axis=1)]
    moved = points
    for _ in range(rounds // 2 if len(meshed) else 0):
        moved = _uncrossing_round(moved, meshed, random, budget)
    moved = points + (moved - points)[root]
    for _ in range(rounds // 2):
        moved = _uncrossing_round(moved, edges, random, budget)
    return moved


def _spur_roots(size: int, edges: Ints) -> Ints:
    """The bus on which each bus's spur hangs; a bus of the meshed part is its own root."""
    neighbours: list[set[int]] = [set() for _ in range(size)]
    for u, v in edges.tolist():
        neighbours[u].add(v)
        neighbours[v].add(u)
    root = np.arange(size)
    tips = [bus for bus in range(size) if len(neighbours[bus]) == 1]
    for tip in tips:
        for parent in neighbours[tip]:
            root[tip] = parent
            neighbours[parent].remove(tip)
            if len(neighbours[parent]) == 1:
                tips.append(parent)
    for tip in reversed(tips):
        root[tip] = root[root[tip]]
    return root


def _uncrossing_round(points: Floats, edges: Ints, random: np.random.Generator, budget: WorkBudget) -> Floats:
    """Buses whose lines cross others move to the best of a few random places."""
    lines = points[edges]
    crossed = crossing_pairs(lines, lines)[0]
    budget.spend(len(edges) / 2 + len(crossed) / 2)
    if not len(crossed):
        return points
    is_mover = _independent_set(np.isin(np.arange(len(points)), edges[crossed]), edges, random)
    movers = np.flatnonzero(is_mover)
    darts = np.vstack([edges, edges[:, ::-1]])
    bus, neighbour = darts[is_mover[darts[:, 0]]].T
    owner = np.searchsorted(movers, bus)

    places = _candidate_places(points[movers], owner, points[neighbour], random)
    spokes = np.stack(np.broadcast_arrays(places[owner], points[neighbour, None]), axis=2)
    spoke, line = crossing_pairs(spokes.reshape(-1, 2, 2), lines)
    foreign = (edges[line] != bus[spoke // _CANDIDATES, None]).all(axis=1)
    met = np.bincount(spoke[foreign], minlength=len(bus) * _CANDIDATES).reshape(-1, _CANDIDATES)
    along = spokes[:, :, 1] - spokes[:, :, 0]

    used = np.unique(edges)
    distance, nearest = KDTree(points[used]).query(places, 2)
    gap = np.where(used[nearest[..., 0]] == movers[:, None], distance[..., 1], distance[..., 0])
    cost = _CROWDING_COST * np.maximum(_ROOM / gap - 1, 0)
    np.add.at(cost, owner, met + _LENGTH_COST * norm(along) ** 1.5)
    result = points.copy()
    result[movers] = places[np.arange(len(movers)), cost.argmin(axis=1)]
    return result


def _independent_set(wanted: Bools, edges: Ints, random: np.random.Generator) -> Bools:
    """Some of the wanted buses, no two of which share a line."""
    rank = np.where(wanted, random.random(len(wanted)), -1)
    chosen = wanted.copy()
    chosen[np.where(rank[edges[:, 0]] < rank[edges[:, 1]], edges[:, 0], edges[:, 1])] = False
    return chosen


def _candidate_places(here: Floats, owner: Ints, neighbours: Floats, random: np.random.Generator) -> Floats:
    """For each bus, where it is, and then random places near it or among its neighbours."""
    shares = random.random((len(owner), _CANDIDATES, 1)) ** 3
    totals, centres = np.zeros((len(here), _CANDIDATES, 1)), np.zeros((len(here), _CANDIDATES, 2))
    np.add.at(totals, owner, shares)
    np.add.at(centres, owner, shares * neighbours[:, None])
    centres /= totals
    centres[:, : _CANDIDATES // 2] = here[:, None]
    places = centres + random.normal(size=centres.shape) * random.uniform(0.2, 1, totals.shape)
    places[:, 0] = here
    return places
