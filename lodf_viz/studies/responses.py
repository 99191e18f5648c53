"""Single and double outages in bulk, cuts included.

Every line ℓ has a response R_ℓ, a vector over the lines, and an amplitude c_ℓ, so that its outage
changes the flows by c_ℓ R_ℓ. For a line on a cycle these are its LODF column and its flow. For a bridge
they are the flow change of rebalancing, and 1. Unless a pair cuts more than its two lines do alone,
it changes the flows by a R_i + b R_j, with two numbers a and b.
"""

from typing import NamedTuple

import numpy as np

from lodf_viz.events.event import failure_of
from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.model.errors import GridError
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.batching import batches
from lodf_viz.solver.formulas import WELL_POSED
from lodf_viz.solver.matrices import lodf
from lodf_viz.solver.sparse_rows import RowSolver
from lodf_viz.studies.bridge_sums import BridgeSums
from lodf_viz.support.progress import Progress, silent


class SingleResponses(NamedTuple):
    """Some lines, with a row of ``responses`` and the load shed for each."""

    lines: Ints
    responses: Floats
    shed_mw: Floats

    def pick(self, rows: Ints) -> "SingleResponses":
        return SingleResponses(self.lines[rows], self.responses[rows], self.shed_mw[rows])


class EventFlows(NamedTuple):
    """A row per event. An event without a DC flow has NaN flows."""

    failed: Ints
    flows: Floats
    islands: Ints
    shed_mw: Floats


class Responses:
    """The outages of one solver's grid."""

    def __init__(self, base_case: BaseCase) -> None:
        self.base_case, self.graph = base_case, base_case.graph
        self.is_bridge = self.graph.is_bridge
        self.chain = self.graph.series[1]
        self.amplitude = np.where(self.is_bridge, 1.0, base_case.flows)
        self.has_finite_capacities = bool(np.isfinite(base_case.dispatch.capacity).all())

    @cached_property
    def bridge_sums(self) -> BridgeSums | None:
        """The short cut for bridges, where it applies."""
        return BridgeSums(self.base_case) if self.is_bridge.any() and self.has_finite_capacities else None

    def of(self, lines: Ints) -> SingleResponses:
        """These lines' responses."""
        bridges, shed = self.is_bridge[lines], np.zeros(len(lines))
        if not bridges.any():
            return SingleResponses(lines, lodf(self.base_case.cycle_space, lines), shed)
        responses = np.empty((len(lines), self.graph.line_count))
        responses[~bridges] = lodf(self.base_case.cycle_space, lines[~bridges])
        changes, shed[bridges] = self._rebalanced(self.graph.below(lines[bridges]))
        responses[bridges] = self.base_case.cycle_space.transfer(changes)
        return SingleResponses(lines, responses, shed)

    def on(self, line: int, progress: Progress = silent) -> Floats:
        """Every line's response on this one. M is symmetric, so that takes one solve and the diagonal."""
        cycle_space, watched = self.base_case.cycle_space, np.array([line])
        row = -cycle_space.columns(watched)[:, 0] / cycle_space.diagonal(progress).m_ll
        per_mw = cycle_space.sensitivities(watched)[0]
        if self.bridge_sums:
            return np.where(self.is_bridge, self.bridge_sums.effect(per_mw), row)
        for bridges in batches(np.flatnonzero(self.is_bridge), self.graph.bus_count):
            progress(bridges[0] / len(row), "Rebalancing behind each bridge")
            row[bridges] = np.einsum("ij,j", self._rebalanced(self.graph.below(bridges))[0], per_mw)
        return row

    def lodf_bounds(self, progress: Progress = silent) -> Floats:
        """Per line ℓ, a bound on |LODF_kℓ| over all k.

        No line gains more than a failed one carried, if no reactance is negative. Else, each line of
        negative reactance acts as a further source, as strong as its own LODF. Lines in series count as one.
        """
        cycle_space, firsts = self.base_case.cycle_space, self.graph.series[0]
        negative = firsts[(np.bincount(self.chain, cycle_space.reactance) < 0) & ~self.is_bridge[firsts]]
        solve, C, sources = RowSolver(cycle_space.A, cycle_space.C), cycle_space.C[firsts], np.zeros(len(firsts))
        for lines in batches(negative, len(firsts)):
            sources += np.einsum("ij->i", np.abs(C @ solve(lines)[0]))
        return 1 + sources[self.chain] / np.abs(cycle_space.diagonal(progress).m_ll)

    def _rebalanced(self, side_of_bus: Ints | Bools) -> tuple[Floats, Floats]:
        """The change of injections and the load shed, for rows that part the buses into sides 0 to 3."""
        base, rows = self.base_case.dispatch, np.arange(len(side_of_bus))[:, None]
        after = base.rebalanced(np.add(4 * (self.graph.island_of_bus + self.graph.islands * rows), side_of_bus))
        shed = np.maximum(base.demand - after.demand, 0).sum(axis=1)
        return after.injections - self.base_case.injections, shed

    def single_outages(self, singles: SingleResponses) -> EventFlows:
        flows = singles.responses * self.amplitude[singles.lines, None]
        flows += self.base_case.flows
        islands = self.graph.islands + self.is_bridge[singles.lines]
        return self._completed(EventFlows(singles.lines[:, None], flows, islands, singles.shed_mw))

    def pair_amplitudes(self, line: int, others: Ints, on_others: Floats, on_line: Floats) -> tuple[Floats, Floats]:
        """a and b for ``line`` with each of ``others``, given their responses on one another.

        Each line must shed what the other adds to it: a = c_i + b R_j[i] and b = c_j + a R_i[j].
        They are NaN for two bridges, two lines in series, and a pair that is nearly singular.
        """
        on_others = np.where(self.is_bridge[others], 0, on_others)
        on_line = on_line * (not self.is_bridge[line])
        determinant = 1 - on_others * on_line
        determinant[(np.abs(determinant) < WELL_POSED) | (self.chain[others] == self.chain[line])] = np.nan
        b = (self.amplitude[others] + on_others * self.amplitude[line]) / determinant
        return self.amplitude[line] + on_line * b, b

    def double_outages(self, line: int, single: SingleResponses, others: SingleResponses) -> EventFlows:
        """``line``, whose response is ``single``, together with each of ``others``."""
        response, lines = single.responses[0], others.lines
        a, b = self.pair_amplitudes(line, lines, response[lines], others.responses[:, line])
        flows = b[:, None] * others.responses
        flows += a[:, None] * response
        flows += self.base_case.flows
        shed = single.shed_mw + others.shed_mw
        islands = self.graph.islands + self.is_bridge[line] + self.is_bridge[lines].astype(np.intp)

        if (in_series := self.chain[lines] == self.chain[line]).any():
            first, second = self.graph.below(single.lines), self.graph.below(lines[in_series])
            changes, shed[in_series] = self._rebalanced(first + 2 * second if self.is_bridge[line] else first ^ second)
            cut_flows = self.base_case.flows + self.base_case.cycle_space.transfer(changes)
            if not self.is_bridge[line]:
                # Once one of the two is open, the other joins balanced islands and carries nothing.
                cut_flows += cut_flows[:, [line]] * response
                islands[in_series] += 1
            flows[in_series] = cut_flows
        failed = np.sort(np.column_stack([np.full(len(lines), line), lines]))
        return self._completed(EventFlows(failed, flows, islands, shed))

    def _completed(self, events: EventFlows) -> EventFlows:
        """Solve the nearly singular events one by one, and clear the failed lines."""
        for row in np.flatnonzero(np.isnan(events.flows[:, 0])):
            try:
                events.flows[row] = self.base_case.apply(failure_of(self.base_case.grid, events.failed[row])).flows
            except GridError:
                events.flows[row] = np.nan
        np.put_along_axis(events.flows, events.failed, 0, axis=1)
        return events
