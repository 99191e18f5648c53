"""A step's question on one variant's grid, with its answer, and whether it is still worth asking."""

from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.course.choices import Choice, choices_of
from lodf_viz.course.markup import PLACEHOLDER
from lodf_viz.course.placeholders import Placeholders
from lodf_viz.course.predictions import DirectionPrediction, LinePrediction, NumberPrediction
from lodf_viz.course.solution import LessonSolution
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene import DrawnGrid
from lodf_viz.scene.names import line_name

#: Two lines are tied if their values differ by less than this share, and so is a loading with its rating.
_TIE = 0.01
#: A challenge has so many choices that one is nearly always within that share, so it has a narrower one.
_TIE_OF_CHOICES = 0.002
#: A flow that is less than this share of the lesson's own has all but vanished.
_VANISHED = 0.2


@dataclass(frozen=True)
class Question:
    """``choices`` are those of a challenge."""

    solution: LessonSolution
    choices: list[Choice]

    @classmethod
    def of(cls, solution: LessonSolution) -> "Question":
        return cls(solution, choices_of(solution, solution.challenge) if solution.challenge else [])

    def on(self, drawn: DrawnGrid) -> "Question":
        """The same question on another grid. Raises GridError if it has no answer there."""
        lesson = self.solution.lesson
        # The texts are not needed, and their placeholders can be slow.
        steps = tuple(replace(step, text="", reason="", explanation="", explore="") for step in lesson.steps)
        return self.of(LessonSolution(replace(lesson, steps=steps), self.solution.number, drawn))

    @property
    def drawn(self) -> DrawnGrid:
        """The grid whose inputs a student needs."""
        return self.solution.challenge.start if self.solution.challenge else self.solution.event.drawn

    @property
    def number(self) -> NumberPrediction | None:
        return self.solution.prediction if isinstance(self.solution.prediction, NumberPrediction) else None

    @property
    def options(self) -> dict[str, str]:
        """Each answer that can be chosen, as the key has it, with its label. A number is typed, and has none."""
        prediction, grid = self.solution.prediction, self.drawn.grid
        if isinstance(prediction, LinePrediction):
            lines = np.delete(np.arange(grid.line_count), prediction.event.given_lines).tolist()
            return {grid.line_ids[line]: line_name(grid, line) for line in lines}
        if isinstance(prediction, DirectionPrediction):
            return {text: text for text in prediction.options.values()}
        return {choice.line or choice.label: choice.label for choice in self.choices}

    @property
    def right_options(self) -> list[str]:
        prediction = self.solution.prediction
        if isinstance(prediction, LinePrediction):
            return [self.drawn.grid.line_ids[line] for line in np.flatnonzero(prediction.rule.right)]
        if isinstance(prediction, DirectionPrediction):
            return [prediction.options[prediction.right]]
        return [choice.line or choice.label for choice in self.choices if choice.solves]

    def accepts_answer_of(self, other: "Question") -> bool:
        """Whether the other's number is a right answer to this one."""
        mine, theirs = self.number, other.number
        return bool(mine and theirs and abs(mine.quantity.value - theirs.quantity.value) <= mine.slack)

    def flaw(self, original: "Question") -> str:
        """Why it is no fair variant of the lesson's own question. It is empty if it is one."""
        own, lessons = self.solution.prediction, original.solution.prediction
        if isinstance(own, NumberPrediction) and isinstance(lessons, NumberPrediction):
            has_vanished = abs(own.quantity.value) < _VANISHED * abs(lessons.quantity.value)
            return "trivial" if has_vanished or (self._needs_no_event() and not original._needs_no_event()) else ""
        if isinstance(own, DirectionPrediction) and isinstance(lessons, DirectionPrediction):
            return "tied" if own.mw < _VANISHED * lessons.mw else ""
        right, lessons_right = len(self.right_options), len(original.right_options)
        if right > max(lessons_right, len(self.options) / 2):
            return "trivial"
        if any(abs(choice.loading - 1) < _TIE_OF_CHOICES for choice in self.choices):
            return "tied"
        return "tied" if isinstance(own, LinePrediction) and _is_tied(own, lessons_right) else ""

    def _needs_no_event(self) -> bool:
        """Whether it asks for a flow after the event, and the flow before would count as right."""
        asked = PLACEHOLDER.fullmatch(self.solution.step.answer)
        if not (self.number and asked and asked["name"] == "after"):
            return False
        before = Placeholders(self.solution.event, None).quantity("before", asked["subject"])
        return abs(before.value - self.number.quantity.value) <= self.number.slack


def _is_tied(prediction: LinePrediction, lessons_right: int) -> bool:
    """Whether rounding could decide which lines are right. Lines in series change alike in every variant."""
    event, rule = prediction.event, prediction.rule
    merit = np.delete(rule.merit, event.given_lines)
    if event.step.answer == "changes_most":
        is_close = merit > (1 - _TIE) * merit.max()
        return bool(is_close.sum() > lessons_right or np.ptp(merit[is_close]) > event.tiny)
    if event.step.answer in ("trips_next", "overloads_another"):
        return bool((np.abs(merit - OVERLOAD) < _TIE).any())
    return False
