"""From a link on an open grid to its result."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from lodf_viz.embedding.lodf_decay import mean_decays
from lodf_viz.events import Event, Fail, Scale
from lodf_viz.events.action import Action
from lodf_viz.events.event import effect_of
from lodf_viz.model import limits
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.report.choosing import with_choice_made
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.link import Link
from lodf_viz.report.parameters import a_line, changed, declared
from lodf_viz.report.parts import PARTS
from lodf_viz.report.result import Result
from lodf_viz.report.studies.study import Study, StudyResult
from lodf_viz.report.work import Runner, Work, run_here
from lodf_viz.scene import VIEWS, DrawnGrid, FlowChange
from lodf_viz.solver import Outage, Solver
from lodf_viz.solver.outage import history

SomeResult = TypeVar("SomeResult", bound=Result)
_MOST_PROBLEMS_NAMED = 3
_LINES_SEEN_AT_ONCE = 100


def result_of(
    link: Link,
    drawn: DrawnGrid,
    *,
    outage: Outage | None = None,
    source: GridSource | None = None,
    run: Runner = run_here,
) -> Result:
    """Solve the link's event, unless its ``outage`` is given, and do its study. Raises GridError if either fails."""
    outage = outage or drawn.solver.apply(link.event)
    change = FlowChange.of(drawn, outage, link.margin)
    result = Result(link=link, source=source or GridSource.guessed(drawn.grid), change=change)
    if isinstance(link.study, Study):
        result = _studied(result, link.study.starting_from(result), run)
    if not result.step_count:
        result = replace(result, link=link.without("step"))

    if link.part in PARTS and PARTS[link.part].applies(result.change):
        result = replace(result, change=PARTS[link.part].take(result.change, run))
    elif link.part in PARTS and result.change.effect.acts_at_buses:
        problem = f"The map shows the whole change. {PARTS[link.part].needs}"
        result = replace(result, link=result.link.without("part"), problems=(problem,))
    elif link.unit == "lodf":
        result = replace(result, change=result.change.per_unit())
    if link.typical:
        compute = partial(mean_decays, drawn.embedding, drawn.solver, with_faces=True)
        work = Work(
            "Finding the typical decay",
            mean_decays,
            lambda progress: compute(progress=progress),
            limits.URL_STUDY_LINES,
        )
        result = replace(result, mean_decays=run(work))
    return in_possible_view(result)


def _studied(plain: Result, study: Study[Any], run: Runner) -> StudyResult:
    link, change, chain = plain.link, plain.change, history(plain.change.outage)
    if effect_of(chain[0].event, change.outage.grid).edits_grid and not study.follows_edits:
        raise GridError(
            f"The study {study.name!r} works on one grid, but this outage compares two. "
            "Pass the embedding of the changed grid, and an outage from its own solver."
        )
    outcome = run(study.work(plain.drawn.solver))
    if steps := study.steps(outcome):
        # An outage that is a later step already stays that step, unless another is asked for.
        link = replace(link, step=min(link.step or len(chain) - 1, len(steps) - 1))
        change = FlowChange.of(plain.drawn, steps[link.step], link.margin)
    elif (shown := study.shown_outage(plain.drawn.solver, change.outage, outcome)) is not change.outage:
        change = FlowChange.of(plain.drawn, shown, link.margin)
    if ratings := study.ratings(outcome):
        change = change.held_to(ratings)
    zooms = study.zooms and plain.grid.line_count > _LINES_SEEN_AT_ONCE
    return StudyResult(
        link=link, source=plain.source, change=change, study=study, outcome=outcome, step_count=len(steps), zooms=zooms
    )


def in_possible_view(result: SomeResult) -> SomeResult:
    """A view that cannot show this change gives way to the default one, and says why."""
    obstacle = VIEWS[result.link.view].obstacle(result.change)
    if not obstacle:
        return result
    return replace(result, link=result.link.without("view"), problems=(*result.problems, obstacle))


def usable_result(link: Link, drawn: DrawnGrid, source: GridSource, run: Runner) -> Result:
    """The result of as much of the link as can be used, with a message for the rest."""
    if link.suggest:
        link = with_suggested_event(link.without("suggest"), drawn)
    link, unknown = with_ids(link, drawn.grid)
    link, refused_choices = with_choice_made(link, drawn.solver)
    outage, refused_actions = _usable_outage(link.event, drawn.solver)
    if refused_actions:
        link = link.with_actions(outage.event.actions)
    problems = [*unknown, *refused_choices, *refused_actions][:_MOST_PROBLEMS_NAMED]
    try:
        result = result_of(link, drawn, outage=outage, source=source, run=run)
    except GridError as error:
        problems.append(str(error))
        result = result_of(link.without("study", "part", "typical"), drawn, outage=outage, source=source, run=run)
    return replace(result, problems=(*problems, *result.problems))


def _usable_outage(event: Event, solver: Solver) -> tuple[Outage, list[str]]:
    """The outage of the event without those actions that do not fit the ones before them, and a message for each."""
    with suppress(GridError):
        return solver.apply(event), []
    outage, problems = solver.outage(), []
    for action in event.actions:
        try:
            outage = solver.apply(replace(event, actions=[*outage.event.actions, action]))
        except GridError as error:
            problems.append(f"“{shortened(str(action))}” is left out. {error}")
    return outage, problems


def with_suggested_event(link: Link, drawn: DrawnGrid) -> Link:
    """A telling line fails if the link names none."""
    if link.has_event or link.is_choosing or drawn.showcase is None:
        return link
    return link.failing(drawn.grid.line_ids[drawn.showcase])


def with_ids(link: Link, grid: Grid) -> tuple[Link, list[str]]:
    """The link with ids for the names of its lines and buses, and a message for each name that fits none."""
    actions, unknown = [*link.event.actions], []
    # A link typed by hand may hold one name with a bare comma in it.
    if len(link.fail) > 1 and ",".join(link.fail) in grid.line_ids and not set(link.fail) <= set(grid.line_ids):
        pieces = link.failing(*link.fail).event.actions
        actions = [Fail(",".join(link.fail)), *(action for action in actions if action not in pieces)]

    # A line that a link names again fails once, or takes the last of its factors.
    kept: dict[Hashable, Action] = {}
    for place, given in enumerate(actions):
        try:
            action = given.with_ids(grid)
        except GridError as error:
            unknown.append(str(error)[:400])
            continue
        if isinstance(action, Scale):
            kept[Scale, action.line] = action
        else:
            kept[action if isinstance(action, Fail) else place] = action
    actions = [action for action in kept.values() if not (isinstance(action, Scale) and Fail(action.line) in kept)]

    values: dict[str, Any] = {"event": link.with_actions(actions).event}
    for name, value in changed(link.study).items() if link.study else ():
        if declared(link.study)[name].metadata["read"] is a_line:
            try:
                values[name] = grid.line_ids[grid.line_index(value)]
            except GridError as error:
                values[name] = ""
                unknown.append(str(error)[:400])
    return link.with_values(**values), unknown
