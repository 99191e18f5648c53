"""One HTML file that works without a server: the app's viewer, with every single outage computed in advance."""

import json
import posixpath
import re
import zlib
from base64 import b64encode
from dataclasses import replace
from functools import cache
from html import escape
from typing import Any

import numpy as np

from lodf_viz import limits
from lodf_viz.app.exports.export import ExportOptions
from lodf_viz.app.exports.markup import markup
from lodf_viz.app.link import CHART_PARAMETERS, Link
from lodf_viz.app.page import chart, wire
from lodf_viz.app.page.layout import offline_layout
from lodf_viz.app.page.response import grid_response
from lodf_viz.app.page.side import Updates, side_updates
from lodf_viz.app.resolve import result_of
from lodf_viz.app.result import Result
from lodf_viz.errors import GridError
from lodf_viz.figures.plotly_chart import chart_figure
from lodf_viz.progress import Progress
from lodf_viz.resources import ASSETS
from lodf_viz.scene import VIEWS, Picture

#: What the page's own controls can change.
_LIVE = ("fail", "scale", "view", "dual", "chart", "axis")
#: What holds for every outage in the page, as it did when the page was written.
_KEPT = ("margin", "unit", "continuum", *CHART_PARAMETERS)
_IMPORT = re.compile(r'from "(\.[^"]+)"')

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'unsafe-inline' 'unsafe-eval' data: blob:">
<title>{title}</title>
<link rel="icon" href="{icon}">
<style>{styles}</style>
<script type="importmap">{modules}</script>
</head>
<body>
{body}
<script type="application/json" id="page-data">{data}</script>
<script type="module">import "page.js";</script>
</body>
</html>
"""


def write(result: Result, options: ExportOptions) -> bytes:
    """The page opens on the result itself, with its study's or lesson's panel as plain text."""
    link, drawn, grid = result.link, result.drawn, result.grid
    if result.is_editing:
        raise GridError("An offline page is for failing lines. Leave Edit first: the page then has the changed grid.")
    plain = Link(**{name: getattr(link, name) for name in _KEPT})
    intact = replace(result_of(plain, drawn), mean_decays=result.mean_decays)
    pictures = {view: intact.shown_as(view=view).scene.picture for view in VIEWS}
    about_grid = grid_response(drawn, {})
    data: dict[str, Any] = {
        "query": Link(grid="page", **{name: getattr(link, name) for name in _LIVE}).query(),
        "grid": _packed(wire.dumps(about_grid | {"updates": _for_elements(about_grid["updates"])})),
        "pictures": _packed(wire.dumps(pictures, compact=True)),
        "given": _event(result, pictures),
        "intact": _event(intact, pictures),
        "plotly": _plotly(),
        "chart_config": chart.CONFIG,
    }
    if grid.line_count > limits.PAGE_LINES.value:
        data["limit"] = (
            f"This page shows the given event only: its grid has {grid.line_count:,} lines, and a page can hold "
            f"every outage of at most {limits.PAGE_LINES.value:,}. Open the grid in lodf-viz to click other lines."
        )
    else:
        data["outages"] = [_single_outage(intact, line, pictures, options.progress) for line in range(grid.line_count)]
    return _PAGE.format(
        title=escape(f"{grid.name} · lodf-viz"),
        icon=_data_url("image/svg+xml", (ASSETS / "icon.svg").read_text("utf-8")),
        styles="".join(path.read_text("utf-8") for path in sorted(ASSETS.glob("css/*.css"))),
        modules=json.dumps({"imports": _modules("page.js", {})}),
        body=markup(offline_layout(grid.name)),
        data=json.dumps(data).replace("<", "\\u003c"),
    ).encode()


def _single_outage(intact: Result, line: int, pictures: dict[str, Picture], progress: Progress) -> str | dict[str, str]:
    progress(line / intact.grid.line_count, "Computing every outage for the page")
    try:
        result = result_of(replace(intact.link, fail=(intact.grid.line_ids[line],)), intact.drawn)
        return _event(replace(result, mean_decays=intact.mean_decays), pictures)
    except GridError as error:
        return {"error": str(error)}


def _event(result: Result, intact: dict[str, Picture]) -> str:
    """The result in every view and every chart. A picture holds only what differs from the intact grid's."""
    scenes = {view: result.shown_as(view=view).scene for view in VIEWS}
    updates = side_updates(result)
    content = {
        "readout": result.scene.readout,
        "scenes": {
            view: vars(scene) | {"readout": None, "picture": _differences(scene.picture, intact[view])}
            for view, scene in scenes.items()
        },
        "charts": {} if updates["decay"]["hidden"] else _charts(result),
        "updates": _for_elements(updates),
    }
    return _packed(wire.dumps(content, compact=True))


def _differences(picture: Picture, other: Picture) -> dict[str, Any]:
    def is_same(value: Any, known: Any) -> bool:
        if isinstance(value, np.ndarray):
            return known is not None and np.array_equal(value, known, equal_nan=True)
        return isinstance(value, list) and all(isinstance(item, str) for item in value) and value == known

    return {name: value for name, value in vars(picture).items() if not is_same(value, getattr(other, name))}


def _charts(result: Result) -> dict[str, Any]:
    """The figures come without their dots, which the page puts in."""
    both = {kind: result.shown_as(chart=kind).chart for kind in ("faces", "lines")}
    return {
        kind: {
            "dots": chart.all_dots(series),
            "figures": {axis: chart_figure(series, axis == "log", None, most_dots=0) for axis in ("log", "linear")},
        }
        for kind, series in both.items()
        if series
    }


def _for_elements(updates: Updates) -> Updates:
    """The same as properties of plain elements."""
    return {
        id_: {name: value for name, value in properties.items() if name != "children"}
        | ({"innerHTML": markup(properties["children"], with_links=False)} if "children" in properties else {})
        for id_, properties in updates.items()
    }


@cache
def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    return _packed(get_plotlyjs().encode())


def _packed(content: bytes) -> str:
    return b64encode(zlib.compress(content)).decode()


def _data_url(media_type: str, text: str) -> str:
    return f"data:{media_type};base64,{b64encode(text.encode()).decode()}"


def _modules(name: str, found: dict[str, str]) -> dict[str, str]:
    """An import map of a module and all that it imports. Data URLs have no folder, so names become whole."""

    def whole_name(match: re.Match[str]) -> str:
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), match[1]))
        _modules(imported, found)
        return f'from "{imported}"'

    if name not in found:
        found[name] = ""
        source = _IMPORT.sub(whole_name, (ASSETS / "js" / name).read_text("utf-8"))
        found[name] = _data_url("text/javascript;charset=utf-8", source)
    return found
