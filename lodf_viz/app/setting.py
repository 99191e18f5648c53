"""From a URL to an open grid and a state that is valid for it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from lodf_viz import limits
from lodf_viz.app.jobs import Jobs
from lodf_viz.app.lessons.files import Course, Lesson
from lodf_viz.app.shelf import OpenGrid, Shelf
from lodf_viz.app.state import State, parse, split_query
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.scene import DrawnGrid
from lodf_viz.solver import Outage


@dataclass(frozen=True)
class Setting:
    """Lines in ``state`` are named by their ids. ``problems`` says what of the URL was left out."""

    desk: "Desk"
    state: State
    opened: OpenGrid
    outage: Outage
    lesson: Lesson | None
    problems: tuple[str, ...]

    @property
    def drawn(self) -> DrawnGrid:
        return self.opened.drawn

    @property
    def is_asking(self) -> bool:
        """Whether a lesson waits for the student's prediction."""
        return bool(self.lesson) and not (self.state.guess or self.state.reveal)


class Desk:
    """All that a server holds: caches of grids and of results, shared by everyone, and the lessons."""

    def __init__(self, startup: Grid | None = None) -> None:
        self.course = Course.installed()
        self.shelf = Shelf(startup, self.course)
        self.studies = Jobs(workers=6, budget=48)
        # Double-outage screening and whole pages take a core and much memory each.
        self.heavy_work = Jobs(workers=2, budget=6)

    def resolve(self, query: str) -> Setting:
        """Raises GridError if there is no such grid, and ``Pending`` while it is being opened."""
        state, lesson, problems = self._read(split_query(query))
        if not state.grid:
            state = replace(state, grid=self.shelf.default_name, suggest=not state.study)
        opened = self.shelf.open(state)
        drawn = opened.drawn
        if state.suggest and not state.has_event and drawn.showcase is not None:
            state = replace(state, fail=(drawn.grid.line_ids[drawn.showcase],))
        state = _with_line_ids(replace(state, suggest=False), drawn.grid, problems)
        try:
            outage = drawn.solver.outage(state.fail, dict(state.scale))
        except GridError as error:
            problems.append(str(error))
            state, outage = replace(state, fail=(), scale=()), drawn.solver.outage()
        return Setting(self, state, opened, outage, lesson, tuple(problems))

    def _read(self, parameters: dict[str, str]) -> tuple[State, Lesson | None, list[str]]:
        state, problems = parse(parameters)
        if not state.lesson:
            return replace(state, guess="", reveal=False), None, problems
        try:
            lesson = self.course.lesson(state.lesson)
        except GridError as error:
            return replace(state, lesson=0, guess="", reveal=False), None, [*problems, str(error)]
        # A link that names the grid spells out the rest too: the student has moved on from the lesson's set-up.
        if not state.grid:
            state, problems = parse(lesson.parameters(revealed=bool(state.guess or state.reveal)) | parameters)
        return state, lesson, problems


def _with_line_ids(state: State, grid: Grid, problems: list[str]) -> State:
    unknown: list[str] = []

    def ids(names: Iterable[str]) -> list[str]:
        found = []
        for name in filter(None, names):
            try:
                found.append(grid.line_ids[grid.line_index(name)])
            except GridError as error:
                unknown.append(str(error)[:400])
        return found

    try:
        limits.URL_EVENT_LINES.check(len(state.fail) + len(state.scale), "The event")
    except GridError as error:
        problems.append(str(error))
        state = replace(state, fail=(), scale=())
    # A link typed by hand may hold one name with a bare comma in it.
    whole = ",".join(state.fail)
    is_one_name = len(state.fail) > 1 and whole in grid.line_ids and not set(state.fail) <= set(grid.line_ids)
    fail = tuple(dict.fromkeys([whole] if is_one_name else ids(state.fail)))
    scale = {id_: factor for name, factor in state.scale for id_ in ids([name]) if id_ not in fail}
    watch, guess = "".join(ids([state.watch])), "".join(ids([state.guess]))
    problems.extend(unknown[:3])
    return replace(state, fail=fail, scale=tuple(scale.items()), watch=watch, guess=guess)
