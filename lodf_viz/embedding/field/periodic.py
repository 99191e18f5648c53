"""The field on a torus. It has no border, so it is smoothed by Fourier transform, the same in every place."""

import numpy as np

from lodf_viz.embedding.cycle_flows import CycleFlows
from lodf_viz.embedding.field.mesh import Mesh, nodes_per_face_side
from lodf_viz.embedding.field.stream_function import StreamFunction, blended, blur_lengths, contour_levels
from lodf_viz.embedding.site import Site
from lodf_viz.embedding.torus import TorusDual
from lodf_viz.model.arrays import Floats, Ints


class PeriodicField:
    """ψ is found on a raster of one period. The mesh repeats it beyond the frame, where contours close unseen."""

    def __init__(self, dual: TorusDual) -> None:
        self._dual, side = dual, dual.side
        self._fineness = fineness = round(nodes_per_face_side(side**2))
        self._period = _raster((np.arange(side * fineness) + 0.5) / fineness)
        steps = np.arange(-2 * fineness, (side + 1) * fineness)
        self._repeated = np.ix_(steps % (side * fineness), steps % (side * fineness))
        nodes = _raster((steps + 0.5) / fineness)
        face_of_node = (np.floor(nodes).astype(np.intp) % side) @ np.array([1, side])
        self._mesh = Mesh(nodes, _raster_triangles(len(steps)), face_of_node, np.ones(len(nodes)), float(side))

        near_blur, self._far_blur = blur_lengths(np.ones(1), side)
        waves = (2 * fineness * np.sin(np.pi * np.fft.fftfreq(side * fineness))) ** 2
        laplacian = waves[:, None] + waves[: side * fineness // 2 + 1]
        self._filters = [(1 + blur**2 * laplacian) ** -2 for blur in (near_blur, self._far_blur)]

    def stream_function(self, flows: CycleFlows, site: Site) -> StreamFunction:
        side = self._dual.side
        steps = np.kron(flows.values.reshape(side, side), np.ones((self._fineness, self._fineness)))
        spectrum = np.fft.rfft2(steps)
        near, far = (np.fft.irfft2(spectrum * damping, steps.shape) for damping in self._filters)
        distance = self._dual.distance_from_middles(self._period, site.lines, site.places).reshape(steps.shape)
        period = blended(near, far, distance, self._far_blur)
        values = np.pad(period[self._repeated][1:-1, 1:-1], 1)
        levels = contour_levels(np.abs(period).ravel(), np.ones(period.size))
        return StreamFunction(self._mesh, values.ravel(), levels, frame=(-0.5, side - 0.5))


def _raster(ticks: Floats) -> Floats:
    """Row by row, with x running fastest, as the faces are numbered."""
    return np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)


def _raster_triangles(size: int) -> Ints:
    corner = np.arange(size**2).reshape(size, size)[:-1, :-1].reshape(-1, 1)
    return np.vstack([corner + np.array([0, 1, size + 1]), corner + np.array([0, size + 1, size])])
