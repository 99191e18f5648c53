"""A step that is solved in the editor: the solver judges the grid that the student has made."""

from collections.abc import Callable

import numpy as np

from lodf_viz import studies
from lodf_viz.course.solved_event import StepEvent
from lodf_viz.course.verdict import Verdict, callout
from lodf_viz.model import limits
from lodf_viz.model.display import count, percent
from lodf_viz.model.errors import GridError
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.report.editing.edit_list import Edit, EditList
from lodf_viz.scene import DrawnGrid
from lodf_viz.scene.names import line_name
from lodf_viz.solver.solver import base_case_of

#: Moving or naming a bus changes no flow, so it is always allowed.
_LOOKS = {"x", "y", "name"}


class Challenge:
    def __init__(self, event: StepEvent) -> None:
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
        if self._goal(event.drawn).is_right:
            raise GridError(f"its grid meets the goal {step.goal!r} already.")

    def verdict(self, drawn: DrawnGrid, edits: EditList) -> Verdict:
        """``drawn`` is the grid after the edits."""
        made = [edit for edit in edits.all_settled().settled if not _is_about_looks(edit)]
        if not made:
            untouched = self._goal(drawn)
            return Verdict(None, f"As it stands: {untouched.text}", untouched.marks, untouched.outage)
        if len(made) > 1 or not self._allows(made[0]):
            return Verdict(False, f"You may only {self._allowed()}. Undo the rest, or start again.")
        if base_case_of(drawn.solver).graph.islands > base_case_of(self._event.solver).graph.islands:
            return Verdict(False, "That cuts the grid in two. Every bus must stay connected.")
        verdict = self._goal(drawn)
        return Verdict(verdict.is_right, verdict.text[0].upper() + verdict.text[1:], verdict.marks, verdict.outage)

    def _allows(self, edit: Edit) -> bool:
        if edit.noun != "line":
            return False
        if self._shifter is not None:
            return edit.id == self._event.grid.line_ids[self._shifter] and edit.values.keys() == {"shift_degrees"}
        if self._kind == "switch_off":
            return edit.verb == "remove"
        return edit.verb == "add" and edit.values.get("reactance", 1) > 0 and not edit.values.get("shift_degrees")

    def _allowed(self) -> str:
        if self._shifter is not None:
            return f"change the phase shift of line {line_name(self._event.grid, self._shifter)}"
        return "delete one line" if self._kind == "switch_off" else "build one plain line between two of the buses"


def _is_about_looks(edit: Edit) -> bool:
    return edit.verb == "change" and edit.noun == "bus" and edit.values.keys() <= _LOOKS


def _no_overload(drawn: DrawnGrid) -> Verdict:
    grid = drawn.grid
    loading = np.abs(drawn.solver.flows) / np.where(grid.rating > 0, grid.rating, np.inf)
    worst, overloads = int(np.argmax(loading)), int((loading > OVERLOAD).sum())
    fullest = f"line {line_name(grid, worst)} is at {percent(loading[worst])} of its rating"
    if not overloads:
        return Verdict(True, f"no line is overloaded: at the most, {fullest}.")
    more = f", and {count(overloads - 1, 'other line')} over theirs" * (overloads > 1)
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
