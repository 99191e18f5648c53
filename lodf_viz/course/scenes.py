"""The map during a lesson: what a question may show, and how an answer is pointed out."""

from collections import Counter
from dataclasses import replace

import numpy as np

from lodf_viz.course.predictions import LinePrediction
from lodf_viz.course.solution import LessonSolution, asking_view
from lodf_viz.course.solved_event import StepEvent
from lodf_viz.course.verdict import Verdict
from lodf_viz.report.editor_result import EditorResult
from lodf_viz.report.result import Result
from lodf_viz.scene import FlowChange, Picture, Scene, compose, palette
from lodf_viz.scene.emphasis import with_marked_bus, with_marked_lines
from lodf_viz.scene.picture import Legend, Mark

#: More right answers than this are not pointed out on the map.
_MOST_ANSWERS = 8
_PLAIN_WEIGHT = 25
#: A step that zooms shows no more than this share of the drawing's size beyond its marked lines.
_ZOOM_REACH = 0.1


def question_scene(result: Result, solution: LessonSolution) -> Scene:
    """The intact grid with the step's lines and buses pointed out, or the event's faces alone."""
    step, scene = solution.step, compose(result.change, asking_view(result.link))
    if _is_on_own_grid(result, solution):
        picture = replace(scene.picture, focus=zoom_box(solution))
        if step.show_faces:
            faces = compose(FlowChange.of(result.drawn, solution.event.outage), "cycle")
            readout = replace(scene.readout, dual_distance=faces.readout.dual_distance)
            scene = replace(scene, readout=replace(readout, cycle_flow=faces.readout.cycle_flow))
            picture = replace(_without_lines_changes(faces.picture), focus=picture.focus)
        else:
            picture = with_subjects_marked(picture, solution.event)
        marks = solution.prediction.question_marks if solution.prediction else ()
        scene = replace(scene, picture=_with_marks(picture, marks))
    return replace(scene, view="", summary=step.question)


def with_subjects_marked(picture: Picture, event: StepEvent) -> Picture:
    """Points out the lines and the buses that a question is about."""
    if len(lines := event.marked_lines):
        picture = with_marked_lines(picture, lines, "the marked line" + "s" * (len(lines) > 1))
    for bus in event.marked_buses:
        picture = with_marked_bus(picture, event.grid, bus)
    return picture


def with_answer(result: Result, solution: LessonSolution, verdict: Verdict | None) -> Scene:
    """Points out the right answer and the student's, for as long as the map shows the step's own event."""
    link, step, scene, picture = result.link, solution.step, result.scene, result.scene.picture
    marks = verdict.marks if verdict else ()
    if solution.challenge:
        if isinstance(result, EditorResult) and link.edit == solution.grid_link.edit:
            scene = replace(scene, summary=step.question)
        is_judged = step.is_solved_on_map or not link.has_event
        return replace(scene, picture=_with_marks(picture, marks)) if is_judged else scene
    if link.step or not _is_on_own_grid(result, solution):
        return scene
    shown, own = result.change.outage.event, solution.event.outage.event
    is_own_event = shown.balance == own.balance and Counter(shown.actions) == Counter(own.actions)
    if is_own_event:
        picture = replace(picture, focus=zoom_box(solution))
    if step.watch:
        picture = with_marked_lines(picture, result.grid.line_indices(step.watch), "the marked line")
    elif is_own_event and isinstance(solution.prediction, LinePrediction):
        right = np.flatnonzero(solution.prediction.rule.right)
        if len(right) <= _MOST_ANSWERS:
            picture = with_marked_lines(picture, right, "right answer" + "s" * (len(right) > 1))
    return replace(scene, picture=_with_marks(picture, marks if is_own_event else ()))


def _is_on_own_grid(result: Result, solution: LessonSolution) -> bool:
    link, own = result.link, solution.grid_link
    return (link.grid, link.edit, link.layout) == (own.grid, own.edit, own.layout)


def zoom_box(solution: LessonSolution) -> tuple[float, ...] | None:
    """The box to zoom to. An outage may be felt all over a grid, so a step that zooms stays near its marked lines."""
    event, step = solution.event, solution.step
    grid, positions, lines = event.grid, event.drawn.embedding.positions, event.marked_lines
    ends = positions[[*grid.from_bus[lines], *grid.to_bus[lines], *event.marked_buses]]
    if not (step.zoom and len(ends)):
        return event.change.focus
    reach = _ZOOM_REACH * np.ptp(positions, axis=0).max()
    near = np.array([ends.min(axis=0) - reach, ends.max(axis=0) + reach])
    felt = np.reshape(event.change.focus or near, (2, 2))
    points = np.vstack([ends, felt.clip(*near)])
    return (*points.min(axis=0).tolist(), *points.max(axis=0).tolist())


def _without_lines_changes(picture: Picture) -> Picture:
    """They are for the student to work out from the faces."""
    keys = [
        key
        for key in picture.legend.keys
        if key.shape in ("failed", "generator", "load", "area") or key.ink == palette.PATH
    ]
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
