"""How a lesson's result differs in the site from that in the app."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from lodf_viz.course.lesson_panel import lesson_blocks
from lodf_viz.course.lesson_result import LessonResult
from lodf_viz.model.caching import cached_property
from lodf_viz.report.panel import Block, Panel
from lodf_viz.scene import Scene
from lodf_viz.scene.emphasis import with_marked_lines

INDEX = "index.html"


@dataclass(frozen=True, eq=False, kw_only=True)
class PageResult(LessonResult):
    """Its panel closes to the index, and offers a challenge's ``choices``."""

    choices: Sequence[Block] = ()

    @classmethod
    def like(cls, result: LessonResult, **changes: Any) -> Self:
        return cls(**{field.name: getattr(result, field.name) for field in fields(LessonResult)} | changes)

    @cached_property
    def panel(self) -> Panel:
        return replace(
            self.panel_with(lesson_blocks(self.link, self.solution, self.verdict, self.choices)), leave=INDEX
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class ExploredResult(LessonResult):
    """An outage that a student clicks after the answer. It has nothing of one step, so steps can share it."""

    @cached_property
    def scene(self) -> Scene:
        scene, watched = self.inner.scene, self.solution.step.watch
        if not watched:
            return scene
        return replace(
            scene, picture=with_marked_lines(scene.picture, self.grid.line_indices(watched), "the marked line")
        )

    @cached_property
    def panel(self) -> Panel:
        return replace(self.panel_with([]), title="", leave=INDEX)
