"""The intact grid, coloured by what the loss of each line or bus would do."""

from dataclasses import replace

import numpy as np

from lodf_viz.model.arrays import Bools, Floats
from lodf_viz.model.display import number, percent
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.flows import loading_inks, loading_ramp
from lodf_viz.scene.picture import Key, Legend, Picture, Ramp, weights

_OVERLOADS = "its loss leaves an overload; wider is worse"


def lines_by_consequence(change: FlowChange, worst: Floats, cuts: Bools, by_added: bool = False) -> Picture:
    """``worst`` is the loading, or the added loading, if each line is lost. It is NaN for a line that was not tried."""
    known = ~np.isnan(worst)
    # An event that leaves no DC flow has an infinite loading, and is drawn like the worst that has one.
    values = np.nan_to_num(worst, posinf=max(worst[np.isfinite(worst)].max(initial=0), 2 * OVERLOAD))
    low, high = values[known].min(initial=values.max(initial=0)), values.max(initial=0)
    if by_added:
        inks = palette.pick(palette.AMOUNT, values / (high or 1))
        ticks = [(0.0, "0"), (1.0, f"+{number(100 * high)} %")]
        legend = Legend(Ramp("If this line is lost: most added to any line", palette.AMOUNT.tolist(), ticks))
    else:
        inks = loading_inks(values)
        ramp = loading_ramp("If this line is lost: worst loading", change.ratings)
        legend = Legend(ramp, [Key("line", palette.ALARM, _OVERLOADS)])
    if not known.all():
        legend.keys.append(Key("line", palette.QUIET, "in none of the listed events"))
    overloaded = change.overloaded
    if len(overloaded):
        legend.keys.append(Key("overload", palette.ALARM, "overloaded already"))
    if cuts.any():
        legend.keys.append(Key("band", palette.ACCENT, "cuts the grid"))
    return Picture(
        line_ink=np.where(known, inks, palette.QUIET),
        line_weight=np.where(known, np.maximum(weights(values - low, high - low), 40 if known.all() else 170), 0),
        line_label=np.where(np.isfinite(worst), 100 * worst, np.nan),
        label_prefix="if lost\n+" if by_added else "if lost\n",
        label_name="If lost, most added to a line" if by_added else "If lost, worst loading elsewhere",
        unit="%",
        marked=np.flatnonzero(cuts),
        overloaded=overloaded,
        legend=legend,
    )


def as_parts_of_events(picture: Picture, change: FlowChange) -> Picture:
    """For a list in which a line's colour stands for a whole event, and not for its loss alone."""
    keys = [
        replace(key, text="its event leaves an overload; wider is worse") if key.text == _OVERLOADS else key
        for key in picture.legend.keys
    ]
    legend = Legend(loading_ramp("After the event here: worst loading", change.ratings), keys)
    return replace(picture, label_prefix="worst\n", label_name="Worst loading after its event", legend=legend)


def with_buses_by_consequence(picture: Picture, change: FlowChange, worst: Floats) -> Picture:
    """``worst`` is the loading after the event at each bus, or NaN for a bus that has none."""
    known = ~np.isnan(worst)
    if not known.any():
        return picture
    inks = np.where(known, loading_inks(np.nan_to_num(worst)), palette.PAPER)
    texts = [f"⚠ {percent(loading)}" if loading > OVERLOAD else "" for loading in worst.tolist()]
    keys = [key for key in picture.legend.keys if key.shape != "line" or picture.line_weight.any()]
    keys.append(Key("area", palette.ALARM, "the event at this bus leaves an overload"))
    return replace(picture, bus_ink=inks, bus_text=texts, legend=Legend(picture.legend.ramp, keys))
