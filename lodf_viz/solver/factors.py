"""A sparse symmetric matrix, factorised once, and solved for one right-hand side or for many."""

import threading
import weakref
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lodf_viz.arrays import Floats, Ints

#: From these many right-hand sides and unknowns on, a solve by stages is worth its set-up.
_MANY_COLUMNS, _MANY_ROWS = 16, 300
#: The most levels of the elimination tree in one stage. More would mean fewer calls, but more fill.
_STAGE_LEVELS = 16

_made_here = threading.local()


class Factors:
    """LU factors in a fill-reducing order. Only an indefinite matrix is pivoted.

    Raises RuntimeError if the matrix is exactly singular.
    """

    def __init__(self, matrix: sparse.csc_array, definite: bool) -> None:
        self._lu = splu(
            matrix,
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0 if definite else 0.001,
            relax=1,
            panel_size=4,
            options={"SymmetricMode": True},
        )
        self._symmetric = np.array_equal(self._lu.perm_r, self._lu.perm_c)
        # SciPy frees factors only in the thread that made them, and leaks them in any other. So each
        # thread holds on to its own, and lets go of the abandoned ones whenever it makes more.
        held = [entry for entry in getattr(_made_here, "factors", ()) if entry[0]() is not None]
        _made_here.factors = [*held, (weakref.ref(self), self._lu)]

    def pivots(self) -> Floats:
        """One for each unknown."""
        return self._lu.U.diagonal()[self._lu.perm_c]

    def solve(self, sources: Floats) -> Floats:
        """The solution for a vector, or for each column of a matrix."""
        many = sources.ndim == 2 and sources.shape[1] >= _MANY_COLUMNS and len(sources) >= _MANY_ROWS
        if not (many and self._symmetric):
            return self._lu.solve(sources)
        order, places, stages = self.stages
        values = np.ascontiguousarray(sources[order])
        for rows, stage in stages:
            values[rows] = stage @ values
        return values[places]

    @cached_property
    def stages(self) -> tuple[Ints, Ints, list[tuple[slice, sparse.csr_array]]]:
        """LDLᵗ as a short run of sparse products, each of which finishes a slice of the unknowns.

        SuperLU goes through the columns one by one, and calls a BLAS whose threads fight with ours.
        A product takes all columns together in vector instructions.
        """
        size = self._lu.shape[0]
        lower = self._lu.L.tocoo()
        strict = lower.row > lower.col
        rows, columns, values = lower.row[strict], lower.col[strict], lower.data[strict]
        stage = _stage_of_unknown(size, rows, columns)
        order = np.argsort(stage, kind="stable")
        places = np.argsort(order)

        inner, outer = (
            sparse.csr_array((-values[part], (places[rows[part]], places[columns[part]])), (size, size))
            for part in (stage[rows] == stage[columns], stage[rows] != stage[columns])
        )
        # L = 1 − inner − outer, and (1 − inner)⁻¹ = (1 + inner)(1 + inner²)(1 + inner⁴)... soon ends.
        identity = sparse.eye_array(size, format="csr")
        inverse = identity + inner
        while (inner := inner @ inner).nnz:
            inverse += inverse @ inner
        forward = inverse @ (identity + outer)
        backward = ((outer + sparse.diags_array(1 / self._lu.U.diagonal()[order])) @ inverse).T.tocsr()

        slices = [slice(*ends) for ends in pairwise([0, *np.cumsum(np.bincount(stage)).tolist()])]
        stages = [(part, forward[part]) for part in slices] + [
            (part, backward[part]) for part in slices[::-1]
        ]
        places = places[self._lu.perm_c]
        return np.argsort(places), places, stages


def _stage_of_unknown(size: int, rows: Ints, columns: Ints) -> Ints:
    """Stages of 1, 1, 2, 4, ... levels, for L's entries in column order. Most unknowns have a low level."""
    levels = [0] * size
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        if levels[row] <= levels[column]:
            levels[row] = levels[column] + 1
    level = np.array(levels)
    return np.frexp(np.minimum(level, _STAGE_LEVELS - 1))[1] + level // _STAGE_LEVELS
