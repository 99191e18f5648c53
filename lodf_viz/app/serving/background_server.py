"""The app for one user, served from a thread of their own Python, which can ask what the page shows."""

import secrets
import socket
from collections.abc import Callable, Iterable
from itertools import count
from threading import Lock, Thread
from typing import Any

from werkzeug.serving import WSGIRequestHandler, make_server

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


class _QuietHandler(WSGIRequestHandler):
    def log_request(self, *_: Any) -> None:
        """A line for each request would flood the notebook."""


class BackgroundServer:
    """Listens on a free port of the loopback address until it is closed."""

    def __init__(self, grid: Grid, source: GridSource, proxy: Proxy | None) -> None:
        self._server = _RememberingServer(Startup(grid, source))
        with socket.create_server((_HOST, 0)) as listener:
            self.port: int = listener.getsockname()[1]
            origin, routes, requests = f"http://{_HOST}:{self.port}", "/", "/"
            if proxy:
                # A proxy passes on the hub's name, which is unknown here. So a secret path keeps out other sites
                # in place of the check of that name, and keeps out the hub's other users too.
                routes = f"/{secrets.token_hex(16)}/"
                origin, requests = proxy.origin, proxy.path.replace("{port}", str(self.port)) + routes[1:]
            app = app_of(
                self._server,
                _HOST,
                checks_host=proxy is None,
                routes_pathname_prefix=routes,
                requests_pathname_prefix=requests,
            )
            self._http = make_server(
                _HOST, self.port, app.server, threaded=True, request_handler=_QuietHandler, fd=listener.fileno()
            )
        self.url = origin + requests
        self._thread = Thread(target=self._http.serve_forever, args=(0.1,), name="lodf-viz", daemon=True)
        self._thread.start()

    @property
    def last_result(self) -> Result | None:
        return self._server.last_result

    def close(self) -> None:
        self._http.shutdown()
        self._thread.join()
        self._http.server_close()
        self._server.close()
