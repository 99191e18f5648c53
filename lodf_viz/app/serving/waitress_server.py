"""Serves the app with waitress."""

import errno
import logging
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from typing import Any

from waitress.channel import HTTPChannel
from waitress.server import create_server
from waitress.utilities import RequestEntityTooLarge

from lodf_viz.app.serving.dash_app import create_app, largest_request
from lodf_viz.app.serving.hosts import is_loopback
from lodf_viz.app.serving.routes import too_large_answer
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.report.grid_source import GridSource

_USUAL_PORT = 8050
_THREADS = 8
# A browser keeps up to six connections open, and a lecture hall has many browsers.
_CONNECTIONS = 900
# There Python waits on sockets with select(), which takes 512.
_CONNECTIONS_ON_WINDOWS = 480
# For imports, caches, uploads and grids being read.
_OTHER_FILES = 64
_IDLE_SECONDS = 30


class _UploadTooLarge(RequestEntityTooLarge):
    """Waitress refuses a large request before the app sees it, in words that name neither the limit nor a remedy."""

    def __init__(self, size: int) -> None:
        self._size = size

    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], Any]:
        return f"{self.code} {self.reason}", [("Content-Type", "application/json")], too_large_answer(self._size)


class _Channel(HTTPChannel):
    """Once half of the connections are taken, each closes after its answer, so that latecomers get their turn."""

    def service(self) -> None:
        server: Any = self.server
        request: Any = self.requests[0]
        if 2 * len(server.active_channels) > self.adj.connection_limit:
            request.headers["CONNECTION"] = "close"
        if isinstance(request.error, RequestEntityTooLarge):
            request.error = _UploadTooLarge(request.content_length)
        super().service()

    def writable(self) -> bool:
        """It waits for a worker that is sending. Otherwise waitress would spin until the worker is done."""
        with self.outbuf_lock:
            return bool(super().writable())


def connection_limit() -> int:
    """As many as the process can hold. Each may need a file as well as its socket."""
    if sys.platform == "win32":
        return _CONNECTIONS_ON_WINDOWS
    import resource

    wanted = 2 * _CONNECTIONS + _OTHER_FILES
    soft, hard = (wanted if files < 0 else files for files in resource.getrlimit(resource.RLIMIT_NOFILE))
    if soft < min(wanted, hard):
        with suppress(OSError, ValueError):
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (min(wanted, hard), resource.getrlimit(resource.RLIMIT_NOFILE)[1])
            )
            soft = min(wanted, hard)
    return max(min(_CONNECTIONS, (soft - _OTHER_FILES) // 2), 4)


def serve(grid: Grid | None, source: GridSource | None, host: str, port: int | None, browser: bool) -> None:
    """Serve until interrupted. Without ``port``, take the usual one, or any free one if that is taken."""
    listener = _listen(host, port)
    # Waitress warns whenever a request waits for a thread or a connection, which is no fault.
    for logger in ("waitress", "waitress.queue"):
        logging.getLogger(logger).setLevel(logging.ERROR)
    app = create_app(grid, source if source is None or is_loopback(host) else source.without_folders(), host)
    server: Any = create_server(
        app.server,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=connection_limit(),
        channel_timeout=_IDLE_SECONDS,
        cleanup_interval=5,
        max_request_body_size=largest_request(),
        asyncore_use_poll=True,
        # It reads on while it answers, and so notices a click that the page has dropped.
        channel_request_lookahead=1,
    )
    server.channel_class = _Channel
    name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    url = f"http://{name}:{listener.getsockname()[1]}{app.config.routes_pathname_prefix}"
    print(f"lodf-viz is at {url} (Ctrl+C stops it)", flush=True)
    if browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run()


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, _USUAL_PORT if port is None else port), family=family)
    except OverflowError:
        raise GridError(f"There is no port {port}. Give --port a number from 0 to 65535.") from None
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise GridError(f"Cannot listen on {host}: {error.strerror}. Check --host and --port.") from None
        if port is None:
            return _listen(host, 0)
        raise GridError(f"Port {port} is in use. Choose another, or leave out --port to get a free one.") from None
