"""Δf = W ΔF: the cycle flow on each face of any drawing, from the flow changes on its lines."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from lodf_viz.embedding.faces import OUTER, Faces
from lodf_viz.embedding.strokes import Strokes, near_pairs
from lodf_viz.layout.segment_geometry import cross
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.support import graphs


class WindingNumbers:
    """W, stored as one step per face along a spanning tree of the dual that starts outside.

    A step is a probe from inside one face to inside the next. Δf rises by ΔF for each line that the probe
    crosses from right to left. Probes are tested against the lines themselves, not the noded edges, so
    rounding in the noding cannot change a value.
    """

    def __init__(self, faces: Faces, strokes: Strokes, line_count: int) -> None:
        parent = _spanning_tree(faces)
        self._steps = _signed_crossings(_probes(faces, parent, strokes), strokes, line_count)
        # Ancestors 1, 2, 4, ... steps up, so that sums along the tree take log(depth) array operations.
        self._ancestors = []
        ancestor = np.append(parent, OUTER)
        while (ancestor != OUTER).any():
            self._ancestors.append(ancestor)
            ancestor = ancestor[ancestor]

    def __call__(self, delta_flows: Floats) -> Floats:
        values = np.append(self._steps @ delta_flows, 0.0)
        for ancestor in self._ancestors:
            values = values + values[ancestor]
        return values[:-1]


def _spanning_tree(faces: Faces) -> Ints:
    """Each face's parent. The tree avoids passing through slivers, and leaves the outside rarely."""
    outside = len(faces)
    pairs = np.unique(np.sort(faces.edge_faces % (outside + 1), axis=1), axis=0)
    narrowness = np.empty(outside + 1)
    narrowness[np.append(np.argsort(-faces.radii), outside)] = np.arange(1, outside + 2)
    costs = graphs.adjacency(outside + 1, pairs[:, 0], pairs[:, 1], narrowness[pairs].max(axis=1))
    _, parent = csgraph.breadth_first_order(csgraph.minimum_spanning_tree(costs), outside, directed=False)
    return np.where((parent < 0) | (parent == outside), OUTER, parent)[:-1].astype(np.intp)


def _probes(faces: Faces, parent: Ints, strokes: Strokes) -> Floats:
    # Off-centre by an arbitrary angle, so that no probe runs along a line of a regular drawing.
    angles = 1.0 + np.sqrt(2) * np.arange(len(faces))
    inside = faces.centres + 0.3 * faces.radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    corners = np.vstack([strokes.ends.reshape(-1, 2), inside]) if len(faces) else np.zeros((1, 2))
    far = corners.max(axis=0) + np.ptp(corners, axis=0).max() * np.array([1 / np.pi, 1 / np.e])
    return np.stack([np.vstack([inside, far])[parent], inside], axis=1)


def _signed_crossings(probes: Floats, strokes: Strokes, line_count: int) -> sparse.csr_array:
    found = []
    for probe, stroke in near_pairs(probes, strokes.ends):
        source, target = probes[probe, 0], probes[probe, 1]
        start, end = strokes.ends[stroke, 0], strokes.ends[stroke, 1]
        straddles = _is_left(start, source, target) != _is_left(end, source, target)
        signs = (_is_left(target, start, end) - _is_left(source, start, end)) * straddles
        found.append(np.stack([signs, probe, strokes.line[stroke]])[:, signs != 0])
    signs, probe, line = np.hstack(found)
    steps = sparse.csr_array((signs * 1.0, (probe, line)), shape=(len(probes), line_count))
    steps.eliminate_zeros()
    return steps


def _is_left(point: Floats, tail: Floats, head: Floats) -> Ints:
    return (cross(head - tail, point - tail) > 0).astype(np.intp)
