"""The field of a drawing in the plane, on a triangle mesh with ψ = 0 on the grid's border."""

import numpy as np
from scipy import sparse

from lodf_viz.embedding.cycle_flows import CycleFlows
from lodf_viz.embedding.faces import OUTER
from lodf_viz.embedding.field.mesh import Mesh, build_mesh
from lodf_viz.embedding.field.parting import parted
from lodf_viz.embedding.field.stream_function import StreamFunction, blended, blur_lengths, contour_levels
from lodf_viz.embedding.site import Site
from lodf_viz.embedding.weak_dual import WeakDual
from lodf_viz.layout.segment_geometry import cross
from lodf_viz.model.arrays import Floats
from lodf_viz.solver.sparse_lu import SparseLU


class PlaneField:
    """Factorises once per drawing; an event then costs six sparse solves."""

    def __init__(self, dual: WeakDual) -> None:
        self._dual = dual
        self._mesh = mesh = build_mesh(dual.faces)
        self._free = np.flatnonzero(mesh.face_of_node != OUTER)
        stiffness, areas = _laplacian(mesh)
        self._areas, self._places = areas[self._free], mesh.nodes[self._free]
        stiffness = stiffness[self._free][:, self._free]
        near_blur, self._far_blur = blur_lengths(mesh.face_size[self._free], mesh.extent)
        self._near, self._far = (_factorise(stiffness, self._areas / blur**2) for blur in (near_blur, self._far_blur))

    def stream_function(self, flows: CycleFlows, site: Site) -> StreamFunction:
        mesh, free = self._mesh, self._free
        steps = flows.values[mesh.face_of_node[free]]
        near, near_size = _smoothed(np.column_stack([steps, np.abs(steps)]), *self._near).T
        far = _smoothed(steps[:, None], *self._far)[:, 0]
        stream, own_sense = np.zeros((2, len(mesh.nodes)))
        distance = self._dual.distance_from_middles(self._places, site.lines, site.places)
        stream[free] = blended(near, far, distance, self._far_blur)
        own_sense[free] = (near + np.sign(steps) * near_size) / 2
        mesh, stream = parted(mesh, stream, own_sense, self._dual, flows.domain, site.lines_nearby)
        return StreamFunction(mesh, stream, contour_levels(np.abs(stream[free]), self._areas, stride=7))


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


def _smoothed(steps: Floats, factors: SparseLU, weights: Floats) -> Floats:
    """Each column of ``steps``."""
    return factors.solve(weights[:, None] * factors.solve(weights[:, None] * steps))
