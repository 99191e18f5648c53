"""A first drawing of an embedding, cramped but without crossings."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from lodf_viz.layout.automatic.plane_rotations import Rotation, darts_of, face_left_of, faces_of
from lodf_viz.layout.corridors import Edge
from lodf_viz.layout.polyline_layout import ASPECT
from lodf_viz.layout.segment_geometry import crossings, least_gap
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.support.graphs import symmetric_adjacency

_OUTWARD_PULLS = (1.0, 1.25, 1.6, 2.2)
_FINEST = 1e-9
_CRAMPED = 1e-4
_MOST_NEAR_POINTS = 40
#: A larger lattice drawing is too far from any good one for relaxation to get there.
_MOST_ON_A_LATTICE = 600


def first_drawings(rotation: Rotation, outer: Edge) -> Iterator[Floats]:
    """Up to two drawings of an embedding, the more promising first.

    Points are numbered from 0. The outer face is left of ``outer``, unless that nests the rest too deeply.
    """
    edges = np.array([(u, v) for u, around in rotation.items() for v in around if u < v])
    points = max(_tutte_drawings(rotation, outer, edges), key=openness)
    gap = least_gap(points, edges) if np.isfinite(openness(points)) and not crossings(points, edges) else 0
    tree = KDTree(points)
    if gap > _CRAMPED or (gap > _FINEST and tree.count_neighbors(tree, 0.5) < _MOST_NEAR_POINTS * len(points)):
        yield points
    if len(rotation) <= _MOST_ON_A_LATTICE:
        yield _on_a_lattice(rotation)


def openness(points: Floats) -> float:
    """Higher if the points keep apart."""
    nearest = KDTree(points).query(points, k=2)[0][:, 1]
    return float(np.log(nearest).sum()) if nearest.min() > _FINEST else -np.inf


def _tutte_drawings(rotation: Rotation, outer: Edge, edges: Ints) -> Iterator[Floats]:
    """Each point at a weighted mean of its neighbours, inside an ellipse.

    Tutte's theorem promises no crossings in a triangulation, so every face is filled with triangles.
    It holds for any positive weights; those that favour outer neighbours spread the crowded middle.
    """
    size = len(rotation)
    added_edges, rim = _triangulation(rotation, outer)
    total = added_edges.max() + 1
    links = symmetric_adjacency(total, np.vstack([edges, added_edges]))
    depth = dijkstra(links, indices=rim, min_only=True)
    tail, head = links.nonzero()
    free = np.flatnonzero(depth)
    turn = np.linspace(0, -2 * np.pi, len(rim), endpoint=False)
    border = set(darts_of(face_left_of(rotation, *outer)))
    ring_length = sum((v, u) not in border for u, v in border)
    ellipse = max(0.7 * np.sqrt(size), ring_length / 7) * np.column_stack([ASPECT * np.cos(turn), np.sin(turn)])
    for pull in _OUTWARD_PULLS:
        weights = sparse.csr_array((pull ** (depth[tail] - depth[head]), (tail, head)), shape=links.shape)
        laplacian = (sparse.diags_array(weights.sum(axis=1)) - weights).tocsr()[free]
        yield splu(laplacian[:, free].tocsc()).solve(-laplacian[:, rim] @ ellipse)[:size]


def _on_a_lattice(rotation: Rotation) -> Floats:
    """Chrobak and Payne's drawing on whole numbers, for graphs nested too deeply for floating point."""
    embedding = nx.PlanarEmbedding()
    embedding.set_data(rotation)
    places = nx.combinatorial_embedding_to_pos(embedding)
    return np.array([places[point] for point in range(len(rotation))]) * (2 / np.sqrt(len(rotation)))


def _triangulation(rotation: Rotation, outer: Edge) -> tuple[Ints, Ints]:
    """The edges that complete a triangulation round the graph, and the ring of new points that bounds it.

    A face may meet a point twice, so it is lined with a ring before a hub joins its sides.
    """
    edges: list[Edge] = []
    total = len(rotation)
    for face in faces_of(rotation):
        is_outer = outer in darts_of(face)
        if is_outer or len(set(face)) < len(face):
            ring = list(range(total, total + len(face)))
            total += len(face)
            edges += [
                *darts_of(ring),
                *zip(ring, face, strict=True),
                *zip(ring, face[1:] + face[:1], strict=True),
            ]
            face = ring
        if is_outer:
            rim = face
        elif len(face) > 3:
            edges += [(total, point) for point in face]
            total += 1
    return np.array(edges), np.array(rim)
