"""The X-orthogonal projection of a flow on the faces of a surface."""

import numpy as np
from scipy import sparse

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.solver.sparse_lu import SparseLU
from lodf_viz.support.graphs import components

_NEGLIGIBLE = 1e-8
_CANCELLED = 1e-12


class FaceProjection:
    """Δf = (C̃ᵗXC̃)⁻¹ C̃ᵗX ΔF, factorised once. ``boundaries`` is C̃ᵗ: independent faces × the grid's lines."""

    def __init__(self, boundaries: sparse.csr_array, grid: Grid) -> None:
        self._boundaries, reactance = boundaries, grid.reactance
        self._reactances = [reactance]
        if not reactance.all():
            # A loop without reactance shares its flow evenly, as in the solver. A second pass undoes the bias.
            sizes = np.abs(reactance[reactance != 0])
            stand_in = _NEGLIGIBLE * np.sqrt(sizes.min() * np.median(sizes)) if len(sizes) else 1.0
            self._reactances = [np.where(reactance, reactance, stand_in), reactance]
        self._factors = _factorise(boundaries, self._reactances[0], grid.name) if boundaries.shape[0] else None

    def face_values(self, flows: Floats) -> Floats:
        """The cycle flow round each of the faces."""
        values = np.zeros(self._boundaries.shape[0])
        if self._factors is not None:
            for reactance in self._reactances:
                values += self._factors.solve(self._boundaries @ (reactance * (flows - self._boundaries.T @ values)))
        return values

    def geometric_part(self, flows: Floats) -> Floats:
        """What those cycle flows add up to on each line."""
        return self._boundaries.T @ self.face_values(flows)


def face_boundaries(beside: Ints) -> sparse.csr_array:
    """Faces × edges, from the faces on the left and right of each edge.

    The faces of one closed surface add up to nothing, so the first of each is left out.
    """
    size = beside.max(initial=-1) + 1
    entries = (np.tile([1.0, -1.0], len(beside)), (beside.ravel(), np.arange(len(beside)).repeat(2)))
    surface = components(size, *beside.T)
    kept = np.delete(np.arange(size), np.unique(surface, return_index=True)[1])
    return sparse.csr_array(entries, shape=(size, len(beside)))[kept]


def _factorise(boundaries: sparse.csr_array, reactance: Floats, name: str) -> SparseLU:
    weighted, definite = boundaries @ sparse.diags_array(reactance), bool((reactance > 0).all())
    try:
        factors = SparseLU((weighted @ boundaries.T).tocsc(), definite)
        if definite or (np.abs(factors.pivots()) >= _CANCELLED * abs(weighted).sum(axis=1)).all():
            return factors
    except RuntimeError:
        pass  # Exactly singular.
    raise GridError(
        f"{name}: positive and negative reactances cancel round the facets of this embedding, "
        "so the split is not defined. Try the other layout, or other positions."
    )
