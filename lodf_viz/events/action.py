"""What every action has: a text, checks, and an effect on the network."""

from abc import ABC, abstractmethod
from dataclasses import MISSING, dataclass, fields, replace
from math import isfinite
from typing import ClassVar, Self

from lodf_viz.events.effect import NetworkEffect
from lodf_viz.events.text import ActionText, action_text
from lodf_viz.model.arrays import real_number
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import BusName, LineName, bus_index
from lodf_viz.model.ids import as_id, is_id


@dataclass(frozen=True)
class Action(ABC):
    """One thing that happens to a grid.

    Its text is its ``verb`` and then its fields, without those that have their default. A field of type ``float``
    holds a finite number, and any other holds the name of a bus or a line.
    """

    verb: ClassVar[str]

    def __post_init__(self) -> None:
        for field in fields(self):
            given = getattr(self, field.name)
            if given is not field.default:
                read = self._as_number if field.type in (float, float | None) else self._as_name
                object.__setattr__(self, field.name, read(given, field.name))

    @abstractmethod
    def record(self, effect: NetworkEffect) -> None:
        """Notes what it does to ``effect.grid``. Raises GridError if it does not fit that grid."""

    def check(self, grid: Grid) -> None:  # noqa: B027
        """Raises GridError if a solver of this grid cannot apply it."""

    def with_ids(self, grid: Grid) -> Self:
        """The same action with ids for its names."""
        return self

    @classmethod
    def from_text(cls, text: ActionText) -> Self:
        """The action that ``str`` writes as this text."""
        names = [field.name.upper() for field in fields(cls)]
        needed = sum(field.default is MISSING for field in fields(cls))
        if not (text.has_one_subject and needed <= len(text.words) <= len(names)):
            raise text.refusal(action_text(cls.verb, *names))
        return cls(*text.words)

    def __str__(self) -> str:
        values = (getattr(self, field.name) for field in fields(self) if getattr(self, field.name) != field.default)
        return action_text(self.verb, *values)

    def _as_number(self, given: object, role: str) -> float:
        if not isfinite(real_number(given)):
            raise self._refusal(given, role, "a finite number")
        return real_number(given)

    def _as_name(self, given: object, role: str) -> str:
        if not is_id(given):
            raise self._refusal(given, role, "one id, as text or a number")
        return as_id(given)

    def _refusal(self, given: object, role: str, wanted: str) -> GridError:
        return GridError(f"Cannot {self.verb} with {shortened(repr(given))} as the {role}. Give {wanted}.")


@dataclass(frozen=True)
class LineAction(Action):
    """An action on one line, which is named by its id or as ``FROM-TO``."""

    line: LineName

    def with_ids(self, grid: Grid) -> Self:
        return replace(self, line=grid.line_ids[grid.line_index(self.line)])


@dataclass(frozen=True)
class BusAction(Action):
    """An action at one bus, which is named by its id."""

    bus: BusName

    def with_ids(self, grid: Grid) -> Self:
        return replace(self, bus=bus_id(grid, self.bus))


def bus_id(grid: Grid, name: BusName) -> str:
    return grid.bus_ids[bus_index(grid, name)]
