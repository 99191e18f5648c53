"""Points out some lines of a finished picture."""

from dataclasses import replace

import numpy as np

from lodf_viz.arrays import Ints
from lodf_viz.scene import palette
from lodf_viz.scene.picture import Key, Legend, Picture


def with_marked_lines(picture: Picture, lines: Ints, meaning: str) -> Picture:
    """Lays a band under lines, in place of any other."""
    keys = [key for key in picture.legend.keys if key.ink != palette.ACCENT or key.shape != "band"]
    keys.append(Key("band", palette.ACCENT, meaning))
    return replace(picture, marked=lines, legend=Legend(picture.legend.ramp, keys))


def with_red_lines(picture: Picture, lines: Ints, meaning: str) -> Picture:
    """Turns lines red and gives them a warning sign, whatever the view."""
    inks, weights = picture.line_ink.copy(), picture.line_weight.copy()
    inks[lines], weights[lines] = palette.ALARM, np.maximum(weights[lines], 150)
    keys = [key for key in picture.legend.keys if key.shape != "overload"]
    legend = Legend(picture.legend.ramp, keys + [Key("overload", palette.ALARM, meaning)] * bool(len(lines)))
    return replace(picture, line_ink=inks, line_weight=weights, overloaded=lines, legend=legend)
