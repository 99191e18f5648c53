"""One event's flows in a run of hours.

What failures, new reactances and splits do is linear in the flows before: F' = F + R a. The responses R are the same in
every hour, and the amplitudes a are the flows on the event's own lines. So each event takes one solve for all hours.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.events import Event
from lodf_viz.events.action import Action
from lodf_viz.events.effect import NetworkEffect
from lodf_viz.events.event import effect_of
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.caching import cached_property
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.solver.busbars import Busbars
from lodf_viz.solver.formulas import IllConditioned
from lodf_viz.solver.network import Network
from lodf_viz.studies.assessment.hours import Hours
from lodf_viz.studies.assessment.rebalancing import Rebalancing


@dataclass(frozen=True, eq=False)
class EventFlows:
    """``flows`` and ``loading`` are ``lines`` × hours. The lines include each hour's worst, and all overloads."""

    lines: Ints
    flows: Floats
    loading: Floats
    islands: int
    shed_mw: Floats


class EventsIn:
    """The events of one run of hours."""

    def __init__(self, hours: Hours) -> None:
        self._hours, self._base_case, self._each_hour = hours, hours.base_case, np.arange(len(hours))
        self._worst_line, self._worst = hours.loading.argmax(axis=0), hours.loading.max(axis=0)
        # Per line: its highest loading, and the nearest that it comes to being the worst line.
        self._peak, self._gap = hours.loading.max(axis=1), (self._worst - hours.loading).min(axis=1)

    def flows_after(self, event: Event, tick: Callable[[], None]) -> EventFlows | GridError:
        """The flows, or the reason why the event leaves none. ``tick`` is called during slow work."""
        base_case = self._base_case
        effect = effect_of(event, base_case.grid)
        busbars = Busbars(base_case.grid, effect.splits)
        network = Network(effect, busbars, busbars.islands(base_case.graph, effect.failed), *[base_case.dispatch] * 2)
        loses_power = bool(network.islands > base_case.graph.islands or effect.tripped or effect.lost_buses)
        is_rare = (
            effect.transfers or effect.redispatched or (loses_power and (effect.splits or effect.balance != "spare"))
        )
        if not is_rare:
            with suppress(IllConditioned):
                return self._all_at_once(network, loses_power)
        return self._hour_by_hour(event, effect, tick)

    def _all_at_once(self, network: Network, loses_power: bool) -> EventFlows:
        hours, effect = self._hours, network.effect
        own_lines, responses = self._base_case.responses_in(network)
        before, shed_mw = hours.flows, np.zeros(len(hours))
        if loses_power:
            before, shed_mw = self._rebalancing.flows_and_shed_mw(effect, network.island_of_busbar)
        generation, demand = hours.dispatch.generation, hours.dispatch.demand
        moved = [generation[:, s.bus] * s.generation - demand[:, s.bus] * s.load for s in effect.splits]
        amplitudes = np.vstack([before[own_lines], *moved, np.ones(len(hours))])

        rating = effect.ratings_left(hours.ratings).mw
        lines = (
            np.arange(len(rating)) if loses_power else self._lines_that_matter(responses, amplitudes, rating, effect)
        )
        flows = responses[:, lines].T @ amplitudes
        flows += before if loses_power else before[lines]
        return EventFlows(lines, flows, _loading(flows, rating[lines]), network.islands, shed_mw)

    def _lines_that_matter(self, responses: Floats, amplitudes: Floats, rating: Floats, effect: NetworkEffect) -> Ints:
        """Those that the triangle inequality leaves a chance to be overloaded, or the worst, in some hour."""
        most_change = np.abs(amplitudes).max(axis=1) @ np.abs(responses) / rating
        worst = self._worst_line
        flows_of_worst = self._hours.flows[worst, self._each_hour] + (responses[:, worst] * amplitudes).sum(axis=0)
        most_relief = (self._worst - np.abs(flows_of_worst) / rating[worst]).max()
        matters = (self._peak + most_change > OVERLOAD) | (self._gap <= most_change + most_relief + 1e-9)
        matters[[*effect.derated]] = True
        return np.flatnonzero(matters)

    def _hour_by_hour(self, event: Event, effect: NetworkEffect, tick: Callable[[], None]) -> EventFlows | GridError:
        hours = self._hours
        flows, shed_mw = np.empty(hours.flows.shape), np.empty(len(hours))
        for hour in range(len(hours)):
            tick()
            try:
                outage = hours.case_at(hour).apply(event)
            except GridError as error:
                return error
            flows[:, hour], shed_mw[hour] = outage.flows, outage.shed_mw
        loading = _loading(flows, effect.ratings_left(hours.ratings).mw)
        return EventFlows(np.arange(len(flows)), flows, loading, outage.islands, shed_mw)

    @cached_property
    def _rebalancing(self) -> Rebalancing:
        return Rebalancing(self._hours)


def _loading(flows: Floats, rating: Floats) -> Floats:
    loading = np.abs(flows)
    loading *= 1 / rating[:, None]
    return loading


def part_that_fits(event: Event, grid: Grid) -> Event:
    """Without the actions on lines and buses that this snapshot of the grid does not have."""

    def fits(action: Action) -> bool:
        with suppress(GridError):
            return bool(effect_of(Event([action]), grid))
        return False

    return replace(event, actions=[*filter(fits, event.actions)])
