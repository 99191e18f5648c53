"""The result of an event."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

import numpy as np

from lodf_viz.events.event import Event, effect_of, line_event
from lodf_viz.model.arrays import Floats, Ints, ReadOnlyArrays, frozen
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import capitalised, count, html_table, listing, megawatts
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import Ratings
from lodf_viz.solver.balance import Balance, Dispatch
from lodf_viz.solver.busbars import Busbars
from lodf_viz.solver.making_up import making_up_words
from lodf_viz.solver.network import Network
from lodf_viz.support.graphs import components


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Outage(ReadOnlyArrays):
    """An event and the flows that follow. Get one from :meth:`Solver.apply`, a cascade or :func:`compare`.

    Attributes
    ----------
    event, earlier
        What happened, and the outage that it happened after. ``earlier`` is None if the grid was intact.
    failed
        Indices of the failed lines, in the order given, and then those of lost buses. Calls take ``failed_ids``.
    scaled
        The index of each line whose reactance changed, with its factor.
    flows_before, flows, delta_flows
        MW per line, positive from its from-bus to its to-bus. ``flows`` is exactly 0 on failed lines.
    cut
        Whether the event split an island. A lost bus is an island of its own.
    island_of_bus, balances
        Each bus's island afterwards, and how each island was balanced. A split bus is in its first busbar's.
    injections_before, injections
        MW per bus.
    trip_ratings
        If they are set, as in a cascade, the lines that are loaded beyond them trip next.
    """

    grid: Grid
    failed: Ints
    scaled: Mapping[int, float]
    flows_before: Floats
    flows: Floats
    delta_flows: Floats
    cut: bool
    island_of_bus: Ints
    balances: tuple[Balance, ...]
    injections: Floats
    # These may be left out, and __post_init__ then derives them.
    event: Event = None  # type: ignore[assignment]
    injections_before: Floats = None  # type: ignore[assignment]
    earlier: "Outage | None" = None
    trip_ratings: Ratings | None = None
    _network: Network | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "scaled", MappingProxyType(dict(self.scaled)))
        if self.event is None:
            scale = {self.grid.line_ids[line]: factor for line, factor in self.scaled.items()}
            object.__setattr__(self, "event", line_event(self.failed_ids, scale))
        if self.injections_before is None:
            object.__setattr__(self, "injections_before", self.injections)

    def __reduce__(self) -> tuple[Any, ...]:
        """The earlier outages go first, oldest first. From the newest, a long cascade would recurse too deep."""
        return _built_after, (history(self)[:-1], super().__reduce__()[0])

    @property
    def is_circulation(self) -> bool:
        """Whether ΔF is a sum of cycle flows. It is if every bus injects what it did before."""
        return np.array_equal(self.injections, self.injections_before)

    @cached_property
    def angles(self) -> Floats:
        """Each bus's voltage angle in degrees. A split bus has that of its first busbar.

        Each island's first reference bus keeps its angle. In an island without one, the largest generator has 0.
        """
        return frozen(network_of(self).angles(self.flows)[: self.grid.bus_count])

    @property
    def failed_ids(self) -> tuple[str, ...]:
        """The ids of the failed lines, which is what calls take."""
        return tuple(self.grid.line_ids[line] for line in self.failed)

    @property
    def islands(self) -> int:
        """How many islands the grid has afterwards."""
        return len(self.balances)

    @property
    def shed_mw(self) -> float:
        """The load that is lost."""
        return float(sum(balance.shed_mw for balance in self.balances))

    @property
    def notes(self) -> tuple[str, ...]:
        """How the grid was balanced again. The grid's and the solver's notes are not repeated."""
        network = network_of(self)
        if not self.earlier and network.effect.acts_at_buses:
            cut = [f"the grid is cut into {count(self.islands, 'island')}"] if parts_the_grid(self) else []
            clauses = [*cut, *making_up_words(network, lambda bus: f"bus {self.grid.bus_ids[bus]}")]
            return (f"{capitalised(listing(clauses))}.",) if clauses else ()
        if not self.cut:
            return ()
        changes = np.array([balance.redispatch_mw for balance in self.balances])
        up, down = changes[changes > 0].sum(), -changes[changes < 0].sum()
        return (
            f"The grid is cut into {count(self.islands, 'island')}: {megawatts(self.shed_mw)} of load is "
            f"shed, and generation is turned up by {megawatts(up)} and down by {megawatts(down)}.",
        )

    def to_frame(self) -> DataFrame:
        """The flows as a pandas table, by line id."""
        return frame(
            {"line": self.grid.line_ids}, flows_before=self.flows_before, flows=self.flows, delta_flows=self.delta_flows
        )

    def _event_words(self) -> list[str]:
        ids, effect = self.grid.line_ids, effect_of(self.event, self.grid)
        if effect.acts_at_buses or effect.derated:
            return [*map(str, self.event.actions)]
        words = [
            *(f"{ids[line]} {effect.loss}" for line in self.failed),
            *(f"{ids[line]} × {factor:g}" for line, factor in self.scaled.items()),
            *(f"{ids[line]} new" for line in effect.new_lines),
            *(f"{ids[line]} shifted" for line in effect.shifted),
        ]
        return words if self.cut or self.is_circulation else [*words, "injections changed"]

    def __repr__(self) -> str:
        cut = f"; {count(self.islands, 'island')}, {megawatts(self.shed_mw)} shed" if self.cut else ""
        return f"<Outage in {self.grid.name}: {listing(self._event_words()) or 'no change'}{cut}>"

    def _repr_html_(self) -> str:
        columns = (self.flows_before, self.flows, self.delta_flows)
        rows = (
            (self.grid.line_ids[line], *self.grid.ends(line), *(column[line] for column in columns))
            for line in np.argsort(-np.abs(self.delta_flows), kind="stable").tolist()
        )
        header = ("Line", "From", "To", "Before (MW)", "After (MW)", "Change (MW)")
        return html_table(repr(self)[1:-1], header, rows, self.grid.line_count)


def network_of(outage: Outage) -> Network:
    """The grid as the outage leaves it. A comparison has no dispatch of its own, so its injections stand for one."""
    if outage._network:
        return outage._network
    grid, injections = outage.grid, outage.injections
    dispatch = Dispatch(np.maximum(injections, 0), np.maximum(-injections, 0), grid.capacity)
    return Network(effect_of(outage.event, grid), Busbars(grid), outage.island_of_bus, dispatch, dispatch)


def parts_the_grid(outage: Outage) -> bool:
    """Whether the event cuts off more than the buses that it loses."""
    network = network_of(outage)
    if not (outage.cut and network.effect.lost_buses) or outage.earlier:
        return outage.cut
    grid = outage.grid
    before = np.delete(components(grid.bus_count, grid.from_bus, grid.to_bus), network.effect.lost_buses)
    return network.islands - len(network.effect.lost_buses) > len(np.unique(before))


def as_later_step(whole: Outage, earlier: Outage, event: Event) -> Outage:
    """What ``event`` adds to the ``earlier`` outage, given the outage of both together. It must cut nothing."""
    own = effect_of(event, whole.grid)
    return replace(
        whole,
        event=event,
        earlier=earlier,
        failed=own.failed,
        scaled=own.scaled,
        flows_before=earlier.flows,
        delta_flows=whole.flows - earlier.flows,
        cut=False,
        injections_before=earlier.injections,
        injections=whole.injections if own.power_buses else earlier.injections,
    )


def history(outage: Outage) -> list[Outage]:
    """The chain of outages that led to this one, from the first to this one itself."""
    chain = [outage]
    while chain[-1].earlier is not None:
        chain.append(chain[-1].earlier)
    return chain[::-1]


def events_until(outage: Outage) -> tuple[Event, ...]:
    """On one grid, outages with the same events are the same, so these can stand for it in a cache's key."""
    return tuple(step.event for step in history(outage))


def _built_after(earlier: list[Outage], build: Callable[[], Outage]) -> Outage:
    return build()
