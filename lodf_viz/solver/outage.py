"""The result of failing lines or changing their reactance."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from lodf_viz.model.arrays import Floats, Ints, ReadOnlyArrays
from lodf_viz.model.display import count, html_table, listing, megawatts
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.solver.balance import Balance


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Outage(ReadOnlyArrays):
    """An event and the flows that follow. Get one from :meth:`Solver.outage` or :func:`compare`.

    Attributes
    ----------
    failed
        Indices of the failed lines, in the order given. Calls take ids: pass them ``failed_ids``.
    scaled
        The index of each line whose reactance changed, with its factor.
    flows_before, flows, delta_flows
        MW per line, positive from its from-bus to its to-bus. ``flows`` is exactly 0 on failed lines.
    cut
        Whether the event split an island. Injections then change, so there are no cycle flows.
    island_of_bus, balances
        Each bus's island afterwards, and how each island was balanced.
    injections
        MW per bus afterwards.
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

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "scaled", MappingProxyType(dict(self.scaled)))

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
        """What a cut did. The grid's and the solver's notes are not repeated."""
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
        ids = self.grid.line_ids
        events = [f"{ids[line]} failed" for line in self.failed]
        return events + [f"{ids[line]} × {factor:g}" for line, factor in self.scaled.items()]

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
