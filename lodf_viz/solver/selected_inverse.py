"""cᵗA⁻¹c for every row c of C, by Takahashi's recurrence on the pattern of A's factors.

Let B = LU be A with its rows and columns exchanged, and Z = B⁻¹. The *front* of unknown j is j and the later
unknowns s that its elimination touches. With l = L_sj and u = U_js / U_jj,

    Z_sj = −Z_ss l,    Z_js = −u Z_ss,    Z_jj = 1 / U_jj − u Z_sj.

The first of s is j's parent in the elimination tree, and its front holds all of s. So Z follows on every front,
from the root down. The cycles through one line all touch each other, and so lie in the front of the first of them.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.solver.sparse_lu import SparseLU
from lodf_viz.support.progress import Progress

_FRONTS_PER_REPORT = 1_000


class SelectedInverse:
    """The fronts of A's factors. No row of C may be empty.

    Attributes
    ----------
    entries
        How many entries of Z the recurrence goes through.
    """

    def __init__(self, A: SparseLU, C: sparse.csr_array) -> None:
        L, U, row_places, column_places = A.factors()
        size = L.shape[0]
        # cᵗA⁻¹c = left Z right. The two differ only where an indefinite A had its rows exchanged.
        left, right = (
            sparse.csr_array((C.data, places[C.indices], C.indptr), C.shape) for places in (column_places, row_places)
        )
        first_unknown = np.minimum.reduceat(np.minimum(left.indices, right.indices), C.indptr[:-1])
        self._rows = np.argsort(first_unknown, kind="stable")

        # Each front owns some sparse vectors: a column of L, a row of U, then its rows' lefts and their rights.
        owner = np.concatenate([np.arange(size), np.arange(size), first_unknown, first_unknown])
        vectors = sparse.vstack([L.T, U, left, right], format="csr")[np.argsort(owner, kind="stable")]
        starts = np.append(0, np.cumsum(np.bincount(owner)))
        self._vectors, self._starts, self._entry_starts = vectors, starts.tolist(), vectors.indptr[starts].tolist()
        self._vector_of_entry = np.repeat(np.arange(len(owner), dtype=np.int32), np.diff(vectors.indptr))
        self._fronts, self._children = self._elimination_tree(size)
        self.entries = sum(len(front) ** 2 for front in self._fronts)

    def _entries_of(self, unknown: int) -> slice:
        return slice(self._entry_starts[unknown], self._entry_starts[unknown + 1])

    def _elimination_tree(self, size: int) -> tuple[list[Ints], list[list[int]]]:
        """Each unknown's front, and its children, the largest subtree first. The roots are the children of ``size``.

        The fronts are found symbolically, as the factors lack the entries that happened to cancel.
        """
        fronts: list[Ints] = []
        children: list[list[int]] = [[] for _ in range(size + 1)]
        descendants = [1] * (size + 1)
        for unknown in range(size):
            children[unknown].sort(key=descendants.__getitem__, reverse=True)
            inherited = [fronts[child][1:] for child in children[unknown]]
            touched = np.concatenate([self._vectors.indices[self._entries_of(unknown)], *inherited])
            touched.sort()
            fronts.append(front := np.concatenate([touched[:1], touched[1:][touched[1:] != touched[:-1]]]))
            parent = front[1] if len(front) > 1 else size
            children[parent].append(unknown)
            descendants[parent] += descendants[unknown]
        return fronts, children

    def _dense_vectors(self, unknown: int) -> Floats:
        """The vectors that this front owns, as rows over its unknowns."""
        front, entries, first = self._fronts[unknown], self._entries_of(unknown), self._starts[unknown]
        dense = np.zeros((self._starts[unknown + 1] - first, len(front)))
        places = front.searchsorted(self._vectors.indices[entries])
        dense[self._vector_of_entry[entries] - first, places] = self._vectors.data[entries]
        return dense

    def _inverse_on_fronts(self) -> Iterator[tuple[int, Floats, Floats]]:
        """Each unknown, Z on its front, and its lefts and rights. Small subtrees go first, so few Z are held."""
        waiting = [(root, np.empty(0, np.intp), np.empty((0, 0))) for root in self._children[-1]]
        while waiting:
            unknown, parent_front, parent_Z = waiting.pop()
            front, vectors = self._fronts[unknown], self._dense_vectors(unknown)
            places = parent_front.searchsorted(front[1:])
            Z_ss = parent_Z if len(places) == len(parent_front) else parent_Z.take(places, 0).take(places, 1)
            pivot = vectors[1, 0]
            minus_l, minus_u = -vectors[0, 1:], vectors[1, 1:] / -pivot
            Z = np.empty((len(front), len(front)))
            Z[1:, 1:], Z[1:, 0], Z[0, 1:] = Z_ss, Z_ss.dot(minus_l), minus_u.dot(Z_ss)
            Z[0, 0] = 1 / pivot + minus_u.dot(Z[1:, 0])
            yield unknown, Z, vectors[2:]
            waiting += [(child, front, Z) for child in self._children[unknown]]

    def products(self, progress: Progress) -> tuple[Floats, Floats]:
        """Per row c: cᵗA⁻¹c, and the largest |Z| on its front, with which its rounding error grows."""
        products, largest = np.empty((2, len(self._rows)))
        for done, (unknown, Z, vectors) in enumerate(self._inverse_on_fronts()):
            if done % _FRONTS_PER_REPORT == 0:
                progress(done / len(self._fronts), "Finding the diagonal of M")
            if count := len(vectors) // 2:
                first = self._starts[unknown] // 2 - unknown  # Two vectors for each earlier row and unknown.
                rows = self._rows[first : first + count]
                products[rows] = np.vecdot(vectors[:count].dot(Z), vectors[count:])
                largest[rows] = np.abs(Z).max()
        return products, largest
