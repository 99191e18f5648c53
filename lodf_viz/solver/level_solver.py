"""A = LDLᵗ as a short run of sparse products, for many right-hand sides at once.

SuperLU goes through right-hand sides one by one, and calls a BLAS whose threads fight with ours. A sparse
product takes them all together, in vector instructions. So the unknowns are sorted into stages by their
level in the elimination tree, and one product finishes each stage.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.caching import cached_property

#: The most levels in one stage. More would mean fewer products, but more fill.
_STAGE_LEVELS = 16


class LevelSolver:
    """Factors without row exchanges, with L = 1 − inner − outer: entries within a stage, and between stages.

    Attributes
    ----------
    places
        Where each unknown stands in the order of the stages.
    """

    def __init__(self, lu: SuperLU) -> None:
        size, lower = lu.shape[0], lu.L.tocoo()
        strict = lower.row > lower.col
        rows, columns, values = lower.row[strict], lower.col[strict], lower.data[strict]
        stage = _stage_of_unknown(size, rows, columns)
        order = np.argsort(stage, kind="stable")
        places = np.argsort(order)
        self.places = places[lu.perm_c]
        self._slices = [slice(*ends) for ends in pairwise([0, *np.cumsum(np.bincount(stage)).tolist()])]
        self._reciprocals = 1 / lu.U.diagonal()[order]
        inner, self._outer = (
            sparse.csr_array((-values[part], (places[rows[part]], places[columns[part]])), (size, size))
            for part in (stage[rows] == stage[columns], stage[rows] != stage[columns])
        )
        # (1 − inner)⁻¹ = (1 + inner)(1 + inner²)(1 + inner⁴)..., and the powers soon vanish.
        self._within = sparse.eye_array(size, format="csr") + inner
        while (inner := inner @ inner).nnz:
            self._within += self._within @ inner

    @cached_property
    def _products(self) -> list[tuple[slice, sparse.csr_array]]:
        forward = self._within + self._within @ self._outer
        backward = ((self._outer + sparse.diags_array(self._reciprocals)) @ self._within).T.tocsr()
        there = [(rows, forward[rows]) for rows in self._slices]
        return there + [(rows, backward[rows]) for rows in reversed(self._slices)]

    def solve(self, sources: Floats) -> Floats:
        """A⁻¹ times a matrix."""
        values = np.empty(sources.shape)
        values[self.places] = sources
        for rows, product in self._products:
            values[rows] = product @ values
        return values[self.places]

    def inverse(self) -> Floats:
        """A⁻¹, with rows and columns in the order of the stages.

        This is Takahashi's recurrence, LᵗA⁻¹ = D⁻¹L⁻¹, from the last stage to the first. Right of the
        diagonal L⁻¹ is 0, and symmetry gives the left, so no forward solve is needed.
        """
        scaled = self._within.copy()
        scaled.data *= np.repeat(self._reciprocals, np.diff(scaled.indptr))
        inverse = (self._within.T @ scaled).toarray(order="C")
        coupling = (self._outer @ self._within).T.tocsr()
        for rows in reversed(self._slices[:-1]):
            later = slice(rows.stop, None)
            product = coupling[rows, later]
            inverse[rows, later] = product @ inverse[later, later]
            inverse[later, rows] = inverse[rows, later].T
            inverse[rows, rows] += product @ inverse[later, rows]
        return inverse


def _stage_of_unknown(size: int, rows: Ints, columns: Ints) -> Ints:
    """Stages of 1, 1, 2, 4, ... levels, for L's entries in column order. Most unknowns have a low level."""
    levels = [0] * size
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        if levels[row] <= levels[column]:
            levels[row] = levels[column] + 1
    level = np.array(levels)
    return np.frexp(np.minimum(level, _STAGE_LEVELS - 1))[1] + level // _STAGE_LEVELS
