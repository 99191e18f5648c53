"""What the app needs to know of a notebook: which cell runs, how the browser reaches a port, and how to show a page."""

import os
import sys
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Proxy:
    """The browser reaches a port of this machine at ``origin + path``, with the port in place of ``{port}``."""

    origin: str
    path: str


@dataclass(frozen=True)
class CellRun:
    """``cell`` is the cell's id or, if the front end gives none, its code. ``run`` is an object of this run alone."""

    cell: str
    run: object

    def repeats(self, earlier: "CellRun") -> bool:
        return self.cell == earlier.cell and self.run is not earlier.run


def _shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def in_notebook() -> bool:
    return getattr(_shell(), "kernel", None) is not None


def cell_run() -> CellRun | None:
    """None outside IPython."""
    running = _shell() and _shell().displayhook.exec_result
    if not running:
        return None
    return CellRun(getattr(running.info, "cell_id", None) or running.info.raw_cell, running.info)


def proxy() -> Proxy | None:
    """By Dash's conventions, and failing those by JupyterHub's. None if the browser is on this machine."""
    # Dash has no public way to read what its jupyter_dash.infer_jupyter_proxy_config() found.
    inferred = getattr(sys.modules.get("dash._jupyter"), "_jupyter_config", {})
    domain = os.environ.get("DASH_DOMAIN_BASE")
    origin = inferred.get("server_url", f"https://{domain}" if domain else "").rstrip("/")
    if "base_subpath" in inferred:
        return Proxy(origin, inferred["base_subpath"].rstrip("/") + "/proxy/{port}/")
    if path := os.environ.get("DASH_REQUESTS_PATHNAME_PREFIX"):
        return Proxy(origin, path.rstrip("/") + "/")
    if base := os.environ.get("JUPYTERHUB_SERVICE_PREFIX"):
        return Proxy(origin, base.rstrip("/") + "/proxy/{port}/")
    return None


def show(url: str, port: int, height: int) -> None:
    """In the cell's output, unless ``dash.jupyter_dash.default_mode`` asks for a link."""
    from dash import jupyter_dash
    from IPython.display import IFrame, display

    if "google.colab" in sys.modules:
        sys.modules["google.colab"].output.serve_kernel_port_as_iframe(port, height=height)
    elif jupyter_dash.default_mode in ("external", "tab"):
        print(f"lodf-viz is at {url}")
    else:
        display(IFrame(url, "100%", height, extras=['title="lodf-viz"', 'allow="clipboard-write"']))
