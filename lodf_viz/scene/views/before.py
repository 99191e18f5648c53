"""The Before view: the flows before the event, with generation and load."""

from dataclasses import replace

import numpy as np

from lodf_viz.model.display import megawatts
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.flows import flow_picture
from lodf_viz.scene.picture import Key, Legend, Picture
from lodf_viz.scene.views.view import ViewOptions


def before(change: FlowChange, options: ViewOptions) -> Picture:
    grid, flows = change.drawn.grid, change.outage.flows_before
    # From the flows, since earlier steps of a cascade have changed the dispatch.
    power = np.bincount(grid.from_bus, flows, grid.bus_count) - np.bincount(grid.to_bus, flows, grid.bus_count)
    largest = np.abs(power).max(initial=0) or 1
    picture = flow_picture(change, flows)
    keys = [
        *picture.legend.keys,
        Key("generator", palette.GENERATOR, f"net generation, up to {megawatts(max(power.max(initial=0), 0))}"),
        Key("load", palette.LOAD, f"net load, up to {megawatts(max(-power.min(initial=0), 0))}"),
    ]
    return replace(picture, bus_power=power / largest, legend=Legend(keys=keys))
