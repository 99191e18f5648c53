"""Spread a connected graph evenly over an ellipse, without regard to its embedding."""

import numpy as np
from scipy import fft, sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from lodf_viz.layout.automatic.relaxation import definite_solver
from lodf_viz.layout.automatic.work_budget import WorkBudget
from lodf_viz.layout.polyline_layout import ASPECT
from lodf_viz.layout.segment_geometry import dot, norm
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.support.graphs import symmetric_adjacency

_AREA_PER_BUS = 2.2
#: A weak charge lets the regions find their places; a strong one then evens out the spacing.
_FIRST_CHARGE, _LAST_CHARGE = 0.005, 0.06
_MOMENTUM = 0.7
_ROUNDS_PER_FACTORISATION = 5
_PIVOTS = 50
_NEIGHBOURS = 6


def force_layout(size: int, edges: Ints, rounds: int, random: np.random.Generator, budget: WorkBudget) -> Floats:
    """Lines pull with the root of their length, and buses repel like charges in a plane.

    Such charges fill an ellipse evenly if a harmonic trap holds them, so the trap sets the shape.
    """
    axes = np.sqrt(_AREA_PER_BUS * size / np.pi * np.array([ASPECT, 1 / ASPECT]))
    points = _classical_scaling(symmetric_adjacency(size, edges), int(random.integers(size)))
    points = points / (points.std(axis=0) + 1e-6) * axes / 2 + random.normal(0, 0.5, (size, 2))
    signs, starts = np.tile([1.0, -1.0], len(edges)), np.arange(0, edges.size + 1, 2)
    incidence = sparse.csr_array((signs, edges.ravel(), starts), shape=(len(edges), size))
    step = np.zeros_like(points)
    for done, share in enumerate(np.linspace(0, 1, rounds)):
        budget.spend(30 + len(edges) / 8)
        charge = _FIRST_CHARGE * (_LAST_CHARGE / _FIRST_CHARGE) ** (share**2)
        stiffness = 2 * np.pi * charge / _AREA_PER_BUS
        along = incidence @ points
        pull = (dot(along, along) + 0.25) ** -0.25
        if done % _ROUNDS_PER_FACTORISATION == 0:
            springs = incidence.T @ sparse.diags_array(1.5 * pull) @ incidence
            solve = definite_solver(springs + 2 * stiffness * sparse.eye_array(size))
        inward = incidence.T @ (pull[:, None] * along) + stiffness * axes[::-1] / axes.sum() * points
        step = _MOMENTUM * step + solve(charge * _coulomb(points) + _near_repulsion(points) - inward)
        step /= np.maximum(norm(step) / (3.05 - 3 * share), 1)[:, None]
        points = points + step
    return points


def _coulomb(points: Floats) -> Floats:
    """The sum of 1 / r forces on each point, by convolution on a mesh of about one cell per point."""
    side = fft.next_fast_len(int(np.sqrt(len(points))) + 8)
    cell = np.ptp(points, axis=0).max() / (side - 1.001)
    corner, within = np.divmod((points - points.min(axis=0)) / cell, 1)
    hops = np.array([[[0, 0]], [[0, 1]], [[1, 0]], [[1, 1]]])
    x, y = np.moveaxis(corner.astype(int) + hops, -1, 0)
    shares = np.where(hops, within, 1 - within).prod(axis=-1)
    charges = np.zeros((2 * side, 2 * side))
    np.add.at(charges, (x, y), shares)
    steps = fft.fftfreq(2 * side, 1 / (2 * side))
    way = steps[:, None] + 1j * steps
    field = fft.ifft2(fft.fft2(charges) * fft.fft2(way / np.maximum(np.abs(way) ** 2, 1))) / cell
    force = (field[x, y] * shares).sum(axis=0)
    return np.column_stack([force.real, force.imag])


def _near_repulsion(points: Floats) -> Floats:
    """The push of the nearest few, which the mesh is too coarse for."""
    distance, near = KDTree(points).query(points, min(_NEIGHBOURS + 1, len(points)))
    strength = np.maximum(1 - distance, 0) / np.maximum(distance, 1e-9)
    return (strength[..., None] * (points[:, None] - points[near])).sum(axis=1)


def _classical_scaling(links: sparse.csr_array, pivot: int) -> Floats:
    """Brandes and Pich's Pivot MDS: a first guess from each bus's hops to a few that lie far apart."""
    columns, nearest = [], np.full(links.shape[0], np.inf)
    for _ in range(min(_PIVOTS, len(nearest))):
        columns.append(dijkstra(links, indices=pivot))
        nearest = np.minimum(nearest, columns[-1])
        pivot = int(nearest.argmax())
    centred = np.column_stack(columns) ** 2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    points = centred @ np.linalg.eigh(centred.T @ centred)[1][:, :-3:-1]
    return points * np.where(points[0] < 0, -1, 1)
