"""A sparse symmetric matrix, factorised once, and solved for one right-hand side or for many."""

import threading
import weakref

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.solver.level_solver import LevelSolver

#: From these many right-hand sides and unknowns on, a solve by levels is worth its set-up.
_MANY_COLUMNS, _MANY_ROWS = 16, 300

_made_here = threading.local()


class SparseLU:
    """LU factors in a fill-reducing order. Only an indefinite matrix is pivoted.

    Raises RuntimeError if the matrix is exactly singular.
    """

    def __init__(self, matrix: sparse.csc_array, definite: bool) -> None:
        self.definite = definite
        self._lu = splu(
            matrix,
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0 if definite else 0.001,
            relax=1,
            panel_size=4,
            options={"SymmetricMode": True},
        )
        # SciPy frees factors only in the thread that made them, and leaks them in any other. So each
        # thread holds on to its own, and lets go of the abandoned ones whenever it makes more.
        held = [entry for entry in getattr(_made_here, "factors", ()) if entry[0]() is not None]
        _made_here.factors = [*held, (weakref.ref(self), self._lu)]

    def pivots(self) -> Floats:
        """One for each unknown."""
        return self._lu.U.diagonal()[self._lu.perm_c]

    @property
    def entries(self) -> int:
        """How many numbers the factors hold, and a solve goes through."""
        return self._lu.nnz

    def factors(self) -> tuple[sparse.csc_array, sparse.csc_array, Ints, Ints]:
        """L and U, and where each row and each column of the matrix stands in their product."""
        return sparse.csc_array(self._lu.L), sparse.csc_array(self._lu.U), self._lu.perm_r, self._lu.perm_c

    def solve(self, sources: Floats) -> Floats:
        """The solution for a vector, or for each column of a matrix."""
        if sources.ndim == 2 and sources.shape[1] >= _MANY_COLUMNS and self.level_solver:
            return self.level_solver.solve(sources)
        return self._lu.solve(sources)

    @cached_property
    def level_solver(self) -> LevelSolver | None:
        """The same factors for many right-hand sides, unless they are small or rows were exchanged."""
        usable = self._lu.shape[0] >= _MANY_ROWS and np.array_equal(self._lu.perm_r, self._lu.perm_c)
        return LevelSolver(self._lu) if usable else None
