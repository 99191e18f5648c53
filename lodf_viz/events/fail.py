"""The failure of a line, or of some of its circuits."""

from dataclasses import dataclass

from lodf_viz.events.action import LineAction
from lodf_viz.events.effect import NetworkEffect
from lodf_viz.model.errors import GridError

#: Less of a line than this cannot be left, as rounding would swamp the rest of its loops.
_LEAST_REST = 1e-9


@dataclass(frozen=True)
class Fail(LineAction):
    """The line opens, and carries nothing afterwards. Its text is ``fail 9``.

    If the line stands for several circuits, ``share`` says how many of them fail. With 0.5, one of two is lost:
    the reactance doubles and the rating halves. That text is ``fail 9: 0.5``.
    """

    verb = "fail"
    share: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < self.share <= 1:
            raise GridError(
                f"Cannot fail a share of {self.share:g} of line {self.line}. "
                "Give a share above 0 and up to 1, such as 0.5 for one of two circuits."
            )

    def record(self, effect: NetworkEffect) -> None:
        line, rest = effect.grid.line_index(self.line), 1 - self.share
        if rest < _LEAST_REST:
            effect.fail(line)
        else:
            effect.scale(line, 1 / rest)
            effect.derated[line] = rest
