"""Work that is counted, not timed, so that a slow machine finds the same layout as a fast one."""

from dataclasses import dataclass

from lodf_viz.progress import Progress


@dataclass
class Budget:
    """An allowance of work. One unit is what a relaxation step spends on one line."""

    allowance: float
    progress: Progress
    spent: float = 0

    def spend(self, work: float) -> None:
        self.spent += work
        # One try is always finished, whatever it takes, so the end is not known in advance.
        self.progress(self.spent / (self.spent + self.allowance / 2), "Laying out the grid")

    def within(self, share: float) -> bool:
        return self.spent < share * self.allowance
