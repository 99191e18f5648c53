"""The map and the sentence of each study."""

from dataclasses import replace

import numpy as np

from lodf_viz import studies
from lodf_viz.app import results
from lodf_viz.app.setting import Setting
from lodf_viz.display import count, megawatts, percent
from lodf_viz.scene import Change, Picture, Scene, sentences, study_views
from lodf_viz.scene.emphasis import alarming
from lodf_viz.scene.names import line_name


def with_worst_line(setting: Setting, change: Change, scene: Scene) -> Scene:
    outage, ratings = change.outage, studies.ratings(setting.drawn.solver, setting.state.margin).mw
    before, after = np.abs(outage.flows_before) / ratings, np.abs(outage.flows) / ratings
    line = int(np.argmax(after - before if setting.state.rank == "added" else after))
    cut = (
        f", splits the grid into {count(outage.islands, 'island')} with {megawatts(outage.shed_mw)} shed," * outage.cut
    )
    sentence = (
        f"{sentences.event_words(change)}{cut} and takes line {line_name(setting.drawn.grid, line)} from "
        f"{percent(before[line])} to {percent(after[line])} of its rating, or {megawatts(abs(outage.flows[line]))}."
    )
    overloaded = np.flatnonzero(after > studies.OVERLOAD) if setting.state.view != "before" else np.empty(0, np.intp)
    return replace(alarming(scene, overloaded, "overloaded"), summary=sentence if after.any() else scene.summary)


def consequences(setting: Setting) -> tuple[Picture, str]:
    state, drawn = setting.state, setting.drawn
    screening = results.screening(setting)
    ratings = studies.ratings(drawn.solver, state.margin)
    picture = study_views.consequences(drawn, screening, ratings, by_added=state.rank == "added")
    worst = next(iter(screening.contingencies), None)
    if worst is None or worst.worst_line is None:
        return picture, "No outage of this grid leaves a line to load."
    failing = " and ".join(line_name(drawn.grid, line) for line in drawn.grid.line_indices(worst.fail))
    line, size = (worst.added_line, worst.added) if state.rank == "added" else (worst.worst_line, worst.loading)
    victim = line_name(drawn.grid, drawn.grid.line_index(line or worst.worst_line))
    effect = (
        f"adds {percent(size)} to the loading of line {victim}"
        if state.rank == "added"
        else f"loads line {victim} to {percent(size)}"
    )
    noun = "line" if state.order == 1 else "lines"
    return picture, f"The worst N-{state.order} event is the loss of {noun} {failing}, which {effect}."


def watched(setting: Setting) -> tuple[Picture | None, str]:
    state, drawn = setting.state, setting.drawn
    if not state.watch:
        return None, "Click the line that you want to watch."
    line = drawn.grid.line_index(state.watch)
    values = watched_values(setting)
    is_braess = state.by == "braess"
    title = "MW gained per 1 % less reactance" if is_braess else "MW gained if a line fails"
    opening = f"Line {line_name(drawn.grid, line)} carries {megawatts(abs(drawn.solver.flows[line]))}"
    worst = int(np.argmax(np.nan_to_num(values)))
    cause, gain = line_name(drawn.grid, worst), megawatts(values[worst])
    if not values[worst] > drawn.idle_flow:
        ending = f"{'strengthening' if is_braess else 'the outage of'} no other line adds to it"
    elif is_braess:
        ending = f"strengthening line {cause} would load it more, by {gain} per 1 % less reactance: Braess's paradox"
    else:
        ending = f"its greatest threat is the outage of line {cause}, which adds {gain}"
    return study_views.burdens(drawn, line, values, title), f"{opening}; {ending}."


def watched_values(setting: Setting) -> np.ndarray:
    """MW that the watched line gains from each other line's outage or strengthening."""
    watch, drawn = results.watch(setting), setting.drawn
    line = drawn.grid.line_index(watch.line)
    flow = drawn.solver.flows[line]
    values = np.array(watch.braess if setting.state.by == "braess" else np.abs(flow + watch.threats) - abs(flow))
    values[line] = np.nan
    return values


def blocks(setting: Setting, change: Change) -> tuple[Picture | None, str]:
    drawn = setting.drawn
    if change.outage.cut:
        return None, ""
    found = studies.blocks(drawn.grid)
    picture = study_views.block_map(drawn, found, change.perturbed)
    if not len(change.perturbed):
        return (
            picture,
            "An outage moves power only within its own block. Click a line to see what it cannot touch.",
        )
    safe = int(found.untouched([drawn.grid.line_ids[line] for line in change.perturbed]).sum())
    return picture, (
        f"{sentences.event_words(change)}: {safe:,} of {count(drawn.grid.line_count, 'line')} lie in other blocks "
        f"and change by exactly 0 MW{sentences.most_changed(change)}."
    )
