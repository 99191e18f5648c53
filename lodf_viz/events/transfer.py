"""Power that is sent from one bus to another."""

from dataclasses import dataclass, replace
from typing import Self

from lodf_viz.events.action import Action, bus_id
from lodf_viz.events.effect import NetworkEffect, PowerTransfer
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import BusName, bus_index


@dataclass(frozen=True)
class Transfer(Action):
    """``from_bus`` feeds in ``mw`` more, and ``to_bus`` takes as much more. Its text is ``transfer 1: 4, 100``.

    It comes on top of all else, and takes no generator's spare capacity. At a split bus it uses the first busbar.
    """

    verb = "transfer"
    from_bus: BusName
    to_bus: BusName
    mw: float

    def record(self, effect: NetworkEffect) -> None:
        grid = effect.grid
        start, end = bus_index(grid, self.from_bus), bus_index(grid, self.to_bus)
        if start == end:
            raise GridError(f"{grid.name}: cannot send power from bus {self.from_bus} to itself. Name two buses.")
        if self.mw < 0:
            start, end = end, start
        effect.transfers.append(PowerTransfer(start, end, abs(self.mw)))

    def with_ids(self, grid: Grid) -> Self:
        return replace(self, from_bus=bus_id(grid, self.from_bus), to_bus=bus_id(grid, self.to_bus))
