"""A change of a line's phase shift."""

from dataclasses import dataclass

from lodf_viz.events.action import LineAction
from lodf_viz.events.effect import NetworkEffect


@dataclass(frozen=True)
class Shift(LineAction):
    """``degrees`` are added to the line's own phase shift. Its text is ``shift 3: -2.5``.

    A positive shift lowers the flow from the line's from-bus to its to-bus.
    """

    verb = "shift"
    degrees: float

    def record(self, effect: NetworkEffect) -> None:
        effect.shift(effect.grid.line_index(self.line), self.degrees)
