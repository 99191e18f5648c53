"""A whole scene: the picture, the sentences, and the numbers behind them."""

from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.model.ratings import Ratings
from lodf_viz.scene import palette
from lodf_viz.scene.change import FlowChange
from lodf_viz.scene.emphasis import with_marked_bus, with_marked_lines, with_overloads
from lodf_viz.scene.islands import islands, with_island_colours
from lodf_viz.scene.picture import Key, Picture
from lodf_viz.scene.power_change import power_change, with_changed_injections
from lodf_viz.scene.propositions import promise
from lodf_viz.scene.splits import second_busbar
from lodf_viz.scene.views import VIEWS, view_named
from lodf_viz.scene.views.view import ViewOptions

_TRIPPED_EARLIER = Key("dashed", palette.ALARM, "tripped earlier")


@dataclass(frozen=True)
class Readout:
    """The numbers behind a picture, for hover labels.

    ``flows_before``, ``injections`` and ``ratings`` are None where they are the grid's own. ``lodf`` is set
    for a single outage. The faces' ``cycle_flow`` is in ``unit``. ``changed_lines`` lists the index, the
    new reactance and the new phase shift of each line that the event gives other ones.
    """

    has_event: bool
    flows_before: Floats | None
    delta_flows: Floats
    injections: Floats | None
    ratings: Ratings | None
    lodf: Floats | None
    cycle_flow: Floats | None
    dual_distance: Floats | None
    unit: str
    changed_lines: list[tuple[int, float, float]]


@dataclass(frozen=True)
class Scene:
    """``view`` is empty if the picture is none of the views, such as a study's own map."""

    view: str
    picture: Picture
    readout: Readout
    summary: str
    promise: str


def compose(change: FlowChange, view: str = "cycle", *, continuum: bool = False) -> Scene:
    """The scene of one view."""
    return _scene(change, view, paint_view(change, view, ViewOptions(continuum)), view_named(view).sentence(change))


def compose_own(change: FlowChange, picture: Picture, summary: str) -> Scene:
    """The scene of a picture that takes the views' place."""
    return _scene(change, "", _with_event(picture, change), summary)


def paint_view(change: FlowChange, name: str, options: ViewOptions) -> Picture:
    view = view_named(name)
    if view.needs_cycle_flows and not change.has_event:
        view = VIEWS["before"]
    if view.needs_cycle_flows and change.is_rebalanced:
        picture = islands(change)
    else:
        can_paint = change.cycle_flows or not view.needs_cycle_flows
        picture = view.paint(change, options) if can_paint else power_change(change)
        picture = with_island_colours(picture, change, view.shows_intact_grid)
    if view.needs_cycle_flows and change.path:
        picture = with_changed_injections(picture, change)
    picture = with_overloads(picture, change, view.shows_intact_grid)
    if (is_removed := change.outage.island_of_bus < 0).any():
        picture = replace(picture, bus_ink=np.where(is_removed, palette.ALARM, palette.PAPER))
    if not view.shows_intact_grid:
        return _with_event(picture, change)
    keys = [*picture.legend.keys, *[_TRIPPED_EARLIER] * (len(change.tripped_earlier) > 0)]
    legend = replace(picture.legend, keys=keys)
    picture = replace(picture, tripped_earlier=change.tripped_earlier, focus=change.focus, legend=legend)
    picture = _with_path(picture, change)
    if change.outage.earlier:
        picture = _with_buses(picture, change)
    for bus in change.site.buses.tolist():
        picture = with_marked_bus(picture, change.drawn.grid, bus)
    lines = change.effect.perturbed_or_moved
    return with_marked_lines(picture, lines, "the chosen line" + "s" * (len(lines) > 1)) if len(lines) else picture


def _scene(change: FlowChange, view: str, picture: Picture, summary: str) -> Scene:
    flows, outage = change.cycle_flows, change.outage
    readout = Readout(
        has_event=change.has_event,
        flows_before=None if change.starts_from_base_case else outage.flows_before,
        delta_flows=outage.delta_flows,
        injections=outage.injections if outage.cut or outage.earlier or change.effect.power_buses else None,
        ratings=None if change.ratings is change.drawn.ratings else change.ratings,
        lodf=change.lodf,
        cycle_flow=flows.values * np.abs(flows.domain) if flows else None,
        dual_distance=flows.dual_distance if flows else None,
        unit=change.unit,
        changed_lines=[(line, *values) for line, values in change.changed_lines.items()],
    )
    return Scene(view, picture, readout, summary, promise(change))


def _with_event(picture: Picture, change: FlowChange) -> Picture:
    outage = change.outage
    changed = change.perturbed[len(outage.failed) :]
    is_scaled = not (change.effect.new_lines or change.effect.shifted)
    marks = (
        (outage.failed, Key("failed", palette.ALARM, change.effect.loss)),
        (changed, Key("scaled", palette.ACCENT, "reactance changed" if is_scaled else "new or changed")),
        (change.tripped_earlier, _TRIPPED_EARLIER),
    )
    keys = [*picture.legend.keys, *(key for lines, key in marks if len(lines))]
    picture = replace(
        picture,
        failed=outage.failed,
        scaled=changed,
        tripped_earlier=change.tripped_earlier,
        focus=change.focus,
        legend=replace(picture.legend, keys=keys),
    )
    return _with_path(_with_buses(picture, change), change)


def _with_buses(picture: Picture, change: FlowChange) -> Picture:
    """Marks the buses that have tripped, are lost or are split, also if that was in a cascade's first step."""
    effect = change.network.effect
    if not (effect.tripped or effect.lost_buses or effect.splits):
        return picture
    kinds = {"generation tripped": effect.tripped, "bus lost": effect.lost_buses}
    losses = [words for words, buses in kinds.items() if buses]
    keys = [Key("cross", palette.ALARM, ", or ".join(losses))] if losses else []
    if effect.splits:
        keys.append(Key("area", palette.ACCENT, "second busbar"))
    return replace(
        picture,
        failed_buses=np.array([*effect.tripped, *effect.lost_buses], np.intp),
        busbars=picture.busbars or [second_busbar(change.drawn, split) for split in effect.splits],
        legend=replace(picture.legend, keys=[*picture.legend.keys, *keys]),
    )


def _with_path(picture: Picture, change: FlowChange) -> Picture:
    """A transfer's cycle flows depend on its path, and every view can show them on hover. So each has the path."""
    if not change.path:
        return picture
    keys = [*picture.legend.keys, Key("band", palette.PATH, "path")]
    return replace(picture, path=change.path.lines, legend=replace(picture.legend, keys=keys))
