"""Work that is counted, not timed, so that a slow machine finds the same layout as a fast one."""

from dataclasses import dataclass
from typing import Self

from lodf_viz.progress import Progress

_WORK, _WORK_PER_LINE, _MOST_WORK_PER_LINE = 60_000, 100, 1_500
_LIMIT, _LIMIT_PER_LINE = 120_000, 180


@dataclass
class Budget:
    """The work that a search may take. One unit is about what a relaxation step spends on one line.

    A try that was begun is finished, beyond the allowance if need be, up to the ``limit``.
    """

    allowance: float
    limit: float
    progress: Progress
    spent: float = 0
    bounded: bool = True

    @property
    def exhausted(self) -> bool:
        return self.bounded and self.spent > self.limit

    @classmethod
    def for_lines(cls, lines: int, share: float, effort: float, progress: Progress) -> Self:
        """For an island that has this share of its grid's lines."""
        allowance = min(share * _WORK + _WORK_PER_LINE * lines, _MOST_WORK_PER_LINE * lines)
        return cls(effort * allowance, effort * (_LIMIT + _LIMIT_PER_LINE * lines), progress)

    def spend(self, work: float) -> None:
        self.spent += work
        self.progress(self.spent / (self.spent + self.limit / 4), "Laying out the grid")

    def within(self, share: float) -> bool:
        return self.spent < share * self.allowance

    def renew(self, share: float) -> None:
        """Leave this share of the allowance for the next stage, however much is spent."""
        self.allowance = self.spent + share * self.allowance
