"""One HTML file that works without a server: the app's viewer, with every single outage computed in advance."""

import json
import posixpath
import re
from base64 import b64encode
from dataclasses import replace
from functools import cache
from html import escape
from typing import Any

from lodf_viz.figures.plotly_chart import chart_figure
from lodf_viz.model import limits
from lodf_viz.model.errors import GridError
from lodf_viz.report.exports.differences import as_tree, event_differences
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.exports.packing import compressed, packed
from lodf_viz.report.link import Link, names_in
from lodf_viz.report.page import chart, wire
from lodf_viz.report.page.about_grid import grid_data
from lodf_viz.report.page.element import Updates, markup
from lodf_viz.report.page.layout import offline_layout
from lodf_viz.report.page.side import side_updates
from lodf_viz.report.resolve import result_of
from lodf_viz.report.result import Result
from lodf_viz.scene import VIEWS
from lodf_viz.support.resources import ASSETS

#: What the page's own controls can change.
_LIVE = ("event", "view", "dual", "chart", "axis")
#: What holds for every outage in the page, as it did when the page was written.
_KEPT = ("margin", "unit", "continuum", *names_in("chart"))
#: Outages have much in common, so they are compressed together. A click unpacks its whole batch.
_OUTAGES_PER_BATCH = 6
#: Every outage changes every angle, which would double the page of a larger grid.
_MOST_LINES_WITH_ANGLES = 200
_NO_ANGLES = (
    f"A page of more than {_MOST_LINES_WITH_ANGLES} lines holds the angles only of the intact grid and of the event "
    "that it opens on. Open the grid in lodf-viz to see the others."
)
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
    if link.mode == "edit":
        raise GridError("An offline page is for failing lines. Leave Edit first: the page then has the changed grid.")
    plain = Link(**{name: getattr(link, name) for name in _KEPT})
    intact = replace(result_of(plain, drawn), mean_decays=result.mean_decays)
    about_grid, usual = grid_data(drawn), _usual_event(intact)

    def differences(of: Result) -> dict[str, Any]:
        return event_differences(
            _event(of, is_one_of_all=of is not intact), usual, drawn.solver.flows, drawn.ratings.mw
        )

    def outage(line: int) -> dict[str, Any]:
        options.progress(line / grid.line_count, "Computing every outage for the page")
        try:
            return differences(_single_outage(intact, line))
        except GridError as error:
            return {"error": str(error)}

    data: dict[str, Any] = {
        "query": Link(grid="page", **{name: getattr(link, name) for name in _LIVE}).query(),
        "grid": compressed(
            wire.dumps(about_grid | {"origin": "page", "updates": _for_elements(about_grid["updates"])})
        ),
        "usual": packed(usual),
        "given": compressed(wire.dumps(_event(result))),
        "intact": packed(differences(intact)),
        "plotly": _plotly(),
        "graph_configs": chart.CONFIGS,
    }
    if grid.line_count > limits.PAGE_LINES.value:
        data["limit"] = (
            f"This page shows the given event only: its grid has {grid.line_count:,} lines, and a page can hold "
            f"every outage of at most {limits.PAGE_LINES.value:,}. Open the grid in lodf-viz to click other lines."
        )
    else:
        lines, size = range(grid.line_count), _OUTAGES_PER_BATCH
        data["batch_size"] = size
        data["batches"] = [packed([*map(outage, lines[start : start + size])]) for start in lines[::size]]
    return _PAGE.format(
        title=escape(f"{grid.name} · lodf-viz"),
        icon=_data_url("image/svg+xml", (ASSETS / "icon.svg").read_text("utf-8")),
        styles="".join(path.read_text("utf-8") for path in sorted(ASSETS.glob("css/*.css"))),
        modules=json.dumps({"imports": _modules("page.js", {})}),
        body=markup(offline_layout(grid.name)),
        data=json.dumps(data).replace("<", "\\u003c"),
    ).encode()


def _single_outage(intact: Result, line: int) -> Result:
    result = result_of(intact.link.failing(intact.grid.line_ids[line]), intact.drawn)
    return replace(result, mean_decays=intact.mean_decays)


def _event(result: Result, is_one_of_all: bool = False) -> dict[str, Any]:
    """The result in every view and every chart. A view that cannot show it has the reason in place of a scene."""

    def scene(name: str) -> str | dict[str, Any]:
        if name == "angles" and is_one_of_all and result.grid.line_count > _MOST_LINES_WITH_ANGLES:
            return _NO_ANGLES
        return VIEWS[name].obstacle(result.change) or vars(result.shown_as(view=name).scene) | {"readout": None}

    updates = side_updates(result)
    content = {
        "readout": result.scene.readout,
        "scenes": {name: scene(name) for name in VIEWS},
        "charts": {} if updates["decay"]["hidden"] else _charts(result),
        "heat_map": result.panel and result.panel.heat_map,
        # The page cannot take an action back, and the sentence lists them all. It holds one step of a study.
        "updates": _for_elements(updates | {"event": {"hidden": True}, "study-controls": {"hidden": True}}),
    }
    return as_tree(content)


def _usual_event(intact: Result) -> dict[str, Any]:
    """What most outages differ little from: the intact grid, with the pictures and charts that only an outage has."""
    event, line = _event(intact), intact.drawn.showcase
    if line is None:
        return event
    outage = _event(_single_outage(intact, line))
    own = {name: event["scenes"][name] for name, view in VIEWS.items() if not view.needs_cycle_flows}
    return outage | {"scenes": outage["scenes"] | own}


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

    return compressed(get_plotlyjs().encode())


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
