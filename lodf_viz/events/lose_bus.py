"""The loss of a whole bus."""

from dataclasses import dataclass

from lodf_viz.events.action import BusAction
from lodf_viz.events.effect import NetworkEffect
from lodf_viz.model.grid_data import bus_index


@dataclass(frozen=True)
class LoseBus(BusAction):
    """All lines of the bus fail, and its generation and its load are lost. Its text is ``lose-bus 28``."""

    verb = "lose-bus"

    def record(self, effect: NetworkEffect) -> None:
        effect.lose_bus(bus_index(effect.grid, self.bus))
