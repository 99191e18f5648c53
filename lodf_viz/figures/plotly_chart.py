"""A scene's decay chart as a Plotly figure: faces on the left, lines on the right."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from lodf_viz.display import number
from lodf_viz.errors import GridError
from lodf_viz.figures.plotly_parts import LOOK, Trace, line_title
from lodf_viz.scene import Geometry, Scene, palette
from lodf_viz.scene.chart import Series
from lodf_viz.scene.palette import LIGHT

_DOMAINS = (
    (1, "↺ counter-clockwise", palette.COUNTER_CLOCKWISE, "circle"),
    (-1, "↻ clockwise", palette.CLOCKWISE, "diamond"),
    (0, "in no domain", palette.QUIET, "square"),
)
_AXIS = {"showline": True, "linecolor": LIGHT[palette.MUTED], "gridcolor": LIGHT[palette.FAINT], "zeroline": False}


def decay_figure(geometry: Geometry, scene: Scene) -> dict[str, Any]:
    if scene.chart is None:
        raise GridError(
            "Only an event that moves power and cuts nothing has a decay. Fail a line in a loop that carries some."
        )
    panels = (
        ("", scene.chart.faces, "<b>Face {}</b>".format, (0, 0.44)),
        ("2", scene.chart.lines, partial(line_title, geometry), (0.56, 1)),
    )
    layout = LOOK | {"height": 400, "margin": {"l": 65, "r": 15, "t": 45, "b": 70}}
    layout["legend"] = {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 1.03, "yanchor": "bottom"}
    traces: list[Trace] = []
    for suffix, series, title, domain in panels:
        for trace in (*_points(series, title), *_curves(series)):
            is_new = all(trace["name"] != other["name"] for other in traces)
            axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            traces.append(trace | axes | {"legendgroup": trace["name"], "showlegend": is_new})
        layout[f"xaxis{suffix}"] = _AXIS | _x_axis(series) | {"domain": domain, "anchor": f"y{suffix}"}
        scale = {"type": "log", "title": {"text": f"{series.y_title}, log"}, "exponentformat": "power"}
        layout[f"yaxis{suffix}"] = _AXIS | scale | _y_ticks(series) | {"anchor": f"x{suffix}"}
    return {"data": traces, "layout": layout}


def _points(series: Series, title: Callable[[int], str]) -> Iterator[Trace]:
    shown = np.isfinite(series.x) & np.isfinite(series.y)
    size = 8 if shown.sum() < 60 else 5 if shown.sum() < 600 else 3.5
    for sense, name, ink, symbol in _DOMAINS:
        if len(items := np.flatnonzero(shown & (series.sense == sense))):
            yield {
                "name": name,
                "mode": "markers",
                "x": series.x[items] + (series.origin or 0),
                "y": series.y[items],
                "marker": {"color": LIGHT[ink], "symbol": symbol, "size": size, "opacity": 0.6},
                "hoverinfo": "text",
                "hovertext": [
                    f"{title(item)}<br>{series.y_title}: {number(series.y[item])}"
                    f"<br>Dual distance: {series.x[item]:.0f}"
                    for item in items.tolist()
                ],
            }


def _curves(series: Series) -> Iterator[Trace]:
    for curve in series.curves:
        yield {
            "name": curve.text or ("envelope ↺" if curve.ink == palette.COUNTER_CLOCKWISE else "envelope ↻"),
            "mode": "lines",
            "x": curve.x + (series.origin or 0),
            "y": curve.y,
            "line": {"color": LIGHT[curve.ink], "width": 1.5, "dash": "dash" if curve.dashed else "solid"},
            "hoverinfo": "skip",
        }


def _x_axis(series: Series) -> dict[str, Any]:
    farthest = series.x[np.isfinite(series.x)].max(initial=0)
    if series.origin is None:
        return {"title": {"text": series.x_title}, "showgrid": False, "dtick": 1 if farthest < 12 else None}
    # A power law is straight against the true radius, which is the dual distance plus the origin.
    ticks = np.append(0, np.outer([1, 10, 100], [1, 2, 5]))
    labels = {"tickvals": ticks + series.origin, "ticktext": [str(tick) for tick in ticks]}
    return {"title": {"text": f"{series.x_title}, log"}, "showgrid": False, "type": "log"} | labels


def _y_ticks(series: Series) -> dict[str, Any]:
    """Whole decades, if the values span enough of them."""
    values = series.y[np.isfinite(series.y)]
    return {"dtick": 1} if len(values) and values.max() > 100 * values.min() else {"minorloglabels": "complete"}
