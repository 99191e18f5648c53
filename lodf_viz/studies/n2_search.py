"""The search of all double outages, pruned by bounds that cannot lose a result.

A pair's flows are F(i) + (a − c_i) R_i + b R_j, where F(i) are those after i alone. By the triangle
inequality, no line of a group is loaded above the sum of the three terms' maxima over that group.
"""

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.solver.batching import batches
from lodf_viz.studies.ranking import Ranking
from lodf_viz.studies.responses import Responses, SingleResponses
from lodf_viz.studies.series_bounds import ChainCuts, along_a_chain
from lodf_viz.support.progress import Progress

#: With fewer lines of one chain left, solving their pairs is quicker than bounding them anew.
_MANY_IN_SERIES = 12


def search_pairs(responses: Responses, ranking: Ranking, progress: Progress) -> None:
    """Give ``ranking`` every pair of lines that could be among the worst."""
    bounds = PairBounds(responses, ranking, progress)
    # Lines that do most harm alone go first, which raises the bar early.
    order = np.argsort(-bounds.added, kind="stable")
    for at, line in enumerate(order[:-1].tolist()):
        share, others = 1 - (1 - at / len(order)) ** 2, order[at + 1 :]
        progress(share, "Screening pairs")
        single = bounds.singles.pick(order[at : at + 1])
        for part in batches(bounds.candidates(line, others), len(order)):
            ranking.add(responses.double_outages(line, single, bounds.singles.pick(part)))
            progress(share, "Screening pairs")


class PairBounds:
    """Every single outage, and from them upper bounds on what any pair does."""

    def __init__(self, responses: Responses, ranking: Ranking, progress: Progress) -> None:
        size = responses.graph.line_count
        self._responses, self._ranking = responses, ranking
        self._chain_cuts: dict[int, ChainCuts] = {}
        # Groups double in size down the order of base loading, so lines near their limit get tight bounds.
        self._by_loading = np.argsort(-ranking.before, kind="stable")
        self._groups = 2 ** np.arange(size.bit_length()) - 1

        self.singles = SingleResponses(np.arange(size), np.empty((size, size)), np.empty(size))
        self.added = np.empty(size)
        self._response_peaks, self._loading = np.empty((2, len(self._groups), size))
        for lines in batches(np.argsort(responses.chain, kind="stable"), size):
            progress(0.0, "Solving single outages")
            part = responses.of(lines)
            self.singles.responses[lines], self.singles.shed_mw[lines] = part.responses, part.shed_mw
            alone = responses.single_outages(part).flows
            self._loading[:, lines] = self._peaks(alone)
            self.added[lines] = (np.abs(alone) * ranking.per_mw - ranking.before).max(axis=1, initial=0)
            part.responses[np.arange(len(lines)), lines] = 0
            self._response_peaks[:, lines] = self._peaks(part.responses)

        if responses.bridge_sums:
            self._remainder_peaks = self._peaks(responses.bridge_sums.remainder_flows())

    def _peaks(self, flows: Floats) -> Floats:
        """Groups × rows: the largest loading in each group, for rows of flows."""
        loading = (np.abs(flows) * self._ranking.per_mw).take(self._by_loading, axis=1)
        return np.maximum.reduceat(loading, self._groups, axis=1).T

    def of(self, line: int, others: Ints) -> tuple[Floats, Floats]:
        """Bounds on the loading and the added loading for ``line`` with each of ``others``; NaN for none."""
        responses, table = self._responses, self.singles.responses
        a, b = responses.pair_amplitudes(line, others, table[line, others], table[others, line])
        rise = np.abs(b) * self._response_peaks.take(others, axis=1)
        rise += np.abs(a - responses.amplitude[line]) * self._response_peaks[:, [line]]
        if responses.is_bridge[line] and responses.bridge_sums:
            both = responses.is_bridge[others]
            weights = responses.bridge_sums.remainder_weights(line, others[both])
            rise[:, both] = self._response_peaks[:, others[both]] + self._remainder_peaks @ weights
        return (self._loading[:, [line]] + rise).max(axis=0), self.added[line] + rise.max(axis=0)

    def candidates(self, line: int, others: Ints) -> Ints:
        """Those of ``others`` whose pair with ``line`` could still be among the worst."""
        responses, ranking = self._responses, self._ranking
        others = others[ranking.could_enter(line, others, *self.of(line, others))]
        chains, kept = responses.chain[others], np.ones(len(others), bool)
        for chain in np.flatnonzero(np.bincount(chains, ~responses.is_bridge[others]) >= _MANY_IN_SERIES):
            members = others[chains == chain]
            kept[chains == chain] = ranking.could_enter(line, members, *self.of_chain(line, members))
        return others[kept]

    def of_chain(self, line: int, members: Ints) -> Floats:
        """Tighter bounds, 2 × members, for ``line`` with each of these lines in series; NaN for none."""
        responses, table, first = self._responses, self.singles.responses, members[0]
        chain, none = responses.chain[first], np.full((2, len(members)), np.nan)
        if chain == responses.chain[line]:
            if not responses.has_finite_capacities or np.isnan(table[line, line]):
                return none
            if chain not in self._chain_cuts:
                self._chain_cuts[chain] = ChainCuts(responses, self._ranking, chain)
            return self._chain_cuts[chain].of(line, table[line], members)

        _, b = responses.pair_amplitudes(line, members, table[line, members], table[members, line])
        if np.isnan(b).any():
            return none
        # The members share one response, but for its sign. ``line`` sheds what that adds to it.
        alone = responses.base_case.flows + responses.amplitude[line] * table[line]
        change = table[first] + table[first, line] * table[line]
        return along_a_chain(self._ranking, alone, change, b * -table[members, first])
