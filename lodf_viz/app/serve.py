"""Serves the app with waitress."""

import errno
import logging
import socket
import threading
import webbrowser

from waitress.server import create_server

from lodf_viz.app.factory import create_app, largest_request
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid

_USUAL_PORT = 8050
_THREADS = 8
# A browser keeps up to six connections open, and a lecture hall has many browsers.
_CONNECTIONS = 900


def serve(grid: Grid | None, host: str = "127.0.0.1", port: int | None = None, browser: bool = True) -> None:
    """Serve until interrupted. Without ``port``, take the usual one, or any free one if that is taken."""
    listener = _listen(host, port)
    # Waitress warns whenever a request waits for a thread, which a page's first load makes it do.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    app = create_app(grid)
    server = create_server(
        app.server,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_CONNECTIONS,
        max_request_body_size=largest_request(),
        asyncore_use_poll=True,
    )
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
