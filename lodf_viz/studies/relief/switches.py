"""Opening one line j: ΔF = −M u_j F_j / M_jj."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.events import Fail
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.search import Candidates, unit_rows
from lodf_viz.support.progress import Progress


@dataclass(frozen=True, eq=False)
class Switches(Candidates):
    lines: Ints
    strengths: Floats

    @classmethod
    def of(cls, after: AfterEvent, progress: Progress) -> "Switches":
        """Without the bridges, which would cut the grid, and the lines that the event changes, which cannot fail."""
        m_jj = after.cycle_space.diagonal(progress).m_ll
        lines = np.flatnonzero(~np.isnan(m_jj) & ~np.isin(after.live, after.network.effect.perturbed))
        return cls(after, unit_rows(lines, len(m_jj)), lines, lines, -after.flows[lines] / m_jj[lines])

    def amplitudes(self, chosen: Ints, responses: Floats, lines: Ints) -> tuple[Floats, Floats]:
        return self.strengths[chosen], np.ones(len(chosen))

    def action(self, candidate: int, amplitude: float) -> Fail:
        return Fail(self.after.line_id(self.lines[candidate]))
