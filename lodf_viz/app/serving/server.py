"""All that a server holds, and the way from a URL to its result. Only this and the grid cache start jobs."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from threading import Lock
from typing import Any

from cachetools import LRUCache

from lodf_viz.app.responses import encoded, map_response, side_response
from lodf_viz.app.serving import upload_folder, uploads
from lodf_viz.app.serving.edit_cache import STORED, EditCache, stored
from lodf_viz.app.serving.grid_cache import GridCache, Startup
from lodf_viz.app.serving.jobs import Jobs, Workers
from lodf_viz.app.serving.open_grid import OpenGrid
from lodf_viz.app.serving.turns import Turns
from lodf_viz.course.folder import LessonFolder
from lodf_viz.course.lesson import Lesson
from lodf_viz.course.lesson_result import LessonResult
from lodf_viz.course.solution import LessonSolution
from lodf_viz.figures.viewport import Box
from lodf_viz.model import limits
from lodf_viz.model.errors import GridError
from lodf_viz.report.bus_menu import BusMenu, bus_menus
from lodf_viz.report.editor_result import EditorResult, for_editor
from lodf_viz.report.exports import export_named
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.link import Link, names_in
from lodf_viz.report.resolve import in_possible_view, usable_result
from lodf_viz.report.result import Result
from lodf_viz.report.studies.screen import ScreeningStudy
from lodf_viz.report.url import parse, split_query
from lodf_viz.report.work import Work

_SCENE_BYTES = 50_000_000
_SLOW_EXPORT_BYTES = 100_000_000
_TURN_SECONDS = 0.05


@dataclass(frozen=True)
class _Request:
    """A URL, read, with its grid open."""

    link: Link
    opened: OpenGrid
    solution: LessonSolution | None
    problems: tuple[str, ...]
    source: GridSource

    @property
    def key(self) -> tuple[object, ...]:
        # A lesson's file may be edited while the server runs, so its text is part of what was asked.
        lesson = self.solution and (repr(self.solution.lesson), self.solution.lesson.grid_revision())
        return self.opened.key, self.link, self.problems, lesson


class Server:
    """Caches that everyone shares, and the lessons.

    Each method raises GridError if the URL's grid cannot be opened, and ``Pending`` while there is work to wait for.
    """

    def __init__(self, startup: Startup | None = None) -> None:
        self.startup, self.lessons = startup, LessonFolder.installed()
        self._grids = GridCache(startup, self.lessons)
        # A class clicks the same few lines, so most clicks need no work.
        self._responses: LRUCache[object, bytes] = LRUCache(_SCENE_BYTES, len)
        self._responses_lock = Lock()
        self._turns = Turns(_TURN_SECONDS)
        self._slow_exports = Jobs(_SLOW_EXPORT_BYTES, len)
        self._workers, self._heavy_workers = Workers(6), Workers(2)
        self._edits = EditCache(self._workers)

    def start_threads(self) -> None:
        """Starts them before they are needed. Once a script has ended, some Pythons can start no more."""
        self._grids.start_threads()
        for workers in (self._workers, self._heavy_workers):
            workers.start()

    def close(self) -> None:
        """Lets the threads end, and drops the open grids."""
        self._grids.close()
        for workers in (self._workers, self._heavy_workers):
            workers.close()

    def result(self, query: str) -> Result:
        return self._result(self._request(query))

    def bus_menus(self, query: str, bus: str) -> list[BusMenu]:
        request = self._request(query)
        return bus_menus(request.link, request.opened.drawn, bus)

    def grid_response(self, query: str) -> bytes:
        opened = self._request(query).opened
        return b'{"fingerprint":"%s","grid":%s}' % (opened.fingerprint.encode(), opened.response)

    def link_response(self, query: str, is_superseded: Callable[[], bool] = lambda: False) -> Iterable[bytes]:
        """One JSON object, whose first line has the map and leaves before the rest is computed.

        If the page has gone on to another click by then, the rest is left out.
        """
        request = self._request(query)
        with self._responses_lock:
            if (known := self._responses.get(request.key)) is not None:
                return [known]
        pieces = self._link_pieces(request, is_superseded)
        # A refusal or a progress report must be raised before the response begins.
        return chain([next(pieces)], pieces)

    def export(self, name: str, query: str, box: Box | None) -> tuple[bytes, str, list[str], str]:
        """The file's content, its media type, what it could not hold, and its name if it needs a certain one."""
        export, request = export_named(name), self._request(query)
        result = self._result(request)
        if not export.task:
            options = ExportOptions(box)
            return export.write(result, options), export.media_type, options.notes, export.file_name(result)
        content = self._slow_exports.result(
            self._heavy_workers,
            (name, request.key, box),
            export.task,
            lambda progress: export.write(result, ExportOptions(box, progress)),
        )
        return content, export.media_type, [], export.file_name(result)

    def _link_pieces(self, request: _Request, is_superseded: Callable[[], bool]) -> Iterator[bytes]:
        with self._turns.turn():
            result = self._result(request)
            about_grid = {"fingerprint": request.opened.fingerprint, "was_stored": STORED in request.problems}
            yield (first := encoded(map_response(result) | about_grid).removesuffix(b"}") + b"\n")
            if is_superseded():
                return
            rest = b"," + encoded(side_response(result)).removeprefix(b"{")
        with self._responses_lock, suppress(ValueError):  # The cache refuses what is larger than itself.
            self._responses[request.key] = first + rest
        yield rest

    def _request(self, query: str) -> _Request:
        link, solution, problems = self._read(split_query(query))
        if not link.grid:
            link = replace(link, grid=self._grids.default_name, suggest=not link.study)
        try:
            limits.URL_EVENT_LINES.check(len(link.event.actions), "The event")
        except GridError as error:
            link, problems = link.without("event"), [*problems, str(error)]
        link = for_editor(link)
        is_step = bool(link.do)
        link, opened, refusals = self._edits.open(link, self._grids.open(link))
        if is_step and opened.edited and len(link.query()) > limits.LINK_CHARACTERS.value:
            link = stored(link, opened.edited)
            link, opened, refusals = *self._edits.open(link, self._grids.open(link))[:2], [STORED]
        source = opened.source
        if isinstance(link.study, ScreeningStudy) and link.study.outages.startswith(upload_folder.PREFIX):
            try:
                source = replace(source, event_list=uploads.event_list(link.study.outages))
            except GridError as error:
                link, problems = link.without("study"), [*problems, f"The list of events is left out. {error}"]
        return _Request(link, opened, solution, (*problems, *refusals), source)

    def _read(self, parameters: dict[str, str]) -> tuple[Link, LessonSolution | None, list[str]]:
        link, problems = parse(parameters)
        if not link.lesson:
            return link.without(*names_in("lesson")), None, problems
        try:
            lesson = self.lessons.lesson(link.lesson)
            number = lesson.step_number(link)
        except GridError as error:
            if not link.grid:
                raise
            return link.without(*names_in("lesson")), None, [*problems, str(error)]
        if link.mode == "edit" and link.grid and not lesson.steps[number - 1].uses_editor:
            return link.without(*names_in("lesson")), None, problems
        solution = self._solution(lesson, number)
        link, problems = solution.link_of(parameters)
        return link, solution, problems

    def _result(self, request: _Request) -> Result:
        link, opened = request.link, request.opened
        result: Result
        if opened.edited and link.mode == "edit":
            result = in_possible_view(EditorResult.of(link, opened.source, opened.edited))
        else:
            result = usable_result(link, opened.drawn, request.source, partial(self._run, opened))
        result = replace(result, edited=opened.edited, problems=(*request.problems, *result.problems))
        return LessonResult.around(result, request.solution) if request.solution else result

    def _solution(self, lesson: Lesson, number: int) -> LessonSolution:
        layout = parse(split_query(lesson.steps[number - 1].show))[0].layout
        opened, following = self._grids.open(Link(grid=lesson.grid_name, layout=layout)), self.lessons.following(lesson)

        def solve(_: object) -> LessonSolution:
            return LessonSolution(lesson, number, opened.drawn, following)

        return self._run(opened, Work("Solving the lesson", (LessonSolution, repr(lesson), number), solve))

    def _run(self, opened: OpenGrid, work: Work[Any]) -> Any:
        if work.limit:
            work.limit.check(opened.drawn.grid.line_count, work.task)
        workers = self._heavy_workers if work.is_heavy else self._workers
        if work.spans_snapshots:
            edits = str(opened.edited.edits) if opened.edited else ""
            return opened.shared_outcomes.result(workers, (edits, work.key), work.task, work.compute)
        return opened.outcomes.result(workers, work.key, work.task, work.compute)
