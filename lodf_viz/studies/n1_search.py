"""The search of all single outages, pruned by bounds that cannot lose a result.

An outage changes the flows by c_ℓ R_ℓ. No line of a group ends up loaded above the group's highest base loading
plus |c_ℓ| times the peak of R_ℓ over the group. Peaks need only the rated lines, and one solve for each chain.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.solver.batching import batches
from lodf_viz.solver.formulas import lodf_columns
from lodf_viz.solver.sparse_rows import RowSolver
from lodf_viz.studies.ranking import Ranking
from lodf_viz.studies.responses import Responses
from lodf_viz.support.progress import Progress

_TASK = "Screening single outages"
#: Bounds pay if at most this share of the events is to be listed.
_MOST_LISTED = 0.1
#: The bounds are rounded otherwise than the events themselves, so each rise is taken this much larger.
_ALLOWANCE = 1 + 1e-6
#: Up to this many cycles, A⁻¹ is formed outright. That is quicker than solving, and takes at most 32 MB.
_INVERSE_CYCLES = 2_000


def search_singles(responses: Responses, ranking: Ranking, progress: Progress) -> None:
    """Give ``ranking`` every line whose outage could be among the worst."""
    size = responses.graph.line_count
    if ranking.top >= _MOST_LISTED * size:
        for done, lines in enumerate(parts := batches(np.argsort(responses.chain, kind="stable"), size)):
            progress(done / len(parts), _TASK)
            ranking.add(responses.single_outages(responses.of(lines)))
        return

    loading, added = single_bounds(responses, ranking, lambda share, task: progress(0.8 * share, task))
    for done, lines in enumerate(parts := batches(ranking.likeliest_first(loading, added), size)):
        if len(lines := lines[ranking.could_enter(lines, lines, loading[lines], added[lines])]):
            progress(0.8 + 0.2 * done / len(parts), _TASK)
            ranking.add(responses.single_outages(responses.of(lines)))


def single_bounds(responses: Responses, ranking: Ranking, progress: Progress) -> tuple[Floats, Floats]:
    """Per line, bounds on the loading and the added loading after its outage; NaN for none."""
    # Groups double in size down the order of base loading, so lines near their limit get tight bounds.
    rated = np.argsort(-ranking.before, kind="stable")
    rated = rated[ranking.per_mw[rated] > 0]
    starts = 2 ** np.arange(len(rated).bit_length()) - 1
    peaks, done = np.full((len(starts), responses.graph.line_count), np.nan), 0
    solves = len(responses.graph.series[0]) + responses.is_bridge.sum()
    for lines, columns in _responses_on(rated, responses):
        progress(done / solves, _TASK)
        done += len(lines)
        np.abs(columns, out=columns)
        columns *= ranking.per_mw[rated, None]
        for peak, (start, stop) in zip(peaks, pairwise([*starts, len(rated)]), strict=True):
            peak[lines] = columns[start:stop].max(axis=0)

    meshed = ~responses.is_bridge
    peaks[:, meshed] = peaks[:, responses.graph.series[0][responses.chain[meshed]]]
    rise = _ALLOWANCE * np.abs(responses.amplitude) * peaks
    return (ranking.before[rated[starts], None] + rise).max(axis=0, initial=0), rise.max(axis=0, initial=0)


def _responses_on(rated: Ints, responses: Responses) -> Iterator[tuple[Ints, Floats]]:
    """Batches of lines, and their responses as rated × lines: one line of each chain, then the bridges.

    What a line itself loses is left out, unless it stands for others in series.
    """
    cycle_space, size = responses.base_case.cycle_space, responses.graph.line_count
    firsts, row_of_line = responses.graph.series[0], np.full(size, -1)
    row_of_line[rated] = np.arange(len(rated))
    alone = responses.is_bridge | (np.bincount(responses.chain)[responses.chain] == 1)

    def without_own_loss(lines: Ints, columns: Floats) -> tuple[Ints, Floats]:
        own = np.flatnonzero(alone[lines] & (row_of_line[lines] >= 0))
        columns[row_of_line[lines[own]], own] *= 0  # NaN stays.
        return lines, columns

    solve = RowSolver(cycle_space.A, cycle_space.C, invert=responses.graph.cycle_count <= _INVERSE_CYCLES)
    C = cycle_space.C[rated]
    for lines in batches(firsts[~responses.is_bridge[firsts]], size):
        yield without_own_loss(lines, lodf_columns(C, solve, lines))
    if responses.bridge_sums:
        for lines in batches(np.flatnonzero(responses.is_bridge), size):
            flows = responses.bridge_sums.tree_flows(lines)
            yield without_own_loss(lines, flows[rated] + C @ cycle_space.cycle_flows(flows))
