"""Field lines of a flow change: the contours of Δf, its stream function.

Δf is constant on each face, so it is smoothed first, by solving (1 − ℓ²∇²) ψ = Δf with ψ = 0 on the border.
The result is an interpolation: between the lines of a grid nothing flows.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lodf_viz.arrays import Floats, Ints
from lodf_viz.embedding.faces import OUTER, Faces
from lodf_viz.embedding.field.contours import contours
from lodf_viz.embedding.field.mesh import Mesh, build_mesh
from lodf_viz.embedding.strokes import as_complex, cross
from lodf_viz.solver.sparse_lu import SparseLU

_LEVELS = 9
_WIDEST_RANGE = 400


@dataclass(frozen=True, eq=False)
class FieldLine:
    """A closed contour that runs the way the flow change does. ``fill_level`` is the level just inside it."""

    level: float
    fill_level: float
    points: Floats


class Field:
    """Factorises once per drawing; an event then costs four sparse solves."""

    def __init__(self, faces: Faces) -> None:
        self._mesh = mesh = build_mesh(faces)
        self._free = np.flatnonzero(mesh.face_of_node != OUTER)
        stiffness, areas = _laplacian(mesh)
        self._areas = areas[self._free]
        self._nodes = as_complex(mesh.nodes[self._free])
        stiffness = stiffness[self._free][:, self._free]
        size = mesh.face_size[self._free]
        # Near the event the blur must keep the poles apart; far away it may hide the shape of single faces.
        self._far_blur = np.maximum(0.42 * size, mesh.extent / 70)
        self._blurs = [_factorise(stiffness, self._areas / blur**2) for blur in (0.2 * size, self._far_blur)]

    def stream(self, values: Floats, sources: Floats) -> Floats:
        """ψ on the mesh, from Δf on the faces. ``sources`` are the event's places."""
        stream = np.zeros(len(self._mesh.nodes))
        stream[self._free] = self._smoothed(values[self._mesh.face_of_node[self._free]], sources)
        return stream

    def summit(self, stream: Floats, faces: Ints) -> Floats | None:
        """The place within these faces where ``stream`` is highest, if it is positive anywhere there."""
        heights = stream * np.isin(self._mesh.face_of_node, faces)
        return self._mesh.nodes[np.argmax(heights)] if heights.max() > 0 else None

    def lines(self, stream: Floats, headroom: float = 1.0) -> list[FieldLine]:
        """Contours, largest first, at geometric levels that suit a field ``headroom`` times as strong."""
        levels = headroom * self._levels(np.abs(stream[self._free]))
        lines = []
        for level, loop in contours(self._mesh, stream, np.concatenate([-levels[::-1], levels])):
            stronger_inside = np.sign(_area(loop) * level)
            lines.append(FieldLine(level, level * (levels[1] / levels[0]) ** (stronger_inside / 2), loop))
        return sorted(lines, key=lambda line: -abs(_area(line.points)))

    def _smoothed(self, steps: Floats, sources: Floats) -> Floats:
        near, far = (factor.solve(weights * factor.solve(weights * steps)) for factor, weights in self._blurs)
        squared = np.min([np.abs(self._nodes - source) for source in as_complex(sources)], axis=0) ** 2
        farness = squared / (squared + (4 * self._far_blur) ** 2)
        return near + farness * (far - near)

    def _levels(self, sizes: Floats) -> Floats:
        peak = sizes.max(initial=0)
        if not peak:
            return np.empty(0)
        # A sample is enough to place the weakest line round four fifths of the stirred area.
        stirred = np.flatnonzero(sizes > 1e-6 * peak)[::7]
        low = np.quantile(sizes[stirred], 0.2, weights=self._areas[stirred], method="inverted_cdf")
        return np.geomspace(np.clip(low, peak / _WIDEST_RANGE, peak / 10), 0.78 * peak, _LEVELS)


def _laplacian(mesh: Mesh) -> tuple[sparse.csr_array, Floats]:
    """The cotangent Laplacian and each node's share of the area."""
    corner, after, before = (np.roll(mesh.triangles, -turn, axis=1).ravel() for turn in range(3))
    first, second = mesh.nodes[after] - mesh.nodes[corner], mesh.nodes[before] - mesh.nodes[corner]
    double_area = np.maximum(np.abs(cross(first, second)), 1e-16 * mesh.extent**2)
    shape = (len(mesh.nodes),) * 2
    weights = sparse.csr_array(((first * second).sum(axis=1) / double_area / 2, (after, before)), shape=shape)
    # Without negative weights the smoothing can make no peak or change of sign that Δf doesn't have.
    weights = (weights + weights.T).maximum(0)
    areas = np.bincount(corner, double_area / 6, len(mesh.nodes)).astype(float) + 1e-16 * mesh.extent**2
    return (sparse.diags_array(weights.sum(axis=1)) - weights).tocsr(), areas


def _factorise(stiffness: sparse.csr_array, weights: Floats) -> tuple[SparseLU, Floats]:
    return SparseLU((stiffness + sparse.diags_array(weights)).tocsc(), definite=True), weights


def _area(loop: Floats) -> float:
    """Positive round a peak, negative round a hollow."""
    return float(cross(loop[:-1], loop[1:]).sum() / 2)
