"""``lv.explore``: the app in a notebook's cell, or in a browser beside a script."""

import atexit
import os
import sys
import threading
import time
import webbrowser
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from lodf_viz.app.serving import jupyter
from lodf_viz.app.serving.background_server import BackgroundServer
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers import load
from lodf_viz.report.grid_source import GridSource
from lodf_viz.solver import Outage

#: The explorers that are open, each with the run of the cell that opened it.
_open: dict["Explorer", jupyter.CellRun | None] = {}


class Explorer:
    """The app, served from this process. Get one from :func:`explore`. A ``with`` block closes it."""

    def __init__(self, grid: Grid, server: BackgroundServer) -> None:
        self._first_grid, self._server = grid, server

    @property
    def url(self) -> str:
        """Where a browser finds it. Behind a hub's proxy, this may be a path on the hub."""
        return self._server.url

    @property
    def grid(self) -> Grid:
        """The grid that the page shows, or showed last, with its edits."""
        result = self._server.last_result
        if result is None:
            return self._first_grid
        # In the editor the result's own grid still has the lines that were removed, to show what that did.
        return result.edited.grid if result.edited else result.grid

    @property
    def outage(self) -> Outage | None:
        """The event that the page shows, or showed last. None until the page has loaded."""
        result = self._server.last_result
        return result.change.outage if result else None

    def close(self) -> None:
        """Stop the server. ``grid`` and ``outage`` keep their last values."""
        if self in _open:
            del _open[self]
            self._server.close()

    def __enter__(self) -> "Explorer":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Explorer of {self.grid.name}{f' at {self.url}' if self in _open else ', closed'}>"


def explore(
    grid: Any = "case30",
    coords: Any = None,
    *,
    snapshot: Any = None,
    columns: Mapping[str, str | None] | None = None,
    height: int = 720,
) -> Explorer:
    """Show the whole app: in the cell's output in a notebook, and otherwise in a browser. It returns at once.

    Running a cell again closes the explorers of its earlier run. A script that ends with one open
    keeps serving until Ctrl+C, if it opened a browser or runs in a terminal.

    Parameters
    ----------
    grid, coords, snapshot, columns
        Whatever :func:`load` takes.
    height
        Of the frame in a notebook, in pixels.
    """
    if not isinstance(height, int) or height <= 0:
        raise GridError(f"height is {height!r}. Give a whole number of pixels, such as 720.")
    loaded = load(grid, coords, snapshot=snapshot, columns=columns)
    source = GridSource.guessed(loaded)
    if isinstance(grid, str | os.PathLike) and isinstance(coords, str | os.PathLike | None):
        label = None if snapshot is None else loaded.snapshot
        source = GridSource.named(os.fspath(grid), coords=coords and os.fspath(coords), snapshot=label, columns=columns)
    run = jupyter.cell_run()
    for explorer, earlier in list(_open.items()):
        if run and earlier and run.repeats(earlier):
            explorer.close()
    server = BackgroundServer(loaded, source, jupyter.proxy() if jupyter.in_notebook() else None)
    explorer = Explorer(loaded, server)
    _open[explorer] = run
    if jupyter.in_notebook():
        jupyter.show(server.url, server.port, height)
    else:
        _show_in_browser(explorer)
    return explorer


@atexit.register
def _close_all() -> None:
    for explorer in list(_open):
        explorer.close()


def _show_in_browser(explorer: Explorer) -> None:
    print(f"lodf-viz is at {explorer.url}", flush=True)
    no_browser = threading.Event()

    def open_browser() -> None:  # Some browsers return only when they are closed.
        if not webbrowser.open(explorer.url):
            no_browser.set()

    def serve_on() -> None:
        opening.join(5 * (explorer in _open))
        is_watched = not no_browser.is_set() or (sys.stdin is not None and sys.stdin.isatty())
        has_crashed = hasattr(sys, "last_value")
        if explorer in _open and is_watched and not has_crashed:
            with suppress(KeyboardInterrupt):
                print("The script has ended, and lodf-viz serves on (Ctrl+C stops it)", flush=True)
                while explorer in _open:
                    time.sleep(0.2)
            _close_all()

    opening = threading.Thread(target=open_browser, daemon=True)
    opening.start()
    is_script = not hasattr(sys, "ps1") and not sys.flags.interactive and jupyter.cell_run() is None
    if is_script:
        atexit.register(serve_on)
