"""The loss of a bus's generation."""

from dataclasses import dataclass

from lodf_viz.events.action import BusAction
from lodf_viz.events.effect import NetworkEffect
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid_data import bus_index


@dataclass(frozen=True)
class Trip(BusAction):
    """The bus loses all its generation, or ``mw`` of it. Its text is ``trip 2``, or ``trip 2: 30``.

    The other generators make up for the loss, by the event's ``balance``.
    """

    verb = "trip"
    mw: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mw is not None and self.mw <= 0:
            raise GridError(f"Cannot trip {self.mw:g} MW at bus {self.bus}. Give more than 0 MW, or none to trip all.")

    def record(self, effect: NetworkEffect) -> None:
        effect.trip(bus_index(effect.grid, self.bus), self.mw)
