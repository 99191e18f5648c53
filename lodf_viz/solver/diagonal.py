"""The diagonal of M, which turns a row of M into a row of the LODF matrix."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lodf_viz.model.arrays import Bools, Floats
from lodf_viz.solver.batching import batches
from lodf_viz.solver.formulas import nan_if_cancelled
from lodf_viz.solver.grid_graph import GridGraph
from lodf_viz.solver.selected_inverse import SelectedInverse
from lodf_viz.solver.sparse_lu import SparseLU
from lodf_viz.solver.sparse_rows import RowSolver
from lodf_viz.support.progress import Progress

#: The recurrence takes about as long as this many solves.
RECURRENCE_SOLVES = 3_000
#: An M_ℓℓ this much smaller than the entries of A⁻¹ around it has lost too many digits.
_TRUSTED_SHARE = 1e-5


class Diagonal(NamedTuple):
    """Per line: M_ℓℓ, which is NaN where the line has no LODF, and whether it came from a solve of its own."""

    m_ll: Floats
    solved: Bools


def diagonal_of_m(graph: GridGraph, C: sparse.csr_array, A: SparseLU, progress: Progress) -> Diagonal:
    """By Takahashi's recurrence, and by a solve for each chain where that is quicker or more exact."""
    firsts, chain, _ = graph.series
    m_ll, to_solve = np.full(len(firsts), np.nan), ~graph.is_bridge[firsts]
    meshed, begun = np.flatnonzero(to_solve), 0.0
    if len(meshed) > RECURRENCE_SOLVES:
        inverse = SelectedInverse(A, C[firsts[meshed]])
        if inverse.entries < len(meshed) * A.entries:  # Many exchanged rows can make the fronts too large.
            begun = 0.9
            m_ll[meshed], largest = inverse.products(lambda share, task: progress(begun * share, task))
            to_solve[meshed] = ~(np.abs(m_ll[meshed]) > _TRUSTED_SHARE * largest)

    solve, parts = RowSolver(A, C), batches(np.flatnonzero(to_solve), graph.cycle_count)
    for done, part in enumerate(parts):
        progress(begun + (1 - begun) * done / len(parts), "Solving for each line")
        solutions, products = solve(firsts[part])
        m_ll[part] = nan_if_cancelled(products, solutions, solve.definite)
    return Diagonal(m_ll[chain], to_solve[chain])
