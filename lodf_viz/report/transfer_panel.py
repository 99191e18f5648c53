"""A transfer beside the map: the slider for its MW, and the panel that says how much can be sent."""

from dataclasses import dataclass
from math import floor, log10

import numpy as np

from lodf_viz.events.event import effect_of
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import megawatts, number, percent
from lodf_viz.report.choosing import last_transfer, usual_transfer_mw, with_action_replaced
from lodf_viz.report.link import Link
from lodf_viz.report.panel import Block, Panel, Paragraph, Row, Strong, Table, small
from lodf_viz.scene import FlowChange
from lodf_viz.scene.names import bus_words, line_name
from lodf_viz.solver.outage import history
from lodf_viz.studies.transfer_limit import TransferLimits, transfer_limits

_ROWS, _STOPS = 5, 50


@dataclass(frozen=True)
class TransferSlider:
    ends: str
    mw: float
    stops: list[float]


class ShownTransfer:
    """The last transfer of a link's event."""

    def __init__(self, link: Link, change: FlowChange) -> None:
        self._link, self._change, self._outage = link, change, history(change.outage)[0]
        self._transfer = effect_of(link.event, change.drawn.grid).transfers[-1]
        self._ends = [bus_words(change.drawn.grid, bus) for bus in self._transfer[:2]]

    @cached_property
    def limits(self) -> TransferLimits:
        return transfer_limits(self._change.drawn.solver, self._outage, self._transfer, self._change.ratings)

    def slider(self) -> TransferSlider:
        """Its range reaches well past the first overload, and further only if more is sent already."""
        first, usual = self.limits.mw.min(initial=np.inf), usual_transfer_mw(self._change.drawn.solver)
        reach = max(1.5 * first if np.isfinite(first) else 5 * usual, usual, self._transfer.mw)
        decade = 10.0 ** floor(log10(reach))
        end = next(decade * factor for factor in (1, 2.5, 5, 10, 25) if decade * factor >= reach)
        stops = [float(f"{end * step / _STOPS:.6g}") for step in range(_STOPS + 1)]
        return TransferSlider("from {} to {}".format(*self._ends), self._transfer.mw, stops)

    def panel(self) -> Panel:
        grid, limits, action = self._change.drawn.grid, self.limits, last_transfer(self._link)
        assert action
        is_limited = np.isfinite(limits.mw)
        order = np.lexsort((-np.abs(limits.shares).round(9), limits.mw.round(6)))

        def row(line: int) -> Row:
            name, full = line_name(grid, line), number(limits.mw[line]) if is_limited[line] else "none"
            return Row([name, percent(abs(limits.shares[line])), full], line, name)

        rows = [row(line) for line in order[:_ROWS].tolist() if limits.shares[line]]
        blocks: list[Block] = [
            self._limit_words(int(order[0])),
            Table(("Line", "Share", "Limit\N{NO-BREAK SPACE}(MW)"), rows),
            *small("A line's share of the transfer is its PTDF. It reaches its rating once its limit is sent."),
            *small(*self._change.ratings.notes),
        ]
        columns = {
            "line": grid.line_ids,
            "PTDF": (limits.shares + 0.0).tolist(),
            "reaches its rating at (MW sent)": limits.mw.tolist(),
        }
        leave = with_action_replaced(self._link, action, None).href()
        return Panel(blocks, columns, shows=["promise"], title="How much can be sent?", leave=leave)

    def _limit_words(self, line: int) -> Paragraph:
        mw, name = self.limits.mw[line], line_name(self._change.drawn.grid, line)
        rating = "assumed rating" if self._change.ratings.assumed[line] else "rating"
        if not np.isfinite(mw):
            return Paragraph("No line that takes a share has a rating, so nothing limits this transfer.")
        if mw <= self._change.drawn.idle_flow:
            return Paragraph([Strong("Nothing"), f" can be sent: line {name} has reached its {rating} without it."])
        cause = f" can be sent before the first overload: line {name} then reaches its {rating}."
        return Paragraph([Strong(megawatts(mw)), cause])
