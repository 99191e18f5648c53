"""The assessment: every event of a list, in every snapshot."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from lodf_viz.events import Event
from lodf_viz.events.event import effect_of
from lodf_viz.model import limits
from lodf_viz.model.display import count, listing, shortened
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.solver import Solver
from lodf_viz.solver.solver import base_case_of
from lodf_viz.studies.assessment.event_flows import EventsIn, part_that_fits
from lodf_viz.studies.assessment.hours import Snapshots
from lodf_viz.studies.assessment.results import Assessment, name_of
from lodf_viz.studies.assessment.tally import Tally
from lodf_viz.support.progress import Progress, checked_progress, silent

_MOST_FAULTS_NAMED = 20


def assess(
    solver: Solver,
    events: Iterable[Event],
    margin: float | None = None,
    snapshots: Any = None,
    *,
    progress: Progress = silent,
) -> Assessment:
    """An assessment tries each event of a list in each snapshot, and records every line that is then overloaded.

    The flows are those of ``solver.apply``. In a snapshot in which a bus generates less than a trip takes, it loses
    what it has.

    Parameters
    ----------
    events
        Such as those of :func:`contingencies`.
    margin
        See :func:`ratings`. Ratings that are assumed hold in every snapshot. They come from the solver's own
        flows, or with ``"all"`` from those of the first snapshot.
    snapshots
        None for the grid as it is, ``"all"`` for those of its file, or cases × buses as for ``solver.flows_for``.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> grid = lv.load("case5")
    >>> found = lv.assess(lv.Solver(grid), lv.contingencies(grid, "lines"))
    >>> [(each.event.name, each.line, round(each.loading, 2)) for each in found.violations]
    [('line 1', '6', 1.48), ('line 2', '6', 1.51), ('line 3', '6', 1.94)]
    """
    base_case, progress = base_case_of(solver), checked_progress(progress)
    grid, listed, asked = base_case.grid, _checked(events, base_case.grid), Snapshots(solver, margin, snapshots)
    if not grid.line_count:
        raise GridError(f"{grid.name} has no line, so nothing can be overloaded. Add some.")
    total = len(asked.labels)
    limits.DENSE_BYTES.check(
        8 * len(listed) * total, f"The worst loading of each event in each snapshot of {grid.name}"
    )
    tally, unsolvable = Tally(listed, asked.labels), {}

    for hours in asked.runs(lambda done: progress(done / total, "Reading the snapshots")):
        tally.begin(hours)
        events_in, own_grid = EventsIn(hours), hours.base_case.grid
        is_other_grid = (own_grid.line_ids, own_grid.bus_ids) != (grid.line_ids, grid.bus_ids)
        for position, event in enumerate(listed):
            share = (hours.start + len(hours) * position / len(listed)) / total
            tick = partial(progress, share, "Trying each event")
            tick()
            after = events_in.flows_after(part_that_fits(event, own_grid) if is_other_grid else event, tick)
            if isinstance(after, GridError):
                tally.add_unsolvable(position)
                unsolvable[name_of(event)] = str(after)
            else:
                tally.add(position, after)
    progress(1.0, "Assessed")

    notes = asked.notes
    if overloaded := int((tally.intact_loading > OVERLOAD).sum()):
        when = f" in {overloaded:,} of the {total:,} snapshots" if total > 1 else ""
        notes.append(f"The intact grid has an overload already{when}. Such violations are marked.")
    if unsolvable:
        names, cause = listing([*map(shortened, unsolvable)]), next(iter(unsolvable.values()))
        notes.append(f"{count(len(unsolvable), 'event')} cannot be solved, and count as the worst: {names}. {cause}")
    found = Assessment(
        tally.violations(), tally.outcomes(), asked.labels, tally.loading, tally.intact_loading, asked.ratings, ()
    )
    if found.violation_count > len(found.violations):
        notes.insert(0, _limit_words(found))
    return replace(found, notes=tuple(notes))


def _checked(events: Iterable[Event], grid: Grid) -> list[Event]:
    """All that do not fit the grid are refused together, before any work is done."""
    if isinstance(events, str | Event) or not isinstance(events, Iterable):
        raise GridError(f"assess needs a list of events, not {shortened(repr(events))}. Pass contingencies(grid, …).")
    listed, faults = [*events], []
    for event in listed:
        if not isinstance(event, Event):
            raise GridError(f"{shortened(repr(event))} is no Event. Pass it to Event.parse, if it is an event's text.")
        try:
            limits.EVENT_LINES.check(len(event.actions), "Its size")
            for action in event.actions:
                action.check(grid)
            effect_of(event, grid)
        except GridError as error:
            faults.append(f"Event {shortened(name_of(event))!r}: {error}")
    if len(faults) > _MOST_FAULTS_NAMED:
        faults[_MOST_FAULTS_NAMED:] = [f"… and {len(faults) - _MOST_FAULTS_NAMED:,} more."]
    if faults:
        raise GridError("\n".join(faults))
    return listed


def _limit_words(found: Assessment) -> str:
    limit = limits.VIOLATIONS
    return (
        f"The limit is reached: only the worst {len(found.violations):,} of {found.violation_count:,} violations are "
        f"kept, and first those that an event causes. {limit.remedy}, or raise the limit with {limit.variable}."
    )
