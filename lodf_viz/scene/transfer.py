"""The picture of changed injections: a transfer from some buses to others, which circles no face."""

import numpy as np

from lodf_viz.model.display import megawatts
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.picture import Key, Legend, Picture, directions, weights


def transfer(change: FlowChange) -> Picture:
    assert change.edits
    gains = change.outage.injections - change.edits.injections_before
    widest, arrows = np.abs(change.delta).max(initial=0), directions(change.delta, change.rounding)
    keys = [
        Key("arrow", palette.LINE, f"change of flow ΔF, up to {megawatts(widest)} (√ width)"),
        Key("generator", palette.GENERATOR, "gives more, or takes less"),
        Key("load", palette.LOAD, "takes more, or gives less"),
    ]
    return Picture(
        line_ink=np.where(arrows != 0, palette.LINE, palette.QUIET),
        line_weight=weights(change.delta, widest),
        line_arrow=arrows,
        line_label=np.where(arrows != 0, np.abs(change.delta), np.nan),
        label_prefix="Δ",
        bus_power=gains / (np.abs(gains).max(initial=0) or 1),
        legend=Legend(keys=keys),
    )
