"""A step that is solved in the editor: the solver judges the grid that the student has made."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lodf_viz import studies
from lodf_viz.course.solved_event import StepEvent
from lodf_viz.course.verdict import Verdict, callout
from lodf_viz.model import limits
from lodf_viz.model.display import capitalised, count, percent
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.report.editing.edit_list import typed
from lodf_viz.scene import DrawnGrid
from lodf_viz.scene.names import line_name
from lodf_viz.solver.solver import base_case_of

#: All that matters of a grid, by the kind of value and the id. Where a bus is, and its name, change no flow.
_Values = dict[tuple[str, str], tuple[str, ...]]


class Challenge:
    """It compares grids and not lists of edits, so a value that was changed and then changed back is no edit."""

    def __init__(self, event: StepEvent, original: DrawnGrid) -> None:
        """``original`` is the lesson's grid, without the edits that the step opens with."""
        step, grid = event.step, event.grid
        self._kind, _, subject = step.allow.partition(":")
        if step.goal not in _GOALS:
            raise GridError(f"goal = {step.goal!r} is unknown. Use one of {', '.join(_GOALS)}.")
        if self._kind not in ("build", "switch_off", "shift") or bool(subject) != (self._kind == "shift"):
            raise GridError(f"allow = {step.allow!r} is unknown. Use build, switch_off or shift:LINE.")
        if not (grid.rating > 0).any():
            raise GridError("a goal needs a grid with ratings.")
        limits.URL_STUDY_LINES.check(grid.line_count, "A challenge")
        self._event, self._goal = event, _GOALS[step.goal]
        self._shifter = grid.line_index(subject) if subject else None
        # If the step opens with an edit that the student may make too, that is a first attempt and no new start.
        self._start = original if self._is_allowed(original.grid, grid) else event.drawn
        if self._goal(self._start).is_right:
            raise GridError(f"its grid meets the goal {step.goal!r} already.")

    def verdict(self, drawn: DrawnGrid) -> Verdict:
        """``drawn`` is the grid after the student's edits."""
        if _values(drawn.grid) == _values(self._start.grid):
            untouched = self._goal(drawn)
            return replace(untouched, is_right=None, text=f"As it stands: {untouched.text}")
        if not self._is_allowed(self._start.grid, drawn.grid):
            return Verdict(False, f"You may only {self._allowed()}, and change nothing else.")
        if base_case_of(drawn.solver).graph.islands > base_case_of(self._start.solver).graph.islands:
            return Verdict(False, "That cuts the grid in two. Every bus must stay connected.")
        verdict = self._goal(drawn)
        return replace(verdict, text=capitalised(verdict.text))

    def _is_allowed(self, start: Grid, changed: Grid) -> bool:
        before, after = _values(start), _values(changed)
        differing = {key for key in before | after if before.get(key) != after.get(key)}
        if self._shifter is not None:
            return differing == {("shift", self._event.grid.line_ids[self._shifter])}
        fewer, more = (changed, start) if self._kind == "switch_off" else (start, changed)
        lines = set(more.line_ids) - set(fewer.line_ids)
        if len(lines) != 1 or differing != {(kind, line) for kind in ("line", "shift") for line in lines}:
            return False
        line = more.line_index(lines.pop())
        return self._kind == "switch_off" or bool(more.reactance[line] > 0 and not more.phase_shift[line])

    def _allowed(self) -> str:
        if self._shifter is not None:
            return f"change the phase shift of line {line_name(self._event.grid, self._shifter)}"
        return "delete one line" if self._kind == "switch_off" else "build one plain line between two of the buses"


def _values(grid: Grid) -> _Values:
    """With the digits that the editor's fields show, so that what is typed again is equal."""
    values: _Values = {}
    for bus, id_ in enumerate(grid.bus_ids):
        values["bus", id_] = typed(grid.generation[bus]), typed(grid.demand[bus])
    for line, id_ in enumerate(grid.line_ids):
        values["line", id_] = *grid.ends(line), typed(grid.reactance[line]), typed(grid.rating[line])
        values["shift", id_] = (typed(np.degrees(grid.phase_shift[line])),)
    return values


def _no_overload(drawn: DrawnGrid) -> Verdict:
    grid = drawn.grid
    loading = np.abs(drawn.solver.flows) / np.where(grid.rating > 0, grid.rating, np.inf)
    worst, overloads = int(np.argmax(loading)), int((loading > OVERLOAD).sum())
    fullest = f"line {line_name(grid, worst)} is at {percent(loading[worst])} of its rating"
    if not overloads:
        return Verdict(True, f"no line is overloaded: at the most, {fullest}.")
    more = f", and {count(overloads - 1, 'other line')} over theirs" if overloads > 1 else ""
    return Verdict(False, f"{fullest}{more}.", callout(drawn.surface.anchors[worst], False, "overloaded"))


def _secure(drawn: DrawnGrid) -> Verdict:
    if not (intact := _no_overload(drawn)).is_right:
        return intact
    grid, islands = drawn.grid, base_case_of(drawn.solver).graph.islands
    outcomes = studies.screen(drawn.solver, top=None).contingencies
    unsafe = [outcome for outcome in outcomes if outcome.loading > OVERLOAD or outcome.islands > islands]
    if not unsafe:
        return Verdict(True, f"whichever line fails, none goes above {percent(outcomes[0].loading)} of its rating.")
    worst = unsafe[0]
    failed, harm = grid.line_index(worst.fail[0]), "the grid falls apart"
    if worst.islands == islands and worst.worst_line:
        harm = f"line {line_name(grid, grid.line_index(worst.worst_line))} reaches {percent(worst.loading)}"
    text = f"if line {line_name(grid, failed)} fails, {harm}. Unsafe outages: {len(unsafe)} of {len(outcomes)}."
    return Verdict(False, text, callout(drawn.surface.anchors[failed], False, "must not fail"), worst.fail[0])


_GOALS: dict[str, Callable[[DrawnGrid], Verdict]] = {"no_overload": _no_overload, "secure": _secure}
