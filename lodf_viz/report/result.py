"""The one result of a link. The map, the chart, the panel and every export read only this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from lodf_viz.course.scenes import question_scene, with_answer
from lodf_viz.course.verdict import Verdict
from lodf_viz.embedding import MeanDecay
from lodf_viz.model.caching import cached_property
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.report.editing.edited_grid import EditedGrid
from lodf_viz.report.editing.selection import FIRST_STEP, with_editor_marks
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.link import Link
from lodf_viz.scene import DrawnGrid, FlowChange, Scene, compose
from lodf_viz.scene.chart import Series, decay_series
from lodf_viz.scene.sentences import intact_sentence

if TYPE_CHECKING:
    from dash.development.base_component import Component

    from lodf_viz.course.solution import LessonSolution
    from lodf_viz.report.studies.study import Study


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """Get one from :func:`lodf_viz.report.resolve.result_of`.

    Attributes
    ----------
    link
        With lines named by their ids, and without what could not be used. ``problems`` says what that was.
    change
        The event or its part, with the ratings and a cascade's earlier trips.
    study, outcome
        The link's study, and what its work gave.
    edited
        Set if the link has edits, or is in the editor.
    mean_decays
        Those of the ``faces`` and of the ``lines``, if the link asks for the typical decay.
    """

    link: Link
    source: GridSource
    change: FlowChange
    study: "Study[Any] | None" = None
    outcome: Any = None
    lesson: "LessonSolution | None" = None
    edited: EditedGrid | None = None
    mean_decays: Mapping[str, MeanDecay] = field(default_factory=dict)
    problems: tuple[str, ...] = ()

    @property
    def drawn(self) -> DrawnGrid:
        return self.change.drawn

    @property
    def grid(self) -> Grid:
        return self.change.drawn.grid

    @property
    def is_editing(self) -> bool:
        """The change then compares two grids, and ``grid`` has the buses and lines of both."""
        return self.link.mode == "edit"

    @property
    def has_edited_original(self) -> bool:
        """Not of a grid that was drawn from nothing."""
        return bool(self.link.edit and self.edited and not self.edited.is_drawn)

    @property
    def is_asking(self) -> bool:
        """Whether a lesson waits for the student's prediction."""
        return self.lesson is not None and self.lesson.is_asking(self.link)

    @property
    def asking_view(self) -> str:
        """A question shows the intact grid's flows, loading or inputs, and nothing that gives the answer away."""
        return self.link.view if self.link.view in ("after", "inputs") else "before"

    @cached_property
    def verdict(self) -> Verdict | None:
        """On the student's prediction or attempt."""
        return self.lesson.verdict(self) if self.lesson else None

    @cached_property
    def scene(self) -> Scene:
        if self.lesson and self.is_asking:
            return question_scene(self, self.lesson)
        if self.is_editing:
            scene = self._editor_scene()
        else:
            scene = self.study.scene(self, self.outcome) if self.study else self.view_scene()
        return with_answer(self, self.lesson, scene) if self.lesson else scene

    @cached_property
    def chart(self) -> Series | None:
        return decay_series(self.change, self.link.chart, self.link.distance, self.mean_decays.get(self.link.chart))

    @cached_property
    def study_panel(self) -> "list[Component]":
        return self.study.panel(self, self.outcome) if self.study else []

    @cached_property
    def study_footer(self) -> "list[Component]":
        return self.study.footer(self, self.outcome) if self.study else []

    @cached_property
    def heat_map(self) -> dict[str, Any] | None:
        return self.study.heat_map(self, self.outcome) if self.study else None

    def charts(self, both: bool) -> list[Series]:
        """For a figure: the link's chart, or both that of the faces and that of the lines."""
        charts = [self.shown_as(chart=kind).chart for kind in ("faces", "lines")] if both else [self.chart]
        if not all(charts):
            raise GridError(
                "Only an event that moves power and cuts nothing has a decay. Fail a line in a loop that carries some."
            )
        return [chart for chart in charts if chart]

    def view_scene(self) -> Scene:
        """The event in the link's view, with nothing that a study or a lesson adds."""
        change = self.change
        if self.has_edited_original and not (change.has_event or change.edits):
            change = replace(change, sentence=intact_sentence(change, is_edited=True))
        return compose(change, self.link.view, continuum=self.link.continuum)

    def _editor_scene(self) -> Scene:
        scene = self.view_scene()
        is_untouched = not self.link.edit and self.grid.line_count > 0
        first_step = self.lesson.step.question if self.lesson and self.lesson.challenge else FIRST_STEP
        summary = first_step if is_untouched else scene.summary
        return replace(scene, summary=summary, picture=with_editor_marks(scene.picture, self.change, self.link.select))

    def shown_as(self, **parameters: Any) -> "Result":
        """The same result in another view or chart."""
        return replace(self, link=replace(self.link, **parameters))
