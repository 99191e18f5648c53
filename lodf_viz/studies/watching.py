"""One line under watch: which outages threaten it, and which reinforcements load it more."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.model.arrays import Floats, ReadOnlyArrays
from lodf_viz.model.display import html_table
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import LineName
from lodf_viz.model.ratings import carries_power
from lodf_viz.solver import Solver
from lodf_viz.solver.solver import base_case_of
from lodf_viz.studies.responses import Responses
from lodf_viz.support.progress import Progress, checked_progress, silent


@dataclass(frozen=True, eq=False, repr=False)
class Watch(ReadOnlyArrays):
    """The result of :func:`watch`.

    Attributes
    ----------
    line
        The id of the watched line k.
    threats
        Per line ℓ: the change of F_k in MW if ℓ fails. For a bridge it is the change after the islands
        are rebalanced. It is −F_k for k itself, and NaN if the grid has no DC flow without ℓ.
    braess
        Per line ℓ: the MW that |F_k| gains per 1 % less reactance of ℓ, to first order. A positive
        value on any line but k itself is Braess's paradox.
    """

    grid: Grid
    line: str
    threats: Floats
    braess: Floats

    def to_frame(self) -> DataFrame:
        """A pandas table by the id of the line that fails or is strengthened."""
        return frame({"line": self.grid.line_ids}, threats=self.threats, braess=self.braess)

    def __repr__(self) -> str:
        return f"<Watch on line {self.line} of {self.grid.name}>"

    def _repr_html_(self) -> str:
        rows = (
            (self.grid.line_ids[line], *self.grid.ends(line), self.threats[line], self.braess[line])
            for line in np.argsort(-np.abs(self.threats), kind="stable").tolist()
        )
        header = ("Line", "From", "To", "Change if it fails (MW)", "Gain per 1 % less x (MW)")
        return html_table(repr(self)[1:-1], header, rows, len(self.threats))


def watch(solver: Solver, line: LineName, *, progress: Progress = silent) -> Watch:
    """What every line ℓ does to this line k: LODF_kℓ F_ℓ by failing, and ∂F_k/∂x_ℓ = −M_kℓ F_ℓ.

    The first call on a solver finds the diagonal of M. Later calls reuse it.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> float(watch(lv.Solver(lv.load("case5")), "1").threats[1].round(1))
    64.4
    """
    base_case = base_case_of(solver)
    grid, watched = base_case.grid, base_case.grid.line_index(line)
    responses, flow = Responses(base_case), base_case.flows[watched]
    threats = responses.on(watched, checked_progress(progress)) * responses.amplitude
    threats[watched] = -flow
    gains = 0.01 * grid.reactance * base_case.flows * base_case.cycle_space.columns(np.array([watched]))[:, 0]
    braess = np.sign(flow) * gains if carries_power(base_case.flows)[watched] else np.abs(gains)
    return Watch(grid, grid.line_ids[watched], threats, braess)
