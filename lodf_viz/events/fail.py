"""The failure of a line."""

from dataclasses import dataclass

from lodf_viz.events.action import LineAction
from lodf_viz.events.effect import NetworkEffect


@dataclass(frozen=True)
class Fail(LineAction):
    """The line opens, and carries nothing afterwards. Its text is ``fail 9``."""

    verb = "fail"

    def record(self, effect: NetworkEffect) -> None:
        effect.fail(effect.grid.line_index(self.line))
