"""What an assessment returns."""

from dataclasses import dataclass
from math import isfinite
from typing import Any

from lodf_viz.events import Event
from lodf_viz.model.arrays import Floats, ReadOnlyArrays
from lodf_viz.model.display import count, html_table, percent
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.ratings import OVERLOAD, Ratings, is_new_or_worse

_FIELDS = ("snapshot", "line", "flow", "loading", "loading_before", "overloaded_before")


@dataclass(frozen=True, slots=True)
class Violation:
    """A violation is one line that is overloaded after one event, in one snapshot.

    Attributes
    ----------
    snapshot
        Its label, or its row's position if the snapshots were an array. It is None if there were none.
    line, flow
        The line's id, and its MW from its from-bus to its to-bus.
    loading, loading_before
        After the event, and in the intact grid in the same snapshot. 1.0 is the line's rating.
    """

    event: Event
    snapshot: Any
    line: str
    flow: float
    loading: float
    loading_before: float

    @property
    def overloaded_before(self) -> bool:
        """Whether the intact grid has this overload already."""
        return self.loading_before > OVERLOAD


@dataclass(frozen=True)
class EventOutcome:
    """What one event does, over all snapshots.

    Attributes
    ----------
    loading, worst_line
        The worst of any line in any snapshot, and that line's id. The loading is infinite if the event leaves no DC
        flow. The id is None if no rated line carries power.
    worst
        Its worst violation, or None. One that the event causes or notably worsens goes before those that it does not.
    violations, lines, snapshots
        How many violations it has, kept or not, and on how many lines and in how many snapshots.
    islands, shed_mw
        How many islands there are afterwards, and the most load that is shed in any snapshot.
    """

    event: Event
    loading: float
    worst_line: str | None
    worst: Violation | None
    violations: int
    lines: int
    snapshots: int
    islands: int
    shed_mw: float


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(ReadOnlyArrays):
    """The result of :func:`assess`.

    Attributes
    ----------
    violations
        By event, snapshot and line. If there are more than the limit allows, these are the worst.
    outcomes
        One for each event, in the order given.
    snapshots
        The label of each.
    loading, intact_loading
        The worst loading of any line, as events × snapshots, and in each snapshot without an event.
    ratings
        Those that the lines are held to.
    """

    violations: tuple[Violation, ...]
    outcomes: tuple[EventOutcome, ...]
    snapshots: tuple[Any, ...]
    loading: Floats
    intact_loading: Floats
    ratings: Ratings
    notes: tuple[str, ...]

    @property
    def violation_count(self) -> int:
        """How many violations there are, kept or not."""
        return sum(outcome.violations for outcome in self.outcomes)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for strict JSON. An event is given by its name and its text."""

        def plain(value: Any) -> Any:
            if isinstance(value, float):
                return value if isfinite(value) else None
            return value if isinstance(value, int | None) else str(value)

        def values(source: Violation | EventOutcome, names: tuple[str, ...]) -> dict[str, Any]:
            return {name: plain(getattr(source, name)) for name in names}

        of_events = ("loading", "violations", "islands", "shed_mw")
        return {
            "events": [{"name": name_of(o.event), "text": str(o.event)} | values(o, of_events) for o in self.outcomes],
            "snapshots": [*map(plain, self.snapshots)],
            "violations": [{"event": name_of(each.event)} | values(each, _FIELDS) for each in self.violations],
            "violation_count": self.violation_count,
            "notes": list(self.notes),
        }

    def to_frame(self) -> DataFrame:
        """The violations as a pandas table, by the event's name, the snapshot and the line."""
        columns = {name: [getattr(each, name) for each in self.violations] for name in _FIELDS}
        index = {"event": [name_of(each.event) for each in self.violations]}
        return frame(index | {name: columns.pop(name) for name in ("snapshot", "line")}, **columns)

    def __repr__(self) -> str:
        scope = f"{count(len(self.outcomes), 'event')} in {count(len(self.snapshots), 'snapshot')}"
        return f"<Assessment of {self.ratings.grid.name}: {scope}, {count(self.violation_count, 'violation')}>"

    def _repr_html_(self) -> str:
        rows = (
            (name_of(each.event), "–" if each.snapshot is None else each.snapshot, each.line, percent(each.loading))
            for each in sorted(self.violations, key=lambda each: -each.loading)
        )
        return html_table(repr(self)[1:-1], ("Event", "Snapshot", "Line", "Loading"), rows, len(self.violations))


def name_of(event: Event) -> str:
    return event.name or str(event) or "no event"


def is_caused(violation: Violation) -> bool:
    return is_new_or_worse(violation.loading, violation.loading_before)


def worst_first(found: Assessment) -> list[int]:
    """The events' positions. An overload that the intact grid has already must not hide those that events cause."""

    def severity(position: int) -> tuple[float, ...]:
        outcome = found.outcomes[position]
        caused = outcome.worst.loading if outcome.worst and is_caused(outcome.worst) else 0
        return not isfinite(outcome.loading), round(caused, 9), round(outcome.loading, 9), round(outcome.shed_mw, 6)

    return sorted(range(len(found.outcomes)), key=severity, reverse=True)
