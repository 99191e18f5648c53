"""A change of a line's reactance."""

from dataclasses import dataclass

from lodf_viz.events.action import LineAction
from lodf_viz.events.effect import NetworkEffect
from lodf_viz.model.errors import GridError

#: Beyond this, rounding swamps the rest of every loop that the line is on.
_LARGEST_FACTOR = 1e9


@dataclass(frozen=True)
class Scale(LineAction):
    """The line's reactance is multiplied by ``factor``. Below 1 it becomes stronger. Its text is ``scale 7: 0.4``."""

    verb = "scale"
    factor: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < self.factor <= _LARGEST_FACTOR:
            raise GridError(
                f"Cannot scale the reactance of line {self.line} by {self.factor:g}. "
                f"Give a factor above 0 and up to {_LARGEST_FACTOR:.0e}, or fail the line."
            )

    def record(self, effect: NetworkEffect) -> None:
        effect.scale(effect.grid.line_index(self.line), self.factor)
