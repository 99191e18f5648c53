"""How |LODF| falls with distance, over all single outages."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from types import MappingProxyType

import numpy as np

from lodf_viz import limits
from lodf_viz.arrays import Floats, Ints, ReadOnlyArrays
from lodf_viz.display import count, html_table
from lodf_viz.embedding.distances import line_distances
from lodf_viz.embedding.embedding import Embedding
from lodf_viz.embedding.statistics import rank_correlations
from lodf_viz.errors import GridError
from lodf_viz.frames import DataFrame, frame
from lodf_viz.progress import Progress, silent
from lodf_viz.solver import Solver, matrices
from lodf_viz.solver.solver import base_case_of

_MEASURES = ("dual", "hops", "straight")
#: Outages are sampled beyond this many pairs of a failed and another line, but never fewer than the second.
_MOST_PAIRS, _LEAST_SAMPLE = 2_000_000, 100
#: A smaller |LODF| is rounding: the line is out of the outage's reach.
_NEGLIGIBLE = 1e-9
_STRAIGHT_BINS = 24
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
    base_case = base_case_of(solver)
    if not isinstance(embedding, Embedding):
        raise GridError(f"mean_decay needs an Embedding, not a {type(embedding).__name__}. Pass embed(grid).")
    embedding.require_same_grid(solver.outage())
    grid, on_a_cycle = base_case.grid, np.flatnonzero(~base_case.graph.is_bridge)
    failed = _sample(on_a_cycle, grid.line_count, sample, seed)
    limits.DENSE_BYTES.check(_BYTES_PER_PAIR * len(failed) * grid.line_count, f"The mean decay of {grid.name}")

    pairs, rhos = [np.empty((4, 0))], []
    used: list[str] = []
    for lines in matrices.batches(failed, grid.line_count):
        for line, lodf in zip(lines, matrices.lodf(base_case.cycle_space, lines), strict=True):
            progress(len(used) / len(failed), "Failing each line")
            if np.isnan(lodf).any():  # Reactances cancel without this line.
                continue
            perturbed = np.array([line])
            distances = line_distances(embedding, perturbed, embedding.shown.dual_distance(perturbed))
            sizes = np.where(np.abs(lodf) > _NEGLIGIBLE, np.abs(lodf), 0)
            sizes[line] = 0
            table = np.array([sizes, *(distances[measure] for measure in _MEASURES)])
            pairs.append(table[:, (sizes > 0) & np.isfinite(table).all(axis=0)])
            rhos.append(rank_correlations(sizes, distances))
            used.append(grid.line_ids[line])

    sizes, dual, hops, straight = np.hstack(pairs)
    bins = np.minimum(np.floor(_STRAIGHT_BINS * straight / (straight.max(initial=0) or 1)), _STRAIGHT_BINS - 1)
    sampled = len(failed) < len(on_a_cycle)
    note = f"This is a random sample of {len(failed):,} of the {len(on_a_cycle):,} outages, drawn with seed {seed}."
    return MeanDecay(
        dual=_quartiles(sizes, dual, dual),
        hops=_quartiles(sizes, hops, hops),
        straight=_quartiles(sizes, straight, bins),
        correlations={measure: _median([rho[measure] for rho in rhos]) for measure in _MEASURES},
        failed_ids=tuple(used),
        sampled=sampled,
        notes=(note,) * sampled,
    )


def _sample(lines: Ints, line_count: int, size: int | None, seed: int) -> Ints:
    if size is None:
        size = max(_LEAST_SAMPLE, _MOST_PAIRS // max(line_count, 1))
    if not isinstance(size, Integral) or size < 1:
        raise GridError(f"sample is {size!r}. Give a whole number of outages, from 1 up.")
    if not isinstance(seed, Integral) or seed < 0:
        raise GridError(f"seed is {seed!r}. Give a whole number, from 0 up.")
    return np.sort(np.random.default_rng(seed).permutation(lines)[:size])


def _quartiles(sizes: Floats, distance: Floats, group: Floats) -> Quartiles:
    order = np.argsort(group, kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else []
    lower, median, upper = np.reshape([np.quantile(sizes[part], [0.25, 0.5, 0.75]) for part in members], (-1, 3)).T
    means = np.array([distance[part].mean() for part in members])
    return Quartiles(means, lower, median, upper, np.array([len(part) for part in members], np.intp))


def _median(values: list[float]) -> float:
    defined = [value for value in values if not np.isnan(value)]
    return float(np.median(defined)) if defined else np.nan
