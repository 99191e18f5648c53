"""Bounds for the pairs of one line with all the lines of a chain, in time linear in the size of the grid.

Such pairs differ in a single number. The flows are linear in it, so their largest loading is convex, and lies below
the chord between two values at which it was computed.
"""

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.solver.balance import shares
from lodf_viz.studies.ranking import Ranking
from lodf_viz.studies.responses import Responses

#: At about this many values, the flows are computed.
_SAMPLES = 6
#: Offer n has the share _SENSE[n] × uptake − _TURN[n], kept from 0 to 1. A surplus has a negative uptake.
_SENSE, _TURN = np.array([[-1], [-1], [1], [1], [1]]), np.array([[0], [1], [0], [1], [2]])


def along_a_chain(ranking: Ranking, flows: Floats, change: Floats, amplitudes: Floats) -> Floats:
    """Bounds on the loading and the added loading of ``flows`` + t ``change``, 2 × amplitudes t."""
    samples = _samples(amplitudes)
    peaks = _loading_and_added(ranking, flows + samples[:, None] * change, slice(None)).max(axis=2, initial=0)
    return np.array([np.interp(amplitudes, samples, peak) for peak in peaks])


class ChainCuts:
    """The bounds for two lines of the same chain, which cut the grid. They need finite capacities.

    A chain's lines join the parts of their island into a ring. Without line i the parts form a row, which line j
    cuts in two. A side's flows are F(i) + Σ share × (the flows of each offer, sent towards the cut), whichever line
    j is: it decides only where the side ends, and which shares balance it. Offers are taken up in turn, so the
    shares follow from one number, the *uptake*. Between two whole numbers they are linear in it.
    """

    def __init__(self, responses: Responses, ranking: Ranking, chain: int) -> None:
        base_case, graph = responses.base_case, responses.graph
        self._base_case, self._ranking, self._sign = base_case, ranking, graph.series[2]
        members = responses.chain == chain
        self._length = int(members.sum())
        # A line of sign +1 leads from one part to the next, round the ring.
        self._part_of_bus = graph.potentials(-(self._sign * members)[:, None])[:, 0].astype(np.intp)
        island = graph.island_of_bus == graph.island_of_bus[graph.from_bus[members.argmax()]]
        offers = np.array(base_case.dispatch.offers(base_case.dispatch.capacity)) * island
        self._to_root, self._totals = base_case.cycle_space.transfer(offers), offers.sum(axis=1, keepdims=True)

    def of(self, line: int, response: Floats, others: Ints) -> Floats:
        """The two bounds, 2 × others, for ``line``, which has this response, with each of ``others``."""
        graph, flows, sign = self._base_case.graph, self._base_case.flows, self._sign
        ends = graph.from_bus[line], graph.to_bus[line]
        last, first = ends if sign[line] > 0 else ends[::-1]
        part = (self._part_of_bus - self._part_of_bus[first]) % self._length
        place = part[graph.from_bus] + part[graph.to_bus]  # Even within a part, and odd between two.

        from_last = self._base_case.cycle_space.transfer((np.arange(graph.bus_count) == last).astype(float))
        to_last = self._to_root - self._totals * from_last
        to_last += to_last[:, [line]] * response
        to_first = to_last + self._totals * sign[line] * response
        to_first[:, line] = 0
        alone = flows + flows[line] * response
        return np.maximum(
            _before_each_cut(self._ranking, alone, to_last, place, others, sign[others]),
            _before_each_cut(self._ranking, alone, to_first, -place, others, -sign[others]),
        )


def _before_each_cut(
    ranking: Ranking, flows: Floats, offer_flows: Floats, place: Ints, cuts: Ints, outward: Floats
) -> Floats:
    """The two bounds over the lines placed before each cut, once that side is rebalanced.

    ``offer_flows`` run towards the cuts, and ``outward`` is +1 for a cut whose own direction is that one.
    """
    used = shares(outward * flows[cuts], outward * offer_flows[:, cuts])
    uptake = np.where(used > 0, _TURN + used, 0).max(axis=0) * np.sign((_SENSE * used).sum(axis=0))
    samples = np.union1d(_samples(uptake), np.arange(np.ceil(uptake.min()), uptake.max()))

    order = np.argsort(place, kind="stable")
    changes = np.einsum("os,ol->sl", np.clip(_SENSE * samples - _TURN, 0, 1), offer_flows.take(order, axis=1))
    peaks = np.zeros((2, len(samples), len(order) + 1))
    np.maximum.accumulate(_loading_and_added(ranking, flows[order] + changes, order), axis=2, out=peaks[..., 1:])

    lines_before = place[order].searchsorted(place[cuts])
    between = np.interp(uptake, samples, np.arange(len(samples)))
    low, high = (peaks[:, rounded(between).astype(np.intp), lines_before] for rounded in (np.floor, np.ceil))
    return np.maximum(low + (high - low) * (between % 1), 0)


def _samples(values: Floats) -> Floats:
    """The least and the largest of the values, and a few of those between."""
    distinct = np.unique(values)
    return np.append(distinct[: -1 : len(distinct) // _SAMPLES + 1], distinct[-1])


def _loading_and_added(ranking: Ranking, flows: Floats, lines: Ints | slice) -> Floats:
    loading = np.abs(flows) * ranking.per_mw[lines]
    return np.array([loading, loading - ranking.before[lines]])
