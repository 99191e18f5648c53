"""What the search for remedies returns."""

from dataclasses import dataclass
from math import isfinite
from typing import Any

from lodf_viz.events import Event
from lodf_viz.model.display import count, html_table, percent
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.ratings import OVERLOAD, Ratings

_COLUMNS = ("kind", "loading", "worst_line", "mw", "shed_mw", "needs_new_shifter")


@dataclass(frozen=True)
class Remedy:
    """A remedy is one more event, which lowers the worst loading when it is added to the first.

    Attributes
    ----------
    kind
        ``"switch"``, ``"split"``, ``"shift"`` or ``"redispatch"``. Several actions have the kind of the first.
    event
        What to add. It has one action, unless it comes from the search for several.
    loading, worst_line
        The worst loading in the whole grid afterwards, and the id of that line. 1.0 is its rating.
    mw, shed_mw
        The generation that a redispatch raises, and the load that it sheds.
    needs_new_shifter
        Whether it shifts the phase of a line that has no phase shift in the grid.
    """

    kind: str
    event: Event
    loading: float
    worst_line: str
    mw: float = 0.0
    shed_mw: float = 0.0
    needs_new_shifter: bool = False

    @property
    def cures(self) -> bool:
        """Whether no line is overloaded afterwards."""
        return self.loading <= OVERLOAD


@dataclass(frozen=True, eq=False, repr=False)
class Remedies:
    """The result of :func:`remedies`.

    Attributes
    ----------
    loading
        The worst loading after the event. 1.0 is a line's rating.
    floor, bottleneck
        No switching, splitting or shifting can bring the worst loading below the floor, since that much power must
        cross the lines of the bottleneck. These are given by id. The floor is NaN if its linear program failed.
    options
        By kind, and the best of each kind first. The search for several actions adds at most one more, at the end.
    ratings
        Those that the lines are held to.
    notes
        What was assumed, left out or not found.
    """

    loading: float
    floor: float
    bottleneck: tuple[str, ...]
    options: tuple[Remedy, ...]
    ratings: Ratings
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for strict JSON. Each option's event is given as its text."""
        return {
            "loading": self.loading,
            "floor": self.floor if isfinite(self.floor) else None,
            "bottleneck": list(self.bottleneck),
            "options": [vars(option) | {"event": str(option.event)} for option in self.options],
            "notes": list(self.notes),
        }

    def to_frame(self) -> DataFrame:
        """The options as a pandas table, by the text of their events."""
        columns = {name: [getattr(option, name) for option in self.options] for name in _COLUMNS}
        return frame({"event": [str(option.event) for option in self.options]}, **columns)

    def __repr__(self) -> str:
        state = f"loading {percent(self.loading)}, floor {percent(self.floor)}"
        return f"<Remedies in {self.ratings.grid.name}: {state}, {count(len(self.options), 'option')}>"

    def _repr_html_(self) -> str:
        rows = ((option.kind, option.event, percent(option.loading), option.worst_line) for option in self.options)
        return html_table(repr(self)[1:-1], ("Kind", "Event to add", "Loading", "Worst line"), rows, len(self.options))


def first_choice(found: Remedies) -> Remedy | None:
    """The cheapest cure: switching before redispatch, that before a new shifter, and shedding last.

    If nothing cures the overload, it is the option with the lowest loading.
    """

    def cost(option: Remedy) -> tuple[float, ...]:
        means = option.shed_mw > 0, option.needs_new_shifter, option.kind == "redispatch", len(option.event.actions)
        return *means, option.mw, round(option.loading, 9)

    if cures := [option for option in found.options if option.cures]:
        return min(cures, key=cost)
    return min(found.options, key=lambda option: option.loading, default=None)
