"""The search for remedies, kind by kind."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from lodf_viz.events import Event, Fail, Redispatch, Shift, Split
from lodf_viz.events.action import Action
from lodf_viz.model.display import count, listing, megawatts
from lodf_viz.model.errors import GridError
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.solver import Solver
from lodf_viz.solver.solver import ratings
from lodf_viz.studies.ranking import checked_top
from lodf_viz.studies.relief.after_event import AfterEvent
from lodf_viz.studies.relief.floor import Floor, floor_after
from lodf_viz.studies.relief.linear_program import ProgramFailed
from lodf_viz.studies.relief.redispatch import least_redispatches
from lodf_viz.studies.relief.results import Remedies, Remedy
from lodf_viz.studies.relief.search import Scored, best_of
from lodf_viz.studies.relief.shifts import Shifts, has_shifter
from lodf_viz.studies.relief.splits import MOST_LINES, Splits
from lodf_viz.studies.relief.switches import Switches
from lodf_viz.studies.relief.words import DC_ONLY, NOTHING_TO_RELIEVE, floor_words
from lodf_viz.support.progress import Progress, between, checked_progress, silent

_KINDS: dict[type[Action], str] = {Fail: "switch", Split: "split", Shift: "shift", Redispatch: "redispatch"}
_MOST_ACTIONS = 3
#: An option must lower the worst loading by more than this.
_LEAST_RELIEF = 1e-6


def remedies(
    solver: Solver,
    event: Event | None = None,
    margin: float | None = None,
    top: int = 5,
    *,
    progress: Progress = silent,
) -> Remedies:
    """A remedy is an action that lowers the worst loading after an event. This finds the best of each kind.

    The kinds are to open a line, to split a bus, to shift a line's phase by up to 30°, and to redispatch. Each is
    judged by the worst loading in the whole grid, and none cuts the grid. If no single switch, split or shift cures
    the overload although the floor allows it, the best is kept and the next best added, up to three. That is a search,
    and its result is no optimum.

    Parameters
    ----------
    event
        What has happened. Without one, the intact grid is relieved.
    margin
        See :func:`ratings`.
    top
        How many options of each kind to list. A bus is listed with its best split only.

    Examples
    --------
    >>> import lodf_viz as lv
    >>> found = lv.remedies(lv.Solver(lv.load("case39")), Event.parse("fail 9"))
    >>> round(found.loading, 3), round(found.floor, 3), str(found.options[0].event)
    (1.072, 0.771, 'fail 25')
    """
    intact_ratings, top, progress = ratings(solver, margin), checked_top(top), checked_progress(progress)
    return remedies_after(AfterEvent(solver, Event() if event is None else event, intact_ratings), top, progress)


def remedies_after(after: AfterEvent, top: int, progress: Progress) -> Remedies:
    progress(0.0, "Finding the floor")
    try:
        floor, notes = floor_after(after), []
    except ProgramFailed as failure:
        floor = Floor(np.nan, np.empty(0, np.intp))
        notes = [f"The floor is unknown, since its linear program failed: {failure}"]

    options: list[Remedy] = []
    if after.worst_loading > OVERLOAD:
        singles = _best_single_actions(after, top, between(progress, 0.1, 0.6))
        redispatch, remarks = _redispatch(after, between(progress, 0.6, 0.7))
        listed, several = _listed(after, singles, top), []
        if not (floor.loading > OVERLOAD or any(option.cures for option in listed)):
            several = _several_actions(after, singles, between(progress, 0.7, 1.0))
            notes.append(_search_words(several))
        options = [*listed, *redispatch[:top], *several]
        notes += [*remarks, *_left_out(after, singles), DC_ONLY]
    else:
        notes.append(NOTHING_TO_RELIEVE)
    progress(1.0, "Remedies found")
    bottleneck = tuple(after.grid.line_ids[line] for line in floor.bottleneck)
    found = Remedies(after.worst_loading, floor.loading, bottleneck, tuple(options), after.ratings, ())
    proof = [floor_words(found)] if floor.loading > OVERLOAD else []
    return replace(found, notes=(*proof, *notes, *after.ratings.notes))


class _SingleActions(NamedTuple):
    """The best of each kind. ``limited`` is as in ``Splits``."""

    switches: list[Scored]
    splits: list[Scored]
    existing_shifters: list[Scored]
    new_shifters: list[Scored]
    limited: dict[int, int]


def _best_single_actions(after: AfterEvent, top: int, progress: Progress) -> _SingleActions:
    switches = best_of(Switches.of(after, between(progress, 0, 0.1)), top, between(progress, 0.1, 0.2))
    all_splits = Splits.of(after, between(progress, 0.2, 0.7))
    splits = best_of(all_splits, top, between(progress, 0.7, 0.8))
    existing = best_of(Shifts.of(after, existing=True), top, between(progress, 0.8, 0.85))
    new = best_of(Shifts.of(after, existing=False), top, between(progress, 0.85, 1))
    return _SingleActions(switches, splits, existing, new, all_splits.limited)


def _listed(after: AfterEvent, singles: _SingleActions, top: int) -> list[Remedy]:
    def options(found: list[Scored]) -> list[Remedy]:
        return [option for _, action in found for option in _if_it_helps(after, [action])]

    existing, new = options(singles.existing_shifters), options(singles.new_shifters)
    # Existing shifters come first, but if they cannot cure the overload they leave room for better new ones.
    if existing and new and not existing[0].cures and new[0].loading < existing[0].loading:
        existing = existing[: ceil(top / 2)]
    return [*options(singles.switches), *options(singles.splits), *[*existing, *new][:top]]


def _if_it_helps(after: AfterEvent, actions: Sequence[Action]) -> list[Remedy]:
    """The option of these actions, or none. Its loading comes from applying it, so it is what the user will get."""
    try:
        relieved = after.with_added(event := Event(actions))
    except GridError:  # Negative reactances can cancel round a loop, and leave no DC flow.
        return []
    if relieved.worst_loading > after.worst_loading - _LEAST_RELIEF:
        return []
    shifted = after.grid.line_indices(action.line for action in actions if isinstance(action, Shift))
    worst_line = relieved.line_id(int(relieved.loading.argmax()))
    is_new = not has_shifter(after)[shifted].all()
    return [Remedy(_KINDS[type(actions[0])], event, relieved.worst_loading, worst_line, needs_new_shifter=is_new)]


def _several_actions(after: AfterEvent, singles: _SingleActions, progress: Progress) -> list[Remedy]:
    """Keeps the best action, and adds the best one for the grid that it leaves, until the overload is cured."""
    actions: list[Action] = []
    while action := _next_action(singles):
        try:
            relieved = after.with_added(Event([*actions, action]))
        except GridError:
            break
        actions.append(action)
        if relieved.worst_loading <= OVERLOAD or len(actions) == _MOST_ACTIONS:
            break
        share = 1 / (_MOST_ACTIONS - 1)
        singles = _best_single_actions(relieved, 1, between(progress, share * (len(actions) - 1), share * len(actions)))
    return _if_it_helps(after, actions) if len(actions) > 1 else []


def _next_action(singles: _SingleActions) -> Action | None:
    """The best one, but a new shifter is built only if nothing else would cure the overload now."""
    at_hand = [*singles.switches[:1], *singles.splits[:1], *singles.existing_shifters[:1]]
    curing = [scored for scored in at_hand if scored.score <= OVERLOAD]
    best = min(curing or [*at_hand, *singles.new_shifters[:1]], key=lambda scored: round(scored.score, 9), default=None)
    return best.action if best else None


def _search_words(several: list[Remedy]) -> str:
    start = "No single switch, split or shift cures the overload."
    if several and several[0].cures:
        actions = count(len(several[0].event.actions), "action")
        return f"{start} A search found {actions} that do so together. They may not be the best."
    return f"{start} A search of up to {_MOST_ACTIONS} actions found no cure, but the floor does not rule one out."


def _redispatch(after: AfterEvent, progress: Progress) -> tuple[list[Remedy], list[str]]:
    """The options, and what must be said about them."""
    try:
        found = least_redispatches(after, progress)
    except ProgramFailed as failure:
        return [], [f"No redispatch is listed, since its linear program failed: {failure}"]
    if not found:
        return [], ["Neither redispatch nor shedding can bring every line within its rating."]
    options = [
        replace(option, mw=each.raised_mw, shed_mw=each.shed_mw)
        for each in found
        for option in _if_it_helps(after, [each.action])
    ]
    shedding = f"Redispatch cures the overload only if at least {megawatts(found[0].shed_mw)} of load is shed."
    return options, [shedding] if found[0].shed_mw else []


def _left_out(after: AfterEvent, singles: _SingleActions) -> list[str]:
    grid, effect, notes = after.grid, after.network.effect, []
    if limited := singles.limited:
        buses = listing([grid.bus_ids[bus] for bus in limited])
        most = " or ".join(map(str, sorted(set(limited.values()))))
        notes.append(
            f"Not every split is tried at a bus with more than {MOST_LINES} lines. "
            f"At {'bus' if len(limited) == 1 else 'buses'} {buses}, the second busbar gets at most {most} of them."
        )
    if changed := [grid.line_ids[line] for line in effect.perturbed[len(effect.failed) :]]:
        notes.append(f"A line that the event changes is not opened: {listing(changed)}.")
    return notes
