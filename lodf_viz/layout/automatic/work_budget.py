"""Work that is counted, not timed, so that a slow machine searches as far as a fast one."""

from dataclasses import dataclass
from typing import Self

from lodf_viz.support.progress import Progress

_WORK_PER_GRID = 60_000
#: Where crossings must be, there is more to search for.
_WORK_PER_PLANE_LINE, _WORK_PER_CROSSED_LINE = 100, 520
_MOST_WORK_PER_LINE = 1_500
_OVERRUN, _OVERRUN_PER_LINE = 100_000, 80
_USUAL_WORK, _USUAL_WORK_PER_LINE = 500_000, 20


@dataclass
class WorkBudget:
    """The work that a search may take. One unit is about what a relaxation step spends on one line.

    A try that was begun is finished, beyond the allowance if need be, up to the ``limit``.
    ``expected`` is a rough guess of the whole, for the progress.
    """

    allowance: float
    limit: float
    expected: float
    progress: Progress
    spent: float = 0
    bounded: bool = True

    @classmethod
    def for_island(cls, lines: int, share: float, planar: bool, effort: float, progress: Progress) -> Self:
        """``share`` is the island's part of its grid's lines."""
        per_line = _WORK_PER_PLANE_LINE if planar else _WORK_PER_CROSSED_LINE
        allowance = min(share * _WORK_PER_GRID + per_line * lines, _MOST_WORK_PER_LINE * lines)
        limit = effort * (allowance + _OVERRUN + _OVERRUN_PER_LINE * lines)
        return cls(effort * allowance, limit, max(min(limit, _USUAL_WORK), _USUAL_WORK_PER_LINE * lines), progress)

    @property
    def exhausted(self) -> bool:
        return self.bounded and self.spent > self.limit

    def spend(self, work: float) -> None:
        self.spent += work
        # The end is not known in advance, so the share only approaches it.
        self.progress(self.spent / (self.spent + self.expected / 3), "Laying out the grid")

    def within(self, share: float) -> bool:
        return self.spent < share * self.allowance and not self.exhausted

    def renew(self, share: float) -> None:
        """Leave this share of the allowance for the next stage, however much is spent."""
        self.allowance = self.spent + share * self.allowance
