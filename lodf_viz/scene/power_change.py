"""The picture of changed injections: the change of flow from the buses that give more to those that give less."""

from dataclasses import replace

import numpy as np

from lodf_viz.model.display import megawatts
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.flows import flow_picture
from lodf_viz.scene.picture import Key, Legend, Picture, is_faint, weights


def power_change(change: FlowChange) -> Picture:
    widest = np.abs(change.delta).max(initial=0)
    picture, weight = flow_picture(change, change.delta), weights(change.delta, widest)
    picture = replace(
        picture,
        line_ink=np.where(is_faint(weight), palette.QUIET, picture.line_ink),
        line_weight=weight,
        label_prefix="Δ",
        legend=Legend(keys=[Key("arrow", palette.LINE, f"change of flow ΔF, up to {megawatts(widest)} (√ width)")]),
    )
    picture = with_changed_injections(picture, change)
    if not change.effect.power_buses:
        return picture
    lacking = "no path and loops, since other" if change.effect.transfers else "no cycle flows and no field, since"
    note = Key("note", palette.MUTED, f"{lacking} buses change their power")
    return replace(picture, legend=Legend(keys=[*picture.legend.keys, note]))


def with_changed_injections(picture: Picture, change: FlowChange) -> Picture:
    """Marks the buses that give more with ▲, and those that take more with ▼."""
    gains = change.outage.injections - change.outage.injections_before
    # A tripped or lost bus has its own sign. Its triangle would dwarf those of the many that make up for it.
    gains[[*change.effect.tripped, *change.effect.lost_buses]] = 0
    more, less = ("sends", "receives") if change.path else ("gives more, or takes less", "takes more, or gives less")
    signs = {1: Key("generator", palette.GENERATOR, more), -1: Key("load", palette.LOAD, less)}
    keys = [*picture.legend.keys, *(key for sign, key in signs.items() if (sign * gains > 0).any())]
    return replace(
        picture, bus_power=gains / (np.abs(gains).max(initial=0) or 1), legend=Legend(picture.legend.ramp, keys)
    )
