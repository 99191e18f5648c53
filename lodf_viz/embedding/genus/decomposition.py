"""Proposition 5: a flow change is a part that circles facets, plus a part that runs round handles."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from lodf_viz.embedding.distances import hops
from lodf_viz.embedding.embedding import Embedding, event_site, require_embedding
from lodf_viz.embedding.face_projection import FaceProjection, face_boundaries
from lodf_viz.embedding.genus.rotation_system import facets_on_a_torus, facets_with_handles
from lodf_viz.embedding.rounding import delta_without_noise, rounding_mw
from lodf_viz.layout import is_planar
from lodf_viz.model.arrays import Floats, ReadOnlyArrays
from lodf_viz.model.display import html_table, percent
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_edits import positions_or_nan
from lodf_viz.solver import Outage, topology

#: A part under this share of the largest |ΔF| on every line is the projection's rounding.
_NEGLIGIBLE = 1e-10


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
        The topological part's share of the two parts' Σ |x| F², from 0 to 1. It belongs to this
        embedding, not to the grid: other positions, or another order of the buses, give another share.
    """

    grid: Grid
    genus: int
    geometric: Floats
    topological: Floats
    topological_share: float

    def to_frame(self) -> DataFrame:
        """The two parts as a pandas table, by line id."""
        return frame({"line": self.grid.line_ids}, geometric=self.geometric, topological=self.topological)

    def __repr__(self) -> str:
        share = percent(self.topological_share)
        return f"<Decomposition in {self.grid.name}: genus {self.genus}, {share} topological in this embedding>"

    def _repr_html_(self) -> str:
        grid = self.grid
        rows = (
            (grid.line_ids[line], *grid.ends(line), self.geometric[line], self.topological[line])
            for line in np.argsort(-np.abs(self.geometric) - np.abs(self.topological), kind="stable").tolist()
        )
        header = ("Line", "From", "To", "Geometric (MW)", "Topological (MW)")
        return html_table(repr(self)[1:-1], header, rows, grid.line_count)


def decompose(embedding: Embedding, outage: Outage) -> Decomposition:
    """Proposition 5: split an event's flow change into its geometric and its topological part.

    On a surface of genus g, the facets' boundaries C̃ span all but 2g of the grid's cycles. The geometric
    part is C̃ (C̃ᵗXC̃)⁻¹ C̃ᵗX ΔF, with the intact reactances of the outage's grid; the rest is topological.

    A planar grid has genus 0, however it is drawn, and a torus has genus 1. Any other grid keeps a large
    part of its drawing that has no crossings, and each other corridor costs at most one handle.
    The split then belongs to this embedding, and its topological part may well lie near the event.
    The work is done once per embedding and set of reactances.

    Raises
    ------
    GridError
        If the event cuts the grid or changes injections, or if reactances cancel round facets.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("torus:5")
    >>> parts = lv.decompose(lv.embed(grid), lv.Solver(grid).outage(fail=["1"]))
    >>> parts.genus, round(parts.topological_share, 4)
    (1, 0.0769)
    """
    require_embedding("decompose", embedding)
    embedding.require_same_grid(outage)
    grid = outage.grid
    if outage.cut and not (outage.is_circulation and delta_without_noise(outage).any()):
        raise GridError(
            f"{grid.name}: the event cuts the grid, so injections change and the flow change is no sum of "
            "cycle flows. Decompose an event that leaves every island whole."
        )
    if not outage.is_circulation:
        raise GridError(f"{grid.name}: a change of injections is no sum of cycle flows. Change only lines.")
    if embedding not in _surfaces:
        _surfaces[embedding] = _Surface(embedding)
    surface, delta = _surfaces[embedding], delta_without_noise(outage)
    topological = delta - surface.projection(grid).geometric_part(delta) if surface.genus else np.zeros(len(delta))
    if np.abs(topological).max(initial=0) <= max(_NEGLIGIBLE * np.abs(delta).max(initial=0), rounding_mw(outage)):
        topological = np.zeros(len(delta))
    geometric = delta - topological
    local, around = (float(np.abs(grid.reactance) @ part**2) for part in (geometric, topological))
    return Decomposition(
        grid=grid,
        genus=surface.genus,
        geometric=geometric,
        topological=topological,
        topological_share=around / (local + around) if around else 0.0,
    )


def is_non_local(split: Decomposition, embedding: Embedding, outage: Outage) -> bool:
    """Whether the topological part keeps its strength far from the event, as on a torus.

    It does if its mean |x| F² on the farther half of the lines, by hops, is over half of that on all
    lines. Lines that neither part reaches don't count.
    """
    sizes = np.abs(split.geometric) + np.abs(split.topological)
    distance = hops(split.grid, event_site(embedding, outage)) if split.topological_share else np.nan * sizes
    reached = (sizes > 1e-9 * sizes.max(initial=0)) & np.isfinite(distance)
    if not reached.any():
        return False
    distance, energy = distance[reached], (np.abs(split.grid.reactance) * split.topological**2)[reached]
    far = distance >= min(np.median(distance) + 0.5, distance.max())
    return bool(distance.any() and energy[far].mean() > energy.mean() / 2)


class _Surface:
    """A surface that holds the grid without crossings, and the projection on its facets that was last used."""

    def __init__(self, embedding: Embedding) -> None:
        grid = embedding.grid
        self.genus = 0
        self._last: tuple[Floats, FaceProjection] | None = None
        if grid.period is not None or not (embedding.is_plane or is_planar(grid)):
            self._cycles = _geometric_cycles(embedding)
            self.genus = (topology(grid).cycles - self._cycles.shape[0]) // 2

    def projection(self, grid: Grid) -> FaceProjection:
        last = self._last
        if last is None or not np.array_equal(last[0], grid.reactance):
            self._last = last = grid.reactance, FaceProjection(self._cycles, grid)
        return last[1]


_surfaces: WeakKeyDictionary[Embedding, _Surface] = WeakKeyDictionary()


def _geometric_cycles(embedding: Embedding) -> sparse.csr_array:
    """C̃ᵗ: the corridors' facets, a sliver beside each further circuit, and each line from a bus to itself."""
    grid = embedding.grid
    ends = np.sort(np.column_stack([grid.from_bus, grid.to_bus]), axis=1)
    is_loop = ends[:, 0] == ends[:, 1]
    lines = np.flatnonzero(~is_loop & ~topology(grid).is_bridge)
    edges, first, corridor = np.unique(ends[lines], axis=0, return_index=True, return_inverse=True)
    upward = sparse.diags_array(np.where(grid.from_bus <= grid.to_bus, 1.0, -1.0), format="csr")
    leaders = lines[first]
    further = lines != leaders[corridor.ravel()]

    # A bus that was added to a torus may have no position but the one it is drawn at.
    places = positions_or_nan(grid)
    if not embedding.drawing.automatic:
        places = np.where(np.isfinite(places), places, embedding.positions)
    if grid.period is not None and np.isfinite(places[edges]).all():
        beside = facets_on_a_torus(edges, places, grid.period)
    else:
        beside = facets_with_handles(edges, embedding.drawing)
    slivers = upward[lines[further]] - upward[leaders[corridor.ravel()][further]]
    return sparse.vstack([face_boundaries(beside) @ upward[leaders], slivers, upward[np.flatnonzero(is_loop)]], "csr")
