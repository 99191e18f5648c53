"""The decay chart in the page: the figure of ``lv.figure``, and the dots that the map is linked to."""

from typing import Any

from lodf_viz.figures.plotly_chart import chart_figure, dot_sizes
from lodf_viz.report.result import Result
from lodf_viz.scene.chart import Series

#: Plotly takes about 0.15 ms for each dot. A zoom brings back those that are left out.
_MOST_DOTS = 320

_CONFIG: Any = {
    # That button would upload the user's grid.
    "showSendToCloud": False,
    "displaylogo": False,
    "modeBarButtons": [["select2d", "zoom2d", "autoScale2d"]],
    "scrollZoom": True,
    "doubleClick": "autosize",
    "showTips": False,
}


#: By the id of the element that holds the graph.
CONFIGS = {
    "chart-figure": _CONFIG,
    "heat-map-figure": _CONFIG | {"displayModeBar": False, "scrollZoom": False, "doubleClick": False},
}


def chart_response(result: Result) -> dict[str, Any] | None:
    series = result.chart
    if series is None:
        return None
    return {"dots": all_dots(series), "figure": chart_figure(series, result.link.axis == "log", None, _MOST_DOTS)}


def all_dots(series: Series) -> dict[str, Any]:
    """With those that the figure leaves out: a zoom brings them back, and a box selects them too."""
    return {
        "target": series.kind.removesuffix("s"),
        "x": series.x,
        "y": series.y,
        "sense": series.sense,
        "size": None if series.weights is None else dot_sizes(series),
        "description": f"Decay chart: {series.y_title} against {series.x_title}, {series.is_plotted.sum():,} points",
    }
