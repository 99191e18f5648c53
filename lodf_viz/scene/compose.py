"""A whole scene: the picture, the chart, the words, and the numbers behind them."""

from dataclasses import dataclass, replace

import numpy as np

from lodf_viz.arrays import Floats, Ints
from lodf_viz.errors import GridError
from lodf_viz.scene import islands, palette, sentences
from lodf_viz.scene.change import Change
from lodf_viz.scene.chart import Chart, decay_chart
from lodf_viz.scene.islands import IslandRow
from lodf_viz.scene.picture import Key, Picture
from lodf_viz.scene.views.after import after
from lodf_viz.scene.views.before import before
from lodf_viz.scene.views.cycle import cycle_flows
from lodf_viz.scene.views.field import field
from lodf_viz.studies import Ratings
from lodf_viz.studies import ratings as find_ratings

VIEWS = ("before", "cycle", "field", "after")
_TABLE_ROWS = 8


@dataclass(frozen=True)
class Readout:
    """The numbers behind a picture, for hover labels and the table.

    ``flows_before`` is None where they are the intact grid's. ``lodf`` is set for a single outage. The
    faces' ``cycle_flow`` is in ``unit``. ``most_affected`` lists lines, largest change first. After a cut,
    ``islands`` has a row for each of the most disturbed ones.
    """

    flows_before: Floats | None
    delta_flows: Floats
    lodf: Floats | None
    cycle_flow: Floats | None
    dual_distance: Floats | None
    unit: str
    most_affected: Ints
    islands: list[IslandRow]


@dataclass(frozen=True)
class Scene:
    picture: Picture
    chart: Chart | None
    readout: Readout
    summary: str
    promise: str


def compose(
    change: Change,
    view: str = "cycle",
    *,
    distance: str = "dual",
    continuum: bool = False,
    ratings: Ratings | None = None,
    picture: Picture | None = None,
) -> Scene:
    """The scene of one view. A study may bring its own ``picture`` in the view's place."""
    flows, outage = change.cycle_flows, change.outage
    sizes = np.abs(outage.delta_flows)
    sizes[change.perturbed] = 0
    largest = np.argsort(-sizes.astype(np.float32), kind="stable")[:_TABLE_ROWS]
    readout = Readout(
        flows_before=outage.flows_before if len(change.tripped_earlier) else None,
        delta_flows=outage.delta_flows,
        lodf=change.lodf,
        cycle_flow=flows.values * np.abs(flows.domain) if flows else None,
        dual_distance=flows.dual_distance if flows else None,
        unit=change.unit,
        most_affected=largest[sizes[largest] > change.drawn.idle_flow],
        islands=islands.island_rows(change) if outage.cut else [],
    )
    return Scene(
        picture=_with_event(picture, change) if picture else paint_view(change, view, continuum, ratings),
        chart=decay_chart(change, flows, distance) if flows and change.delta.any() else None,
        readout=readout,
        summary=sentences.summary(change),
        promise=sentences.promise(change),
    )


def paint_view(change: Change, view: str, continuum: bool = False, ratings: Ratings | None = None) -> Picture:
    if view not in VIEWS:
        raise GridError(f"There is no view {view!r}. Choose one of {', '.join(VIEWS)}.")
    if view == "after":
        picture = after(change, ratings or find_ratings(change.drawn.solver))
    elif view == "before" or not len(change.perturbed):
        return replace(before(change), tripped_earlier=change.tripped_earlier, focus=change.focus)
    elif change.cycle_flows is None:
        picture = islands.islands(change)
    elif view == "field":
        picture = field(change, change.cycle_flows, continuum)
    else:
        picture = cycle_flows(change, change.cycle_flows)
    return _with_event(picture, change)


def _with_event(picture: Picture, change: Change) -> Picture:
    outage = change.outage
    marks = (
        (outage.failed, Key("failed", palette.ALARM, "failed")),
        (outage.scaled, Key("scaled", palette.ACCENT, "reactance changed")),
        (change.tripped_earlier, Key("dashed", palette.ALARM, "tripped earlier")),
    )
    keys = [*picture.legend.keys, *(key for lines, key in marks if len(lines))]
    return replace(
        picture,
        failed=outage.failed,
        scaled=np.array(list(outage.scaled), np.intp),
        tripped_earlier=change.tripped_earlier,
        focus=change.focus,
        legend=replace(picture.legend, keys=keys),
    )
