"""Rows of a sparse matrix as right-hand sides, such as Cᵗu_ℓ for many lines ℓ."""

import numpy as np
from scipy import sparse

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.solver.sparse_lu import SparseLU


def _entries_of_rows(matrix: sparse.csr_array, rows: Ints) -> tuple[Ints, Ints, Floats]:
    """Row, column and value of each entry of ``matrix[rows]``, without the overhead of SciPy's indexing."""
    starts = matrix.indptr[rows]
    lengths = matrix.indptr[rows + 1] - starts
    entries = np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
    return np.repeat(np.arange(len(rows)), lengths), matrix.indices[entries], matrix.data[entries]


def rows_as_columns(matrix: sparse.csr_array, rows: Ints) -> Floats:
    which, columns, values = _entries_of_rows(matrix, rows)
    dense = np.zeros((matrix.shape[1], len(rows)))
    dense[columns, which] = values
    return dense


class RowSolver:
    """Solves A y = c for rows c of a sparse matrix. With ``invert``, it first forms A⁻¹ if it can."""

    def __init__(self, A: SparseLU, matrix: sparse.csr_array, invert: bool = False) -> None:
        self._A, self._matrix = A, matrix
        self.definite = A.definite
        levels = A.level_solver if invert else None
        self._inverse = (levels.places, levels.inverse()) if levels else None

    def __call__(self, rows: Ints) -> tuple[Floats, Floats]:
        """A column y for each of the rows, and c·y."""
        which, unknowns, values = _entries_of_rows(self._matrix, rows)
        if self._inverse is None:
            solutions = self._A.solve(rows_as_columns(self._matrix, rows))
        else:
            places, inverse = self._inverse
            starts = which.searchsorted(np.arange(len(rows) + 1))
            sources = sparse.csr_array((values, places[unknowns], starts), (len(rows), len(places)))
            solutions = (sources @ inverse).T[places]
        return solutions, np.bincount(which, values * solutions[unknowns, which], len(rows)).astype(float)
