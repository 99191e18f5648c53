"""What the pictures of the flows themselves share: widths and arrows, and the colours of loading."""

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import number
from lodf_viz.model.ratings import OVERLOAD, Ratings
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.picture import Key, Legend, Picture, Ramp, directions, weights


def flow_picture(change: FlowChange, flows: Floats, largest: float = 0.0) -> Picture:
    """Before and After have one scale of widths, so that they can be compared. It reaches at least to ``largest``."""
    before = change.outage.flows_before
    largest = max(largest, np.abs(before).max(initial=0), np.abs(change.outage.flows).max(initial=0))
    arrows = directions(flows, change.drawn.idle_flow)
    return Picture(
        line_ink=np.where(arrows != 0, palette.LINE, palette.QUIET),
        line_weight=weights(flows, largest, before),
        line_arrow=arrows,
        line_label=np.where(arrows != 0, np.abs(flows), np.nan),
        legend=Legend(
            keys=[Key("arrow", palette.LINE, f"flow in MW, up to {number(np.abs(flows).max(initial=0))} (√ width)")]
        ),
    )


def loading_inks(loading: Floats) -> np.ndarray:
    return np.where(loading > OVERLOAD, palette.ALARM, palette.pick(palette.AMOUNT, loading))


def loading_ramp(title: str, ratings: Ratings) -> Ramp:
    assumed = " (assumed ratings)" if ratings.assumed.all() else ""
    return Ramp(title + assumed, palette.AMOUNT.tolist(), [(0, "0"), (0.5, "50"), (1, "100 %")])
