"""The Dash app. A WSGI server takes ``lodf_viz.app:server``, so no module here may have that name."""

import os
from functools import cache
from typing import Any

__all__ = ["server"]


@cache
def _server() -> Any:
    from lodf_viz.app.serving.dash_app import create_app
    from lodf_viz.readers import load
    from lodf_viz.report.grid_source import GridSource

    name, coords = os.environ.get("LODF_VIZ_GRID"), os.environ.get("LODF_VIZ_COORDS")
    if not name:
        return create_app().server
    return create_app(load(name, coords), GridSource.named(name, coords=coords).without_folders()).server


def __getattr__(name: str) -> Any:
    if name == "server":
        return _server()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
