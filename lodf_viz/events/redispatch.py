"""A change of what some buses feed in."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from lodf_viz.events.action import Action, bus_id
from lodf_viz.events.effect import NetworkEffect
from lodf_viz.events.text import ActionText, subject_text
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import BusName, bus_index


@dataclass(frozen=True)
class Redispatch(Action):
    """Each bus feeds in so many MW more, or less if they are negative. Its text is ``redispatch 1: 20, 2: -20``.

    That changes a bus's generation. If the bus has no generator, or once that is at its capacity, its load changes.
    If the changes do not add up to 0, the other buses make up the rest.
    ``changes`` is given as a mapping, and kept as pairs of a bus and its MW.
    """

    verb = "redispatch"
    changes: Mapping[Any, float] | Iterable[tuple[BusName, float]]

    def __post_init__(self) -> None:
        try:
            given = self.pairs()
        except (TypeError, ValueError):
            given = []
        if not given:
            raise GridError("Redispatch needs the MW for at least one bus, as in Redispatch({'1': 20, '2': -20}).")
        pairs = tuple((self._as_name(bus, "bus"), self._as_number(mw, "MW")) for bus, mw in given)
        object.__setattr__(self, "changes", pairs)

    def record(self, effect: NetworkEffect) -> None:
        for name, mw in self.pairs():
            bus = bus_index(effect.grid, name)
            effect.redispatched[bus] = effect.redispatched.get(bus, 0.0) + mw

    def with_ids(self, grid: Grid) -> Self:
        return replace(self, changes=[(bus_id(grid, bus), mw) for bus, mw in self.pairs()])

    @classmethod
    def from_text(cls, text: ActionText) -> Self:
        if f"{text.signs}," != ":," * (len(text.words) // 2):
            raise text.refusal("redispatch BUS: MW, BUS: MW")
        pairs: list[Any] = [*zip(text.words[::2], text.words[1::2], strict=True)]
        return cls(pairs)

    def __str__(self) -> str:
        return f"{self.verb} {', '.join(subject_text(bus, mw) for bus, mw in self.pairs())}"

    def pairs(self) -> list[tuple[Any, float]]:
        """Each bus with its MW."""
        # A pandas Series is no Mapping, but it has items too.
        given: Any = self.changes
        return [(bus, mw) for bus, mw in (given.items() if hasattr(given, "items") else given)]
