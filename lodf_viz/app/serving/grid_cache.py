"""The grids that a URL may name: an example, an upload, a lesson's own, or the one given at start-up."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass

from lodf_viz.app.serving import upload_folder, upload_reading
from lodf_viz.app.serving.jobs import Jobs, Workers
from lodf_viz.app.serving.open_grid import OpenGrid
from lodf_viz.course.folder import LessonFolder
from lodf_viz.course.lesson import GRID_PREFIX
from lodf_viz.embedding.embedding import embed_untangled
from lodf_viz.model import limits
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.model.snapshots import source_of
from lodf_viz.readers.examples import example_buses, example_names, is_example, load_example
from lodf_viz.report.editing.edited_grid import NEW_GRID, empty_grid
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.link import Link
from lodf_viz.scene import DrawnGrid
from lodf_viz.support.progress import Progress

_DEFAULT_GRID = "case30"
# Open grids are weighed in lines, plus a constant for what even a small one holds.
_LINE_BUDGET, _OVERHEAD_LINES = 150_000, 4_000

_Read = Callable[[], tuple[Grid, GridSource]]


@dataclass(frozen=True)
class Startup:
    """The grid that the server was started on."""

    grid: Grid
    source: GridSource

    @property
    def name(self) -> str:
        """A user's file never takes an example's name: a link must not mean two things."""
        return self.grid.example or f"file:{self.grid.name}"


def _weight(opened: OpenGrid) -> int:
    return opened.drawn.grid.line_count + _OVERHEAD_LINES


class GridCache:
    def __init__(self, startup: Startup | None, lessons: LessonFolder) -> None:
        self.default_name = startup.name if startup else _DEFAULT_GRID
        self._startup, self._lessons = startup, lessons
        self._workers = Workers(6)
        self._grids = Jobs(_LINE_BUDGET, _weight)
        # One drag of the slider opens dozens of snapshots, which must not push out other people's grids.
        self._snapshots = Jobs(_LINE_BUDGET, _weight)

    def open(self, link: Link) -> OpenGrid:
        """Raises ``Pending`` while the grid is being read and drawn. Its snapshots share that work."""
        first = None
        if link.snapshot:
            with suppress(GridError):  # A fault in the first snapshot must not keep the others from opening.
                first = self._read_and_drawn(link.without("snapshot"))
        if not (first and (source := source_of(first.drawn.grid))):
            return self._read_and_drawn(link)
        position, task = source.position(link.snapshot), "Opening the snapshot"
        return self._snapshots.result(self._workers, (first.key, position), task, lambda _: first.at_snapshot(position))

    def _read_and_drawn(self, link: Link) -> OpenGrid:
        revision, read = self._reader(link)
        key = (link.grid, revision, link.layout)

        def work(progress: Progress) -> OpenGrid:
            grid, source = read()
            drawn = DrawnGrid(embed_untangled(grid, link.layout == "auto", progress))
            progress(1, "Preparing the map")
            return OpenGrid.as_read(
                key, drawn, source, is_users_own=link.grid.startswith((upload_folder.PREFIX, "file:"))
            )

        return self._grids.result(self._workers, key, "Opening the grid", work)

    def start_threads(self) -> None:
        self._workers.start()

    def close(self) -> None:
        self._workers.close()
        self._grids = self._snapshots = Jobs(0)

    def _reader(self, link: Link) -> tuple[Hashable, _Read]:
        """All that the grid depends on apart from its name, and the function that reads it."""
        name = link.grid
        if (startup := self._startup) and name == startup.name:
            return None, lambda: (startup.grid, startup.source)
        if name.startswith(upload_folder.PREFIX):
            upload_folder.touch(name)
            return link.snapshot, lambda: upload_reading.read(name, link.snapshot or None)
        if name.startswith(GRID_PREFIX):
            lesson = self._lessons.lesson_of_grid(name)
            return lesson.grid_revision(), lambda: (lesson.read_grid(), lesson.source)
        if name == NEW_GRID:
            return None, lambda: (empty_grid(), GridSource(is_empty=True))
        if is_example(name):
            limits.URL_BUSES.check(example_buses(name), shortened(name))
            return None, lambda: (grid := load_example(name), GridSource(example=grid.example))
        raise GridError(f"There is no grid {shortened(name)!r} here. Open a file, or choose from {example_names()}.")
