"""From a state to the scene that the page shows for it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lodf_viz import studies
from lodf_viz.app import parts, results, study_scenes
from lodf_viz.app.lessons.facts import Facts
from lodf_viz.app.setting import Setting
from lodf_viz.app.state import State
from lodf_viz.display import count, megawatts
from lodf_viz.errors import GridError
from lodf_viz.scene import Change, Picture, Scene, compose, sentences
from lodf_viz.scene.emphasis import alarming, marking

_MOST_ANSWERS = 8


@dataclass(frozen=True)
class Shown:
    """A scene and the change that it pictures. A cascade has ``steps``; a study's own map has no views."""

    change: Change
    scene: Scene
    steps: int = 0
    has_views: bool = True


def answer(setting: Setting) -> dict[str, Any]:
    """What the page gets for a URL. A study that cannot be done is left out, with a message."""
    try:
        shown = show(setting)
    except GridError as error:
        state = replace(setting.state, study="", part="whole")
        setting = replace(setting, state=state, problems=(*setting.problems, str(error)))
        shown = show(setting)
    state = replace(setting.state, step=min(setting.state.step, max(shown.steps - 1, 0)))
    asking = setting.lesson if setting.is_asking else None
    return {
        "query": state.query(),
        "problems": setting.problems,
        "fingerprint": setting.opened.fingerprint,
        "scene": _with_answer(setting, shown.scene),
        "steps": shown.steps,
        "has_views": shown.has_views,
        "click": "guess" if asking else "watch" if state.study == "watch" and not state.has_event else "fail",
        "zoom": bool(asking and asking.zoom),
        "offer": None if asking else _offer(state, shown.change),
    }


def show(setting: Setting) -> Shown:
    state = setting.state
    if setting.is_asking:
        return _question(setting)
    if state.study == "cascade" and state.has_event:
        return _cascade_step(setting)
    # The panel reads these from the cache. Asking here gives the page their progress, or their refusal.
    if state.study == "screen":
        results.screening(setting)
    if state.study == "pairs" and state.fail:
        results.partners(setting)
    change, sentence = parts.chosen(setting)
    picture = None
    if state.study == "blocks":
        picture, sentence = study_scenes.blocks(setting, change)
    elif state.study == "screen" and not state.has_event:
        picture, sentence = study_scenes.consequences(setting)
    elif state.study == "watch" and not state.has_event:
        picture, sentence = study_scenes.watched(setting)
    ratings = studies.ratings(setting.drawn.solver, state.margin) if state.view == "after" else None
    scene = _compose(state, change, ratings, picture)
    if state.study == "screen" and state.has_event:
        scene = study_scenes.with_worst_line(setting, change, scene)
    if state.study == "watch" and state.watch and state.has_event:
        scene = marking(scene, setting.drawn.grid.line_indices(state.watch), "the watched line")
    return Shown(change, replace(scene, summary=sentence or scene.summary), has_views=picture is None)


def _with_answer(setting: Setting, scene: Scene) -> Scene:
    """Points out a lesson's answer, for as long as the map shows the lesson's own event."""
    lesson, state, grid = setting.lesson, setting.state, setting.drawn.grid
    if not lesson or setting.is_asking or state.step or state.grid != lesson.grid_name:
        return scene
    if lesson.watch:
        return marking(scene, grid.line_indices(lesson.watch), "the marked line")
    if state.scale or set(setting.outage.failed) != set(grid.line_indices(lesson.fail)):
        return scene
    right = np.flatnonzero(Facts(lesson, setting.drawn).rule.right)
    return marking(scene, right, "right answer" + "s" * (len(right) > 1)) if len(right) <= _MOST_ANSWERS else scene


def _compose(state: State, change: Change, ratings: studies.Ratings | None, picture: Picture | None) -> Scene:
    return compose(
        change,
        state.view,
        distance=state.distance,
        continuum=state.continuum,
        ratings=ratings,
        picture=picture,
    )


def _offer(state: State, change: Change) -> dict[str, str] | None:
    if change.unit == "%":
        return {"text": "Back to MW", "link": state.link(unit="mw")}
    if state.unit == "lodf" and state.has_event:
        return {"text": "In MW: per unit needs one failed line", "link": state.link(unit="mw")}
    if change.lodf is not None and not change.delta.any() and state.part == "whole":
        return {"text": "Show the per-unit picture", "link": state.link(unit="lodf")}
    return None


def _question(setting: Setting) -> Shown:
    """The intact grid, with the lesson's lines pointed out and nothing that gives the answer away."""
    assert setting.lesson
    drawn, lesson = setting.drawn, setting.lesson
    intact = Change.of(drawn, drawn.solver.outage())
    scene = compose(intact, "after" if setting.state.view == "after" else "before")
    scene = marking(scene, drawn.grid.line_indices(lesson.marked), "the marked line" + "s" * (len(lesson.marked) > 1))
    focus = Change.of(drawn, drawn.solver.outage(lesson.fail, lesson.scale)).focus
    scene = replace(scene, picture=replace(scene.picture, focus=focus), summary=lesson.question)
    return Shown(intact, scene, has_views=False)


def _cascade_step(setting: Setting) -> Shown:
    state, drawn = setting.state, setting.drawn
    run = results.cascade(setting)
    number = min(state.step, len(run.steps) - 1)
    step = run.steps[number]
    tripped_earlier = drawn.grid.line_indices([line for earlier in run.steps[:number] for line in earlier.tripped])
    change = replace(Change.of(drawn, step.outage), tripped_earlier=tripped_earlier)
    scene = _compose(state, change, run.ratings, None)
    following = run.steps[number + 1].tripped if number + 1 < len(run.steps) else ()
    scene = alarming(scene, drawn.grid.line_indices(following), "trips next")
    outlook = f"{count(len(following), 'line')} will trip next" if following else "nothing else trips, so it ends here"
    split = f" and the grid splits into {count(step.islands, 'island')}" if step.outage.cut else ""
    sentence = (
        f"Cascade, step {number + 1} of {len(run.steps)}: {sentences.event_words(change, capital=False)}{split}; "
        f"{megawatts(step.shed_mw)} of load is lost so far, and {outlook}."
    )
    return Shown(change, replace(scene, summary=sentence), len(run.steps))
