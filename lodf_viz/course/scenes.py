"""The map during a lesson: what a question may show, and how an answer is pointed out."""

from dataclasses import replace

import numpy as np

from lodf_viz.course.predictions import LinePrediction
from lodf_viz.course.solution import LessonSolution, asking_view
from lodf_viz.course.verdict import Verdict
from lodf_viz.report.editor_result import EditorResult
from lodf_viz.report.result import Result
from lodf_viz.scene import FlowChange, Picture, Scene, compose, palette
from lodf_viz.scene.emphasis import with_marked_lines
from lodf_viz.scene.picture import Legend, Mark

#: More right answers than this are not pointed out on the map.
_MOST_ANSWERS = 8
_PLAIN_WEIGHT = 25


def question_scene(result: Result, solution: LessonSolution) -> Scene:
    """The intact grid with the step's lines pointed out, or the event's faces alone."""
    step, scene = solution.step, compose(result.change, asking_view(result.link))
    if _is_on_own_grid(result, solution):
        event = FlowChange.of(result.drawn, solution.event.outage)
        picture = replace(scene.picture, focus=event.focus)
        if step.show_faces:
            faces = compose(event, "cycle")
            readout = replace(scene.readout, dual_distance=faces.readout.dual_distance)
            scene = replace(scene, readout=replace(readout, cycle_flow=faces.readout.cycle_flow))
            picture = _without_lines_changes(faces.picture)
        elif step.marked:
            meaning = "the marked line" + "s" * (len(step.marked) > 1)
            picture = with_marked_lines(picture, result.grid.line_indices(step.marked), meaning)
        marks = solution.prediction.question_marks if solution.prediction else ()
        scene = replace(scene, picture=_with_marks(picture, marks))
    return replace(scene, view="", summary=step.question)


def with_answer(result: Result, solution: LessonSolution, verdict: Verdict | None) -> Scene:
    """Points out the right answer and the student's, for as long as the map shows the step's own event."""
    link, step, scene, picture = result.link, solution.step, result.scene, result.scene.picture
    marks = verdict.marks if verdict else ()
    if solution.challenge:
        if isinstance(result, EditorResult) and result.is_untouched:
            scene = replace(scene, summary=step.question)
        return scene if link.has_event else replace(scene, picture=_with_marks(picture, marks))
    if link.step or not _is_on_own_grid(result, solution):
        return scene
    shown, own = result.change.outage, solution.event.outage
    is_own_event = (set(shown.failed), dict(shown.scaled)) == (set(own.failed), dict(own.scaled))
    if step.watch:
        picture = with_marked_lines(picture, result.grid.line_indices(step.watch), "the marked line")
    elif is_own_event and isinstance(solution.prediction, LinePrediction):
        right = np.flatnonzero(solution.prediction.rule.right)
        if len(right) <= _MOST_ANSWERS:
            picture = with_marked_lines(picture, right, "right answer" + "s" * (len(right) > 1))
    return replace(scene, picture=_with_marks(picture, marks if is_own_event else ()))


def _is_on_own_grid(result: Result, solution: LessonSolution) -> bool:
    link = result.link
    return link.grid == solution.lesson.grid_name and not link.edit and link.layout == "given"


def _without_lines_changes(picture: Picture) -> Picture:
    """They are for the student to work out from the faces."""
    keys = [key for key in picture.legend.keys if key.shape == "failed"]
    return replace(
        picture,
        line_ink=np.full_like(picture.line_ink, palette.LINE),
        line_weight=np.full_like(picture.line_weight, _PLAIN_WEIGHT),
        line_arrow=None,
        line_label=None,
        overloaded=picture.overloaded[:0],
        boundary=None,
        boundary_circuits=None,
        legend=Legend(picture.legend.ramp, keys),
    )


def _with_marks(picture: Picture, marks: tuple[Mark, ...]) -> Picture:
    return replace(picture, marks=[*marks, *picture.marks])
