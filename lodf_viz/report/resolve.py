"""From a link on an open grid to its result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from lodf_viz.course.solution import LessonSolution
from lodf_viz.embedding.lodf_decay import MeanDecay, mean_decays
from lodf_viz.model import limits
from lodf_viz.model.errors import GridError
from lodf_viz.report import parts
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.link import Link
from lodf_viz.report.result import Result
from lodf_viz.report.studies import STUDIES
from lodf_viz.report.work import Runner, Work, run_here
from lodf_viz.scene import VIEWS, DrawnGrid, FlowChange
from lodf_viz.solver import Outage
from lodf_viz.solver.comparison import edits_of
from lodf_viz.support.progress import Progress

_MOST_UNKNOWN_LINES_NAMED = 3


def result_of(
    link: Link,
    drawn: DrawnGrid,
    *,
    outage: Outage | None = None,
    source: GridSource | None = None,
    lesson: LessonSolution | None = None,
    run: Runner = run_here,
) -> Result:
    """Solve the link's event, unless its ``outage`` is given, and do its study. Raises GridError if either fails."""
    if outage is None:
        outage = drawn.solver.outage(link.fail, dict(link.scale))
    source = source or GridSource.guessed(drawn.grid)
    if edits_of(outage):
        link = link.without("study", "part", "unit")
        return _in_possible_view(Result(link=link, source=source, change=FlowChange.of(drawn, outage)))
    ids = drawn.grid.line_ids
    scale = tuple((ids[line], factor) for line, factor in outage.scaled.items())
    link = replace(link, fail=tuple(ids[line] for line in outage.failed), scale=scale)
    if lesson and lesson.is_asking(link):
        return Result(
            link=link, source=source, change=FlowChange.of(drawn, drawn.solver.outage(), link.margin), lesson=lesson
        )
    study, outcome = STUDIES[link.study] if link.study else None, None
    if study and (work := study.work(link, drawn.solver)):
        outcome = run(work)
        outage = study.outage(link, outcome) or outage
    change = FlowChange.of(drawn, outage, link.margin)
    if change.cascade:
        link = replace(link, step=change.cascade.step)
    else:
        link, change = link.without("step"), parts.chosen(link, change, run)
    typical = run(_mean_decays(drawn)) if link.typical else {}
    return _in_possible_view(
        Result(
            link=link, source=source, change=change, study=study, outcome=outcome, lesson=lesson, mean_decays=typical
        )
    )


def _in_possible_view(result: Result) -> Result:
    """A view that cannot show this change gives way to the default one, and says why."""
    obstacle = VIEWS[result.link.view].obstacle(result.change)
    return replace(result, link=result.link.without("view"), problems=(obstacle,)) if obstacle else result


def _mean_decays(drawn: DrawnGrid) -> Work[dict[str, MeanDecay]]:
    def compute(progress: Progress) -> dict[str, MeanDecay]:
        return mean_decays(drawn.embedding, drawn.solver, with_faces=True, progress=progress)

    return Work("Finding the typical decay", (), compute, limits.URL_STUDY_LINES)


def usable_result(
    link: Link,
    drawn: DrawnGrid,
    *,
    source: GridSource,
    lesson: LessonSolution | None,
    run: Runner,
    problems: Sequence[str],
) -> Result:
    """The result of as much of the link as can be used, with a message for the rest."""
    link, unknown = _with_line_ids(link, drawn)
    problems = [*problems, *unknown[:_MOST_UNKNOWN_LINES_NAMED]]
    try:
        outage = drawn.solver.outage(link.fail, dict(link.scale))
    except GridError as error:
        problems.append(str(error))
        outage = drawn.solver.outage()
    try:
        result = result_of(link, drawn, outage=outage, source=source, lesson=lesson, run=run)
    except GridError as error:
        problems.append(str(error))
        result = result_of(
            link.without("study", "part", "typical"), drawn, outage=outage, source=source, lesson=lesson, run=run
        )
    return replace(result, problems=(*problems, *result.problems))


def with_suggested_event(link: Link, drawn: DrawnGrid) -> Link:
    """A telling line fails if the link names none."""
    if link.has_event or drawn.showcase is None:
        return link
    return replace(link, fail=(drawn.grid.line_ids[drawn.showcase],))


def _with_line_ids(link: Link, drawn: DrawnGrid) -> tuple[Link, list[str]]:
    """The link with ids for its lines' names, and a message for each name that fits no line."""
    grid, unknown = drawn.grid, []

    def ids(names: Iterable[str]) -> list[str]:
        found = []
        for name in filter(None, names):
            try:
                found.append(grid.line_ids[grid.line_index(name)])
            except GridError as error:
                unknown.append(str(error)[:400])
        return found

    if link.suggest:
        link = with_suggested_event(link.without("suggest"), drawn)
    # A link typed by hand may hold one name with a bare comma in it.
    whole = ",".join(link.fail)
    is_one_name = len(link.fail) > 1 and whole in grid.line_ids and not set(link.fail) <= set(grid.line_ids)
    fail = tuple(dict.fromkeys([whole] if is_one_name else ids(link.fail)))
    scale = {id_: factor for name, factor in link.scale for id_ in ids([name]) if id_ not in fail}
    return replace(link, fail=fail, scale=tuple(scale.items()), watch="".join(ids([link.watch]))), unknown
