"""Embeddings without coordinates: the order of the neighbours round each point.

A face is the list of points met on a walk that keeps it on the left. The corner of a face at a
point is named by the neighbour that the walk came from; it lies just before that neighbour in
the point's counter-clockwise order.
"""

from collections.abc import Iterable
from random import Random

import numpy as np

from lodf_viz.layout.corridors import Edge
from lodf_viz.layout.planarity import as_networkx
from lodf_viz.model.arrays import Floats, Ints

#: Each point's neighbours, counter-clockwise. The lists are replaced and never changed, so copies may share them.
Rotation = dict[int, list[int]]
Face = list[int]


def plane_rotation(edges: Iterable[Edge]) -> Rotation | None:
    """Some embedding in the plane, if there is one."""
    import networkx as nx

    planar, embedding = nx.check_planarity(as_networkx(edges))
    return embedding.get_data() if planar else None


def drawn_rotation(points: Floats, edges: Ints) -> Rotation:
    """The order in which straight edges leave each point."""
    darts = np.vstack([edges, edges[:, ::-1]])
    x, y = (points[darts[:, 1]] - points[darts[:, 0]]).T
    rotation: Rotation = {}
    for tail, head in darts[np.argsort(np.arctan2(y, x), kind="stable")].tolist():
        rotation.setdefault(tail, []).append(head)
    return rotation


def face_left_of(rotation: Rotation, tail: int, head: int) -> Face:
    """The walk that begins ``tail, head``."""
    face = []
    u, v = tail, head
    while True:
        face.append(u)
        around = rotation[v]
        u, v = v, around[around.index(u) - 1]
        if u == tail and v == head:
            return face


def darts_of(face: Face) -> Iterable[Edge]:
    return zip(face, face[1:] + face[:1], strict=True)


def faces_of(rotation: Rotation) -> list[Face]:
    faces = []
    walked: set[Edge] = set()
    for tail, around in rotation.items():
        for head in around:
            if (tail, head) not in walked:
                faces.append(face_left_of(rotation, tail, head))
                walked.update(darts_of(faces[-1]))
    return faces


def starting_at(around: list[int], first: int) -> list[int]:
    at = around.index(first)
    return around[at:] + around[:at]


def flipped(rotation: Rotation, pivot: int, random: Random) -> Rotation | None:
    """Mirror a random part that hangs between ``pivot`` and one other point, if this try finds one.

    Such flips lead from any embedding of a biconnected graph to any other (Whitney).
    """
    if len(rotation[pivot]) < 3:
        return None
    first, stop = random.sample(rotation[pivot], 2)
    opening, closing = face_left_of(rotation, first, pivot), face_left_of(rotation, stop, pivot)
    shared = [point for point in set(opening) & set(closing) if point != pivot and len(rotation[point]) > 2]
    if not shared or (stop, pivot) in darts_of(opening):
        return None
    other = random.choice(sorted(shared))
    other_first, other_stop = closing[closing.index(other) - 1], opening[opening.index(other) - 1]
    here, there = starting_at(rotation[pivot], first), starting_at(rotation[other], other_first)
    width, other_width = here.index(stop), there.index(other_stop)
    if width == other_width == 1 or len(here) - width == len(there) - other_width == 1:
        return None

    result = dict(rotation)
    result[pivot] = here[:width][::-1] + here[width:]
    result[other] = there[:other_width][::-1] + there[other_width:]
    done, waiting = {pivot, other}, here[:width] + there[:other_width]
    while waiting:
        if (point := waiting.pop()) not in done:
            done.add(point)
            result[point] = rotation[point][::-1]
            waiting += rotation[point]
    return result
