"""Rebalancing behind all bridges at once, from sums over the part that each cuts off."""

import numpy as np
from scipy import sparse

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.solver.balance import shares
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.batching import batches


class BridgeSums:
    """Sums of the offers on either side of each bridge. Entries for other lines mean nothing.

    This needs offers that don't depend on the island, and so finite capacities.
    """

    def __init__(self, base_case: BaseCase) -> None:
        self._cycle_space, self._graph = base_case.cycle_space, base_case.graph
        self._offers = np.array(base_case.dispatch.offers(base_case.dispatch.capacity))
        self._island = self._graph.island_of_bus[self._graph.from_bus]
        self._surplus = self._graph.subtree_sums(base_case.injections)
        self._cut_off, self._main = self._sides(self._offers)
        self._cut_off_shares = shares(self._surplus, self._cut_off)
        self._main_shares = shares(-self._surplus, self._main)

    def _sides(self, rows: Floats) -> tuple[Floats, Floats]:
        cut_off = self._graph.subtree_sums(rows)
        whole = np.array([np.bincount(self._graph.island_of_bus, row) for row in rows])
        return cut_off, whole[:, self._island] - cut_off

    def effect(self, per_mw: Floats) -> Floats:
        """Per bridge: the change of a flow that gains ``per_mw`` of each bus's injection."""
        cut_off, main = self._sides(self._offers * per_mw)
        return (self._cut_off_shares * cut_off + self._main_shares * main).sum(axis=0)

    @cached_property
    def _offers_on_tree(self) -> tuple[sparse.csr_array, Floats]:
        """The tree flows of the offers, lines × offers, and each line's sign on the way to the root."""
        graph = self._graph
        return sparse.csr_array(graph.tree_flows(self._offers).T), np.sign(graph.tree_flows(np.ones(graph.bus_count)))

    def tree_flows(self, bridges: Ints) -> Floats:
        """Lines × bridges: flows on the forest alone that carry the injections of rebalancing.

        The whole island takes the main side's shares. The part cut off then takes the difference to its own.
        """
        (offer_flows, upward), (_, starts, stops) = self._offers_on_tree, self._graph.subtrees
        flows = offer_flows @ self._main_shares[:, bridges]
        if self._graph.islands > 1:
            flows *= self._island[:, None] == self._island[bridges]
        columns, lines = np.divmod(np.flatnonzero(self._nested(bridges[:, None], slice(None))), len(starts))
        cut = bridges[columns]
        inner = np.where(stops[lines] - starts[lines] < stops[cut] - starts[cut], lines, cut)
        difference = self._cut_off_shares[:, cut] - self._main_shares[:, cut]
        flows[lines, columns] += upward[lines] * (difference * self._cut_off[:, inner]).sum(axis=0)
        return flows

    def _nested(self, lines: int | Ints, others: Ints | slice) -> Bools:
        """Whether the subtree below one line lies within that below the other."""
        _, starts, stops = self._graph.subtrees
        return (starts[others] < stops[lines]) & (starts[lines] < stops[others])

    def remainder_flows(self) -> Floats:
        """Rows of flows whose sizes, weighted, bound how far two bridges are from the sum of each alone.

        Each part that is cut off is rebalanced as if its bridge alone had failed. But the main island takes
        other shares of its offers than the two singles add up to. So the remainder is a multiple of each
        offer over the whole island, and a few stray MW in the two parts.
        """
        cycle_space, size = self._cycle_space, self._graph.line_count
        # No line carries more of a stray MW than that MW and what negative reactances circulate.
        negative = batches(np.flatnonzero(cycle_space.reactance < 0), size)
        most = 1 + np.max(sum(np.abs(cycle_space.sensitivities(lines)).sum(axis=0) for lines in negative))
        return np.vstack([cycle_space.transfer(self._offers), np.full(size, most)])

    def remainder_weights(self, line: int, others: Ints) -> Floats:
        """Those weights, a column for each of ``others``; NaN where one part lies within the other."""
        first_part, second_parts = self._cut_off[:, [line]], self._cut_off[:, others]
        together = shares(-self._surplus[line] - self._surplus[others], self._main[:, [line]] - second_parts)
        alone, other = self._main_shares[:, [line]], self._main_shares[:, others]
        stray = np.abs((together - other) * second_parts) + np.abs((together - alone) * first_part)
        weights = np.vstack([np.abs(together - alone - other), stray.sum(axis=0)])
        weights[:, self._nested(line, others)] = np.nan
        weights[:, self._island[others] != self._island[line]] = 0
        return weights
