"""The decay chart as a Plotly figure: alone, as the app shows it, or with faces and lines side by side."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from lodf_viz.figures.chart_axes import Axes, chart_axes
from lodf_viz.figures.plotly_parts import LOOK, Trace, line_title
from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import number
from lodf_viz.model.grid import Grid
from lodf_viz.scene import palette
from lodf_viz.scene.chart import Series
from lodf_viz.scene.palette import LIGHT

DOMAINS = (
    (1, "↺ counter-clockwise", palette.COUNTER_CLOCKWISE, "circle"),
    (-1, "↻ clockwise", palette.CLOCKWISE, "diamond"),
    (0, "in no domain", palette.QUIET, "square"),
)
_FONT = LOOK["font"] | {"size": 11.5, "color": LIGHT[palette.MUTED]}
_CLEAR = "rgba(0,0,0,0)"


def chart_figure(series: Series, is_log: bool, grid: Grid | None, most_dots: int | None = None) -> Trace:
    """One chart. It has hover labels if it is given the ``grid``; the app has its own.

    With ``most_dots``, dots that would lie beneath others are left out.
    """
    axes = chart_axes(series, is_log)
    shown = np.flatnonzero(series.is_plotted)
    if most_dots is not None and len(shown) > most_dots:
        shown = _thinned(series, shown, axes.shares(series.x[shown], series.y[shown]), most_dots)
    above = {"showarrow": False, "xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom", "yshift": 3}
    layout: Trace = LOOK | {
        "width": None,
        "font": _FONT,
        "paper_bgcolor": _CLEAR,
        "plot_bgcolor": _CLEAR,
        "margin": {"l": 46, "r": 6, "t": 24, "b": 38, "autoexpand": False},
        "showlegend": False,
        "dragmode": "select",
        "meta": {"x_offset": axes.x_offset, "sense_shift": axes.sense_shift},
        "modebar": {"orientation": "v", "bgcolor": _CLEAR, "color": LIGHT[palette.QUIET]}
        | {"activecolor": LIGHT[palette.ACCENT]},
        "xaxis": axes.x,
        "yaxis": axes.y,
        "annotations": [
            above | {"text": axes.y_title, "x": 0, "xanchor": "left", "xshift": -46},
            above | {"text": _key(series), "x": 1, "xanchor": "right"},
        ],
    }
    if series.band:
        inside = {"text": series.band.name.replace("\n", "<br>"), "font": {"color": LIGHT[palette.ACCENT]}}
        layout["annotations"].append(above | inside | {"x": 1, "xanchor": "right", "yanchor": "top", "align": "right"})
    offset = axes.x_offset
    return {
        "data": [*_band(series, offset), *_dots(series, shown, axes, grid), *_curves(series, offset)],
        "layout": layout,
    }


def side_by_side(both: Sequence[Series], is_log: bool, grid: Grid) -> Trace:
    """The charts of the faces and of the lines, under one legend."""
    layout = LOOK | {"height": 400, "margin": {"l": 65, "r": 15, "t": 45, "b": 70}}
    layout["legend"] = {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 1.03, "yanchor": "bottom"}
    traces: list[Trace] = []
    for series, suffix, domain in zip(both, ("", "2"), ((0, 0.44), (0.56, 1)), strict=True):
        for trace in chart_figure(series, is_log, grid)["data"]:
            is_new = all(trace["name"] != other["name"] for other in traces)
            place = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            traces.append(trace | place | {"legendgroup": trace["name"], "showlegend": is_new})
        axes = chart_axes(series, is_log)
        layout[f"xaxis{suffix}"] = axes.x | {"domain": domain, "anchor": f"y{suffix}"}
        layout[f"yaxis{suffix}"] = axes.y | {"title": {"text": axes.y_title}, "anchor": f"x{suffix}"}
    return {"data": traces, "layout": layout}


def dot_sizes(series: Series) -> Floats:
    """Each dot's diameter in pixels. Its area follows its weight, up to that of the few heaviest."""
    dots = int(series.is_plotted.sum())
    if series.weights is None or not dots:
        return np.full(len(series.y), 8.4 if dots < 60 else 5.6 if dots < 600 else 3.6)
    heavy = np.sort(series.weights[series.is_plotted])[-min(3, dots)]
    return np.clip(13 * np.sqrt(series.weights / heavy), 1.5, 13)


def _thinned(series: Series, shown: Ints, shares: Floats, most: int) -> Ints:
    """Of the dots of one sense in one patch of the chart, the heaviest, or else the highest. The extremes stay."""
    if not most:
        return shown[:0]
    weights = np.zeros(len(series.y)) if series.weights is None else series.weights
    order = np.lexsort((-series.y[shown], -weights[shown]))
    shown, (across, up) = shown[order], shares[order].clip(0, 1).T
    for patches in (120, 90, 70, 55, 44, 35, 28, 22, 17, 12):
        patch = np.floor(patches * across) * (patches + 1) + np.floor(patches * up)
        _, kept = np.unique(patch * 3 + series.sense[shown], return_index=True)
        if len(kept) <= most:
            break
    extremes = [
        dots[pick(values[dots])]
        for dots in (shown[series.sense[shown] == sense] for sense in (-1, 0, 1))
        if len(dots)
        for pick, values in ((np.argmax, series.y), (np.argmin, series.y), (np.argmax, series.x))
    ]
    return np.union1d(shown[kept], extremes)


def _dots(series: Series, shown: Ints, axes: Axes, grid: Grid | None) -> Iterator[Trace]:
    sizes, senses = dot_sizes(series), series.sense[series.is_plotted]
    for sense, name, ink, symbol in DOMAINS:
        if sense not in senses:
            continue
        items = shown[series.sense[shown] == sense]
        marker: dict[str, Any] = {"color": LIGHT[ink], "symbol": symbol, "line": {"width": 0}}
        marker |= {"size": float(sizes[0]) if series.weights is None else sizes[items]}
        marker |= {"opacity": 0.85 if len(senses) < 60 else 0.55}
        hover = {"hoverinfo": "text", "hovertext": _labels(series, items, grid)} if grid else {}
        yield {
            "type": "scatter",
            "mode": "markers",
            "name": name if series.sense.any() else series.kind,
            "meta": sense,
            "x": axes.x_of_dots(series.x[items], sense),
            "y": series.y[items],
            "customdata": items,
            "marker": marker,
            "hoverinfo": "none",
        } | hover


def _labels(series: Series, items: Ints, grid: Grid) -> list[str]:
    def label(item: int) -> str:
        title = f"<b>Face {item}</b>" if series.kind == "faces" else line_title(grid, item)
        distance = f"{series.x[item]:.0f}" if series.is_whole else number(series.x[item])
        return f"{title}<br>{series.y_title}: {number(series.y[item])}<br>{series.x_title.capitalize()}: {distance}"

    return [label(item) for item in items.tolist()]


def _band(series: Series, x_offset: float) -> Iterator[Trace]:
    if band := series.band:
        x, colour = band.x + x_offset, LIGHT[palette.ACCENT]
        common = {"type": "scatter", "mode": "lines", "name": band.name.replace("\n", " "), "hoverinfo": "skip"}
        yield common | {"x": x, "y": band.median, "line": {"color": colour, "width": 1.5}}
        outline = {"x": np.append(x, x[::-1]), "y": np.append(band.upper, band.lower[::-1])}
        yield common | outline | {"fill": "toself", "fillcolor": colour, "opacity": 0.15, "line": {"width": 0}}


def _curves(series: Series, x_offset: float) -> Iterator[Trace]:
    for curve in series.curves:
        yield {
            "type": "scatter",
            "mode": "lines",
            "name": curve.name,
            "x": curve.x + x_offset,
            "y": curve.y,
            "line": {"color": LIGHT[curve.ink], "width": 1.5, "dash": "dash" if curve.dashed else "solid"},
            "hoverinfo": "skip",
        }


def _key(series: Series) -> str:
    """A legend in one line of text, which Plotly draws much faster than a real one."""
    keys = [
        _in_colour(f"{'╌' if curve.dashed else '—'} {curve.key}", curve.ink if curve.dashed else None)
        for curve in series.curves
    ]
    if series.sense.any():
        keys += [_in_colour("● ↺", palette.COUNTER_CLOCKWISE), _in_colour("◆ ↻", palette.CLOCKWISE)]
    return "  ".join(dict.fromkeys(keys))


def _in_colour(text: str, ink: int | None) -> str:
    return text if ink is None else f'<span style="color:{LIGHT[ink]}">{text}</span>'
