"""Events on the solved intact grid, by line index: the part of the solver that the studies share."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress

import numpy as np

from lodf_viz.events.effect import NetworkEffect
from lodf_viz.events.event import Event, effect_of
from lodf_viz.model.arrays import Floats, Ints, frozen
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import count, listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.solver.balance import Balance, Dispatch, balanced_by_reference, base_dispatch, slack_buses
from lodf_viz.solver.cycle_space import CycleSpace, NoUniqueFlow
from lodf_viz.solver.formulas import IllConditioned, flow_change, flow_change_of_several_lines, flow_change_of_shifts
from lodf_viz.solver.outage import Outage
from lodf_viz.support.graphs import first_spanning_forest

#: With more lines than this, a new factorisation is cheaper than one solve for each.
_MOST_UPDATES = 48


class BaseCase:
    """A grid's cycle space, base dispatch and base flows."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        with self._as_grid_error(), np.errstate(over="ignore", invalid="ignore"):  # An overflow is refused below.
            shift = grid.phase_shift * grid.base_mva
            self.cycle_space = CycleSpace(grid.bus_count, grid.from_bus, grid.to_bus, grid.reactance, shift)
            self.graph = self.cycle_space.graph
            self.slack = slack_buses(grid, self.graph.island_of_bus)
            self.dispatch, self.notes = base_dispatch(grid, self.cycle_space, self.slack)
            self.injections = frozen(self.dispatch.injections)
            self.flows = frozen(self.cycle_space.flows(self.injections))
        if not np.isfinite(self.flows).all():
            raise GridError(f"{grid.name}: the flows overflow. Check the units of power and reactance.")
        if len(shorted := np.flatnonzero(self.cycle_space.in_zero_loop)):
            self.notes += (
                f"Loops without any reactance run through {self._line_names(shorted)}. "
                "Flow divides there as if each of these lines had the same tiny reactance.",
            )

    def _line_names(self, lines: Ints) -> str:
        return ("line " if len(lines) == 1 else "lines ") + listing([self.grid.line_ids[i] for i in lines])

    @contextmanager
    def _as_grid_error(self, event: str = "") -> Iterator[None]:
        try:
            yield
        except NoUniqueFlow as cause:
            reactance = self.grid.reactance
            suspects = np.flatnonzero(reactance < 0 if "negative" in str(cause) else reactance == 0)
            raise GridError(
                f"{self.grid.name} has no DC flow{event}: {cause}. "
                f"Check the reactance of {self._line_names(suspects) if len(suspects) else 'the lines'}."
            ) from None

    @cached_property
    def _balances(self) -> tuple[Balance, ...]:
        return self.dispatch.balances(self.dispatch, self.graph.island_of_bus)

    def apply(self, event: Event) -> Outage:
        """The event's result, from the intact grid."""
        effect = effect_of(event, self.grid)
        island_of_bus = self.graph.islands_without(effect.failed)
        cut = bool(island_of_bus.max(initial=-1) >= self.graph.islands)
        dispatch = self.dispatch_after(event, island_of_bus) if cut else self.dispatch
        flows = self.flows_after(effect, island_of_bus, dispatch)
        return Outage(
            grid=self.grid,
            event=event,
            failed=effect.failed,
            scaled=effect.scaled,
            flows_before=self.flows,
            flows=flows,
            delta_flows=flows - self.flows,
            cut=cut,
            island_of_bus=island_of_bus,
            balances=dispatch.balances(self.dispatch, island_of_bus) if cut else self._balances,
            injections_before=self.injections,
            injections=dispatch.injections if cut else self.injections,
        )

    def dispatch_after(self, event: Event, island_of_bus: Ints) -> Dispatch:
        """The dispatch that balances the islands of a cut, by the event's rule."""
        if event.balance == "reference":
            return balanced_by_reference(self.grid, self.dispatch, island_of_bus)
        return self.dispatch.rebalanced(island_of_bus)

    def flows_after(self, effect: NetworkEffect, island_of_bus: Ints, dispatch: Dispatch) -> Floats:
        """The flows once these lines have failed or changed, for a dispatch that balances each island."""
        failed, flows = effect.failed, None
        if self._can_update(effect):
            before, opened = self.flows, failed
            if effect.shifted:
                before = before + self._flow_change_of_shifts(effect.shifted)
            if dispatch is not self.dispatch:
                before = before + self.cycle_space.transfer(dispatch.injections - self.injections)
                opened = self._closing_loops(failed, island_of_bus)
            with suppress(IllConditioned):
                flows = before + self._flow_change(before, opened, effect.scaled)
        if flows is None:
            with self._as_grid_error(f" after this change to {count(len(effect.perturbed), 'line')}"):
                kept, rest = self._factorised_after(effect)
            flows = np.zeros(self.grid.line_count)
            flows[kept] = rest.flows(dispatch.injections)
        if effect.shifted and not np.isfinite(flows).all():
            raise GridError(f"{self.grid.name}: the flows overflow. Give the phase shift in degrees.")
        flows[failed] = 0
        return flows

    def transfer_after(self, outage: Outage) -> Callable[[Floats], Floats]:
        """The PTDF after an event, as a function: rows of injections that balance in each of its islands → flows."""
        effect, failed, scaled = effect_of(outage.event, self.grid), outage.failed, outage.scaled
        opened = self._closing_loops(failed, outage.island_of_bus) if outage.cut else failed

        def updated(injections: Floats) -> Floats:
            flows = self.cycle_space.transfer(injections)
            flows += self._flow_change(flows, opened, scaled)
            flows[:, failed] = 0
            return flows

        if self._can_update(effect):
            with suppress(IllConditioned):  # That depends on the event alone, so one trial tells.
                self._flow_change(self.flows, opened, scaled)
                return updated
        kept, rest = self._factorised_after(effect)

        def refactorised(injections: Floats) -> Floats:
            flows = np.zeros((len(injections), self.grid.line_count))
            flows[:, kept] = rest.transfer(injections)
            return flows

        return refactorised

    def _can_update(self, effect: NetworkEffect) -> bool:
        """Whether the intact grid's factors serve. They cannot tell if shifts round a loop without reactance add up."""
        return len(effect.perturbed) <= _MOST_UPDATES and not self.cycle_space.in_zero_loop[[*effect.shifted]].any()

    def _factorised_after(self, effect: NetworkEffect) -> tuple[Ints, CycleSpace]:
        """The lines that an event leaves, and their own factorisation."""
        grid, reactance, shift = self.grid, self.grid.reactance.copy(), self.cycle_space.shift.copy()
        reactance[[*effect.scaled]] *= [*effect.scaled.values()]
        shift[[*effect.shifted]] += grid.base_mva * np.radians([*effect.shifted.values()])
        kept = np.delete(np.arange(grid.line_count), effect.failed)
        return kept, CycleSpace(grid.bus_count, grid.from_bus[kept], grid.to_bus[kept], reactance[kept], shift[kept])

    def _flow_change_of_shifts(self, shifted: Mapping[int, float]) -> Floats:
        C, A, phi = self.cycle_space.C, self.cycle_space.A, np.radians([*shifted.values()])
        return flow_change_of_shifts(C, A, np.array([*shifted]), self.grid.base_mva * phi)

    def _closing_loops(self, failed: Ints, island_of_bus: Ints) -> Ints:
        """All lines of a cut but a forest that joins the islands.

        Between balanced islands such a forest carries nothing, so it can stay, and the rest is no cut.
        """
        if len(failed) == 1:
            return failed[:0]
        tails, heads = island_of_bus[self.graph.from_bus[failed]], island_of_bus[self.graph.to_bus[failed]]
        return np.delete(failed, first_spanning_forest(island_of_bus.max() + 1, tails, heads))

    def _flow_change(self, flows: Floats, opened: Ints, scaled: Mapping[int, float]) -> Floats:
        """ΔF if these lines open, which must not cut the grid, and those are scaled."""
        xi = dict.fromkeys(opened.tolist(), np.inf)
        for line, factor in scaled.items():
            added = float(self.grid.reactance[line]) * (factor - 1)
            if abs(added) > 1e-300 and not self.graph.is_bridge[line]:
                xi[line] = added
        C, A = self.cycle_space.C, self.cycle_space.A
        if not xi:
            return np.zeros(flows.shape)
        if len(xi) == 1:
            return flow_change(C, A, flows, *xi.popitem())
        return flow_change_of_several_lines(C, A, flows, np.array(list(xi)), np.array(list(xi.values())))
