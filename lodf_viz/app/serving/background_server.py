"""The app for one user, served from a thread of their own Python, which can ask what the page shows."""

import logging
import os
import secrets
import socket
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from threading import Lock, Thread
from typing import Any

from waitress import wasyncore
from waitress.server import create_server

from lodf_viz.app.serving.dash_app import app_of
from lodf_viz.app.serving.grid_cache import Startup
from lodf_viz.app.serving.jupyter import Proxy
from lodf_viz.app.serving.server import Server
from lodf_viz.model.grid import Grid
from lodf_viz.report.grid_source import GridSource
from lodf_viz.report.result import Result

_HOST = "127.0.0.1"


class _RememberingServer(Server):
    """Keeps the result of the latest link that it answered."""

    def __init__(self, startup: Startup) -> None:
        super().__init__(startup)
        self.last_result: Result | None = None
        self._arrivals, self._latest, self._lock = count(1), 0, Lock()

    def link_response(self, query: str, is_superseded: Callable[[], bool] = lambda: False) -> Iterable[bytes]:
        arrival = next(self._arrivals)
        # The response may come from the cache, which holds no results.
        response, result = super().link_response(query, is_superseded), self.result(query)
        with self._lock:
            if arrival > self._latest:  # The page drops a late answer to an older click.
                self._latest, self.last_result = arrival, result
        return response


class BackgroundServer:
    """Listens on a free port of the loopback address until it is closed. It starts all its threads at once."""

    def __init__(self, grid: Grid, source: GridSource, proxy: Proxy | None) -> None:
        self._server = _RememberingServer(Startup(grid, source))
        listener = socket.create_server((_HOST, 0))
        self.port: int = listener.getsockname()[1]
        origin, routes, requests = f"http://{_HOST}:{self.port}", "/", "/"
        if proxy:
            # A proxy passes on the hub's name, which is unknown here. So a secret path keeps out other sites
            # in place of the check of that name, and keeps out the hub's other users too.
            routes = f"/{secrets.token_hex(16)}/"
            origin, requests = proxy.origin, proxy.path.replace("{port}", str(self.port)) + routes[1:]
        self.url = origin + requests
        with _without_base_path():
            app = app_of(
                self._server,
                _HOST,
                checks_host=proxy is None,
                routes_pathname_prefix=routes,
                requests_pathname_prefix=requests,
            )

        # Waitress warns whenever a request waits for a thread, which would flood a notebook.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._sockets: dict[int, Any] = {}
        self._http: Any = create_server(app.server, self._sockets, sockets=[listener], asyncore_use_poll=True)
        self._server.start_threads()
        self._thread = Thread(target=self._http.run, name="lodf-viz", daemon=True)
        self._thread.start()

    @property
    def last_result(self) -> Result | None:
        return self._server.last_result

    def close(self) -> None:
        self._http.task_dispatcher.shutdown()
        # Only its own thread may close the sockets, and it ends when none is left.
        self._http.trigger.pull_trigger(lambda: wasyncore.close_all(self._sockets))
        self._thread.join()
        self._server.close()


@contextmanager
def _without_base_path() -> Iterator[None]:
    """This variable is meant for the user's own Dash apps, and Dash refuses it beside our prefixes."""
    hidden = {name: os.environ.pop(name) for name in [*os.environ] if name.upper() == "DASH_URL_BASE_PATHNAME"}
    try:
        yield
    finally:
        os.environ.update(hidden)
