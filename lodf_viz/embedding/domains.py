"""Propositions 3 and 4: the domains of one sense, and the envelopes of their decay."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from lodf_viz.embedding.cycle_flows import Envelopes
from lodf_viz.model.arrays import Floats, Ints


def connected_domains(adjacency: sparse.csr_array, sense: Ints) -> Ints:
    """Proposition 3: number the connected sets of faces with one sense, from 0. A face without one gets −1.

    For one perturbed corridor, a plane drawing and positive reactances there is at most one of each sense.
    """
    alike = adjacency.copy()
    alike.data *= sense.repeat(np.diff(alike.indptr)) == sense[alike.indices]
    alike.eliminate_zeros()
    # The matrix is symmetric, so its strong components are the usual ones, and SciPy need not transpose it.
    component = csgraph.connected_components(alike, connection="strong")[1]
    is_domain = np.bincount(component, sense) != 0
    return np.where(sense, is_domain.cumsum()[component] - 1, -1)


def domain_shares(labels: Ints, values: Floats, areas: Floats) -> Floats:
    """Each domain's share of Σ |Δf| × area, largest first."""
    totals = np.bincount(labels[labels >= 0], (np.abs(values) * areas)[labels >= 0])
    return np.sort(totals)[::-1] / (totals.sum() or 1.0)


def decay_envelopes(values: Floats, from_counter_clockwise: Floats, from_clockwise: Floats) -> Envelopes:
    """Proposition 4: max(u_d, 0) and min(ℓ_d, 0), from Δf and each face's dual distance from the two poles.

    Where Proposition 3 is promised, neither grows in size with d.
    """
    return Envelopes(_peaks(values, from_counter_clockwise), 0.0 - _peaks(-values, from_clockwise))


def _peaks(values: Floats, distance: Floats) -> Floats:
    """max(0, the largest value at each distance)."""
    reached = np.isfinite(distance)
    steps = distance[reached].astype(np.intp)
    peaks = np.zeros(steps.max(initial=-1) + 1)
    np.maximum.at(peaks, steps, values[reached])
    return peaks
