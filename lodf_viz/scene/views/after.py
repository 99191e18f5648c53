"""The After view: the flows after the event, coloured by loading."""

from dataclasses import replace

import numpy as np

from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.flows import flow_picture, loading_inks, loading_ramp
from lodf_viz.scene.picture import Key, Legend, Picture
from lodf_viz.scene.views.view import ViewOptions


def after(change: FlowChange, options: ViewOptions) -> Picture:
    flows, ratings, loading = change.outage.flows, change.ratings, change.loading
    picture = flow_picture(change, flows)
    rated = np.isfinite(ratings.mw)
    if not rated.any():
        return picture
    keys = [*picture.legend.keys, *[Key("line", palette.QUIET, "no rating")] * (not rated.all())]
    return replace(
        picture,
        line_ink=np.where(rated, loading_inks(loading), palette.QUIET),
        line_loading=np.where(rated, loading, np.nan),
        legend=Legend(loading_ramp("Loading: flow in % of the rating", ratings), keys),
    )
