"""The files that the Open and Share menus offer."""

from math import isfinite

from lodf_viz.app import standalone
from lodf_viz.app.answers import show
from lodf_viz.app.setting import Desk, Setting
from lodf_viz.app.snippet import python_for
from lodf_viz.app.state import shortened, split_query
from lodf_viz.errors import GridError
from lodf_viz.figures import print_figure, tables
from lodf_viz.readers import template

_TEMPLATES = {
    "template.xlsx": (
        template.template_xlsx,
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ),
    "template.zip": (template.template_zip, "application/zip"),
}
_TABLES = {
    "lines.csv": (tables.lines_csv, "text/csv; charset=utf-8"),
    "faces.csv": (tables.faces_csv, "text/csv; charset=utf-8"),
    "map.geojson": (tables.geojson, "application/geo+json"),
}
_FIGURES = {"figure.svg": "image/svg+xml", "figure.pdf": "application/pdf", "figure.png": "image/png"}


def prepare(desk: Desk, name: str, query: str) -> tuple[bytes, str]:
    """The file's content and media type, for the state in ``query``."""
    if name in _TEMPLATES:
        make, media_type = _TEMPLATES[name]
        return make(), media_type
    setting = desk.resolve(query)
    if name in _TABLES:
        write, media_type = _TABLES[name]
        return write(show(setting).change), media_type
    if name in _FIGURES:
        scene, kind, box = show(setting).scene, name.partition(".")[2], _box(query)
        content = print_figure.render(setting.drawn.geometry, scene, kind, dual=setting.state.dual, box=box)
        return content, _FIGURES[name]
    if name == "page.html":
        return _page(setting).encode(), "text/html; charset=utf-8"
    if name == "view.py":
        return python_for(setting).encode(), "text/plain; charset=utf-8"
    raise GridError(f"There is no download {shortened(name)!r}. Choose one from the Share menu.")


def _page(setting: Setting) -> str:
    return setting.desk.heavy_work.result(
        ("page", setting.opened, setting.state),
        "Writing the page",
        lambda progress: standalone.page(setting.drawn, setting.state, progress),
    )


def _box(query: str) -> tuple[float, float, float, float] | None:
    """The part of the drawing that the user has zoomed to."""
    if not (text := split_query(query).get("box")):
        return None
    try:
        left, bottom, right, top = map(float, text.split(","))
        if left < right and bottom < top and isfinite((right - left) * (top - bottom)):
            return left, bottom, right, top
    except ValueError:
        pass
    raise GridError(f"box={shortened(text)} is no box. Give left, bottom, right and top.")
