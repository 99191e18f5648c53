"""One HTML file that works without a server: the app's viewer, with every single outage computed in advance."""

import json
from dataclasses import replace
from functools import partial
from typing import Any

from lodf_viz.model import limits
from lodf_viz.model.errors import GridError
from lodf_viz.report.exports import page_assets
from lodf_viz.report.exports.export import ExportOptions
from lodf_viz.report.exports.packing import compressed
from lodf_viz.report.exports.stored_events import KEPT, stored_event, stored_grid, stored_outages
from lodf_viz.report.link import Link
from lodf_viz.report.page import chart, wire
from lodf_viz.report.page.layout import offline_layout
from lodf_viz.report.resolve import result_of
from lodf_viz.report.result import Result

#: What the page's own controls can change.
_LIVE = ("event", "view", "dual", "chart", "axis")

_HEAD = """<style>{styles}</style>
<script type="importmap">{modules}</script>
<script type="module">import "page.js";</script>"""


def write(result: Result, options: ExportOptions) -> bytes:
    """The page opens on the result itself, with its study's or lesson's panel as plain text."""
    link, drawn, grid = result.link, result.drawn, result.grid
    if link.mode == "edit":
        raise GridError("An offline page is for failing lines. Leave Edit first: the page then has the changed grid.")
    plain = Link(**{name: getattr(link, name) for name in KEPT})
    intact = replace(result_of(plain, drawn), mean_decays=result.mean_decays)
    holds_all = grid.line_count <= limits.PAGE_LINES.value
    data: dict[str, Any] = {
        "query": Link(grid="page", **{name: getattr(link, name) for name in _LIVE}).query(),
        "grid": stored_grid(drawn, origin="page"),
        "given": compressed(wire.dumps(stored_event(result))),
        "outages": stored_outages(intact, partial(_single_outage, intact), options.progress, holds_all=holds_all),
        "plotly": page_assets.compressed_plotly(),
        "graph_configs": chart.CONFIGS,
    }
    if not holds_all:
        data["limit"] = (
            f"This page shows the given event only: its grid has {grid.line_count:,} lines, and a page can hold "
            f"every outage of at most {limits.PAGE_LINES.value:,}. Open the grid in lodf-viz to click other lines."
        )
    head = _HEAD.format(styles=page_assets.styles(), modules=json.dumps(page_assets.import_map("page.js")))
    return page_assets.html_page(f"{grid.name} · lodf-viz", head, offline_layout(grid.name), data)


def _single_outage(intact: Result, line: int) -> Result:
    result = result_of(intact.link.failing(intact.grid.line_ids[line]), intact.drawn)
    return replace(result, mean_decays=intact.mean_decays)
