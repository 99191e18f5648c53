"""Proposition 5: a flow change is a part that circles facets, plus a part that runs round handles."""

from dataclasses import dataclass
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu, spsolve_triangular

from lodf_viz.arrays import Floats, Ints, ReadOnlyArrays
from lodf_viz.display import html_table, percent
from lodf_viz.embedding.genus.rotation_system import facets_on_a_torus, facets_with_handles
from lodf_viz.errors import GridError
from lodf_viz.graphs import symmetric_adjacency
from lodf_viz.grid import Grid
from lodf_viz.layout import is_planar
from lodf_viz.solver import Outage, topology

if TYPE_CHECKING:
    from lodf_viz.embedding.embedding import Embedding

_NEGLIGIBLE = 1e-8
_CANCELLED = 1e-12


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Decomposition(ReadOnlyArrays):
    """The two parts of a flow change. Get one from :func:`decompose`.

    Attributes
    ----------
    genus
        The handles of the embedding that was used, summed over islands. The least possible may be lower.
    geometric, topological
        MW per line. They add up to ΔF, each is free of sources, and Σ x · geometric · topological = 0.
    topological_share
        The topological part's share of the two parts' Σ |x| F², from 0 to 1.
    """

    grid: Grid
    genus: int
    geometric: Floats
    topological: Floats
    topological_share: float

    def __repr__(self) -> str:
        share = percent(self.topological_share)
        return f"<Decomposition in {self.grid.name}: genus {self.genus}, {share} topological>"

    def _repr_html_(self) -> str:
        grid = self.grid
        rows = (
            (grid.line_ids[line], *grid.ends(line), self.geometric[line], self.topological[line])
            for line in np.argsort(-np.abs(self.geometric) - np.abs(self.topological), kind="stable").tolist()
        )
        header = ("Line", "From", "To", "Geometric (MW)", "Topological (MW)")
        return html_table(repr(self)[1:-1], header, rows, grid.line_count)


def decompose(embedding: "Embedding", outage: Outage) -> Decomposition:
    """Split an event's flow change into its geometric and its topological part.

    On a surface of genus g, the facets' boundaries C̃ span all but 2g of the grid's cycles. The geometric
    part is C̃ (C̃ᵗXC̃)⁻¹ C̃ᵗX ΔF, with the reactances of the intact grid; the rest is topological.

    A planar grid has genus 0, however it is drawn, and a torus has genus 1. Any other grid keeps a large
    part of its drawing that has no crossings, and each other corridor costs at most one handle.
    The work is done once per embedding.

    Raises
    ------
    GridError
        If the event cuts the grid, or if reactances cancel round facets.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("torus:5")
    >>> parts = lv.decompose(lv.embed(grid), lv.Solver(grid).outage(fail=["1"]))
    >>> parts.genus, round(parts.topological_share, 4)
    (1, 0.0769)
    """
    embedding.require_same_grid(outage)
    grid = embedding.grid
    if outage.cut:
        raise GridError(
            f"{grid.name}: the event cuts the grid, so injections change and the flow change is no sum of "
            "cycle flows. Decompose an event that leaves every island whole."
        )
    if embedding not in _projectors:
        _projectors[embedding] = _Projector(embedding)
    projector = _projectors[embedding]
    geometric = projector.geometric_part(outage.delta_flows)
    topological = outage.delta_flows - geometric
    local, around = (float(np.abs(grid.reactance) @ part**2) for part in (geometric, topological))
    return Decomposition(
        grid=grid,
        genus=projector.genus,
        geometric=geometric,
        topological=topological,
        topological_share=around / (local + around) if around else 0.0,
    )


class _Projector:
    """The X-orthogonal projection on the geometric cycles."""

    def __init__(self, embedding: "Embedding") -> None:
        grid = embedding.grid
        self.genus = 0
        if grid.period is None and (embedding.is_plane or is_planar(grid)):
            return
        self._cycles = _geometric_cycles(embedding)
        self.genus = (topology(grid).cycles - self._cycles.shape[0]) // 2
        if self.genus and self._cycles.shape[0]:
            self._factorise(grid)

    def _factorise(self, grid: Grid) -> None:
        sizes = np.abs(grid.reactance[grid.reactance != 0])
        # A loop without reactance shares its flow evenly, as in the solver.
        stand_in = _NEGLIGIBLE * np.sqrt(sizes.min() * np.median(sizes)) if len(sizes) else 1.0
        self._reactances = np.where(grid.reactance, grid.reactance, stand_in), grid.reactance
        weighted = self._cycles @ sparse.diags_array(self._reactances[0])
        try:
            factors = splu((weighted @ self._cycles.T).tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.01)
            pivots = np.abs(factors.U.diagonal()[factors.perm_c])
            cancels = (grid.reactance < 0).any() and (pivots < _CANCELLED * abs(weighted).sum(axis=1)).any()
        except RuntimeError:
            cancels = True
        if cancels:
            raise GridError(
                f"{grid.name}: positive and negative reactances cancel round the facets of this embedding, "
                "so the split is not defined. Try the other layout, or other positions."
            )
        # SciPy leaks a factor object that another thread frees, so only its matrices are kept.
        self._lower, self._upper = factors.L, factors.U
        self._rows, self._columns = np.argsort(factors.perm_r), factors.perm_c.copy()

    def geometric_part(self, flows: Floats) -> Floats:
        if not self.genus:
            return flows.copy()
        part = np.zeros(len(flows))
        if not self._cycles.shape[0]:
            return part
        for reactance in self._reactances:  # The second pass undoes the stand-in's bias.
            voltages = self._cycles @ (reactance * (flows - part))
            halfway = spsolve_triangular(self._lower, voltages[self._rows], unit_diagonal=True)
            part += spsolve_triangular(self._upper, halfway, lower=False)[self._columns] @ self._cycles
        return part


_projectors: "WeakKeyDictionary[Embedding, _Projector]" = WeakKeyDictionary()


def _geometric_cycles(embedding: "Embedding") -> sparse.csr_array:
    """C̃ᵗ: the corridors' facets, a sliver beside each further circuit, and each line from a bus to itself."""
    grid = embedding.grid
    ends = np.sort(np.column_stack([grid.from_bus, grid.to_bus]), axis=1)
    is_loop = ends[:, 0] == ends[:, 1]
    lines = np.flatnonzero(~is_loop & ~topology(grid).is_bridge)
    edges, first, corridor = np.unique(ends[lines], axis=0, return_index=True, return_inverse=True)
    upward = sparse.diags_array(np.where(grid.from_bus <= grid.to_bus, 1.0, -1.0), format="csr")
    leaders = lines[first]
    further = lines != leaders[corridor.ravel()]

    if grid.period is not None and grid.positions is not None:
        beside = facets_on_a_torus(edges, grid.positions, grid.period)
    else:
        beside = facets_with_handles(edges, embedding.drawing)
    slivers = upward[lines[further]] - upward[leaders[corridor.ravel()][further]]
    return sparse.vstack([_boundaries(beside) @ upward[leaders], slivers, upward[np.flatnonzero(is_loop)]], "csr")


def _boundaries(beside: Ints) -> sparse.csr_array:
    """Facets × edges. The facets of one closed surface add up to nothing, so one of each is left out."""
    size = beside.max(initial=-1) + 1
    entries = (np.tile([1.0, -1.0], len(beside)), (beside.ravel(), np.arange(len(beside)).repeat(2)))
    _, surface = connected_components(symmetric_adjacency(size, beside), directed=False)
    kept = np.delete(np.arange(size), np.unique(surface, return_index=True)[1])
    return sparse.csr_array(entries, shape=(size, len(beside)))[kept]
