"""What every action has: a text, checks, and an effect on the network."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from math import isfinite
from typing import ClassVar, Self

from lodf_viz.events.effect import NetworkEffect
from lodf_viz.events.text import action_text
from lodf_viz.model.arrays import real_number
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import LineName
from lodf_viz.model.ids import as_id, is_id


@dataclass(frozen=True)
class Action(ABC):
    """One thing that happens to a grid.

    Its text is its ``verb`` and then its fields. A field of type ``float`` holds a finite number, and any other
    holds the name of a bus or a line.
    """

    verb: ClassVar[str]

    def __post_init__(self) -> None:
        for field in fields(self):
            given, is_number = getattr(self, field.name), field.type is float
            if not (isfinite(real_number(given)) if is_number else is_id(given)):
                wanted = "a finite number" if is_number else "one id, as text or a number"
                raise GridError(f"Cannot {self.verb} with {given!r} as the {field.name}. Give {wanted}.")
            object.__setattr__(self, field.name, real_number(given) if is_number else as_id(given))

    @abstractmethod
    def record(self, effect: NetworkEffect) -> None:
        """Notes what it does to ``effect.grid``. Raises GridError if it does not fit that grid."""

    def check(self, grid: Grid) -> None:  # noqa: B027
        """Raises GridError if a solver of this grid cannot apply it."""

    def with_ids(self, grid: Grid) -> Self:
        """The same action with ids for its names."""
        return self

    def __str__(self) -> str:
        return action_text(self.verb, *vars(self).values())


@dataclass(frozen=True)
class LineAction(Action):
    """An action on one line, which is named by its id or as ``FROM-TO``."""

    line: LineName

    def with_ids(self, grid: Grid) -> Self:
        return replace(self, line=grid.line_ids[grid.line_index(self.line)])
