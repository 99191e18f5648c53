"""Puts the app together: Dash serves the page and its side panel, and plain routes serve the scenes."""

import mimetypes
from typing import Any

from dash import Dash, Input, Output, html, no_update

from lodf_viz import limits
from lodf_viz.app.jobs import Pending
from lodf_viz.app.lessons.panel import lesson_panel
from lodf_viz.app.panels import study_panel
from lodf_viz.app.routes import api
from lodf_viz.app.setting import Desk
from lodf_viz.app.shell import shell
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.resources import ASSETS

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


def create_app(startup: Grid | None = None) -> Dash:
    """The app, opening on ``startup`` or else on case30."""
    # Windows may map .js to text/plain, which browsers refuse for modules.
    mimetypes.add_type("text/javascript", ".js")
    desk = Desk(startup)
    app = Dash(__name__, assets_folder=str(ASSETS), include_assets_files=False, title="lodf-viz", update_title="")
    sheets = (f'<link rel="stylesheet" href="ASSETS/css/{path.name}">' for path in sorted(ASSETS.glob("css/*.css")))
    app.index_string = _PAGE.replace("STYLES", "\n".join(sheets)).replace("ASSETS/", app.get_asset_url(""))
    app.layout = shell(desk)
    app.server.config["MAX_CONTENT_LENGTH"] = largest_request()
    app.server.register_blueprint(api(desk), url_prefix=app.config.routes_pathname_prefix + "api")

    @app.callback(Output("panel", "children"), Input("query", "data"), prevent_initial_call=True)
    def fill_panel(query: Any) -> Any:
        try:
            setting = desk.resolve(str(query))
            if setting.lesson:
                return lesson_panel(setting)
            return study_panel(setting) if setting.state.study else []
        except Pending:
            return no_update
        except GridError as error:
            return html.P(str(error))

    @app.server.after_request
    def restrict(response: Any) -> Any:
        response.headers["Content-Security-Policy"] = _POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    return app


def largest_request() -> int:
    """The largest upload, with room for the form round it."""
    return limits.UPLOAD_BYTES.value + 1_000_000
