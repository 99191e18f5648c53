"""Points out some lines of a finished picture."""

from dataclasses import replace

import numpy as np

from lodf_viz.model.arrays import Ints
from lodf_viz.model.grid import Grid
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.picture import Key, Legend, Picture

#: For a picture whose widths mean nothing.
_OVERLOAD_WEIGHT = 110


def with_marked_lines(picture: Picture, lines: Ints, meaning: str) -> Picture:
    """Lays a band under lines, in place of any other."""
    keys = [key for key in picture.legend.keys if key.ink != palette.ACCENT or key.shape != "band"]
    keys.append(Key("band", palette.ACCENT, meaning))
    return replace(picture, marked=lines, legend=Legend(picture.legend.ramp, keys))


def with_marked_bus(picture: Picture, grid: Grid, bus: int) -> Picture:
    inks = np.full(grid.bus_count, palette.PAPER) if picture.bus_ink is None else picture.bus_ink.copy()
    inks[bus] = palette.ACCENT
    return replace(picture, bus_ink=inks)


def with_overloads(picture: Picture, change: FlowChange, is_before: bool) -> Picture:
    """A warning sign on each line that is overloaded after the event. Red is for those that are so in the picture."""
    signed = change.overloaded
    is_ahead = is_before and change.has_event
    red = np.flatnonzero(change.loading_before > OVERLOAD) if is_ahead else signed
    inks, weights = picture.line_ink.copy(), picture.line_weight.copy()
    inks[red] = palette.ALARM
    if not weights.any():
        weights[red] = _OVERLOAD_WEIGHT
    meaning = "trips next" if change.outage.trip_ratings else "overloaded afterwards" if is_ahead else "overloaded"
    assumed = " (assumed ratings)" * bool(change.ratings.assumed[signed].any())
    keys = [
        *picture.legend.keys,
        *[Key("line", palette.ALARM, "overloaded now")] * (is_ahead and len(red) > 0),
        *[Key("overload", palette.ALARM, f"{meaning}{assumed}: {len(signed):,}")] * (len(signed) > 0),
    ]
    return replace(
        picture, line_ink=inks, line_weight=weights, overloaded=signed, legend=Legend(picture.legend.ramp, keys)
    )
