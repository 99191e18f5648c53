"""Events on the solved intact grid, by line index: the part of the solver that the studies share."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from lodf_viz.events.effect import NetworkEffect
from lodf_viz.events.event import Event, effect_of
from lodf_viz.model.arrays import Floats, Ints, frozen
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import count, listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.snapshots import have_same_lines
from lodf_viz.solver.balance import Balance, Generators, base_dispatch
from lodf_viz.solver.busbars import Busbars
from lodf_viz.solver.cycle_space import CycleSpace, NoUniqueFlow
from lodf_viz.solver.event_power import balanced, power_after
from lodf_viz.solver.formulas import IllConditioned, flow_change, flow_change_of_several_lines, flow_change_of_shifts
from lodf_viz.solver.network import Network
from lodf_viz.solver.outage import Outage, network_of
from lodf_viz.support.graphs import first_spanning_forest

#: With more lines than this, a new factorisation is cheaper than one solve for each.
_MOST_UPDATES = 48
#: A change of one bus's power by less than this share of the whole grid's is rounding.
_ROUNDING = 1e-14


class BaseCase:
    """A grid's cycle space, base dispatch and base flows. If ``like`` has the same lines, they share its factors."""

    def __init__(self, grid: Grid, like: "BaseCase | None" = None) -> None:
        self.grid = grid
        with self._as_grid_error(), np.errstate(over="ignore", invalid="ignore"):  # An overflow is refused below.
            shift = grid.phase_shift * grid.base_mva
            self.cycle_space: CycleSpace
            if like and have_same_lines(grid, like.grid):
                self.cycle_space = like.cycle_space.with_shift(shift)
            else:
                self.cycle_space = CycleSpace(grid.bus_count, grid.from_bus, grid.to_bus, grid.reactance, shift)
            self.graph = self.cycle_space.graph
            self.slack = Generators.of(grid).slack(self.graph.island_of_bus)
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
        busbars = Busbars(self.grid, effect.splits)
        islands = busbars.islands(self.graph, effect.failed)
        cut = bool(islands.max(initial=-1) >= self.graph.islands)
        with np.errstate(over="ignore", invalid="ignore"):  # An overflow is refused once the flows are known.
            power = power_after(self.dispatch, effect, busbars, islands, cut)
            return self._outage(event, effect, Network(effect, busbars, islands, *power), cut, earlier=None)

    def follow(self, earlier: Outage, event: Event) -> Outage:
        """The result if lines fail or are scaled after an earlier outage. Its rule of balance holds on."""
        own, before = effect_of(event, self.grid), network_of(earlier)
        effect = before.effect.followed_by(own)
        islands = before.busbars.islands(self.graph, effect.failed)
        cut = bool(islands.max(initial=-1) >= before.islands)
        dispatch = balanced(before.dispatch, effect, before.busbars, islands) if cut else before.dispatch
        network = replace(before, effect=effect, island_of_busbar=islands, dispatch=dispatch)
        return self._outage(event, own, network, cut, earlier)

    def transfer_in(self, network: Network) -> Callable[[Floats], Floats]:
        """The PTDF after an event, as a function: rows of injections that balance in each of its islands → flows."""

        def updated(injections: Floats) -> Floats:
            flows = self.cycle_space.transfer(network.busbars.per_bus(injections))
            flows = self._with_lines_changed(flows, injections, network)
            flows[:, network.effect.failed] = 0
            return flows

        if self._can_update(network.effect):
            with suppress(IllConditioned):  # That depends on the event alone, so one trial tells.
                self._with_lines_changed(self.flows, network.dispatch.injections, network)
                return updated
        live, cycle_space = network.live_lines, self.factorised(network)

        def refactorised(injections: Floats) -> Floats:
            flows = np.zeros((len(injections), self.grid.line_count))
            flows[:, live] = cycle_space.transfer(injections)
            return flows

        return refactorised

    def responses_in(self, network: Network) -> tuple[Ints, Floats]:
        """The change of flows that an event's lines and splits make, as a linear function of the flows before.

        Returns the lines that it depends on, and the change per MW on each of them. A row per split follows, for each
        MW that moves to its second busbar. The last row is the effect of the event's phase shifts.
        Raises IllConditioned if the intact grid's factors do not serve.
        """
        effect, splits = network.effect, len(network.effect.splits)
        if not self._can_update(effect):
            raise IllConditioned
        lines = np.unique(effect.perturbed_or_moved)
        flows = np.zeros((len(lines) + splits + 1, self.grid.line_count))
        injections = np.zeros((len(flows), network.busbars.count))
        flows[np.arange(len(lines)), lines] = 1
        injections[len(lines) + np.arange(splits), self.grid.bus_count + np.arange(splits)] = 1
        if effect.shifted:
            flows[-1] = self._flow_change_of_shifts(effect.shifted)
        changes = self._with_lines_changed(flows, injections, network)
        changes[:, effect.failed] = 0
        changes[np.arange(len(lines)), lines] -= 1
        return lines, changes

    def _outage(self, event: Event, own: NetworkEffect, network: Network, cut: bool, earlier: Outage | None) -> Outage:
        start = earlier or self
        injections = start.injections
        if cut or own.power_buses:
            injections = _unless_rounding(network.busbars.per_bus(network.dispatch.injections), start.injections)
        if cut or own.acts_at_buses:
            balances = network.dispatch.balances(network.planned, network.island_of_busbar)
        else:
            balances = earlier.balances if earlier else self._balances
        flows = self._flows(network, injections)
        return Outage(
            grid=self.grid,
            event=event,
            earlier=earlier,
            failed=own.failed,
            scaled=own.scaled,
            flows_before=start.flows,
            flows=flows,
            delta_flows=flows - start.flows,
            cut=cut,
            island_of_bus=network.island_of_busbar[: self.grid.bus_count],
            balances=balances,
            injections_before=start.injections,
            injections=injections,
            _network=network,
        )

    def _flows(self, network: Network, injections: Floats) -> Floats:
        """``injections`` are the network's, summed over each bus."""
        effect, flows = network.effect, None
        of_busbars = network.dispatch.injections if effect.splits else injections
        if self._can_update(effect):
            before = self.flows
            if effect.shifted:
                before = before + self._flow_change_of_shifts(effect.shifted)
            if injections is not self.injections:
                before = before + self.cycle_space.transfer(injections - self.injections)
            with suppress(IllConditioned):
                flows = self._with_lines_changed(before, of_busbars, network)
        if flows is None:
            flows = np.zeros(self.grid.line_count)
            flows[network.live_lines] = self.factorised(network).flows(of_busbars)
        if (effect.shifted or effect.power_buses) and not np.isfinite(flows).all():
            raise GridError(f"{self.grid.name}: the flows overflow. Give power in MW, and a phase shift in degrees.")
        flows[effect.failed] = 0
        return flows

    def _can_update(self, effect: NetworkEffect) -> bool:
        """Whether the intact grid's factors serve. They cannot tell if shifts round a loop without reactance add up."""
        is_small = len(effect.perturbed) + len(effect.splits) <= _MOST_UPDATES
        return is_small and not self.cycle_space.in_zero_loop[[*effect.shifted]].any()

    def factorised(self, network: Network) -> CycleSpace:
        """The lines that an event leaves, with a factorisation of their own."""
        live, effect, busbars = network.live_lines, network.effect, network.busbars
        starts, ends = (side[live] for side in busbars.ends)
        change = "event" if effect.splits else f"change to {count(len(effect.perturbed), 'line')}"
        with self._as_grid_error(f" after this {change}"):
            shift = self.grid.base_mva * network.phase_shift
            return CycleSpace(busbars.count, starts, ends, network.reactance[live], shift[live])

    def _flow_change_of_shifts(self, shifted: Mapping[int, float]) -> Floats:
        C, A, phi = self.cycle_space.C, self.cycle_space.A, np.radians([*shifted.values()])
        return flow_change_of_shifts(C, A, np.array([*shifted]), self.grid.base_mva * phi)

    def _with_lines_changed(self, flows: Floats, injections: Floats, network: Network) -> Floats:
        """From the intact grid's flows for these injections, those once lines and couplers open or are scaled."""
        xi = dict.fromkeys(self._opened(network).tolist(), np.inf)
        for line, factor in network.effect.scaled.items():
            added = float(self.grid.reactance[line]) * (factor - 1)
            if abs(added) > 1e-300 and not self.graph.is_bridge[line]:
                xi[line] = added
        if not xi:
            return flows.copy()
        C, A = network.busbars.with_coupler_rows(self.cycle_space.C), self.cycle_space.A
        F = network.busbars.with_coupler_flows(flows, injections)
        if len(xi) == 1:
            change = flow_change(C, A, F, *xi.popitem())
        else:
            change = flow_change_of_several_lines(C, A, F, np.array(list(xi)), np.array(list(xi.values())))
        return flows + change[..., : self.grid.line_count]

    def _opened(self, network: Network) -> Ints:
        """The failed lines and the couplers, but for a forest of them that joins the islands of a cut.

        Between balanced islands such a forest carries nothing, so it can stay, and the rest is no cut.
        """
        opened, islands = np.append(network.effect.failed, network.busbars.couplers), network.islands
        if islands == self.graph.islands:
            return opened
        if len(opened) == 1:
            return opened[:0]
        tails, heads = (network.island_of_busbar[side[opened]] for side in network.busbars.ends)
        return np.delete(opened, first_spanning_forest(islands, tails, heads))


def _unless_rounding(injections: Floats, before: Floats) -> Floats:
    """The injections, or those from before if they differ by rounding alone."""
    is_same = np.abs(injections - before).max(initial=0) <= _ROUNDING * np.abs(before).sum()
    return before if is_same else injections
