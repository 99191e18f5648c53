"""What changing a grid does to its flows, as an outage of the grid that holds the lines of both."""

from collections.abc import Iterator
from dataclasses import replace
from math import degrees

import numpy as np

from lodf_viz.events.action import Action
from lodf_viz.events.differences import AddBus, BuildLine, ChangeShift, RemoveBus, RemoveLine, SetPower, SetReactance
from lodf_viz.events.event import Event, effect_of
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.solver.balance import Balance, Dispatch
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.grid_union import GridUnion, unite
from lodf_viz.solver.outage import Outage, network_of

#: A value that was saved in other units, or summed in another order, differs by less than this share.
_SAME_VALUE, _SAME_INJECTIONS = 1e-12, 1e-11


def compare(grid: Grid, changed: Grid) -> Outage:
    """How the flows of ``changed`` differ from those of ``grid``. Buses and lines are matched by id.

    Returns
    -------
    Outage
        Its ``grid`` has the buses and lines of both: the first's, then the new ones. A line carries 0
        in the grid that lacks it. Removed lines are ``failed``, changed reactances are in ``scaled``,
        and a removed bus is in the island −1. Its ``event`` lists the differences.
        If injections differ there are no cycle flows.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("case5")
    >>> lv.compare(grid, grid.with_new_line("7", "2", "5", reactance=0.03).with_line("1", shift_degrees=2))
    <Outage in case5 (changed): 7 new and 1 shifted>
    """
    if wrong := [type(given).__name__ for given in (grid, changed) if not isinstance(given, Grid)]:
        raise GridError(f"compare needs two Grids, not {listing(wrong)}. Get one from load() or grid.with_line().")
    return compare_base_cases(BaseCase(grid), BaseCase(changed))


def compare_base_cases(before: BaseCase, after: BaseCase) -> Outage:
    """For grids that are solved already."""
    first, union = before.grid, unite(before.grid, after.grid)
    grid, buses, lines = union.grid, union.buses, union.lines
    flows_before = _spread(before.flows, np.arange(first.line_count), grid.line_count)
    flows = _spread(union.sense * after.flows, lines, grid.line_count)
    injections_before = _spread(before.injections, np.arange(first.bus_count), grid.bus_count)
    injections = _spread(after.injections, buses, grid.bus_count)
    island_of_bus = np.full(grid.bus_count, -1, np.intp)
    island_of_bus[buses] = after.graph.island_of_bus

    power = sum(np.abs([case.grid.generation, case.grid.demand, case.injections]).sum() for case in (before, after))
    if (np.abs(injections - injections_before) <= _SAME_INJECTIONS * power).all():
        injections_before = injections

    event = Event([*_differences(first, after.grid, union)], balance="reference")
    effect = effect_of(event, grid)
    return Outage(
        grid=grid,
        event=event,
        failed=effect.failed,
        scaled=effect.scaled,
        flows_before=flows_before,
        flows=flows,
        delta_flows=flows - flows_before,
        cut=_splits(before.graph.island_of_bus, island_of_bus[: first.bus_count]),
        island_of_bus=island_of_bus,
        balances=_balances(before, after, union),
        injections_before=injections_before,
        injections=injections,
    )


def _differences(first: Grid, second: Grid, union: GridUnion) -> Iterator[Action]:
    grid, buses, lines = union.grid, union.buses, union.lines
    for line in np.setdiff1d(np.arange(first.line_count), lines):
        yield RemoveLine(grid.line_ids[line])
    for at in np.flatnonzero(_differ(grid.reactance[lines], union.reactance)):
        yield SetReactance(grid.line_ids[lines[at]], union.reactance[at])
    for at in np.flatnonzero(_differ(grid.phase_shift[lines], union.phase_shift)):
        yield ChangeShift(grid.line_ids[lines[at]], degrees(union.phase_shift[at] - grid.phase_shift[lines[at]]))
    yield from map(AddBus, grid.bus_ids[first.bus_count :])
    yield from map(BuildLine, grid.line_ids[first.line_count :])
    for bus in np.setdiff1d(np.arange(first.bus_count), buses):
        yield RemoveBus(grid.bus_ids[bus])
    for at in np.flatnonzero(
        _differ(grid.generation[buses], second.generation) | _differ(grid.demand[buses], second.demand)
    ):
        yield SetPower(second.bus_ids[at], second.generation[at], second.demand[at])


def grid_afterwards(outage: Outage) -> Grid:
    """The outage's grid with the values that the event's edits give it, and with its power as it was solved.

    Removed lines and buses stay in it, so that a picture can show them.
    """
    grid, effect = outage.grid, effect_of(outage.event, outage.grid)
    if not effect.edits_grid:
        return grid
    network, generation, demand = network_of(outage), grid.generation.copy(), grid.demand.copy()
    for bus, power in effect.power.items():
        generation[bus], demand[bus] = power
    # Where a bus injects other than it was told to, it has made up for the others, or its load has no supply.
    is_supplier = (generation != 0) | (grid.capacity > 0) | np.isin(np.arange(grid.bus_count), grid.reference_buses)
    is_supplier[effect.removed_buses] = False
    demand = np.where(is_supplier, demand, -outage.injections)
    return replace(
        grid,
        reactance=network.reactance,
        phase_shift=network.phase_shift,
        generation=outage.injections + demand,
        demand=demand,
        reference_buses=np.empty(0, np.intp),
        reference_angles=np.empty(0),
    )


def _spread(values: Floats, indices: Ints, size: int) -> Floats:
    spread = np.zeros(size)
    spread[indices] = values
    return spread


def _differ(old: Floats, new: Floats) -> np.ndarray:
    return ~np.isclose(new, old, rtol=_SAME_VALUE, atol=0)


def _splits(islands_before: Ints, islands_after: Ints) -> bool:
    """Whether two buses that remain were in one island, and are not any more."""
    before, after = islands_before[islands_after >= 0], islands_after[islands_after >= 0]
    return len(np.unique(before * (after.max(initial=0) + 1) + after)) > len(np.unique(before))


def _balances(before: BaseCase, after: BaseCase, union: GridUnion) -> tuple[Balance, ...]:
    """Of the changed grid's islands. Load is shed where it has lost its supply, not where it was edited."""

    def at_buses_after(values: Floats) -> Floats:
        return _spread(values, np.arange(len(values)), union.grid.bus_count)[union.buses]

    def unserved(case: BaseCase) -> Floats:
        return case.grid.demand - case.dispatch.demand

    lost = np.where(at_buses_after(unserved(before)) == 0, unserved(after), 0)
    earlier = Dispatch(at_buses_after(before.dispatch.generation), after.dispatch.demand + lost, after.grid.capacity)
    return after.dispatch.balances(earlier, after.graph.island_of_bus)
