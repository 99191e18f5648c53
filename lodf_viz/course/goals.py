"""The goals of challenges. Each judges a grid after an event, which may be empty."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lodf_viz import studies
from lodf_viz.course.verdict import Verdict, callout
from lodf_viz.events import Event, Fail
from lodf_viz.events.action import LineAction
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import count, percent
from lodf_viz.model.ratings import OVERLOAD, own_ratings
from lodf_viz.scene import DrawnGrid
from lodf_viz.scene.names import line_name
from lodf_viz.solver import Outage
from lodf_viz.solver.outage import network_of


class _Failure(NamedTuple):
    """What the failure of one more ``line`` leaves."""

    line: int
    loading: float
    fullest: int | None
    islands: int


def _no_overload(drawn: DrawnGrid, outage: Outage) -> Verdict:
    loading = _loading(outage)
    worst, overloads = int(np.argmax(loading)), int((loading > OVERLOAD).sum())
    fullest = f"line {line_name(drawn.grid, worst)} is at {percent(loading[worst])} of its rating"
    if not overloads:
        return Verdict(True, f"no line is overloaded: at the most, {fullest}.", loading=loading[worst])
    more = f", and {count(overloads - 1, 'other line')} over theirs" if overloads > 1 else ""
    marks = callout(drawn.surface.anchors[worst], False, "overloaded")
    return Verdict(False, f"{fullest}{more}.", marks, outage.event, loading[worst])


def _secure(drawn: DrawnGrid, outage: Outage) -> Verdict:
    if not (as_it_is := _no_overload(drawn, outage)).is_right:
        return as_it_is
    grid, failures = drawn.grid, _failures(drawn, outage)
    unsafe = [failure for failure in failures if failure.loading > OVERLOAD or failure.islands > outage.islands]
    if not unsafe:
        text = f"whichever line fails, none goes above {percent(failures[0].loading)} of its rating."
        return Verdict(True, text, loading=failures[0].loading)
    worst, harm = unsafe[0], "the grid falls apart"
    if worst.islands == outage.islands and worst.fullest is not None:
        harm = f"line {line_name(grid, worst.fullest)} reaches {percent(worst.loading)}"
    text = f"if line {line_name(grid, worst.line)} fails, {harm}. Unsafe outages: {len(unsafe)} of {len(failures)}."
    marks = callout(drawn.surface.anchors[worst.line], False, "must not fail")
    return Verdict(False, text, marks, _with_failure(outage.event, grid.line_ids[worst.line]), worst.loading)


def _failures(drawn: DrawnGrid, outage: Outage) -> list[_Failure]:
    """One for each line that is still in service, the worst first."""
    grid, failures = drawn.grid, []
    if not outage.event.actions:
        for found in studies.screen(drawn.solver, top=None).contingencies:
            fullest = grid.line_index(found.worst_line) if found.worst_line else None
            failures.append(_Failure(grid.line_index(found.fail[0]), found.loading, fullest, found.islands))
        return failures
    for line in network_of(outage).live_lines.tolist():
        after = drawn.solver.apply(_with_failure(outage.event, grid.line_ids[line]))
        loading = _loading(after)
        failures.append(_Failure(line, loading.max(), int(loading.argmax()), after.islands))
    return sorted(failures, key=lambda failure: -failure.loading)


def _with_failure(event: Event, line: str) -> Event:
    """The failure takes the place of whatever else the event does to that line."""
    others = [action for action in event.actions if not (isinstance(action, LineAction) and action.line == line)]
    return replace(event, actions=[*others, Fail(line)])


def _loading(outage: Outage) -> Floats:
    return np.abs(outage.flows) / network_of(outage).effect.ratings_left(own_ratings(outage.grid)).mw


GOALS: dict[str, Callable[[DrawnGrid, Outage], Verdict]] = {"no_overload": _no_overload, "secure": _secure}
