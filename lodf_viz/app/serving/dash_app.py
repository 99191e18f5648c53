"""Puts the app together: Dash serves and renders the page, and plain routes answer its links."""

import mimetypes
from typing import Any

from dash import Dash
from flask import Response, request

from lodf_viz.app.components import components
from lodf_viz.app.layout import served_layout
from lodf_viz.app.serving import column_callbacks, hosts
from lodf_viz.app.serving.grid_cache import Startup
from lodf_viz.app.serving.routes import api
from lodf_viz.app.serving.server import Server
from lodf_viz.model import limits
from lodf_viz.model.grid import Grid
from lodf_viz.report.grid_source import GridSource
from lodf_viz.support.resources import ASSETS

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="ASSETS/icon.svg">
STYLES
<script type="module" src="ASSETS/js/app.js"></script>
{%css%}
</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""

# The page asks nothing of any other host, and the browser is told to hold it to that.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; object-src 'none'"
_FOREIGN_HOST = (
    "This lodf-viz server answers only to its own machine's names, such as localhost. "
    f"To reach it through a proxy, put the proxy's name in the environment variable {hosts.VARIABLE}.\n"
)


def create_app(grid: Grid | None = None, source: GridSource | None = None, host: str | None = None) -> Dash:
    """The app, opening on ``grid`` or else on case30. ``host`` is the one that it will listen on, if known."""
    return app_of(Server(Startup(grid, source or GridSource.guessed(grid)) if grid else None), host)


def app_of(server: Server, host: str | None, checks_host: bool = True, **prefixes: Any) -> Dash:
    """``prefixes`` are Dash's, for the paths of routes and of requests."""
    # Windows may map .js to text/plain, which browsers refuse for modules.
    mimetypes.add_type("text/javascript", ".js")
    startup = server.startup
    app = Dash(
        __name__, assets_folder=str(ASSETS), include_assets_files=False, title="lodf-viz", update_title="", **prefixes
    )
    sheets = (f'<link rel="stylesheet" href="ASSETS/css/{path.name}">' for path in sorted(ASSETS.glob("css/*.css")))
    app.index_string = _PAGE.replace("STYLES", "\n".join(sheets)).replace("ASSETS/", app.get_asset_url(""))
    own_file = {startup.name: startup.grid.name} if startup and not startup.grid.example else {}
    app.layout = components(served_layout(own_file, server.lessons.headings()))
    column_callbacks.connect(app)
    app.server.config["MAX_CONTENT_LENGTH"] = largest_request()
    app.server.register_blueprint(api(server), url_prefix=app.config.routes_pathname_prefix + "api")

    @app.server.before_request
    def refuse_foreign_host() -> Response | None:
        is_allowed = not checks_host or hosts.is_allowed(request.environ, host)
        return None if is_allowed else Response(_FOREIGN_HOST, 403, mimetype="text/plain")

    @app.server.after_request
    def restrict(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = _POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    return app


def largest_request() -> int:
    """The largest upload, with room for the form round it."""
    return limits.UPLOAD_BYTES.value + 1_000_000
