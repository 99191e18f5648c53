"""Three measures of distance from an event, and how well each explains the decay."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from lodf_viz.arrays import Floats, Ints, ReadOnlyArrays
from lodf_viz.display import html_table
from lodf_viz.embedding.embedding import Embedding, perturbed_lines
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.solver import Outage


@dataclass(frozen=True, eq=False, repr=False)
class Decay(ReadOnlyArrays):
    """Each line's distance from the event, NaN where it has none.

    Attributes
    ----------
    dual
        The dual distance of the line's nearer face.
    hops
        Lines between its nearer end and the nearer end of a perturbed line.
    straight
        From its middle to the middle of the nearest perturbed line, in the drawing's unit.
    correlations
        Spearman's ρ between |ΔF| and each of the three, over the other lines whose flow changes.
    """

    dual: Floats
    hops: Floats
    straight: Floats
    correlations: Mapping[str, float]

    def __repr__(self) -> str:
        return "<Decay: ρ " + ", ".join(f"{name} {rho:.2f}" for name, rho in self.correlations.items()) + ">"

    def _repr_html_(self) -> str:
        return html_table("Decay of |ΔF|", ("Distance", "Rank correlation"), self.correlations.items(), 3)


def decay(embedding: Embedding, outage: Outage) -> Decay:
    """Compare dual distance, hops and straight-line distance as explanations of |ΔF|.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("case118")
    >>> lv.decay(lv.embed(grid), lv.Solver(grid).outage(fail=["38"])).correlations["dual"] < -0.5
    True
    """
    embedding.require_same_grid(outage)
    perturbed = perturbed_lines(outage)
    if outage.cut or not len(perturbed):
        raise GridError("Only an event that changes a line and cuts nothing has a decay. Choose a line in a loop.")
    face_distance = embedding.shown.cycle_flows(outage.delta_flows, perturbed).dual_distance
    distances = line_distances(embedding, perturbed, face_distance)
    sizes = np.abs(outage.delta_flows)
    sizes[perturbed] = 0
    correlations = MappingProxyType(rank_correlations(sizes, distances))
    return Decay(distances["dual"], distances["hops"], distances["straight"], correlations)


def line_distances(embedding: Embedding, perturbed: Ints, face_distance: Floats) -> dict[str, Floats]:
    return {
        "dual": embedding.shown.least_beside(face_distance),
        "hops": _hops(embedding.grid, perturbed),
        "straight": straight_distance(embedding, embedding.shown.anchors, perturbed),
    }


def straight_distance(embedding: Embedding, points: Floats, perturbed: Ints) -> Floats:
    nearest = np.full(len(points), np.inf)
    for anchor in embedding.shown.anchors[perturbed]:
        offsets = np.abs(points - anchor)
        if embedding.shown is not embedding.surface:
            offsets = np.minimum(offsets, np.array(embedding.grid.period) - offsets)
        nearest = np.minimum(nearest, np.hypot(*offsets.T))
    return nearest


def rank_correlations(sizes: Floats, distances: Mapping[str, Floats]) -> dict[str, float]:
    """Spearman's ρ of the sizes with each distance, all over the same items; NaN if it is undefined."""
    counted = sizes > 1e-9 * sizes.max(initial=0)
    for distance in distances.values():
        counted &= np.isfinite(distance)
    size_ranks = _centred_ranks(sizes[counted])
    correlations = {}
    for name, distance in distances.items():
        ranks = _centred_ranks(distance[counted])
        spread = np.linalg.norm(size_ranks) * np.linalg.norm(ranks)
        correlations[name] = float(size_ranks @ ranks / spread) if spread and len(ranks) > 2 else np.nan
    return correlations


def _centred_ranks(values: Floats) -> Floats:
    # In single precision lines in series tie, as they should; scipy.stats would also slow the start.
    _, group, sizes = np.unique(values.astype(np.float32), return_inverse=True, return_counts=True)
    return (np.cumsum(sizes) - sizes / 2 - len(values) / 2)[group]


def _hops(grid: Grid, perturbed: Ints) -> Floats:
    links = sparse.csr_array(
        (np.ones(grid.line_count), (grid.from_bus, grid.to_bus)), shape=(grid.bus_count, grid.bus_count)
    )
    ends = np.union1d(grid.from_bus[perturbed], grid.to_bus[perturbed])
    steps = csgraph.dijkstra(links, directed=False, indices=ends, unweighted=True, min_only=True)
    nearer = np.minimum(steps[grid.from_bus], steps[grid.to_bus])
    return np.where(np.isfinite(nearer), nearer, np.nan)
