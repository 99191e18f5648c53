"""A lesson's step, wrapped round the result that the student has come to."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from lodf_viz.course.lesson import has_answer
from lodf_viz.course.lesson_panel import lesson_blocks
from lodf_viz.course.scenes import question_scene, with_answer
from lodf_viz.course.solution import LessonSolution
from lodf_viz.course.verdict import Verdict
from lodf_viz.model.caching import cached_property
from lodf_viz.report.link import names_in
from lodf_viz.report.page.layout import SLIDERS
from lodf_viz.report.panel import Block, Panel
from lodf_viz.report.result import Result
from lodf_viz.scene import Scene

_FEWEST_DOTS_IN_A_CHART = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class LessonResult(Result):
    """``inner`` is what the same link shows without the lesson."""

    inner: Result
    solution: LessonSolution
    verdict: Verdict | None

    @classmethod
    def around(cls, inner: Result, solution: LessonSolution) -> Self:
        shared = {field.name: getattr(inner, field.name) for field in fields(Result)}
        shared["zooms"] = solution.step.zoom and not has_answer(inner.link)
        return cls(**shared, inner=inner, solution=solution, verdict=solution.verdict(inner))

    @cached_property
    def scene(self) -> Scene:
        if self.solution.is_asking(self.link):
            return question_scene(self.inner, self.solution)
        return with_answer(self.inner, self.solution, self.verdict)

    @cached_property
    def panel(self) -> Panel:
        return self.panel_with(lesson_blocks(self.link, self.solution, self.verdict))

    def panel_with(self, blocks: Sequence[Block]) -> Panel:
        """The lesson's text takes the place of a study's, whose steps, footer and numbers stay."""
        panel = self.inner.panel or Panel(())
        return replace(
            panel,
            blocks=blocks,
            title=self.solution.lesson.heading,
            leave=self.link.without(*names_in("lesson")).href(),
            hides=[*panel.hides, "status", "distances", *(slider.section for slider in SLIDERS)],
        )

    @property
    def click(self) -> str:
        if self.solution.is_asking(self.link):
            return "guess" if self.solution.step.asks_for_line else ""
        return self.inner.click

    @property
    def sections(self) -> set[str]:
        change, shown = self.change, self.inner.sections
        if not change.has_event:
            return shown - {"reactance", "decay"}
        dots = min(len(self.drawn.surface.faces), int(np.count_nonzero(change.elsewhere)))
        if self.solution.step.is_solved_on_map:
            shown -= {"reactance"}
        has_room = not self.solution.challenge and "editor" not in shown
        return shown if has_room and dots >= _FEWEST_DOTS_IN_A_CHART else shown - {"decay"}

    def python(self) -> list[str]:
        return self.inner.python()

    def shown_as(self, **parameters: Any) -> Self:
        inner = self.inner.shown_as(**parameters)
        return replace(self, link=inner.link, inner=inner)
