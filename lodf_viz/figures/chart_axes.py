"""The decay chart's axes, for Plotly. Ranges are explicit, so that the page can tell where any dot lies."""

from dataclasses import dataclass
from math import floor, log10
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.scene.chart import Series
from lodf_viz.scene.palette import FAINT, LIGHT, MUTED

_MOST_DECADES = 7
#: As a share of the chart's width.
_SENSE_SHIFT = 0.008
_LINE: dict[str, Any] = {"showline": True, "linecolor": LIGHT[MUTED], "gridcolor": LIGHT[FAINT], "zeroline": False}


@dataclass(frozen=True)
class Axes:
    """A dot is plotted at its distance plus ``x_offset``, and then moved by its sense times ``sense_shift``.

    The shift is in the units of the axis's range. It is 0 unless the two domains would hide each other.
    """

    x: dict[str, Any]
    y: dict[str, Any]
    y_title: str
    x_offset: float
    sense_shift: float

    def x_of_dots(self, distance: Floats, sense: Ints | int) -> Floats:
        """assets/js/side/chart-dots.js does the same."""
        x, shift = distance + self.x_offset, sense * self.sense_shift
        return x * 10**shift if self.x["type"] == "log" else x + shift

    def shares(self, x: Floats, y: Floats) -> Floats:
        """How far across and up each dot lies, from 0 to 1."""
        return np.column_stack([_share(self.x, x + self.x_offset), _share(self.y, y)])


def chart_axes(series: Series, is_log: bool) -> Axes:
    counted = series.is_plotted
    farthest = float(max([series.x[counted].max(initial=0), *(curve.x[-1] for curve in series.curves)]))
    lowest, highest = (float(series.y[counted].min()), float(series.y[counted].max())) if counted.any() else (1.0, 1.0)
    if (band := series.band) and (near := band.x <= farthest).any():
        lowest, highest = min(lowest, float(band.median[near].min())), max(highest, float(band.upper[near].max()))
    offset = series.origin if is_log and series.origin else 0.0
    x = _radius_axis(farthest, offset) if offset else _distance_axis(farthest, series.is_whole)
    title = series.x_title + ", log" * bool(offset) + "; dots by area" * (series.weights is not None)
    x |= _LINE | {"showgrid": False, "title": {"text": title, "standoff": 5, "font": {"size": 11.5}}}
    shift = _SENSE_SHIFT * (x["range"][1] - x["range"][0]) if series.is_symmetric and series.is_whole else 0.0
    if not is_log:
        return Axes(x, _LINE | {"type": "linear", "range": [0, 1.05 * highest]}, series.y_title, offset, shift)
    low = min(max(lowest, highest / 10**_MOST_DECADES), highest / 5) / 1.4
    y = _LINE | {"type": "log", "range": [log10(low), log10(1.4 * highest)], "minorloglabels": "complete", "nticks": 4}
    y |= {"tickformat": "~g"} if low >= 1e-4 else {"exponentformat": "power"}
    return Axes(x, y, series.y_title + ", log" + ", clipped" * (lowest < low), offset, shift)


def _distance_axis(farthest: float, is_whole: bool) -> dict[str, Any]:
    reach = farthest or 1
    axis = {"type": "linear", "range": [-0.05 * reach, 1.09 * reach], "nticks": 8}
    return axis | {"dtick": 1} if is_whole and reach < 8 else axis


def _radius_axis(farthest: float, origin: float) -> dict[str, Any]:
    """A power law is straight against the true radius, which is the dual distance plus the origin."""
    ticks = [0, *(factor * 10**power for power in range(floor(log10(farthest or 1)) + 1) for factor in (1, 2, 5))]
    return {
        "type": "log",
        "range": [log10(0.85 * origin), log10(1.12 * farthest + 0.2 + origin)],
        "tickvals": [tick + origin for tick in ticks],
        "ticktext": [str(tick) for tick in ticks],
    }


def _share(axis: dict[str, Any], values: Floats) -> Floats:
    low, high = axis["range"]
    return ((np.log10(values) if axis["type"] == "log" else values) - low) / (high - low)
