"""One HTML file that works without a server: the app's viewer, with every single outage computed in advance."""

import json
import posixpath
import re
import zlib
from base64 import b64encode
from dataclasses import replace
from html import escape
from typing import Any

from dash.development.base_component import Component

from lodf_viz import limits
from lodf_viz.app import wire
from lodf_viz.app.shell import shell
from lodf_viz.app.state import State
from lodf_viz.errors import GridError
from lodf_viz.progress import Progress, silent
from lodf_viz.resources import ASSETS
from lodf_viz.scene import Change, DrawnGrid, compose
from lodf_viz.scene.compose import paint_view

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


def page(drawn: DrawnGrid, state: State, progress: Progress = silent) -> str:
    """The page, opening on the state's event, or on a telling one if it has none."""
    grid = drawn.grid
    if not state.has_event and drawn.showcase is not None:
        state = replace(state, fail=(grid.line_ids[drawn.showcase],))
    outage = drawn.solver.outage(state.fail, dict(state.scale))
    opening = State(
        grid="page",
        fail=tuple(grid.line_ids[line] for line in outage.failed),
        scale=tuple((grid.line_ids[line], factor) for line, factor in outage.scaled.items()),
        view=state.view,
        dual=state.dual,
        chart=state.chart,
        axis=state.axis,
    )
    data: dict[str, Any] = {
        "query": opening.query(),
        "grid": _packed(wire.dumps(wire.grid_payload(drawn))),
        "given": _scenes(Change.of(drawn, outage)),
        "intact": _scenes(Change.of(drawn, drawn.solver.outage())),
    }
    if grid.line_count > limits.PAGE_LINES.value:
        data["limit"] = (
            f"This page shows the given event only: its grid has {grid.line_count:,} lines, and a page can hold "
            f"every outage of at most {limits.PAGE_LINES.value:,}. Open the grid in lodf-viz to click other lines."
        )
    else:
        data["outages"] = [_single_outage(drawn, line, progress) for line in range(grid.line_count)]
    return _PAGE.format(
        title=escape(f"{grid.name} · lodf-viz"),
        icon=_data_url("image/svg+xml", (ASSETS / "icon.svg").read_text("utf-8")),
        styles="".join(path.read_text("utf-8") for path in sorted(ASSETS.glob("css/*.css"))),
        modules=json.dumps({"imports": _modules("page.js", {})}),
        body=_markup(shell(None)),
        data=json.dumps(data).replace("<", "\\u003c"),
    )


def _single_outage(drawn: DrawnGrid, line: int, progress: Progress) -> str | dict[str, str]:
    progress(line / drawn.grid.line_count, "Computing every outage for the page")
    try:
        return _scenes(Change.of(drawn, drawn.solver.outage([drawn.grid.line_ids[line]])))
    except GridError as error:
        return {"error": str(error)}


def _scenes(change: Change) -> str:
    """The event's scene with a picture for each view."""
    scene = compose(change)
    pictures: dict[str, Any] = {view: paint_view(change, view) for view in ("field", "after")}
    before = paint_view(change, "before")
    # Of the flows before, only the marks differ from the intact grid's picture.
    marks = {name: getattr(before, name) for name in ("marked", "legend", "focus")}
    pictures |= {"cycle": scene.picture, "before": marks if len(change.perturbed) else before}
    return _packed(wire.dumps({**vars(scene), "picture": None, "pictures": pictures}, compact=True))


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


def _markup(node: Any) -> str:
    """Dash's HTML components as HTML."""
    if isinstance(node, list):
        return "".join(map(_markup, node))
    if not isinstance(node, Component):
        return escape(node or "")
    description = node.to_plotly_json()
    tag, attributes = description["type"].lower(), dict(description["props"])
    children = _markup(attributes.pop("children", None))
    written = "".join(
        f' {name.replace("className", "class").lower()}="{"" if value is True else escape(str(value))}"'
        for name, value in attributes.items()
        if value not in (None, False)
    )
    return f"<{tag}{written}>{children}</{tag}>"
