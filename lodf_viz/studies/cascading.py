"""Cascades: overloaded lines trip, and overload others."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lodf_viz.events.event import Event, effect_of, failure_of, line_event
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import count, html_table, listing, megawatts
from lodf_viz.model.errors import GridError
from lodf_viz.model.frames import DataFrame, frame
from lodf_viz.model.grid import Grid
from lodf_viz.model.grid_data import Lines
from lodf_viz.model.ratings import DEFAULT_MARGIN, OVERLOAD, Ratings, ratings_for
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.solver import base_case_of
from lodf_viz.support.progress import Progress, checked_progress, silent


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """One round of a cascade.

    Attributes
    ----------
    outage
        This round alone: it starts from the ``earlier`` round's flows, and ``failed`` and ``cut`` tell what
        is new. Its ``balances`` and ``shed_mw`` count from the intact grid.
    """

    outage: Outage

    @property
    def tripped(self) -> tuple[str, ...]:
        """The ids of the lines lost in this round."""
        return self.outage.failed_ids

    @property
    def islands(self) -> int:
        return self.outage.islands

    @property
    def shed_mw(self) -> float:
        """The load lost so far."""
        return self.outage.shed_mw

    @property
    def flows(self) -> Floats:
        """MW per line after this round."""
        return self.outage.flows

    def __repr__(self) -> str:
        state = f"{count(self.islands, 'island')}, {megawatts(self.shed_mw)} shed"
        return f"<Step: {listing(self.tripped) or 'nothing'} tripped; {state}>"


@dataclass(frozen=True, eq=False, repr=False)
class Cascade:
    """The result of :func:`cascade`.

    Attributes
    ----------
    steps
        Step 0 is the initiating event. After the last, no line is overloaded.
    ratings
        Those that the lines were held to.
    """

    steps: tuple[Step, ...]
    ratings: Ratings
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for strict JSON."""
        steps = [{"tripped": list(s.tripped), "islands": s.islands, "shed_mw": s.shed_mw} for s in self.steps]
        return {"steps": steps, "notes": list(self.notes)}

    def to_frame(self) -> DataFrame:
        """The lost lines as a pandas table, by id, each with its step and the state after that step."""
        lost = [(line, at, step) for at, step in enumerate(self.steps) for line in step.tripped]
        return frame(
            {"line": [line for line, _, _ in lost]},
            step=[at for _, at, _ in lost],
            islands=[step.islands for _, _, step in lost],
            shed_mw=[step.shed_mw for _, _, step in lost],
        )

    def __repr__(self) -> str:
        lost = count(sum(len(step.outage.failed) for step in self.steps), "line")
        course = f"{lost} lost in {count(len(self.steps), 'step')}, {megawatts(self.steps[-1].shed_mw)} shed"
        return f"<Cascade in {self.ratings.grid.name}: {course}>"

    def _repr_html_(self) -> str:
        rows = ((at, listing(s.tripped, most=8), s.islands, s.shed_mw) for at, s in enumerate(self.steps))
        header = ("Step", "Tripped", "Islands", "Shed so far (MW)")
        return html_table(repr(self)[1:-1], header, rows, len(self.steps))


def cascade(
    solver: Solver, fail: Event | Lines, margin: float | None = None, *, progress: Progress = silent
) -> Cascade:
    """Fail lines, then trip every overloaded line at once, again and again until none is left.

    Each round rebalances the islands from the dispatch of the round before, so shed load stays shed.

    Parameters
    ----------
    fail
        The initiating event, or the lines that fail in it, by id or ``FROM-TO``.
    margin
        See :func:`ratings`. A line that is overloaded in the intact grid gets an assumed rating.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> [step.tripped for step in cascade(lv.Solver(lv.load("case5")), ["2"]).steps]
    [('2',), ('6',), ('1',)]
    """
    base_case_of(solver)
    first = solver.apply(fail if isinstance(fail, Event) else line_event(fail))
    return cascade_after(solver, first, margin, checked_progress(progress))


def cascade_after(solver: Solver, first: Outage, margin: float | None, progress: Progress = silent) -> Cascade:
    """The cascade that follows an outage of the intact grid. If the outage edits it, ``solver`` has the edits."""
    base_case, grid = base_case_of(solver), solver.grid
    effect = effect_of(first.event, grid)
    limits = effect.ratings_left(_ratings_that_hold(grid, first.flows_before, margin))
    if effect.edits_grid and (first.cut or effect.removed_buses):
        raise GridError("A cascade cannot follow an edit that cuts buses off or removes them. Use the changed grid.")
    # The solver's grid has all edits but the removal of lines, so that is all that has happened to it.
    last = base_case.apply(failure_of(grid, first.failed)) if effect.edits_grid else first
    outages = [first]
    while True:
        # How many rounds are to come is unknown, so the share only approaches 1.
        progress(len(outages) / (len(outages) + 10), f"Cascade step {len(outages)}")
        tripped = np.flatnonzero(np.abs(last.flows) > OVERLOAD * limits.mw)
        if not len(tripped):
            break
        last = base_case.follow(last, failure_of(grid, tripped))
        outages.append(replace(last, grid=first.grid))
    progress(1.0, "Cascade ended")
    return Cascade(tuple(_chained(outages, limits)), limits, limits.notes)


def _chained(outages: list[Outage], limits: Ratings) -> Iterator[Step]:
    """Each step gets the one before it, and a name that says how many there are."""
    earlier = None
    for number, outage in enumerate(outages, 1):
        name = f"Cascade, step {number} of {len(outages)}"
        earlier = replace(outage, event=replace(outage.event, name=name), earlier=earlier, trip_ratings=limits)
        yield Step(earlier)


def _ratings_that_hold(grid: Grid, flows: Floats, margin: float | None) -> Ratings:
    """Ratings under which the intact grid, with these flows, does not start to cascade by itself."""
    given = ratings_for(grid, flows, margin)
    overloaded = np.abs(flows) > OVERLOAD * given.mw
    if not overloaded.any():
        return given
    ids = [grid.line_ids[line] for line in np.flatnonzero(overloaded)]
    note = f"Ratings are assumed for {count(len(ids), 'line')} overloaded in the intact grid: {listing(ids)}."
    mw = np.where(overloaded, ratings_for(grid, flows, DEFAULT_MARGIN).mw, given.mw)
    return Ratings(grid, mw, overloaded, (*given.notes, note))
