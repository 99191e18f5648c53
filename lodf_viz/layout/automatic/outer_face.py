"""Choose, among a graph's many embeddings, one that can be drawn evenly.

Whatever lies inside a ring must be squeezed to fit in it. So the search brings as much as it can
to the outer face or near it, above all the buses that spurs and other blocks hang on.
"""

from collections import defaultdict
from dataclasses import dataclass
from heapq import nlargest
from random import Random

import networkx as nx

from lodf_viz.layout.automatic.plane_rotations import Face, Rotation, faces_of, flipped, starting_at
from lodf_viz.layout.automatic.work_budget import WorkBudget
from lodf_viz.layout.corridors import Edge
from lodf_viz.layout.planarity import as_networkx

_OUTER_CANDIDATES = 2
_TRIES_PER_POINT = 25
_MOST_WORK = 800_000


@dataclass(frozen=True)
class RootedBlock:
    """A biconnected part, the bus by which it hangs on the rest, and how many buses each of its own carries."""

    edges: list[Edge]
    root: int | None
    weight: dict[int, int]


@dataclass(frozen=True)
class _FaceLayers:
    """An embedding seen from one outer face."""

    rotation: Rotation
    outer: Face
    layers: list[list[Face]]
    cost: float


def blocks_of(edges: list[Edge], first_bus: int | None = None) -> list[RootedBlock]:
    """The blocks of a connected graph: first the largest or those at a bus, each other after the one it hangs on."""
    parts = list(nx.biconnected_component_edges(as_networkx(edges)))
    buses = [sorted({bus for edge in part for bus in edge}) for part in parts]
    parts_at = defaultdict(list)
    for part, members in enumerate(buses):
        for bus in members:
            parts_at[bus].append(part)
    largest = max(range(len(parts)), key=lambda part: len(parts[part]))
    order = [(part, first_bus) for part in ([largest] if first_bus is None else parts_at[first_bus])]
    for part, root in order:
        order += [(child, bus) for bus in buses[part] if bus != root for child in parts_at[bus] if child != part]

    carried = dict.fromkeys(parts_at, 1)
    blocks = []
    for part, root in reversed(order):
        weight = {bus: carried[bus] for bus in buses[part] if bus != root}
        blocks.append(RootedBlock([(min(edge), max(edge)) for edge in parts[part]], root, weight))
        if root is not None:
            carried[root] += sum(weight.values())
    return blocks[::-1]


def join_blocks(
    blocks: list[RootedBlock], rotations: list[Rotation], random: Random, budget: WorkBudget
) -> tuple[Rotation, Edge]:
    """Join the blocks' embeddings into one. Also returns a dart that has the outer face on its left."""
    layerings = [
        _shallowest(block, rotation, random, budget) for block, rotation in zip(blocks, rotations, strict=True)
    ]
    own: Rotation = {}
    hanging = defaultdict(list)
    for block, layering in zip(blocks, layerings, strict=True):
        for point, around in _from_widest_corners(layering).items():
            if point == block.root:
                hanging[point].append((sum(block.weight.values()), random.random(), around))
            else:
                own[point] = around
    for point, children in hanging.items():
        children.sort()
        heaviest_in_the_middle = children[::2] + children[1::2][::-1]
        own[point] = own[point] + [other for *_, around in heaviest_in_the_middle for other in around]
    return own, (layerings[0].outer[0], layerings[0].outer[1])


def _from_widest_corners(layering: _FaceLayers) -> Rotation:
    """Each point's neighbours, starting after its roomiest corner: what is appended lands in that corner."""
    opened: Rotation = {}
    for layer in layering.layers:
        for face in sorted(layer, key=len, reverse=True):
            for at, point in enumerate(face):
                if point not in opened:
                    opened[point] = starting_at(layering.rotation[point], face[at - 1])
    return opened


def _shallowest(block: RootedBlock, rotation: Rotation, random: Random, budget: WorkBudget) -> _FaceLayers:
    """Simulated annealing over flips."""
    best = current = _best_outer_face(block, rotation, random)
    pivots = [point for point, around in rotation.items() if len(around) > 2]
    tries = min(_TRIES_PER_POINT * len(pivots), _MOST_WORK // len(rotation))
    budget.spend(tries)
    for done in range(tries):
        if changed := flipped(current.rotation, random.choice(pivots), random):
            budget.spend(len(rotation) / 4)
            layering = _best_outer_face(block, changed, random)
            temperature = (1 + len(rotation) / 8) * (1 - done / tries) ** 3
            if layering.cost - current.cost <= temperature * random.expovariate(1):
                current = layering
                best = min(best, layering, key=lambda layering: layering.cost)
    return best


def _best_outer_face(block: RootedBlock, rotation: Rotation, random: Random) -> _FaceLayers:
    faces = faces_of(rotation)
    faces_at = defaultdict(list)
    for index, face in enumerate(faces):
        for point in face:
            faces_at[point].append(index)

    def layers_from(outer: int) -> _FaceLayers:
        layers: list[list[Face]] = []
        layer, cost = [outer], 0.0
        seen_faces, seen_points = {outer}, set[int]()
        while layer:
            points = {point for index in layer for point in faces[index]} - seen_points
            cost += len(layers) * sum(block.weight.get(point, 1) for point in points)
            layers.append([faces[index] for index in layer])
            seen_points |= points
            layer = sorted({index for point in points for index in faces_at[point]} - seen_faces)
            seen_faces.update(layer)
        return _FaceLayers(rotation, faces[outer], layers, cost)

    allowed = range(len(faces)) if block.root is None else faces_at[block.root]
    longest = nlargest(_OUTER_CANDIDATES, allowed, key=lambda index: len(faces[index]) + random.random())
    return min(map(layers_from, longest), key=lambda layering: layering.cost)
