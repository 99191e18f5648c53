"""Points out some lines of a finished scene."""

from dataclasses import replace

import numpy as np

from lodf_viz.arrays import Ints
from lodf_viz.scene import palette
from lodf_viz.scene.compose import Scene
from lodf_viz.scene.picture import Key, Legend


def marking(scene: Scene, lines: Ints, meaning: str) -> Scene:
    """Lays a band under lines, in place of any other."""
    legend = scene.picture.legend
    keys = [*(key for key in legend.keys if key.ink != palette.ACCENT or key.shape != "band")]
    keys.append(Key("band", palette.ACCENT, meaning))
    return replace(scene, picture=replace(scene.picture, marked=lines, legend=Legend(legend.ramp, keys)))


def alarming(scene: Scene, lines: Ints, meaning: str) -> Scene:
    """Turns lines red, whatever the view."""
    picture = scene.picture
    inks, weights = picture.line_ink.copy(), picture.line_weight.copy()
    inks[lines], weights[lines] = palette.ALARM, np.maximum(weights[lines], 150)
    keys = [key for key in picture.legend.keys if key.shape != "overload"]
    legend = Legend(picture.legend.ramp, keys + [Key("overload", palette.ALARM, meaning)] * bool(len(lines)))
    return replace(scene, picture=replace(picture, line_ink=inks, line_weight=weights, overloaded=lines, legend=legend))
