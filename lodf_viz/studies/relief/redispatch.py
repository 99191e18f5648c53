"""The least redispatch that brings every line within its rating, and the least shedding if none does.

It is a linear program: the least MW moved, subject to |F + T ΔP| ≤ rating and 0 ≤ generation ≤ capacity, where T is
the PTDF. Few lines bind, so each line's constraint is added only once it is violated.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lodf_viz.events import Redispatch
from lodf_viz.model.arrays import Floats, Ints, largest_in_each
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.solver.outage import network_of
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.linear_program import minimised
from lodf_viz.support.progress import Progress, between

#: Shedding a MW costs this much more than moving one, so that it is the last resort.
_LAST_RESORT = 1e6
#: The least shedding may move gigawatts to save a megawatt. At this cost, it no longer does.
_COMPROMISE = 100.0
#: Changes are given to this many decimals of a MW, and a line may exceed its limit by that share.
_DECIMALS = 6
_MOST_NEW_LINES = 30


class LeastRedispatch(NamedTuple):
    action: Redispatch
    raised_mw: float
    shed_mw: float


class _Offers(NamedTuple):
    """For each offer: its busbar, +1 if it raises the injection or −1 if it lowers it, the most MW, and their cost."""

    busbar: Ints
    sign: Floats
    most_mw: Floats
    cost: Floats


def least_redispatches(after: AfterEvent, progress: Progress) -> list[LeastRedispatch]:
    """The least one. If it sheds load, another may follow that sheds a little more and moves less than half as much.

    There is none if even shedding cannot help, as when a phase shifter alone overloads a line. Raises ProgramFailed.
    """
    if without_shedding := _cheapest(after, None, between(progress, 0, 0.4)):
        return [without_shedding]
    if not (least := _cheapest(after, _LAST_RESORT, between(progress, 0.4, 0.7))):
        return []
    other = _cheapest(after, _COMPROMISE, between(progress, 0.7, 1))
    return [least, other] if other and 2 * other.raised_mw < least.raised_mw else [least]


def _cheapest(after: AfterEvent, shedding_cost: float | None, progress: Progress) -> LeastRedispatch | None:
    offers = _offers(after, shedding_cost)
    if (mw := _least_use(after, offers, progress)) is None:
        return None
    raised, shed = (float(mw[(offers.sign > 0) & (offers.cost == cost)].sum()) for cost in (1, shedding_cost))
    return LeastRedispatch(_as_action(after, _changes(after, offers, mw)), raised, shed)


def _offers(after: AfterEvent, shedding_cost: float | None) -> _Offers:
    """Generators go down or up. Shedding adds the loads, and the feed-in that a file gives as a negative load."""
    dispatch, busbars = after.network.own_dispatch, after.network.busbars
    down, less_feed_in, up, less_load, _ = dispatch.offers(dispatch.capacity)
    means = [(down, 1.0), (up, 1.0)]
    if shedding_cost:
        means += [(less_feed_in, 2.0), (less_load, shedding_cost)]
    # A redispatch names a bus, so it reaches only one of a split bus's busbars.
    reached = busbars.of_power(np.arange(after.grid.bus_count))
    mw = np.concatenate([offer[reached] for offer, _ in means])
    busbar, cost = np.tile(reached, len(means)), np.repeat([cost for _, cost in means], len(reached))
    is_real = np.abs(mw) > 10.0**-_DECIMALS
    return _Offers(busbar[is_real], np.sign(mw[is_real]), np.abs(mw[is_real]), cost[is_real])


def _least_use(after: AfterEvent, offers: _Offers, progress: Progress) -> Floats | None:
    """The MW to take of each offer, or None if the offers do not suffice."""
    cycle_space, island, size = after.cycle_space, after.network.island_of_busbar, len(offers.cost)
    # A line that is a hair over its rating is not overloaded, and may stay there.
    limit = np.where(after.loading <= OVERLOAD, np.maximum(after.rating, np.abs(after.flows)), after.rating)
    balance = sparse.csr_array((offers.sign, (island[offers.busbar], np.arange(size))), (after.network.islands, size))
    mw, rows, room = np.zeros(size), np.empty((0, size)), np.empty(0)
    is_bound = np.zeros((2, len(limit)), bool)
    while True:
        flows = after.flows + cycle_space.transfer(_changes(after, offers, mw))
        excess = np.where(is_bound, 0, np.array([flows, -flows]) / limit - 1)
        worst = np.argsort(-excess, axis=None, kind="stable")[:_MOST_NEW_LINES]
        backwards, lines = np.unravel_index(worst[excess.flat[worst] > 10.0**-_DECIMALS], excess.shape)
        if not len(lines):
            return mw
        if not size:
            return None
        progress(len(room) / (len(room) + 100), "Finding the least redispatch")
        is_bound[backwards, lines], sense = True, 1 - 2 * backwards
        rows = np.vstack([rows, sense[:, None] * cycle_space.sensitivities(lines)[:, offers.busbar] * offers.sign])
        room = np.append(room, limit[lines] - sense * after.flows[lines])
        bounds = np.column_stack([np.zeros(size), offers.most_mw])
        solution = minimised(
            offers.cost, A_ub=rows, b_ub=room, A_eq=balance, b_eq=np.zeros(balance.shape[0]), bounds=bounds
        )
        if solution is None:
            return None
        mw = solution.x


def _changes(after: AfterEvent, offers: _Offers, mw: Floats) -> Floats:
    """ΔP for each busbar, if so many MW of each offer are taken."""
    return np.bincount(offers.busbar, offers.sign * mw, after.network.busbars.count).astype(float)


def _as_action(after: AfterEvent, changes: Floats) -> Redispatch:
    """The largest change in each island takes what rounding leaves over, so that no other bus has to."""
    island, changes = after.network.island_of_busbar, changes.round(_DECIMALS)
    changes[largest_in_each(island, np.abs(changes))] -= np.bincount(island, changes)
    changes = (changes + _making_up(after)).round(_DECIMALS)
    order = np.argsort(-changes, kind="stable")
    ids, bus = after.grid.bus_ids, after.network.busbars.bus
    return Redispatch({ids[bus[busbar]]: changes[busbar] for busbar in order if changes[busbar]})


def _making_up(after: AfterEvent) -> Floats:
    """What other buses do to balance a redispatch that the event has already, if that does not add up to 0.

    Only buses that no redispatch names do so. A new one must therefore order this too, or their shares would shift.
    """
    network, event = after.network, after.outage.event
    ordered = np.zeros(network.busbars.count)
    if not (earlier := network.effect.redispatched):
        return ordered
    ordered[network.busbars.of_power(np.array([*earlier]))] = [*earlier.values()]
    others = [action for action in event.actions if not isinstance(action, Redispatch)]
    without = network_of(after.solver.apply(replace(event, actions=others)))
    return network.dispatch.injections - without.dispatch.injections - ordered
