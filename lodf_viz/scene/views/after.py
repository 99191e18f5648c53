"""The After view: the flows after the event, coloured by loading."""

from dataclasses import replace

import numpy as np

from lodf_viz.scene import palette
from lodf_viz.scene.change import Change
from lodf_viz.scene.flows import flow_picture, loading_inks, loading_ramp
from lodf_viz.scene.picture import Key, Legend, Picture
from lodf_viz.scene.views.view import ViewOptions
from lodf_viz.studies import OVERLOAD


def after(change: Change, options: ViewOptions) -> Picture:
    flows, ratings, loading = change.outage.flows, change.ratings, change.loading
    picture = flow_picture(change, flows)
    rated = np.isfinite(ratings.mw)
    overloaded = np.flatnonzero(loading > OVERLOAD)
    keys = [*picture.legend.keys, Key("overload", palette.ALARM, f"overloaded: {len(overloaded):,}")]
    if not rated.all():
        keys.append(Key("line", palette.QUIET, "no rating"))
    return replace(
        picture,
        line_ink=np.where(rated, loading_inks(loading), palette.QUIET),
        line_label=np.where(rated & (picture.line_arrow != 0), 100 * loading, np.nan),
        label_name="Loading",
        unit="%",
        overloaded=overloaded,
        legend=Legend(loading_ramp("Loading", ratings), keys),
    )
