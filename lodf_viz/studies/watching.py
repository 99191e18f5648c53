"""One line under watch: which outages threaten it, and which reinforcements load it more."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lodf_viz.events import Event
from lodf_viz.model.arrays import Floats, ReadOnlyArrays
from lodf_viz.model.display import html_table
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import LineName
from lodf_viz.model.ratings import carries_power
from lodf_viz.solver import Solver
from lodf_viz.solver.base_case import BaseCase
from lodf_viz.solver.event_power import balanced
from lodf_viz.solver.network import Network
from lodf_viz.solver.outage import network_of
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


def watch(solver: Solver, line: LineName, event: Event | None = None, *, progress: Progress = silent) -> Watch:
    """What every line ℓ does to this line k: LODF_kℓ F_ℓ by failing, and ∂F_k/∂x_ℓ = −M_kℓ F_ℓ.

    The first call on a solver finds the diagonal of M. Later calls on the intact grid reuse it.

    Parameters
    ----------
    event
        What has happened already. M and F are then those of the grid that it leaves, which is factorised anew.
        A line that has failed in it has no effect. A bridge's islands are balanced by the event's rule.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> float(watch(lv.Solver(lv.load("case5")), "1").threats[1].round(1))
    64.4
    """
    base_case, progress = base_case_of(solver), checked_progress(progress)
    grid, watched = base_case.grid, base_case.grid.line_index(line)
    live, network = np.arange(grid.line_count), None
    if event is not None and event != Event():
        network = network_of(solver.apply(event))
        base_case, live = BaseCase(network.as_grid()), network.live_lines
    threats, braess = np.zeros(grid.line_count), np.zeros(grid.line_count)
    if watched in live:
        place = int(live.searchsorted(watched))
        threats[live], braess[live] = _effects_on(base_case, place, progress)
        if network and network.effect.balance == "reference":
            for bridge, change in _effects_of_bridges(base_case, network, place, progress):
                threats[live[bridge]] = change
    return Watch(grid, grid.line_ids[watched], threats, braess)


def _effects_of_bridges(
    base_case: BaseCase, network: Network, watched: int, progress: Progress
) -> Iterator[tuple[int, float]]:
    """What each other bridge's failure does by the network's own rule of balance. ``base_case`` is the network's."""
    graph, per_mw = base_case.graph, base_case.cycle_space.sensitivities(np.array([watched]))[0]
    for bridge in np.setdiff1d(np.flatnonzero(graph.is_bridge), watched).tolist():
        progress(bridge / graph.line_count, "Rebalancing behind each bridge")
        after = balanced(network.dispatch, network.effect, network.busbars, graph.islands_without(np.array([bridge])))
        yield bridge, float(per_mw @ (after.injections - network.dispatch.injections))


def _effects_on(base_case: BaseCase, watched: int, progress: Progress) -> tuple[Floats, Floats]:
    responses, flows = Responses(base_case), base_case.flows
    threats = responses.on(watched, progress) * responses.amplitude
    threats[watched] = -flows[watched]
    gains = 0.01 * base_case.grid.reactance * flows * base_case.cycle_space.columns(np.array([watched]))[:, 0]
    return threats, np.sign(flows[watched]) * gains if carries_power(flows)[watched] else np.abs(gains)
