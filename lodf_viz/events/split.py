"""The split of a bus into two busbars."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

import numpy as np

from lodf_viz.events.action import BusAction, bus_id
from lodf_viz.events.effect import BusSplit, NetworkEffect
from lodf_viz.events.text import ActionText, Quoted, action_text
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import Lines, bus_index
from lodf_viz.model.ids import several

_KEYWORDS = ("generation", "load")


@dataclass(frozen=True)
class Split(BusAction):
    """The bus opens into two busbars, and ``lines`` move to the second. Its text is ``split 4: 4, 7``.

    The bus's ``generation`` and its ``load`` stay on the first busbar unless they are set to move too.
    The text then names them after the lines, as in ``split 4: 4, 7, load``.
    """

    verb = "split"
    lines: Lines
    _: KW_ONLY
    generation: bool = False
    load: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "bus", self._as_name(self.bus, "bus"))
        object.__setattr__(self, "lines", tuple(self._as_name(line, "line") for line in several(self.lines)))
        if not self.lines:
            raise GridError(f"Cannot split bus {self.bus} with no line. Name the lines that move to the second busbar.")
        for name in _KEYWORDS:
            if not isinstance(moves := getattr(self, name), bool | np.bool_):
                raise self._refusal(moves, name, "True or False")
            object.__setattr__(self, name, bool(moves))

    def record(self, effect: NetworkEffect) -> None:
        grid = effect.grid
        effect.split(BusSplit(bus_index(grid, self.bus), grid.line_indices(self.lines), self.generation, self.load))

    def with_ids(self, grid: Grid) -> Self:
        lines = [grid.line_ids[line] for line in grid.line_indices(self.lines)]
        return replace(self, bus=bus_id(grid, self.bus), lines=lines)

    @classmethod
    def from_text(cls, text: ActionText) -> Self:
        if not text.has_one_subject:
            raise text.refusal("split BUS: LINE, LINE")
        bus, *words = text.words
        keywords = [word for word in words if word.lower() in _KEYWORDS and not isinstance(word, Quoted)]
        lines = [word for word in words if isinstance(word, Quoted) or word not in keywords]
        return cls(bus, lines, **{keyword.lower(): True for keyword in keywords})

    def __str__(self) -> str:
        lines = (Quoted(line) if line.lower() in _KEYWORDS else line for line in several(self.lines))
        return action_text(self.verb, self.bus, *lines, *(name for name in _KEYWORDS if getattr(self, name)))
