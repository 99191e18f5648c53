"""Choose, among a graph's many embeddings, one that can be drawn evenly.

Whatever lies inside a ring must be squeezed to fit in it. So the search brings as much as it can
to the outer face or near it, above all the buses that spurs and other blocks hang on.
"""

from collections import defaultdict
from dataclasses import dataclass
from heapq import nlargest
from random import Random

import networkx as nx

from lodf_viz.layout.budget import Budget
from lodf_viz.layout.graph import Edge, as_networkx
from lodf_viz.layout.rotation import Face, Rotation, faces_of, flipped, starting_at

_OUTER_CANDIDATES = 2
_TRIES_PER_POINT = 25
_MOST_WORK = 800_000


@dataclass(frozen=True)
class Block:
    """A biconnected part, the bus by which it hangs on the rest, and how many buses each of its own carries."""

    edges: list[Edge]
    root: int | None
    weight: dict[int, int]


@dataclass(frozen=True)
class _View:
    """An embedding seen from one outer face."""

    rotation: Rotation
    outer: Face
    layers: list[list[Face]]
    cost: float


def blocks_of(edges: list[Edge]) -> list[Block]:
    """The blocks of a connected graph: the largest first, and each other after the one it hangs on."""
    parts = list(nx.biconnected_component_edges(as_networkx(edges)))
    buses = [sorted({bus for edge in part for bus in edge}) for part in parts]
    parts_at = defaultdict(list)
    for part, members in enumerate(buses):
        for bus in members:
            parts_at[bus].append(part)
    order: list[tuple[int, int | None]] = [(max(range(len(parts)), key=lambda part: len(parts[part])), None)]
    for part, root in order:
        order += [(child, bus) for bus in buses[part] if bus != root for child in parts_at[bus] if child != part]

    carried = dict.fromkeys(parts_at, 1)
    blocks = []
    for part, root in reversed(order):
        weight = {bus: carried[bus] for bus in buses[part] if bus != root}
        blocks.append(Block([(min(edge), max(edge)) for edge in parts[part]], root, weight))
        if root is not None:
            carried[root] += sum(weight.values())
    return blocks[::-1]


def arrange(blocks: list[Block], rotations: list[Rotation], random: Random, budget: Budget) -> tuple[Rotation, Edge]:
    """Join the blocks' embeddings into one. Also returns a dart that has the outer face on its left."""
    views = [_shallowest(block, rotation, random, budget) for block, rotation in zip(blocks, rotations, strict=True)]
    own: Rotation = {}
    hanging = defaultdict(list)
    for block, view in zip(blocks, views, strict=True):
        for point, around in _opened(view).items():
            if point == block.root:
                hanging[point].append((sum(block.weight.values()), random.random(), around))
            else:
                own[point] = around
    for point, children in hanging.items():
        children.sort()
        heaviest_in_the_middle = children[::2] + children[1::2][::-1]
        own[point] = own[point] + [other for *_, around in heaviest_in_the_middle for other in around]
    return own, (views[0].outer[0], views[0].outer[1])


def _opened(view: _View) -> Rotation:
    """Each point's neighbours, starting after its roomiest corner: what is appended lands in that corner."""
    opened: Rotation = {}
    for layer in view.layers:
        for face in sorted(layer, key=len, reverse=True):
            for at, point in enumerate(face):
                if point not in opened:
                    opened[point] = starting_at(view.rotation[point], face[at - 1])
    return opened


def _shallowest(block: Block, rotation: Rotation, random: Random, budget: Budget) -> _View:
    """Simulated annealing over flips."""
    best = current = _best_view(block, rotation, random)
    pivots = [point for point, around in rotation.items() if len(around) > 2]
    tries = min(_TRIES_PER_POINT * len(pivots), _MOST_WORK // len(rotation))
    budget.spend(tries)
    for done in range(tries):
        if changed := flipped(current.rotation, random.choice(pivots), random):
            budget.spend(len(rotation) / 4)
            view = _best_view(block, changed, random)
            temperature = (1 + len(rotation) / 8) * (1 - done / tries) ** 3
            if view.cost - current.cost <= temperature * random.expovariate(1):
                current = view
                best = min(best, view, key=lambda view: view.cost)
    return best


def _best_view(block: Block, rotation: Rotation, random: Random) -> _View:
    faces = faces_of(rotation)
    faces_at = defaultdict(list)
    for index, face in enumerate(faces):
        for point in face:
            faces_at[point].append(index)

    def view_from(outer: int) -> _View:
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
        return _View(rotation, faces[outer], layers, cost)

    allowed = range(len(faces)) if block.root is None else faces_at[block.root]
    longest = nlargest(_OUTER_CANDIDATES, allowed, key=lambda index: len(faces[index]) + random.random())
    return min(map(view_from, longest), key=lambda view: view.cost)
