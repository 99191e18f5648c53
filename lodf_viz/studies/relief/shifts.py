"""Shifting the phase of one line j by φ: ΔF = −S φ M u_j, with S the MVA base."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.events import Shift
from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.search import Candidates, unit_rows

MOST_DEGREES = 30.0
#: A loading that falls by less than this for each degree stays as it is.
_LEAST_SLOPE = 1e-7
#: Halving the range this often finds an angle to 1e-10 degrees.
_HALVINGS = 40


def has_shifter(after: AfterEvent) -> Bools:
    """Per line of the grid. A shifter is known by its shift, so one that stands at 0° counts as a plain line."""
    return (after.grid.phase_shift != 0) | (after.network.phase_shift != 0)


@dataclass(frozen=True, eq=False)
class Shifts(Candidates):
    """Each line gets the angle that makes the worst loading least."""

    lines: Ints

    @classmethod
    def of(cls, after: AfterEvent, existing: bool) -> "Shifts":
        """On the ``existing`` shifters, or else on the other lines. A shift on a bridge would move no power."""
        cycle_space = after.cycle_space
        can_shift = ~(cycle_space.graph.is_bridge | cycle_space.in_zero_loop)
        lines = np.flatnonzero(can_shift & (has_shifter(after)[after.live] == existing))
        # Lines in series have the same effect, so one of them is enough to build on.
        group = lines if existing else cycle_space.graph.series[0][cycle_space.graph.series[1][lines]]
        return cls(after, unit_rows(lines, len(can_shift)), group, lines)

    def amplitudes(self, chosen: Ints, responses: Floats, lines: Ints) -> tuple[Floats, Floats]:
        """The worst loading is convex in φ. So a bisection on its slope finds the smallest of the best angles."""
        after, rows = self.after, np.arange(len(chosen))
        signed_loading = after.flows[lines] / after.rating[lines]
        slopes = self._amplitude_per_degree * responses / after.rating[lines]

        def slope_of_worst(degrees: Floats) -> Floats:
            shifted = signed_loading + degrees[:, None] * slopes
            worst = np.abs(shifted).argmax(axis=1)
            return np.sign(shifted[rows, worst]) * slopes[rows, worst]

        sense = -np.sign(slope_of_worst(np.zeros(len(chosen))))
        # Neither the change nor the shifter's setting afterwards may pass the limit.
        setting = np.degrees(after.network.phase_shift[after.live[self.lines[chosen]]])
        low, high = np.zeros(len(chosen)), np.clip(MOST_DEGREES - sense * setting, 0, MOST_DEGREES)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            falls = sense * slope_of_worst(sense * middle) < -_LEAST_SLOPE
            low, high = np.where(falls, middle, low), np.where(falls, high, middle)
        return self._amplitude_per_degree * sense * high, high

    def action(self, candidate: int, amplitude: float) -> Shift:
        return Shift(self.after.line_id(self.lines[candidate]), round(amplitude / self._amplitude_per_degree, 6))

    @property
    def _amplitude_per_degree(self) -> float:
        return -self.after.grid.base_mva * np.pi / 180
