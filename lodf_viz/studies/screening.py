"""N-1 and N-2: every outage of one or two lines, worst first."""

from dataclasses import asdict, dataclass, fields
from math import comb, isfinite
from typing import Any, Literal

import numpy as np

from lodf_viz.model import limits
from lodf_viz.model.display import count, html_table, listing, percent
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.solver import Solver
from lodf_viz.solver.solver import base_case_of, ratings
from lodf_viz.studies.n1_search import search_singles
from lodf_viz.studies.n2_search import search_pairs
from lodf_viz.studies.ranking import Ranking, checked_top
from lodf_viz.studies.responses import Responses
from lodf_viz.support.progress import Progress, checked_progress, silent

#: Roughly what one listed event takes in memory.
_BYTES_PER_EVENT = 1_000


@dataclass(frozen=True)
class Contingency:
    """One event and its worst consequence.

    Attributes
    ----------
    fail
        The ids of its lines, in file order.
    worst_line, loading
        The most loaded line afterwards; 1.0 is its rating. The line is None if no rated line carries
        power, or if the event leaves no DC flow. In that case the loading is infinite.
    islands, shed_mw
        How many islands there are afterwards, and the load lost in rebalancing them.
    added_line, added
        The line whose loading rises most, and by how much; None and 0 if none rises.
    """

    fail: tuple[str, ...]
    worst_line: str | None
    loading: float
    islands: int
    shed_mw: float
    added_line: str | None
    added: float


@dataclass(frozen=True, repr=False)
class Screening:
    """The result of :func:`screen`.

    Attributes
    ----------
    contingencies
        Worst first.
    overloaded_before
        The ids of the lines that are overloaded in the intact grid.
    events, cuts
        How many events there are, listed or not, and how many of them cut the grid.
    """

    contingencies: tuple[Contingency, ...]
    overloaded_before: tuple[str, ...]
    events: int
    cuts: int
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for strict JSON: an infinite loading is None."""

        def plain(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: plain(item) for key, item in value.items()}
            if isinstance(value, tuple):
                return [plain(item) for item in value]
            return None if isinstance(value, float) and not isfinite(value) else value

        return plain(asdict(self))

    def to_frame(self) -> DataFrame:
        """The events as a pandas table, worst first: by the failed line's id, or by the ids of a pair."""
        columns = {
            field.name: [getattr(event, field.name) for event in self.contingencies] for field in fields(Contingency)
        }
        failed = columns.pop("fail")
        levels = ("first", "second") if failed and len(failed[0]) == 2 else ("line",)
        return frame({level: [ids[at] for ids in failed] for at, level in enumerate(levels)}, **columns)

    def __repr__(self) -> str:
        worst = f", up to {percent(max(c.loading for c in self.contingencies))}" if self.contingencies else ""
        return f"<Screening: the worst {len(self.contingencies):,} of {count(self.events, 'event')}{worst}>"

    def _repr_html_(self) -> str:
        rows = (
            (listing(c.fail), c.worst_line or "–", percent(c.loading), percent(c.added), c.islands, c.shed_mw)
            for c in self.contingencies
        )
        header = ("Fail", "Worst line", "Loading", "Added", "Islands", "Shed (MW)")
        return html_table(repr(self)[1:-1], header, rows, len(self.contingencies))


def screen(
    solver: Solver,
    order: int = 1,
    top: int | None = 20,
    *,
    margin: float | None = None,
    rank: Literal["loading", "added"] = "loading",
    progress: Progress = silent,
) -> Screening:
    """The worst outages of one line or of two, exactly. A cut counts with its flows after rebalancing.

    Parameters
    ----------
    order
        1 or 2: the number of lines in each event.
    top
        How many events to list. None lists all, for order 1.
    margin
        See :func:`ratings`.
    rank
        ``"loading"`` ranks by max |F'| / rating over the lines, and ``"added"`` by
        max (|F'| − |F|) / rating. Ties go by the other, then by file order.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> worst = screen(lv.Solver(lv.load("case5"))).contingencies[0]
    >>> worst.fail, worst.worst_line, round(worst.loading, 2)
    (('3',), '6', 1.94)
    """
    base_case = base_case_of(solver)
    grid, size = base_case.grid, base_case.grid.line_count
    if order not in (1, 2):
        raise GridError(f"order is {order!r}. Give 1 for single outages or 2 for pairs.")
    if rank not in ("loading", "added"):
        raise GridError(f"rank is {rank!r}. Give 'loading' or 'added'.")
    progress = checked_progress(progress)
    events = comb(size, int(order))
    top = events if top is None and order == 1 else min(checked_top(top), events)
    if order == 2:
        limits.PAIR_LINES.check(size, f"N-2 screening of {grid.name}")
        limits.DENSE_BYTES.check(8 * size**2 + _BYTES_PER_EVENT * top, f"N-2 screening of {grid.name}")

    rated, responses = ratings(solver, margin), Responses(base_case)
    ranking = Ranking(base_case.flows, rated.mw, top, rank)
    if order == 1:
        search_singles(responses, ranking, progress)
    elif events:
        search_pairs(responses, ranking, progress)
    progress(1.0, "Screened")

    overloaded = tuple(grid.line_ids[line] for line in np.flatnonzero(ranking.before > OVERLOAD))
    notes = list(rated.notes)
    if overloaded:
        notes.append(f"Overloaded before any outage: {count(len(overloaded), 'line')} ({listing(overloaded)}).")
    if ranking.unsolvable:
        notes.append("Events without a loading leave no DC flow, as reactances cancel round a loop.")
    listed = tuple(_contingency(grid.line_ids, record) for record in ranking.ordered())
    return Screening(listed, overloaded, events, _cuts(responses, order), tuple(notes))


def _contingency(ids: tuple[str, ...], record: Any) -> Contingency:
    worst, added = (ids[record[key]] if record[key] >= 0 else None for key in ("worst_line", "added_line"))
    return Contingency(
        fail=tuple(ids[line] for line in sorted({record["first"], record["last"]})),
        worst_line=worst,
        loading=float(record["loading"]),
        islands=int(record["islands"]),
        shed_mw=float(record["shed_mw"]),
        added_line=added,
        added=float(record["added"]),
    )


def _cuts(responses: Responses, order: int) -> int:
    """An event cuts the grid if it holds a bridge, or two lines in series."""
    chains = responses.chain[~responses.is_bridge]
    if order == 1:
        return len(responses.chain) - len(chains)
    in_series = sum(comb(length, 2) for length in np.bincount(chains).tolist())
    return comb(len(responses.chain), 2) - comb(len(chains), 2) + in_series
