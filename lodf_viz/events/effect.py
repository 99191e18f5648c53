"""What an event does to the network, by index. The solver and the pictures read this, and know no action."""

from dataclasses import dataclass, field

import numpy as np

from lodf_viz.model.arrays import Ints
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid


@dataclass(eq=False)
class NetworkEffect:
    """Each action of an event records its part here.

    Attributes
    ----------
    scaled, shifted
        For each line that changes, the factor on its reactance and the degrees added to its phase shift.
    edits_grid
        Whether the event makes another grid of this one, as the editor does. Only then can it have the
        new lines, the new and removed buses, and the new ``reactance`` and ``power`` (generation, demand).
    """

    grid: Grid
    scaled: dict[int, float] = field(default_factory=dict)
    shifted: dict[int, float] = field(default_factory=dict)
    edits_grid: bool = False
    new_lines: list[int] = field(default_factory=list)
    new_buses: list[int] = field(default_factory=list)
    removed_buses: list[int] = field(default_factory=list)
    reactance: dict[int, float] = field(default_factory=dict)
    power: dict[int, tuple[float, float]] = field(default_factory=dict)
    # A dictionary keeps the order, and finds a line quickly.
    _failed: dict[int, None] = field(default_factory=dict)

    @property
    def failed(self) -> Ints:
        return np.array([*self._failed], np.intp)

    @property
    def perturbed(self) -> Ints:
        """The lines at which the event has a dipole: first those that fail, then those that change or are new."""
        return np.array([*dict.fromkeys([*self._failed, *self.scaled, *self.new_lines, *self.shifted])], np.intp)

    @property
    def loss(self) -> str:
        """What its failed lines are called."""
        return "removed" if self.edits_grid else "failed"

    def fail(self, line: int) -> None:
        if line in self._failed or line in self.scaled or line in self.shifted:
            raise self._conflict(line)
        self._failed[line] = None

    def scale(self, line: int, factor: float) -> None:
        if line in self._failed or line in self.scaled:
            raise self._conflict(line)
        self.scaled[line] = factor

    def shift(self, line: int, degrees: float) -> None:
        if line in self._failed:
            raise self._conflict(line)
        self.shifted[line] = self.shifted.get(line, 0.0) + degrees

    def _conflict(self, line: int) -> GridError:
        return GridError(
            f"{self.grid.name}: the event names line {self.grid.line_ids[line]} more than once. "
            "A line can fail once or be scaled once, and a line that fails cannot change as well."
        )
