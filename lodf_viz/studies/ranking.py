"""Keeping the worst events, and telling which others could still join them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.errors import GridError
from lodf_viz.studies.responses import EventFlows

#: Values that agree to this many decimals tie, so that rounding does not decide the order.
DIGITS = 9

_RECORD = np.dtype(
    [(name, np.intp) for name in ("first", "last", "worst_line", "added_line", "islands")]
    + [(name, float) for name in ("loading", "added", "shed_mw")]
)


def checked_top(top: object) -> int:
    if isinstance(top, bool) or not isinstance(top, int | np.integer) or top < 1:
        raise GridError(f"top is {top!r}. Give a whole number from 1 up.")
    return int(top)


class Ranking:
    """The ``top`` worst events so far: by one of loading and added loading, then the other, then file order."""

    def __init__(self, base_flows: Floats, rating: Floats, top: int, rank: str) -> None:
        self.per_mw = 1 / rating
        self.before = np.abs(base_flows) * self.per_mw
        self.unsolvable = 0
        self.top = top
        self._keys = ("loading", "added") if rank == "loading" else ("added", "loading")
        self._kept = np.empty(0, _RECORD)
        self._waiting: list[NDArray[Any]] = []

    def add(self, events: EventFlows) -> NDArray[Any]:
        """Measure these events, and return their records. Their flows are overwritten."""
        records, rows = np.empty(len(events.flows), _RECORD), np.arange(len(events.flows))
        records["first"], records["last"] = events.failed[:, 0], events.failed[:, -1]
        records["islands"], records["shed_mw"] = events.islands, events.shed_mw
        values = np.abs(events.flows, out=events.flows)
        values *= self.per_mw
        for size, place in (("loading", "worst_line"), ("added", "added_line")):
            if size == "added":
                values -= self.before
            lines = values.argmax(axis=1)
            largest = values[rows, lines]
            records[size] = np.where(np.isnan(largest), np.inf, np.maximum(largest, 0))
            records[place] = np.where(largest > 10.0**-DIGITS, lines, -1)
        self.unsolvable += int(np.isinf(records["loading"]).sum())
        self._waiting.append(records)
        return records

    def worst(self) -> NDArray[Any]:
        """The records kept, worst first."""
        if self._waiting:
            records, self._waiting = np.concatenate([self._kept, *self._waiting]), []
            main, second = (-records[key].round(DIGITS) for key in self._keys)
            self._kept = records[np.lexsort((records["last"], records["first"], second, main))[: self.top]]
        return self._kept

    def ordered(self) -> NDArray[Any]:
        """The same, with rounding among ties levelled so that the ranked value never rises."""
        records = self.worst().copy()
        records[self._keys[0]] = np.minimum.accumulate(records[self._keys[0]])
        return records

    def likeliest_first(self, loading: Floats, added: Floats) -> Ints:
        """The order of events by upper bounds on their two values. NaN bounds come last."""
        bounds = {"loading": loading, "added": added}
        return np.lexsort([-bounds[key].round(DIGITS) for key in reversed(self._keys)])

    def could_enter(self, line: int | Ints, others: Ints, loading: Floats, added: Floats) -> Bools:
        """Per event: whether upper bounds on its two values leave it a chance. NaN bounds always do.

        An event is ``line`` with one of ``others``. A single outage names its line in both.
        """
        if len(self.worst()) < self.top:
            return np.ones(len(others), bool)
        bar, bounds = self._kept[-1], {"loading": loading, "added": added}
        first, last = np.minimum(line, others), np.maximum(line, others)
        beaten = (first > bar["first"]) | ((first == bar["first"]) & (last > bar["last"]))
        for key in reversed(self._keys):
            bound, needed = (bounds[key] * (1 + 1e-12)).round(DIGITS), bar[key].round(DIGITS)
            beaten = (bound < needed) | ((bound == needed) & beaten)
        return ~beaten
