"""What changing a grid does to its flows, as an outage of the grid that holds the lines of both."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Floats, Ints, ReadOnlyArrays
from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.solver.balance import Balance, Dispatch
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.grid_union import GridUnion, unite
from lodf_viz.solver.outage import Outage

#: A value that was saved in other units, or summed in another order, differs by less than this share.
_SAME_VALUE, _SAME_INJECTIONS = 1e-12, 1e-11


@dataclass(frozen=True, eq=False, kw_only=True)
class Edits(ReadOnlyArrays):
    """What a comparison knows beyond ``failed`` and ``scaled``. Indices are those of the outage's grid.

    ``shifts`` holds the change of phase shift on each of the ``shifted_lines``, in radians.
    ``injections_before`` is in MW per bus. If ``injections_changed``, ΔF is no circulation.
    """

    new_lines: Ints
    shifted_lines: Ints
    shifts: Floats
    new_buses: Ints
    removed_buses: Ints
    injections_before: Floats
    injections_changed: bool
    #: The second grid's reactance, phase shift, generation and demand, on the lines and buses of both.
    values_afterwards: dict[str, Floats]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Comparison(Outage):
    _edits: Edits

    def _event_words(self) -> list[str]:
        ids, edits = self.grid.line_ids, self._edits
        return [
            *(f"{ids[line]} removed" for line in self.failed),
            *(f"{ids[line]} × {factor:g}" for line, factor in self.scaled.items()),
            *(f"{ids[line]} new" for line in edits.new_lines),
            *(f"{ids[line]} shifted" for line in edits.shifted_lines),
            *["injections changed"] * edits.injections_changed,
        ]


def edits_of(outage: Outage) -> Edits | None:
    """None unless the outage comes from :func:`compare`."""
    return outage._edits if isinstance(outage, _Comparison) else None


def grid_afterwards(outage: Outage) -> Grid:
    """The outage's grid. Of a comparison, it has the second grid's values and power, as they were solved."""
    edits = edits_of(outage)
    if not edits:
        return outage.grid
    references = {"reference_buses": np.empty(0, np.intp), "reference_angles": np.empty(0)}
    fields: dict[str, Any] = edits.values_afterwards | references
    return replace(outage.grid, **fields)


def has_cycle_flows(outage: Outage) -> bool:
    """Not after a cut or a change of injections."""
    edits = edits_of(outage)
    return not (outage.cut or (edits and edits.injections_changed))


def compare(grid: Grid, changed: Grid) -> Outage:
    """How the flows of ``changed`` differ from those of ``grid``. Buses and lines are matched by id.

    Returns
    -------
    Outage
        Its ``grid`` has the buses and lines of both: the first's, then the new ones. A line carries 0
        in the grid that lacks it. Removed lines are ``failed``, changed reactances are in ``scaled``,
        and a removed bus is in the island −1. If injections differ there are no cycle flows.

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

    rescaled = np.flatnonzero(_differ(grid.reactance[lines], union.reactance))
    with np.errstate(divide="ignore", over="ignore"):  # From no reactance to some, the factor is infinite.
        factors = union.reactance[rescaled] / grid.reactance[lines[rescaled]]
    shifted = _differ(grid.phase_shift[lines], union.phase_shift)
    power = sum(np.abs([case.grid.generation, case.grid.demand, case.injections]).sum() for case in (before, after))
    return _Comparison(
        grid=grid,
        failed=np.setdiff1d(np.arange(first.line_count), lines),
        scaled=dict(zip(lines[rescaled].tolist(), factors.tolist(), strict=True)),
        flows_before=flows_before,
        flows=flows,
        delta_flows=flows - flows_before,
        cut=_splits(before.graph.island_of_bus, island_of_bus[: first.bus_count]),
        island_of_bus=island_of_bus,
        balances=_balances(before, after, union),
        injections=injections,
        _edits=Edits(
            new_lines=np.arange(first.line_count, grid.line_count),
            shifted_lines=lines[shifted],
            shifts=(union.phase_shift - grid.phase_shift[lines])[shifted],
            new_buses=np.arange(first.bus_count, grid.bus_count),
            removed_buses=np.flatnonzero(island_of_bus < 0),
            injections_before=injections_before,
            injections_changed=bool((np.abs(injections - injections_before) > _SAME_INJECTIONS * power).any()),
            values_afterwards={
                "reactance": _overwritten(grid.reactance, lines, union.reactance),
                "phase_shift": _overwritten(grid.phase_shift, lines, union.phase_shift),
                "generation": _spread(after.dispatch.generation, buses, grid.bus_count),
                "demand": _spread(after.dispatch.demand, buses, grid.bus_count),
            },
        ),
    )


def _spread(values: Floats, indices: Ints, size: int) -> Floats:
    return _overwritten(np.zeros(size), indices, values)


def _overwritten(old: Floats, indices: Ints, values: Floats) -> Floats:
    new = old.copy()
    new[indices] = values
    return new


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
