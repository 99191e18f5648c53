"""The grids that a URL may name: an example, an upload, a lesson's own, or the one given at start-up."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

from lodf_viz import limits
from lodf_viz.app import uploads, wire
from lodf_viz.app.jobs import Jobs
from lodf_viz.app.lessons.files import GRID_PREFIX, Course
from lodf_viz.app.state import State, shortened
from lodf_viz.embedding import embed
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.progress import Progress
from lodf_viz.readers.examples import example_buses, example_names, is_example, load_example
from lodf_viz.scene import DrawnGrid

_DEFAULT_GRID = "case30"
# Open grids are weighed in lines, plus a constant for what even a small one holds.
_LINE_BUDGET, _OVERHEAD_LINES = 150_000, 4_000


@dataclass(frozen=True, eq=False)
class OpenGrid:
    drawn: DrawnGrid

    @cached_property
    def payload(self) -> bytes:
        """What a page needs once per grid."""
        return wire.dumps(wire.grid_payload(self.drawn))

    @cached_property
    def fingerprint(self) -> str:
        """Tells a page that its copy of the geometry is another grid's, as after a restart with a new file."""
        return sha256(self.payload).hexdigest()[:16]


class Shelf:
    def __init__(self, startup: Grid | None, course: Course) -> None:
        self.startup = startup
        self.default_name = _startup_name(startup) if startup else _DEFAULT_GRID
        self._course = course
        self._jobs = Jobs(6, _LINE_BUDGET, lambda opened: opened.drawn.grid.line_count + _OVERHEAD_LINES)

    def open(self, state: State) -> OpenGrid:
        """Raises ``Pending`` while the grid is being read and drawn."""
        snapshot = state.snapshot if state.grid.startswith(uploads.PREFIX) else ""
        read = self._reader(state.grid, snapshot)

        def work(progress: Progress) -> OpenGrid:
            opened = OpenGrid(DrawnGrid(embed(read(), automatic=state.layout == "auto", progress=progress)))
            _ = opened.fingerprint
            return opened

        return self._jobs.result((state.grid, snapshot, state.layout), "Opening the grid", work)

    def _reader(self, name: str, snapshot: str) -> Callable[[], Grid]:
        if (startup := self.startup) and name == self.default_name:
            return lambda: startup
        if name.startswith(uploads.PREFIX):
            uploads.touch(name)
            return lambda: uploads.read(name, snapshot or None)
        if name.startswith(GRID_PREFIX):
            return lambda: self._course.read_grid(name)
        if is_example(name):
            limits.URL_BUSES.check(example_buses(name), shortened(name))
            return lambda: load_example(name)
        raise GridError(f"There is no grid {shortened(name)!r} here. Open a file, or choose from {example_names()}.")


def _startup_name(grid: Grid) -> str:
    """A user's file never takes an example's name: a link must not mean two things."""
    return grid.example or f"file:{grid.name}"
