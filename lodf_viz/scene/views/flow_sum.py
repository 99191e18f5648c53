"""The Sum view: the flows before, plus the loops, equal the flows after, as three pictures on one scale."""

from dataclasses import replace

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.model.display import megawatts, number
from lodf_viz.model.ratings import OVERLOAD
from lodf_viz.scene import effects, palette, sentences
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.event_words import event_words
from lodf_viz.scene.flows import flow_picture
from lodf_viz.scene.islands import with_island_colours
from lodf_viz.scene.names import line_name
from lodf_viz.scene.picture import Key, Legend, Picture
from lodf_viz.scene.power_change import with_changed_injections
from lodf_viz.scene.sense_scale import SenseScale
from lodf_viz.scene.views.view import ViewOptions

TITLE = "Before + loops = after"
#: A picture has a third of the map. With more lines it has no room for numbers, or even for arrows.
_MOST_LINES = 50
_FEW_LINES = 8


def sum_of_flows(change: FlowChange, options: ViewOptions) -> Picture:
    """The picture after the event, with the other two as its terms."""
    outage = change.outage
    flows = (outage.flows_before, change.delta, outage.flows)
    largest = float(np.abs(flows).max(initial=0))
    before, loops, after = (_flow_picture(change, values, largest) for values in flows)
    before, loops = _before(change, before), _difference(change, loops)
    keys = [Key("arrow", palette.LINE, f"MW, up to {number(largest)} (one √ width scale)")]
    if outage.flows_before[outage.failed].any():
        keys.append(Key("arrow", palette.ALARM, "cancelled flow"))
    keys += [*before.legend.keys, *loops.legend.keys]
    notes = ["numbers where there is room"] * (len(change.delta) > _FEW_LINES)
    notes += ["rounded, so a last digit may be off"] * _rounding_shows(flows)
    keys += [Key("note", palette.MUTED, "; ".join(notes))] * bool(notes)
    return replace(after, title="After", terms=[before, loops], legend=Legend(loops.legend.ramp, keys))


def obstacle(change: FlowChange) -> str:
    if (lines := change.drawn.grid.line_count) > _MOST_LINES:
        return (
            f"“{TITLE}” is for grids of up to {_MOST_LINES} lines: three pictures of these {lines:,} would be "
            "too small to read. The views before, cycle and after show them one at a time."
        )
    if (change.symbol, change.unit) != ("ΔF", "MW"):
        shown = "the per-unit picture" if change.symbol == "ΔF" else f"the {change.symbol}"
        return f"“{TITLE}” holds for the whole change in MW, so it cannot show {shown}."
    return ""


def sentence(change: FlowChange) -> str:
    outage = change.outage
    if not outage.event.actions:
        return "No line has failed, so there are no loops yet, and the flows after are the flows before."
    if outage.trip_ratings or change.cycle_flows is None or change.effect.acts_at_buses or not change.elsewhere.any():
        return sentences.summary(change)
    if len(change.perturbed) > 1:
        action = "The loops " + ("cancel the flow of each failed line" if len(outage.failed) else "change their flows")
    else:
        verb = "cancel" if len(outage.failed) else "change"
        action = f"The loops {verb} its flow: {_sum_on(change, int(change.perturbed[0]))}"
    overloads = effects.worsened_overloads(change)
    is_overload = len(overloads) > 0 and not change.has_made_up_ratings
    line = int(overloads[0] if is_overload else np.argmax(change.elsewhere.round(6)))
    loading = f", {effects.loading_words(change, line)}" * is_overload
    return (
        f"{event_words(change)}. {action}. Along a flow they add, and against it they subtract: on line "
        f"{line_name(change.drawn.grid, line)}, {_sum_on(change, line)}{loading}.{_unseen_loops(change)}"
    )


def _flow_picture(change: FlowChange, flows: Floats, largest: float) -> Picture:
    picture = flow_picture(change, flows, largest)
    return replace(picture, labels_every_line=True, tripped_earlier=change.tripped_earlier, legend=Legend())


def _before(change: FlowChange, picture: Picture) -> Picture:
    inks, overloaded = picture.line_ink.copy(), np.flatnonzero(change.loading_before > OVERLOAD)
    inks[change.outage.failed] = inks[overloaded] = palette.ALARM
    inks[np.setdiff1d(change.perturbed, change.outage.failed)] = palette.ACCENT
    picture = with_island_colours(picture, change, is_before=True)
    # After's legend explains the sign already, if it has any.
    keys = [Key("overload", palette.ALARM, "overloaded")] * (len(overloaded) > 0 and not len(change.overloaded))
    title = "Before this step" if len(change.tripped_earlier) else "Before"
    return replace(picture, title=title, line_ink=inks, overloaded=overloaded, legend=Legend(keys=keys))


def _difference(change: FlowChange, picture: Picture) -> Picture:
    """ΔF. A failed line is drawn whole here: the loops run through it, against its flow."""
    flows, inks = change.cycle_flows, picture.line_ink.copy()
    inks[change.perturbed] = palette.ACCENT
    inks[change.outage.failed] = palette.ALARM
    picture = replace(picture, line_ink=inks)
    if not change.delta.any():
        return replace(picture, title="No loops")
    if flows is None:
        if np.abs(change.outage.injections - change.outage.injections_before).max() <= 1e3 * change.drawn.idle_flow:
            return replace(picture, title="Loops")
        is_loss = change.is_rebalanced or change.effect.tripped or change.effect.lost_buses
        cause = "Rebalancing" if is_loss else "Transfer"
        is_alone = change.drawn.solver.topology.is_bridge[change.site.lines_nearby].all()
        title = f"{cause}, not loops" if is_alone else f"{cause} and loops"
        return with_changed_injections(replace(picture, title=title), change)
    title = "Loops"
    if change.path:
        picture, title = replace(with_changed_injections(picture, change), path=change.path.lines), "Path and loops"
    if change.drawn.is_torus:
        # The faces hold the geometric part only, and would not add up to the arrows.
        return replace(picture, title=f"{title}, also round the torus")
    scale = SenseScale.fitting(change, flows)
    return replace(
        picture,
        title=title,
        face_ink=scale.inks(flows.values * np.abs(flows.domain)),
        face_spin=flows.domain,
        legend=Legend(scale.ramp("MW"), picture.legend.keys),
    )


def _sum_on(change: FlowChange, line: int) -> str:
    """``240.0 + 122.4 = 362.4 MW``, counted along the flow before."""
    outage = change.outage
    way = np.sign(outage.flows_before[line] * (abs(outage.flows_before[line]) > change.drawn.idle_flow))
    way = way or np.sign(change.delta[line])
    before, delta, after = (way * flows[line] for flows in (outage.flows_before, change.delta, outage.flows))
    equals = "≈" if _rounding_shows(([before], [delta], [after])) else "="
    total = megawatts(after) + ", so it reverses" * bool(after < -change.drawn.idle_flow)
    return f"{number(before)} {'−' if delta < 0 else '+'} {number(abs(delta))} {equals} {total}"


def _rounding_shows(flows: tuple[Floats | list[float], ...]) -> bool:
    """Whether any line's printed numbers fail to add up."""

    def printed(value: float) -> float:
        return float(number(value).replace("−", "-").replace(",", ""))

    return any(
        printed(printed(before) + printed(delta)) != printed(after) for before, delta, after in zip(*flows, strict=True)
    )


def _unseen_loops(change: FlowChange) -> str:
    if change.drawn.is_torus:
        return " Some loops run round the torus and circle no face, so no face is coloured."
    bundle = change.drawn.geometry.bundle
    if (np.bincount(bundle)[bundle[change.perturbed]] > 1).any():
        return " The loop between parallel circuits is too thin to colour."
    return ""
