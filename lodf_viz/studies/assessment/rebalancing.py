"""The flows in many hours once a trip, a lost bus or a cut has been made up for.

It is the rule of ``Dispatch.rebalanced``: each island uses the same share of every bus's offer. Most buses stay in one
large island, whatever the event. The flows of their offers are found once, and each event only scales them. What the
few other buses do is added bus by bus.
"""

import numpy as np

from lodf_viz.events.effect import NetworkEffect
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.solver.balance import Dispatch, shares
from lodf_viz.solver.event_power import left_after_trip
from lodf_viz.studies.assessment.hours import Hours

#: The place of the loads among ``Dispatch.offers``.
_SHEDDING = 3


class Rebalancing:
    """The *bulk* is the intact grid's largest island, without its buses of infinite capacity."""

    def __init__(self, hours: Hours) -> None:
        self._hours, dispatch, island = hours, hours.dispatch, hours.base_case.graph.island_of_bus
        self._is_bulk = (island == np.bincount(island).argmax()) & ~(dispatch.capacity == np.inf).any(axis=0)
        self._offers = np.where(self._is_bulk, dispatch.offers(dispatch.capacity), 0)
        self._offered = self._offers.sum(axis=2)
        self._injected = dispatch.injections @ self._is_bulk
        self._offer_flows: dict[int, Floats] = {}

    def flows_and_shed_mw(self, effect: NetworkEffect, island_of_bus: Ints) -> tuple[Floats, Floats]:
        """The intact grid's flows for the new injections, as lines × hours, and the load shed in each hour."""
        hours, dispatch = self._hours, self._hours.dispatch
        main_island = np.bincount(island_of_bus, self._is_bulk).argmax()
        is_apart = ~self._is_bulk | (island_of_bus != main_island)
        is_apart[[*effect.tripped, *effect.lost_buses]] = True
        buses = np.flatnonzero(is_apart)
        *parts, main = np.unique(np.append(island_of_bus[buses], main_island), return_inverse=True)[1]
        is_in = np.array(parts)[:, None] == np.arange(max([main, *parts]) + 1)

        # These buses are taken out of the bulk's sums, and then count in their own islands as the event leaves them.
        before = Dispatch(dispatch.generation[:, buses], dispatch.demand[:, buses], dispatch.capacity[:, buses])
        planned, taken_out = _after_losses(before, buses, effect), self._offers[:, :, buses]
        rest = self._offered - taken_out.sum(axis=2)
        load = np.maximum(planned.demand, 0) @ is_in
        load[:, main] += rest[_SHEDDING]
        offers = np.array(planned.offers(np.where(planned.capacity == np.inf, load[:, parts], planned.capacity)))
        offered, surplus = offers @ is_in, planned.injections @ is_in
        offered[:, :, main] += rest
        surplus[:, main] += self._injected - before.injections @ self._is_bulk[buses]
        used = shares(surplus, offered)

        changes = planned.injections - before.injections
        changes += (used[:, :, parts] * offers - used[:, :, [main]] * taken_out).sum(axis=0)
        flows = self._transfer(buses, changes)
        flows += hours.flows
        for offer in np.flatnonzero(used[:, :, main].any(axis=1)).tolist():
            flows += self._flows_of(offer) * used[offer, :, main]
        return flows, (used[_SHEDDING] * offered[_SHEDDING]).sum(axis=1)

    def _flows_of(self, offer: int) -> Floats:
        if offer not in self._offer_flows:
            flows = self._hours.base_case.cycle_space.transfer(self._offers[offer])
            self._offer_flows[offer] = np.ascontiguousarray(flows.T)
        return self._offer_flows[offer]

    def _transfer(self, buses: Ints, changes: Floats) -> Floats:
        """The flows of these buses' changes, by a solve for each bus or for each hour, whichever are fewer."""
        by_bus = len(buses) < len(changes)
        injections = np.zeros((min(len(buses), len(changes)), len(self._is_bulk)))
        injections[:, buses] = np.eye(len(buses)) if by_bus else changes
        flows = self._hours.base_case.cycle_space.transfer(injections).T
        return flows @ changes.T if by_bus else flows


def _after_losses(before: Dispatch, buses: Ints, effect: NetworkEffect) -> Dispatch:
    generation, capacity = before.generation.copy(), before.capacity.copy()
    for bus, mw in effect.tripped.items():
        place = buses.searchsorted(bus)
        generation[:, place] = capacity[:, place] = left_after_trip(generation[:, place], mw)
    lost = buses.searchsorted(effect.lost_buses)
    generation[:, lost] = capacity[:, lost] = 0
    return Dispatch(generation, before.demand, capacity)
