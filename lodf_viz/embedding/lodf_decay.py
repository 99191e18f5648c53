"""How |LODF| falls with distance, over all single outages."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from types import MappingProxyType
from typing import Any

import numpy as np

from lodf_viz.embedding.distances import face_distances, face_weights, line_distances
from lodf_viz.embedding.embedding import Embedding, require_embedding
from lodf_viz.embedding.site import Site
from lodf_viz.embedding.statistics import rank_correlations
from lodf_viz.model import limits
from lodf_viz.model.arrays import Floats, Ints, ReadOnlyArrays
from lodf_viz.model.display import count, html_table
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.solver import Solver, matrices
from lodf_viz.solver.batching import batches
from lodf_viz.solver.solver import base_case_of
from lodf_viz.support.progress import Progress, checked_progress, silent

_MEASURES = ("dual", "hops", "straight")
#: Outages are sampled beyond this many pairs of a failed and another line, but never fewer than the second.
_MOST_PAIRS, _LEAST_SAMPLE = 2_000_000, 100
#: A smaller |LODF| is rounding: the line is out of the outage's reach.
_NEGLIGIBLE = 1e-9
_STRAIGHT_BINS = 24
_QUARTERS = (0.25, 0.5, 0.75)
#: What a pair's size and three distances take while they are sorted.
_BYTES_PER_PAIR = 80


@dataclass(frozen=True, eq=False)
class Quartiles(ReadOnlyArrays):
    """|LODF| at each of the rising distances, over that many ``pairs`` of a failed and another line."""

    distance: Floats
    lower: Floats
    median: Floats
    upper: Floats
    pairs: Ints


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeanDecay(ReadOnlyArrays):
    """The result of :func:`mean_decay`.

    Attributes
    ----------
    dual, hops, straight
        The quartiles against each distance of :func:`decay`. Straight distances are put in equally wide
        bins, each of which stands at the mean distance of its pairs.
    correlations
        For each distance, the median over the outages of Spearman's ρ with |LODF|. NaN if no outage has one.
    failed_ids
        The lines whose outages were used.
    sampled
        Whether they are only a sample of the lines on a cycle. ``notes`` then says so.
    """

    dual: Quartiles
    hops: Quartiles
    straight: Quartiles
    correlations: Mapping[str, float]
    failed_ids: tuple[str, ...]
    sampled: bool
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "correlations", MappingProxyType(dict(self.correlations)))

    def to_frame(self) -> DataFrame:
        """The quartiles as a pandas table, by the measure's name and the distance."""
        parts = [vars(getattr(self, measure)) for measure in _MEASURES]
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        measures = np.repeat(_MEASURES, [len(part["distance"]) for part in parts])
        return frame({"measure": measures, "distance": columns.pop("distance")}, **columns)

    def __repr__(self) -> str:
        found = ", ".join(f"{name} {rho:.2f}" for name, rho in self.correlations.items() if not np.isnan(rho))
        outages = "a sample of " * self.sampled + count(len(self.failed_ids), "outage")
        return f"<MeanDecay over {outages}: median ρ {found or 'undefined'}>"

    def _repr_html_(self) -> str:
        return html_table(repr(self)[1:-1], ("Distance", "Median ρ with |LODF|"), self.correlations.items(), 3)


def mean_decay(
    embedding: Embedding, solver: Solver, *, sample: int | None = None, seed: int = 0, progress: Progress = silent
) -> MeanDecay:
    """The median and quartiles of |LODF| against dual distance, hops and straight distance, over single outages.

    A pair of a failed and another line counts if the outage reaches that line, and it has all three distances.
    Bridges have no LODF, and are left out.

    Parameters
    ----------
    sample, seed
        The most outages to use, and the seed that draws them. By default a grid of up to 1,400 lines
        uses all, and a larger one as many as make two million pairs, but at least 100.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("case118")
    >>> rho = lv.mean_decay(lv.embed(grid), lv.Solver(grid)).correlations
    >>> rho["hops"] < rho["dual"] < 0
    True
    """
    return mean_decays(embedding, solver, sample=sample, seed=seed, progress=checked_progress(progress))["lines"]


def mean_decays(
    embedding: Embedding,
    solver: Solver,
    *,
    with_faces: bool = False,
    sample: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> dict[str, MeanDecay]:
    """That of the ``lines``, and if asked that of the ``faces``: |Δf / F_ℓ|, weighted as in :func:`decay`."""
    base_case = base_case_of(solver)
    require_embedding("mean_decay", embedding)
    embedding.require_same_grid(solver.outage())
    grid, on_a_cycle = base_case.grid, np.flatnonzero(~base_case.graph.is_bridge)
    failed, dual = _sample(on_a_cycle, grid.line_count, sample, seed), embedding.shown.with_reactances_of(grid)
    items = grid.line_count + with_faces * len(dual.faces)
    limits.DENSE_BYTES.check(_BYTES_PER_PAIR * len(failed) * items, f"The mean decay of {grid.name}")

    pairs = {"lines": _Pairs(None)}
    if with_faces:
        pairs["faces"] = _Pairs(None if embedding.is_plane or grid.period else face_weights(embedding))
    used: list[str] = []
    for lines in batches(failed, grid.line_count):
        for line, lodf in zip(lines, matrices.lodf(base_case.cycle_space, lines), strict=True):
            progress(len(used) / len(failed), "Failing each line")
            if np.isnan(lodf).any():  # Reactances cancel without this line.
                continue
            used.append(grid.line_ids[line])
            site = Site(np.array([line]))
            steps = dual.dual_distance(site.lines)
            distances = line_distances(embedding, site, steps)
            pairs["lines"].add(np.where(np.arange(len(lodf)) == line, 0, lodf), distances)
            if with_faces:
                of_faces = face_distances(embedding, site, steps, distances["hops"])
                pairs["faces"].add(dual.face_values(lodf), of_faces)

    sampled = len(failed) < len(on_a_cycle)
    note = f"This is a random sample of {len(failed):,} of the {len(on_a_cycle):,} outages, drawn with seed {seed}."
    return {
        kind: MeanDecay(**found.summary(), failed_ids=tuple(used), sampled=sampled, notes=(note,) * sampled)
        for kind, found in pairs.items()
    }


class _Pairs:
    """Collects the size and the distances of the lines or faces that each outage reaches."""

    def __init__(self, weights: Floats | None) -> None:
        self._weights = weights
        self._tables = [np.empty((5, 0))]
        self._correlations: list[dict[str, float]] = []

    def add(self, values: Floats, distances: dict[str, Floats]) -> None:
        sizes = np.where(np.abs(values) > _NEGLIGIBLE, np.abs(values), 0)
        weights = np.ones(len(sizes)) if self._weights is None else self._weights
        table = np.array([sizes, weights, *(distances[measure] for measure in _MEASURES)])
        self._tables.append(table[:, (sizes > 0) & np.isfinite(table).all(axis=0)])
        self._correlations.append(rank_correlations(sizes, distances, self._weights))

    def summary(self) -> dict[str, Any]:
        """The fields of a :class:`MeanDecay` that follow from the pairs."""
        sizes, weights, dual, hops, straight = np.hstack(self._tables)
        bins = np.minimum(np.floor(_STRAIGHT_BINS * straight / (straight.max(initial=0) or 1)), _STRAIGHT_BINS - 1)
        weighing = None if self._weights is None else weights
        return {
            "dual": _quartiles(sizes, weighing, dual, dual),
            "hops": _quartiles(sizes, weighing, hops, hops),
            "straight": _quartiles(sizes, weighing, straight, bins),
            "correlations": {measure: _median([rho[measure] for rho in self._correlations]) for measure in _MEASURES},
        }


def _sample(lines: Ints, line_count: int, size: int | None, seed: int) -> Ints:
    if size is None:
        size = max(_LEAST_SAMPLE, _MOST_PAIRS // max(line_count, 1))
    if not isinstance(size, Integral) or size < 1:
        raise GridError(f"sample is {size!r}. Give a whole number of outages, from 1 up.")
    if not isinstance(seed, Integral) or seed < 0:
        raise GridError(f"seed is {seed!r}. Give a whole number, from 0 up.")
    return np.sort(np.random.default_rng(seed).permutation(lines)[:size])


def _quartiles(sizes: Floats, weights: Floats | None, distance: Floats, group: Floats) -> Quartiles:
    def of(part: Ints) -> Floats:
        if weights is None:
            return np.quantile(sizes[part], _QUARTERS)
        return np.quantile(sizes[part], _QUARTERS, weights=weights[part], method="inverted_cdf")

    order = np.argsort(group, kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else []
    lower, median, upper = np.reshape([of(part) for part in members], (-1, 3)).T
    means = np.array([distance[part].mean() for part in members])
    return Quartiles(means, lower, median, upper, np.array([len(part) for part in members], np.intp))


def _median(values: list[float]) -> float:
    defined = [value for value in values if not np.isnan(value)]
    return float(np.median(defined)) if defined else np.nan
