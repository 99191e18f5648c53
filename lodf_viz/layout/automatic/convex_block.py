"""Draw a block inside a convex polygon, by Tutte's method. It needs no relaxation, so hubs cost nothing."""

from dataclasses import dataclass
from itertools import groupby
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lodf_viz.layout.automatic.first_drawings import openness
from lodf_viz.layout.automatic.outer_face import RootedBlock
from lodf_viz.layout.automatic.plane_rotations import Face, darts_of, faces_of, plane_rotation, starting_at
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.support.graphs import symmetric_adjacency

#: A point pulls with its degree to the minus one of these. Hubs must pull weakly where they would gather all
#: their neighbours in one place, and fully where nothing else draws those inwards.
_DEGREE_POWERS = (0, 1, 2)


@dataclass(frozen=True)
class ConvexBlock:
    """``rim`` is the outer face, from the block's root if it has one. ``inner`` are the other buses."""

    edges: Ints
    rim: Face
    inner: list[int]
    inner_faces: list[Face]

    @classmethod
    def of(cls, block: RootedBlock) -> Self:
        """The outer face is the one that carries most buses. A block that is not planar has all on its rim."""
        buses = list(dict.fromkeys(bus for edge in block.edges for bus in edge))
        rotation = plane_rotation(block.edges) if len(buses) > 3 else None
        faces = faces_of(rotation) if rotation else [buses]
        rim = max(
            (face for face in faces if block.root is None or block.root in face),
            key=lambda face: sum(block.weight.get(bus, 1) for bus in face),
        )
        return cls(
            np.array(block.edges),
            rim if block.root is None else starting_at(rim, block.root),
            sorted(set(buses) - set(rim)),
            [face for face in faces if face is not rim],
        )

    def inner_places(self, rim_places: Floats) -> Floats:
        """Where the inner buses go. No lines cross if the rim's places are strictly convex."""
        index = {bus: at for at, bus in enumerate([*self.rim, *self.inner])}
        edges = np.array([(index[u], index[v]) for u, v in self.edges.tolist()])
        in_chain = (np.bincount(edges.ravel()) == 2).tolist()
        in_chain[: len(self.rim)] = [False] * len(self.rim)
        # A chain between hubs that pull weakly would shrink to a point, so its middle bus stands in for it.
        faces = [_with_chains_shortened([index[bus] for bus in face], in_chain) for face in self.inner_faces]
        triangles = _triangulated(faces, len(index))
        places = np.zeros((max(len(index), triangles.max() + 1), 2))
        places[: len(self.rim)] = rim_places
        free = np.unique(triangles[triangles >= len(self.rim)])
        links = symmetric_adjacency(len(places), triangles).sign()
        degree = np.maximum(links.sum(axis=1), 1)
        drawings = [_at_means(places, links @ sparse.diags_array(degree**-power), free) for power in _DEGREE_POWERS]
        places = max(drawings, key=lambda drawing: openness(drawing[np.append(np.arange(len(self.rim)), free)]))
        if len(left_out := np.setdiff1d(np.flatnonzero(in_chain), free)):
            places = _at_means(places, symmetric_adjacency(len(places), edges), left_out)
        return places[len(self.rim) : len(index)]


def _with_chains_shortened(face: Face, in_chain: list[bool]) -> Face:
    shortened = []
    from_a_chains_end = starting_at(face, next(bus for bus in face if not in_chain[bus]))
    for is_chain, group in groupby(from_a_chains_end, in_chain.__getitem__):
        run = list(group)
        # The face on the chain's other side walks it backwards, and must choose the same bus.
        shortened += [min(run[len(run) // 2], run[(len(run) - 1) // 2])] if is_chain else run
    return shortened


def _triangulated(faces: list[Face], first_new_point: int) -> Ints:
    """The edges of the faces, and of a new point in each that is no triangle."""
    sides = [side for face in faces for side in darts_of(face)]
    wide = [face for face in faces if len(face) > 3]
    return np.array([*sides, *((new, bus) for new, face in enumerate(wide, first_new_point) for bus in face)])


def _at_means(places: Floats, weights: sparse.csr_array, free: Ints) -> Floats:
    """With each free point at the weighted mean of its neighbours."""
    laplacian = (sparse.diags_array(weights.sum(axis=1)) - weights).tocsr()[free]
    moved = places.copy()
    moved[free] -= splu(laplacian[:, free].tocsc()).solve(laplacian @ places)
    return moved
