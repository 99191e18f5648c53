"""The attempts at a challenge that can be listed, for a page that cannot solve any other."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice, permutations, product
from math import floor, log10

import numpy as np

from lodf_viz.course.challenge import Challenge, MapChallenge
from lodf_viz.course.solution import LessonSolution
from lodf_viz.events import Fail, Redispatch, Split
from lodf_viz.events.action import Action
from lodf_viz.model.display import listing, megawatts, significant
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid_data import bus_index, lines_at
from lodf_viz.report.editing.edit_list import Edit, EditList
from lodf_viz.report.editing.edited_grid import EditedGrid
from lodf_viz.report.editing.steps import after_step
from lodf_viz.report.link import Link
from lodf_viz.scene.names import bus_labels, bus_words, line_name
from lodf_viz.solver.outage import network_of

MOST_CHOICES = 500
#: As far as the editor's slider reaches.
MOST_DEGREES = 30
_MOST_REDISPATCH_STEPS = 10


@dataclass(frozen=True)
class Choice:
    """``link`` has the attempt's edits or its event. ``line`` is the id of the line that it switches off, if any.

    ``loading`` is the worst loading by which it is judged.
    """

    label: str
    link: Link
    line: str = ""
    solves: bool = False
    loading: float = 0.0


class CannotBeListed(GridError):
    """The challenge has no fault, but only the app can judge it."""

    def note(self, solution: LessonSolution) -> str:
        return f"{solution.lesson.place_of(solution.number)}: the challenge is left out, as {self}."


def choices_of(solution: LessonSolution, challenge: Challenge) -> list[Choice]:
    """Each with whether it solves the challenge. At least one does."""
    attempts = _on_map(solution, challenge) if isinstance(challenge, MapChallenge) else _in_editor(solution, challenge)
    listed = [*islice(attempts, MOST_CHOICES + 1)]
    if len(listed) > MOST_CHOICES:
        raise CannotBeListed(f"it has more than {MOST_CHOICES} choices")
    choices = []
    for choice in listed:
        with suppress(GridError):  # An attempt that leaves the grid no flow is no choice.
            drawn = EditedGrid(solution.original, EditList.read(choice.link.edit)).drawn
            verdict = challenge.verdict(drawn, choice.link.event)
            choices.append(replace(choice, solves=bool(verdict.is_right), loading=verdict.loading))
    if not any(choice.solves for choice in choices):
        raise CannotBeListed("none of the choices that can be listed solves it")
    return choices


def _in_editor(solution: LessonSolution, challenge: Challenge) -> Iterator[Choice]:
    grid, labels = challenge.start.grid, bus_labels(challenge.start.grid)
    has_settled_edits = challenge.start is not solution.original
    start = EditedGrid(solution.original, EditList.read(solution.grid_link.edit if has_settled_edits else ""))

    def link_after(edit: Edit) -> Link:
        return replace(solution.grid_link, edit=str(after_step(start, str(edit))[0]), mode="edit")

    if challenge.kind == "switch_off":
        for line, id_ in enumerate(grid.line_ids):
            yield Choice(line_name(grid, line), link_after(Edit("remove", "line", id_)), id_)
    elif challenge.kind == "shift":
        for degrees in range(-MOST_DEGREES, MOST_DEGREES + 1):
            edit = Edit("change", "line", challenge.subject, {"shift_degrees": degrees})
            yield Choice(f"{significant(degrees)}°", link_after(edit))
    else:
        for one, other in combinations(range(grid.bus_count), 2):
            link = link_after(Edit("add", "line", "", {"from_bus": grid.bus_ids[one], "to_bus": grid.bus_ids[other]}))
            reactance = EditList.read(link.edit).recent[-1].values["reactance"]
            yield Choice(f"{labels[one]}–{labels[other]} (x {significant(reactance)})", link)


def _on_map(solution: LessonSolution, challenge: MapChallenge) -> Iterator[Choice]:
    def link_with(action: Action) -> Link:
        return replace(solution.grid_link, event=challenge.event_with([action]))

    grid, effect = challenge.start.grid, network_of(challenge.outage).effect
    if challenge.kind == "switch_off":
        for line in np.setdiff1d(range(grid.line_count), effect.failed).tolist():
            yield Choice(line_name(grid, line), link_with(Fail(grid.line_ids[line])), grid.line_ids[line])
    else:
        for label, action in _splits(challenge) if challenge.kind == "split" else _redispatches(challenge):
            yield Choice(label, link_with(action))


def _splits(challenge: MapChallenge) -> Iterator[tuple[str, Action]]:
    """A bus's first line always stays, since the two busbars are alike."""
    grid, dispatch = challenge.start.grid, challenge.start.dispatch
    for bus in [bus_index(grid, challenge.subject)] if challenge.subject else range(grid.bus_count):
        movable = [grid.line_ids[line] for line in np.setdiff1d(lines_at(grid, bus), challenge.outage.failed)[1:]]
        groups = (lines for size in range(len(movable)) for lines in combinations(movable, size + 1))
        options = [(False, True) if mw[bus] else (False,) for mw in (dispatch.generation, dispatch.demand)]
        for lines in groups:
            for generation, load in product(*options):
                moved = [f"line {line}" for line in lines]
                moved += [name for name, moves in (("generation", generation), ("load", load)) if moves]
                split = Split(grid.bus_ids[bus], lines, generation=generation, load=load)
                yield f"{bus_words(grid, bus)}: {listing(moved, most=len(moved))}", split


def _redispatches(challenge: MapChallenge) -> Iterator[tuple[str, Action]]:
    """One generator goes up and another down, in round steps."""
    grid, (down, up) = challenge.start.grid, challenge.generation_limits()
    for raised, lowered in permutations(np.flatnonzero(down + up).tolist(), 2):
        most = float(min(up[raised], down[lowered]))
        if most <= challenge.start.idle_flow:
            continue
        decade = 10.0 ** floor(log10(most / _MOST_REDISPATCH_STEPS))
        step = next(size * decade for size in (1, 2, 5, 10) if size * decade * _MOST_REDISPATCH_STEPS >= most)
        for times in range(1, floor(most / step + 1e-9) + 1):
            mw = float(f"{times * step:.6g}")
            label = f"{bus_words(grid, raised)} up, {bus_words(grid, lowered)} down: {megawatts(mw)}"
            yield label, Redispatch({grid.bus_ids[raised]: mw, grid.bus_ids[lowered]: -mw})
