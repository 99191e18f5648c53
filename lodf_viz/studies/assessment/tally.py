"""What is kept of the flows while they pass: each event's worst, and the violations up to their limit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lodf_viz.events import Event
from lodf_viz.model import limits
from lodf_viz.model.ratings import OVERLOAD, is_new_or_worse
from lodf_viz.studies.assessment.event_flows import EventFlows
from lodf_viz.studies.assessment.hours import Hours
from lodf_viz.studies.assessment.results import EventOutcome, Violation

_RECORD = np.dtype(
    [(name, np.int32) for name in ("event", "snapshot", "line")]
    + [(name, float) for name in ("flow", "loading", "loading_before", "priority")]
)


class Tally:
    """Events and snapshots go by position, and lines by the order in which their ids first appear."""

    def __init__(self, events: Sequence[Event], labels: Sequence[Any]) -> None:
        self._events, self._labels, self._most = events, labels, limits.VIOLATIONS.value
        self.loading, self.intact_loading = np.zeros((len(events), len(labels))), np.zeros(len(labels))
        self._counts, self._snapshots, self._islands = np.zeros((3, len(events)), np.intp)
        self._shed_mw, self._worst = np.zeros(len(events)), np.zeros(len(events), _RECORD)
        self._worst_line = np.full(len(events), -1)
        self._lines: list[set[int]] = [set() for _ in events]
        self._line_numbers: dict[str, int] = {}
        self._kept: list[NDArray[Any]] = [np.empty(0, _RECORD)]
        self._kept_count, self._least_priority = 0, 0.0

    def begin(self, hours: Hours) -> None:
        """The events that are added next belong to these hours."""
        numbers, self._hours = self._line_numbers, hours
        self._columns = slice(hours.start, hours.start + len(hours))
        self._numbers = np.array([numbers.setdefault(id_, len(numbers)) for id_ in hours.base_case.grid.line_ids])
        self.intact_loading[self._columns] = hours.loading.max(axis=0, initial=0)

    def add(self, event: int, after: EventFlows) -> None:
        worst = after.loading.max(axis=0, initial=0)
        if worst.max() > self.loading[event].max():
            self._worst_line[event] = self._numbers[after.lines[after.loading[:, worst.argmax()].argmax()]]
        self.loading[event, self._columns] = worst
        self._islands[event] = max(self._islands[event], after.islands)
        self._shed_mw[event] = max(self._shed_mw[event], after.shed_mw.max())
        if worst.max() <= OVERLOAD:
            return
        overloaded = np.flatnonzero(after.loading.max(axis=1) > OVERLOAD)
        rows, hours = np.nonzero(after.loading[overloaded] > OVERLOAD)
        rows = overloaded[rows]
        loading, before = after.loading[rows, hours], self._hours.loading[after.lines[rows], hours]
        # Any overload that the event causes ranks above all that the intact grid has anyway.
        priority = np.where(is_new_or_worse(loading, before), loading, 1 - 1 / loading)
        self._counts[event] += len(rows)
        self._snapshots[event] += np.count_nonzero(worst > OVERLOAD)
        self._lines[event].update(self._numbers[after.lines[overloaded]].tolist())

        def records(chosen: Any) -> NDArray[Any]:
            places = (
                np.full(len(chosen), event),
                self._hours.start + hours[chosen],
                self._numbers[after.lines[rows[chosen]]],
            )
            values = after.flows[rows[chosen], hours[chosen]], loading[chosen], before[chosen], priority[chosen]
            return np.rec.fromarrays([*places, *values], dtype=_RECORD)

        if priority.max() > self._worst["priority"][event]:
            self._worst[event] = records([priority.argmax()])[0]
        if len(chosen := np.flatnonzero(priority > self._least_priority)):
            self._keep(records(chosen))

    def add_unsolvable(self, event: int) -> None:
        self.loading[event, self._columns] = np.inf

    def violations(self) -> tuple[Violation, ...]:
        self._keep_only_the_worst()
        (kept,) = self._kept
        return tuple(self._as_violations(kept[np.lexsort((kept["line"], kept["snapshot"], kept["event"]))]))

    def outcomes(self) -> tuple[EventOutcome, ...]:
        ids: list[str | None] = [*self._line_numbers, None]
        violating = np.flatnonzero(self._counts)
        worst = dict(zip(violating.tolist(), self._as_violations(self._worst[violating]), strict=True))
        return tuple(
            EventOutcome(
                event=event,
                loading=float(self.loading[position].max()),
                worst_line=ids[self._worst_line[position]],
                worst=worst.get(position),
                violations=int(self._counts[position]),
                lines=len(self._lines[position]),
                snapshots=int(self._snapshots[position]),
                islands=int(self._islands[position]),
                shed_mw=float(self._shed_mw[position]),
            )
            for position, event in enumerate(self._events)
        )

    def _keep(self, records: NDArray[Any]) -> None:
        self._kept.append(records)
        self._kept_count += len(records)
        if self._kept_count > 2 * self._most:
            self._keep_only_the_worst()

    def _keep_only_the_worst(self) -> None:
        records = np.concatenate(self._kept)
        if len(records) > self._most:
            records = records[np.argsort(-records["priority"], kind="stable")[: self._most]]
            self._least_priority = records["priority"].min(initial=np.inf)
        self._kept, self._kept_count = [records], len(records)

    def _as_violations(self, records: NDArray[Any]) -> list[Violation]:
        ids = [*self._line_numbers]
        return [
            Violation(self._events[event], self._labels[snapshot], ids[line], flow, loading, before)
            for event, snapshot, line, flow, loading, before, _ in records.tolist()
        ]
