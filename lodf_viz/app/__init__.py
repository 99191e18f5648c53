"""The Dash app. A WSGI server takes ``lodf_viz.app:server``."""

import os
from functools import cache
from typing import Any

__all__ = ["server"]


@cache
def _server() -> Any:
    from lodf_viz.app.factory import create_app
    from lodf_viz.readers import load

    source = os.environ.get("LODF_VIZ_GRID")
    return create_app(load(source, os.environ.get("LODF_VIZ_COORDS")) if source else None).server


def __getattr__(name: str) -> Any:
    if name == "server":
        return _server()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
