"""From a state to the scene that the page shows for it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lodf_viz import studies
from lodf_viz.app import parts, results
from lodf_viz.app.setting import Setting
from lodf_viz.app.state import State
from lodf_viz.display import count, megawatts, percent
from lodf_viz.errors import GridError
from lodf_viz.scene import Change, Picture, Scene, compose, palette, study_views, words
from lodf_viz.scene.names import line_name
from lodf_viz.scene.picture import Key, Legend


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
        "scene": shown.scene,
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
    if state.study == "screen":
        results.screening(setting)
    if state.study == "pairs" and state.fail:
        results.partners(setting)
    change, sentence = parts.chosen(setting)
    picture = None
    if state.study == "blocks":
        picture, sentence = _blocks(setting, change)
    elif state.study == "screen" and not state.has_event:
        picture, sentence = _consequences(setting)
    elif state.study == "watch" and not state.has_event:
        picture, sentence = _watched(setting)
    ratings = studies.ratings(setting.stage.solver, state.margin) if state.view == "after" else None
    scene = _compose(state, change, ratings, picture)
    if state.study == "watch" and state.watch and state.has_event:
        scene = _marking(scene, setting.stage.grid.line_indices(state.watch), "the watched line")
    return Shown(change, replace(scene, summary=sentence or scene.summary), has_views=picture is None)


def _compose(state: State, change: Change, ratings: studies.Ratings | None, picture: Picture | None) -> Scene:
    return compose(
        change,
        state.view,
        distance=state.distance,
        continuum=state.continuum,
        ratings=ratings,
        picture=picture,
    )


def _marking(scene: Scene, lines: np.ndarray, meaning: str) -> Scene:
    legend = scene.picture.legend
    keys = [*(key for key in legend.keys if key.ink != palette.ACCENT or key.shape != "band")]
    keys.append(Key("band", palette.ACCENT, meaning))
    return replace(scene, picture=replace(scene.picture, marked=lines, legend=Legend(legend.ramp, keys)))


def _offer(state: State, change: Change) -> dict[str, str] | None:
    if change.unit == "%":
        return {"text": "Back to MW", "link": state.link(unit="mw")}
    if change.lodf is not None and not change.delta.any() and state.part == "whole":
        return {"text": "Show the per-unit picture", "link": state.link(unit="lodf")}
    return None


def _question(setting: Setting) -> Shown:
    """The intact grid, with the lesson's lines pointed out and nothing that gives the answer away."""
    assert setting.lesson
    stage, lesson = setting.stage, setting.lesson
    intact = Change.of(stage, stage.solver.outage())
    scene = compose(intact, "after" if setting.state.view == "after" else "before")
    scene = _marking(scene, stage.grid.line_indices(lesson.marked), "the marked line" + "s" * (len(lesson.marked) > 1))
    focus = Change.of(stage, stage.solver.outage(lesson.fail, lesson.scale)).focus
    scene = replace(scene, picture=replace(scene.picture, focus=focus), summary=lesson.question)
    return Shown(intact, scene, has_views=False)


def _cascade_step(setting: Setting) -> Shown:
    state, stage = setting.state, setting.stage
    run = results.cascade(setting)
    number = min(state.step, len(run.steps) - 1)
    step = run.steps[number]
    gone = stage.grid.line_indices([line for earlier in run.steps[:number] for line in earlier.tripped])
    change = replace(Change.of(stage, step.outage), gone=gone)
    scene = _compose(state, change, run.ratings, None)
    following = run.steps[number + 1].tripped if number + 1 < len(run.steps) else ()
    overloaded = stage.grid.line_indices(following)
    picture = replace(scene.picture, overloaded=overloaded)
    if len(overloaded) and state.view != "after":
        picture.legend.keys.append(Key("overload", palette.ALARM, "trips next"))
    outlook = f"{count(len(following), 'line')} will trip next" if following else "nothing else trips, so it ends here"
    split = f" and the grid splits into {count(step.islands, 'island')}" if step.outage.cut else ""
    sentence = (
        f"Cascade, step {number + 1} of {len(run.steps)}: {words.event_words(change, capital=False)}{split}; "
        f"{megawatts(step.shed_mw)} of load is lost so far, and {outlook}."
    )
    return Shown(change, replace(scene, picture=picture, summary=sentence), len(run.steps))


def _consequences(setting: Setting) -> tuple[Picture, str]:
    state, stage = setting.state, setting.stage
    screening = results.screening(setting)
    ratings = studies.ratings(stage.solver, state.margin)
    picture = study_views.consequences(stage, screening, ratings, by_added=state.rank == "added")
    worst = next(iter(screening.contingencies), None)
    if worst is None or worst.worst_line is None:
        return picture, "No outage of this grid leaves a line to load."
    failing = " and ".join(line_name(stage.grid, line) for line in stage.grid.line_indices(worst.fail))
    victim = line_name(stage.grid, stage.grid.line_index(worst.worst_line))
    return picture, (
        f"The worst N-{state.order} event is the loss of {'line' if state.order == 1 else 'lines'} {failing}, "
        f"which loads line {victim} to {percent(worst.loading)}. Click a row or a line to see why."
    )


def _watched(setting: Setting) -> tuple[Picture | None, str]:
    state, stage = setting.state, setting.stage
    if not state.watch:
        return None, "Click the line that you want to watch."
    line = stage.grid.line_index(state.watch)
    values = watched_values(setting)
    is_braess = state.by == "braess"
    title = "MW gained per 1 % less reactance" if is_braess else "MW gained if a line fails"
    opening = f"Line {line_name(stage.grid, line)} carries {megawatts(abs(stage.solver.flows[line]))}"
    worst = int(np.argmax(np.nan_to_num(values)))
    cause, gain = line_name(stage.grid, worst), megawatts(values[worst])
    if not values[worst] > stage.idle_flow:
        ending = f"{'strengthening' if is_braess else 'the outage of'} no other line adds to it"
    elif is_braess:
        ending = f"strengthening line {cause} would load it more, by {gain} per 1 % less reactance: Braess's paradox"
    else:
        ending = f"its greatest threat is the outage of line {cause}, which adds {gain}"
    return study_views.burdens(stage, line, values, title), f"{opening}; {ending}."


def watched_values(setting: Setting) -> np.ndarray:
    """MW that the watched line gains from each other line's outage or strengthening."""
    watch, stage = results.watch(setting), setting.stage
    line = stage.grid.line_index(watch.line)
    flow = stage.solver.flows[line]
    values = np.array(watch.braess if setting.state.by == "braess" else np.abs(flow + watch.threats) - abs(flow))
    values[line] = np.nan
    return values


def _blocks(setting: Setting, change: Change) -> tuple[Picture | None, str]:
    stage = setting.stage
    if change.outage.cut:
        return None, ""
    blocks = studies.blocks(stage.grid)
    picture = study_views.block_map(stage, blocks, change.perturbed)
    if not len(change.perturbed):
        return (
            picture,
            "An outage moves power only within its own block. Click a line to see what it cannot touch.",
        )
    safe = int(blocks.untouched([stage.grid.line_ids[line] for line in change.perturbed]).sum())
    return picture, (
        f"{words.event_words(change)}: {safe:,} of {count(stage.grid.line_count, 'line')} lie in other blocks "
        f"and change by exactly 0 MW{words.most_changed(change)}."
    )
