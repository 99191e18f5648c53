"""A step that the student solves by changing something: the solver judges each attempt.

A challenge is solved in the editor, or on the map, where the attempt is what the link's event adds to the step's own.
"""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from lodf_viz.course.goals import GOALS
from lodf_viz.course.solved_event import StepEvent
from lodf_viz.course.verdict import Verdict
from lodf_viz.events import Event, Fail, Redispatch, Split, Transfer
from lodf_viz.events.action import Action, bus_id
from lodf_viz.model import limits
from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import capitalised, megawatts
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.report.editing.edit_list import typed
from lodf_viz.report.link import NO_EVENT
from lodf_viz.scene import DrawnGrid
from lodf_viz.scene.names import bus_words, line_name
from lodf_viz.solver import Outage
from lodf_viz.solver.outage import network_of

#: All that matters of a grid, by the kind of value and the id. Where a bus is, and its name, change no flow.
_Values = dict[tuple[str, str], tuple[str, ...]]
_ALLOWED = ("build", "switch_off", "shift:LINE", "split", "split:BUS", "redispatch")
_ROUNDING_MW = 1e-6


class Challenge(ABC):
    """Get one from :func:`challenge_of`.

    Attributes
    ----------
    kind, subject
        What ``allow`` permits, and the id of the line or the bus that it names, if any.
    start, outage
        The grid before any attempt, and what the event after which attempts are judged does to it.
    """

    def __init__(self, event: StepEvent, original: DrawnGrid) -> None:
        """``original`` is the lesson's grid, without the edits that the step opens with."""
        step, grid = event.step, event.grid
        self.kind, _, name = step.allow.partition(":")
        if step.goal not in GOALS:
            raise GridError(f"goal = {step.goal!r} is unknown. Use one of {', '.join(GOALS)}.")
        if not any(allowed.startswith(f"{self.kind}:") if name else allowed == self.kind for allowed in _ALLOWED):
            raise GridError(f"allow = {step.allow!r} is unknown. Use one of {', '.join(_ALLOWED)}.")
        if not (grid.rating > 0).any():
            raise GridError("a goal needs a grid with ratings.")
        limits.URL_STUDY_LINES.check(grid.line_count, "A challenge")
        self.subject = name and (bus_id(grid, name) if self.kind == "split" else grid.line_ids[grid.line_index(name)])
        self._goal = GOALS[step.goal]
        self.start = self._start(event.drawn, original)
        self.outage = self.start.solver.apply(event.outage.event if step.event or step.is_solved_on_map else NO_EVENT)
        if self._goal(self.start, self.outage).is_right:
            raise GridError(f"its grid meets the goal {step.goal!r} already. Give it an event that it must withstand.")

    @property
    @abstractmethod
    def instruction(self) -> str:
        """How an attempt is made in the app."""

    @abstractmethod
    def verdict(self, drawn: DrawnGrid, event: Event) -> Verdict:
        """``drawn`` is the grid after the student's edits, and ``event`` is the one in the student's link."""

    def _start(self, shown: DrawnGrid, original: DrawnGrid) -> DrawnGrid:
        return shown

    def _as_it_stands(self, drawn: DrawnGrid) -> Verdict:
        untouched = self._goal(drawn, self.outage)
        return replace(untouched, is_right=None, text=f"As it stands: {untouched.text}")

    def _judged(self, drawn: DrawnGrid, outage: Outage) -> Verdict:
        if outage.islands > self.outage.islands:
            return Verdict(False, "That cuts the grid in two. Every bus must stay connected.")
        verdict = self._goal(drawn, outage)
        return replace(verdict, text=capitalised(verdict.text))


class EditorChallenge(Challenge):
    """It compares grids and not lists of edits, so a value that was changed and then changed back is no edit."""

    @property
    def instruction(self) -> str:
        if self.kind == "shift":
            return f"In the editor, click line {self._shifter_name}, and use the field Phase shift or its slider."
        if self.kind == "build":
            return "In the editor, drag one bus onto another to build a line."
        return "In the editor, click a line and then Delete. Undo brings it back."

    def verdict(self, drawn: DrawnGrid, event: Event) -> Verdict:
        if _values(drawn.grid) == _values(self.start.grid):
            return self._as_it_stands(drawn)
        if not self._is_allowed(self.start.grid, drawn.grid):
            return _not_allowed(self._allowed())
        return self._judged(drawn, drawn.solver.apply(self.outage.event))

    def _start(self, shown: DrawnGrid, original: DrawnGrid) -> DrawnGrid:
        # If the step opens with an edit that the student may make too, that is a first attempt and no new start.
        return original if self._is_allowed(original.grid, shown.grid) else shown

    def _is_allowed(self, start: Grid, changed: Grid) -> bool:
        before, after = _values(start), _values(changed)
        differing = {key for key in before | after if before.get(key) != after.get(key)}
        if self.kind == "shift":
            return differing == {("shift", self.subject)}
        fewer, more = (changed, start) if self.kind == "switch_off" else (start, changed)
        lines = set(more.line_ids) - set(fewer.line_ids)
        if len(lines) != 1 or differing != {(kind, line) for kind in ("line", "shift") for line in lines}:
            return False
        line = more.line_index(lines.pop())
        return self.kind == "switch_off" or bool(more.reactance[line] > 0 and not more.phase_shift[line])

    def _allowed(self) -> str:
        if self.kind == "shift":
            return f"change the phase shift of line {self._shifter_name}"
        return "delete one line" if self.kind == "switch_off" else "build one plain line between two of the buses"

    @property
    def _shifter_name(self) -> str:
        return line_name(self.start.grid, self.start.grid.line_index(self.subject))


class MapChallenge(Challenge):
    @property
    def instruction(self) -> str:
        if self.kind == "split":
            return "Click a bus, choose “Split it”, and click the lines that move."
        if self.kind == "redispatch":
            return "Click the generator to turn up, choose “Send power”, click the one to turn down, and set the MW."
        return "Click a line to switch it off. A click on another takes that one instead."

    def remedy_in(self, event: Event) -> list[Action]:
        """The actions of this event that are not the step's own. Its lines and buses must be named by their ids."""
        return [action for action in event.actions if action not in self.outage.event.actions]

    def event_with(self, remedy: list[Action]) -> Event:
        return self.outage.event + Event(remedy)

    def generation_limits(self) -> tuple[Floats, Floats]:
        """By how many MW each bus can turn its generation down, and up, after the step's event."""
        network = network_of(self.outage)
        generation, capacity = map(network.busbars.per_bus, (network.dispatch.generation, network.dispatch.capacity))
        return generation.clip(0), (capacity - generation).clip(0)

    def verdict(self, drawn: DrawnGrid, event: Event) -> Verdict:
        remedy = self.remedy_in(event)
        if _values(drawn.grid) != _values(self.start.grid) or (remedy and not self._is_allowed(remedy)):
            return _not_allowed(self._allowed())
        if not remedy:
            return self._as_it_stands(drawn)
        outage = drawn.solver.apply(self.event_with(remedy))
        if self.kind == "redispatch" and (obstacle := self._obstacle_to_redispatch(outage)):
            return Verdict(False, obstacle)
        return self._judged(drawn, outage)

    def _is_allowed(self, remedy: list[Action]) -> bool:
        if self.kind == "redispatch":
            return all(isinstance(action, Redispatch | Transfer) for action in remedy)
        match remedy:
            case [Split(bus=bus)]:
                return self.kind == "split" and self.subject in ("", bus)
            case [Fail(share=1)]:
                return self.kind == "switch_off"
        return False

    def _allowed(self) -> str:
        if self.kind == "split":
            return f"split bus {self.subject}" if self.subject else "split one bus"
        return "move generation between buses" if self.kind == "redispatch" else "switch off one line"

    def _obstacle_to_redispatch(self, outage: Outage) -> str:
        """Why the generators cannot do what the attempt asks of them. It is empty if they can."""
        raised, (down, up) = outage.injections - self.outage.injections, self.generation_limits()
        excess = np.maximum(raised - up, -raised - down)
        bus = int(np.argmax(excess))
        if excess[bus] <= _ROUNDING_MW:
            return ""
        name = capitalised(bus_words(outage.grid, bus))
        if not (up[bus] or down[bus]):
            return f"{name} has no generator, and every load must stay as it is."
        way, room = ("up", up[bus]) if raised[bus] > 0 else ("down", down[bus])
        return f"{name} can turn its generation {way} by {megawatts(room)} at the most."


def challenge_of(event: StepEvent, original: DrawnGrid) -> Challenge:
    return (MapChallenge if event.step.is_solved_on_map else EditorChallenge)(event, original)


def _not_allowed(allowed: str) -> Verdict:
    return Verdict(False, f"You may only {allowed}, and change nothing else.")


def _values(grid: Grid) -> _Values:
    """With the digits that the editor's fields show, so that what is typed again is equal."""
    values: _Values = {}
    for bus, id_ in enumerate(grid.bus_ids):
        values["bus", id_] = typed(grid.generation[bus]), typed(grid.demand[bus])
    for line, id_ in enumerate(grid.line_ids):
        values["line", id_] = *grid.ends(line), typed(grid.reactance[line]), typed(grid.rating[line])
        values["shift", id_] = (typed(np.degrees(grid.phase_shift[line])),)
    return values
