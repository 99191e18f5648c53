"""How two outages differ from the sum of each alone."""

from dataclasses import dataclass

import numpy as np

from lodf_viz.events.event import line_event
from lodf_viz.model.arrays import Floats, ReadOnlyArrays
from lodf_viz.model.display import count, html_table, listing, megawatts
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid_data import LineName
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.batching import batches
from lodf_viz.solver.solver import base_case_of
from lodf_viz.studies.ranking import DIGITS, checked_top
from lodf_viz.studies.responses import Responses
from lodf_viz.support.progress import Progress, checked_progress, silent


@dataclass(frozen=True, eq=False, repr=False)
class Interaction(ReadOnlyArrays):
    """The result of :func:`interaction`.

    Attributes
    ----------
    outage
        Both lines at once.
    summed
        The sum of the two single outages' ``delta_flows``, in MW per line.
    excess
        ``outage.delta_flows − summed``.
    """

    outage: Outage
    summed: Floats
    excess: Floats

    @property
    def cut(self) -> bool:
        """Whether the pair splits an island."""
        return self.outage.cut

    def to_frame(self) -> DataFrame:
        """The flow changes as a pandas table, by line id."""
        return frame(
            {"line": self.outage.grid.line_ids},
            delta_flows=self.outage.delta_flows,
            summed=self.summed,
            excess=self.excess,
        )

    def __repr__(self) -> str:
        pair = listing(self.outage.failed_ids)
        most = np.abs(np.delete(self.excess, self.outage.failed)).max(initial=0)
        return f"<Interaction of {pair}: up to {megawatts(most)} off their sum>"

    def _repr_html_(self) -> str:
        grid, columns = self.outage.grid, (self.outage.delta_flows, self.summed, self.excess)
        order = np.argsort(-np.abs(self.excess), kind="stable")
        rows = ((grid.line_ids[line], *(column[line] for column in columns)) for line in order)
        header = ("Line", "Together (MW)", "Summed (MW)", "Excess (MW)")
        return html_table(repr(self)[1:-1], header, rows, grid.line_count)


def interaction(solver: Solver, first: LineName, second: LineName) -> Interaction:
    """A double outage beside the sum of its single outages: excess = ΔF(i, j) − ΔF(i) − ΔF(j).

    Examples
    --------
    >>> import lodf_viz as lv
    >>> interaction(lv.Solver(lv.load("case5")), "1", "4").cut
    True
    """
    outage = base_case_of(solver).apply(line_event([first, second]))
    summed = solver.outage([first]).delta_flows + solver.outage([second]).delta_flows
    return Interaction(outage, summed, outage.delta_flows - summed)


@dataclass(frozen=True)
class Partner:
    """A second line: its id, the pair's largest |excess| on a surviving line, and the islands left."""

    line: str
    excess_mw: float
    islands: int


@dataclass(frozen=True, repr=False)
class Partners:
    """The result of :func:`partners`: the id of the ``line``, and its ``partners``, strongest first."""

    line: str
    partners: tuple[Partner, ...]

    def to_frame(self) -> DataFrame:
        """The partners as a pandas table, by line id, strongest first."""
        return frame(
            {"line": [partner.line for partner in self.partners]},
            excess_mw=[partner.excess_mw for partner in self.partners],
            islands=[partner.islands for partner in self.partners],
        )

    def __repr__(self) -> str:
        return f"<Partners of line {self.line}: {count(len(self.partners), 'line')}>"

    def _repr_html_(self) -> str:
        rows = ((partner.line, partner.excess_mw, partner.islands) for partner in self.partners)
        return html_table(repr(self)[1:-1], ("Line", "Excess (MW)", "Islands"), rows, len(self.partners))


def partners(solver: Solver, line: LineName, top: int = 10, *, progress: Progress = silent) -> Partners:
    """The lines whose outage together with this one departs most from the sum of the two alone.

    The list is exact, and includes pairs that cut the grid. It leaves out a partner if the pair, or
    either line alone, leaves the grid without a DC flow.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> len(partners(lv.Solver(lv.load("case30")), "10", top=3).partners)
    3
    """
    base_case, top, progress = base_case_of(solver), checked_top(top), checked_progress(progress)
    grid, first = base_case.grid, base_case.grid.line_index(line)
    responses = Responses(base_case)
    single, amplitude = responses.of(np.array([first])), responses.amplitude
    others = np.delete(np.arange(grid.line_count), first)

    # The excess is (a − c_i) R_i + (b − c_j) R_j. A bridge's amplitude stays 1, so its term vanishes.
    on_first = np.zeros(grid.line_count) if responses.is_bridge[first] else responses.on(first, progress)
    a, b = responses.pair_amplitudes(first, others, single.responses[0, others], on_first[others])
    peak = np.where(responses.is_bridge, 0, responses.lodf_bounds(progress))
    bounds = np.abs(a - amplitude[first]) * peak[first] + np.abs(b - amplitude[others]) * peak[others]
    bounds = np.round(np.nan_to_num(bounds, nan=np.inf, posinf=np.inf) * (1 + 1e-9), DIGITS)

    alone = base_case.flows + amplitude[first] * single.responses[0]
    best: list[tuple[float, int, float, int]] = []
    for done, part in enumerate(batches(np.argsort(-bounds, kind="stable"), grid.line_count)):
        if len(best) == top and (-bounds[part[0]], others[part[0]]) > best[-1][:2]:
            break
        progress(done * len(part) / len(others), "Trying partners")
        seconds = responses.of(others[part])
        events = responses.double_outages(first, single, seconds)
        excess = np.abs(events.flows - alone - amplitude[seconds.lines, None] * seconds.responses)
        np.put_along_axis(excess, events.failed, 0, axis=1)
        found = zip(seconds.lines.tolist(), excess.max(axis=1).tolist(), events.islands.tolist(), strict=True)
        best += [(-round(mw, DIGITS), second, mw, islands) for second, mw, islands in found if mw >= 0]
        best = sorted(best)[:top]
    strongest = (Partner(grid.line_ids[second], mw, islands) for _, second, mw, islands in best)
    return Partners(grid.line_ids[first], tuple(strongest))
