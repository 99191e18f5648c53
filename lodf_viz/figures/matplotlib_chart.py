"""The decay chart in matplotlib axes, with the ranges and titles of the Plotly chart."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

from lodf_viz.figures.chart_axes import chart_axes
from lodf_viz.figures.plotly_chart import DOMAINS, dot_sizes
from lodf_viz.scene import palette
from lodf_viz.scene.chart import Series
from lodf_viz.scene.palette import LIGHT

_POINTS_PER_PIXEL = 0.55
_MARKERS = {"circle": "o", "diamond": "D", "square": "s"}
#: More dots than this would make a vector file of megabytes.
_MOST_VECTOR_DOTS = 5_000
#: Inches. The two domains stand side by side, since on a lattice they would hide each other.
_SENSE_SHIFT = 0.02


def draw_chart(ax: Axes, series: Series, is_log: bool, with_legend: bool = True) -> None:
    axes = chart_axes(series, is_log)
    offset, sizes = axes.x_offset, _POINTS_PER_PIXEL * dot_sizes(series)
    plotted = int(series.is_plotted.sum())
    for sense, name, ink, symbol in DOMAINS:
        if len(items := np.flatnonzero(series.is_plotted & (series.sense == sense))):
            shift = ScaledTranslation(_SENSE_SHIFT * sense * series.is_whole, 0, ax.figure.dpi_scale_trans)
            ax.scatter(
                series.x[items] + offset,
                series.y[items],
                s=sizes[items] ** 2 * (0.7 if symbol == "diamond" else 1),
                color=LIGHT[ink],
                marker=_MARKERS[symbol],
                alpha=0.85 if plotted < 60 else 0.55,
                linewidths=0,
                label=name if series.sense.any() else series.kind,
                rasterized=plotted > _MOST_VECTOR_DOTS,
                zorder=2,
            ).set_offset_transform(ax.transData + shift)
    for curve in series.curves:
        style = "--" if curve.dashed else "-"
        ax.plot(curve.x + offset, curve.y, style, color=LIGHT[curve.ink], linewidth=0.9, label=curve.name, zorder=3)
    if band := series.band:
        colour = LIGHT[palette.ACCENT]
        ax.fill_between(band.x + offset, band.lower, band.upper, color=colour, alpha=0.15, linewidth=0, zorder=1)
        ax.plot(band.x + offset, band.median, color=colour, linewidth=0.9, label=band.name, zorder=1)

    ax.set(xscale=axes.x["type"], yscale=axes.y["type"], xlabel=axes.x["title"]["text"], ylabel=axes.y_title)
    ax.set(xlim=_limits(axes.x), ylim=_limits(axes.y))
    if "tickvals" in axes.x:
        ax.set_xticks(axes.x["tickvals"], axes.x["ticktext"])
        ax.xaxis.set_minor_locator(NullLocator())
        ax.set_xlim(_limits(axes.x))
    elif series.is_whole:
        ax.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    if with_legend:
        ax.legend(fontsize="small", framealpha=0.7, edgecolor="none")


def _limits(axis: dict[str, Any]) -> tuple[float, float]:
    low, high = axis["range"]
    return (10.0**low, 10.0**high) if axis["type"] == "log" else (low, high)
