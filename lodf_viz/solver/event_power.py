"""What an event does to generation and load, and who makes up for it."""

import numpy as np

from lodf_viz.events.effect import NetworkEffect
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import megawatts
from lodf_viz.model.errors import GridError
from lodf_viz.solver.balance import Dispatch, Generators, balanced_by_reference
from lodf_viz.solver.busbars import Busbars

#: Less than this many MW is no generation. A trip may exceed the generation by as much, which rounding does.
LEAST_GENERATION_MW = 1e-6


def power_after(
    base: Dispatch, effect: NetworkEffect, busbars: Busbars, island_of_busbar: Ints, is_cut: bool
) -> tuple[Dispatch, Dispatch]:
    """The dispatch that the event's actions plan, and the one in which every island balances again.

    Losses are made up first. Redispatch and transfers come on top, so their flows simply add to the others.
    """
    planned = dispatch = _after_losses(busbars.spread(base), effect, busbars)

    if is_cut or effect.tripped or effect.lost_buses:
        dispatch = balanced(dispatch, effect, busbars, island_of_busbar)
    if effect.redispatched:
        buses, mw = np.array([*effect.redispatched]), np.array([*effect.redispatched.values()])
        places = busbars.of_power(buses)
        by_load = np.where(Generators.of(effect.grid).can_balance(buses), _beyond_capacity(dispatch, places, mw), mw)
        changes = places, mw - by_load, -by_load
        planned, dispatch = _raised(planned, *changes), _raised(dispatch, *changes)
        dispatch = balanced(dispatch, effect, busbars, island_of_busbar, held=places)
    for start, end, sent in effect.transfers:
        _require_one_island(effect, island_of_busbar, start, end)
        changes = np.array([start, end]), np.array([sent, 0]), np.array([0, sent])
        planned, dispatch = _raised(planned, *changes), _raised(dispatch, *changes)
    return planned, dispatch


def balanced(
    dispatch: Dispatch, effect: NetworkEffect, busbars: Busbars, island_of_busbar: Ints, held: Ints | None = None
) -> Dispatch:
    """The dispatch in which these islands balance, by the event's rule. The ``held`` busbars act last."""
    if effect.balance == "spare":
        return dispatch.rebalanced(island_of_busbar, held)
    generators = generators_left(effect, busbars)
    return balanced_by_reference(generators if held is None else generators.without(held), dispatch, island_of_busbar)


def generators_left(effect: NetworkEffect, busbars: Busbars) -> Generators:
    """Those that can still take up a mismatch. One that has tripped cannot, even if only in part."""
    out = np.array([*effect.tripped, *effect.lost_buses], np.intp)
    return busbars.generators().without(busbars.of_generation(out))


def left_after_trip(generation: Floats, mw: float | None) -> Floats:
    """The generation that is left. It is the capacity too, since a tripped generator has none to spare."""
    return generation - np.clip(generation, 0, mw)


def _after_losses(dispatch: Dispatch, effect: NetworkEffect, busbars: Busbars) -> Dispatch:
    if not (effect.tripped or effect.lost_buses):
        return dispatch
    generation, capacity = dispatch.generation.copy(), dispatch.capacity.copy()
    places = busbars.of_generation(np.array([*effect.tripped], np.intp))
    for place, (bus, mw) in zip(places, effect.tripped.items(), strict=True):
        # One event serves for all snapshots of a grid, and a plant may be idle in some of them.
        if not effect.grid.snapshots:
            _require_generation(effect, bus, float(generation[place]), mw)
        generation[place] = capacity[place] = left_after_trip(generation[place], mw)
    generation[effect.lost_buses] = capacity[effect.lost_buses] = 0
    return Dispatch(generation, dispatch.demand, capacity)


def _beyond_capacity(dispatch: Dispatch, places: Ints, mw: Floats) -> Floats:
    """The part of each rise that the generator has no room for, as far as its busbar has load to shed instead."""
    spare = np.fmax(dispatch.capacity[places] - dispatch.generation[places], 0)
    return np.clip(mw - spare, 0, np.maximum(dispatch.demand[places], 0))


def _raised(dispatch: Dispatch, places: Ints, more_generation: Floats, more_demand: Floats) -> Dispatch:
    generation, demand = dispatch.generation.copy(), dispatch.demand.copy()
    generation[places] += more_generation
    demand[places] += more_demand
    return Dispatch(generation, demand, dispatch.capacity)


def _require_generation(effect: NetworkEffect, bus: int, generated: float, mw: float | None) -> None:
    start = f"{effect.grid.name}: bus {effect.grid.bus_ids[bus]} generates"
    if generated < LEAST_GENERATION_MW:
        raise GridError(f"{start} nothing, so there is nothing to trip. Name a bus that generates.")
    if mw is not None and mw > generated + LEAST_GENERATION_MW:
        raise GridError(f"{start} {generated:.9g} MW, so {megawatts(mw)} cannot trip. Give less, or none to trip all.")


def _require_one_island(effect: NetworkEffect, island_of_busbar: Ints, start: int, end: int) -> None:
    if island_of_busbar[start] != island_of_busbar[end]:
        grid = effect.grid
        when = " after this event" if len(effect.failed) or effect.splits else ""
        raise GridError(
            f"{grid.name}: cannot send power from bus {grid.bus_ids[start]} to bus {grid.bus_ids[end]}, "
            f"since they lie in different islands{when}. Name two buses that lines connect."
        )
