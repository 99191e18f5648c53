"""Results as a page without a server holds them: in every view, with their components as HTML.

assets/js/stored.js reads them.
"""

from collections.abc import Callable
from typing import Any

from lodf_viz.figures.plotly_chart import chart_figure
from lodf_viz.model.errors import GridError
from lodf_viz.report.exports.differences import as_tree, event_differences
from lodf_viz.report.exports.packing import compressed, packed
from lodf_viz.report.link import names_in
from lodf_viz.report.page import chart, wire
from lodf_viz.report.page.about_grid import grid_data
from lodf_viz.report.page.element import Updates, markup
from lodf_viz.report.page.side import side_updates
from lodf_viz.report.result import Result
from lodf_viz.scene import VIEWS, DrawnGrid
from lodf_viz.support.progress import Progress

#: What holds for every outage in a page, as it did when the page was written.
KEPT = ("margin", "unit", "continuum", *names_in("chart"))
#: Outages have much in common, so they are compressed together. A click unpacks its whole batch.
_OUTAGES_PER_BATCH = 6
#: Every outage changes every angle, which would double the page of a larger grid.
_MOST_LINES_WITH_ANGLES = 200
_NO_ANGLES = (
    f"A page of more than {_MOST_LINES_WITH_ANGLES} lines holds the angles only of the intact grid and of the event "
    "that it opens on. Open the grid in lodf-viz to see the others."
)


def stored_grid(drawn: DrawnGrid, **more: Any) -> str:
    about = grid_data(drawn)
    return compressed(wire.dumps(about | more | {"updates": _for_elements(about["updates"], with_links=False)}))


def stored_outages(
    intact: Result, single_outage: Callable[[int], Result], progress: Progress, *, holds_all: bool = True
) -> dict[str, Any]:
    """The intact grid and each line's outage, as their differences from a usual one."""
    drawn, usual = intact.drawn, _usual_event(intact, single_outage)

    def differences(of: Result) -> dict[str, Any]:
        has_angles = of is intact or drawn.grid.line_count <= _MOST_LINES_WITH_ANGLES
        return event_differences(stored_event(of, with_angles=has_angles), usual, drawn.solver.flows, drawn.ratings.mw)

    def outage(line: int) -> dict[str, Any]:
        progress(line / drawn.grid.line_count, "Computing every outage for the page")
        try:
            return differences(single_outage(line))
        except GridError as error:
            return {"error": str(error)}

    lines, size = range(drawn.grid.line_count if holds_all else 0), _OUTAGES_PER_BATCH
    return {
        "usual": packed(usual),
        "intact": packed(differences(intact)),
        "batch_size": size,
        "batches": [packed([*map(outage, lines[start : start + size])]) for start in lines[::size]],
    }


def stored_event(result: Result, *, with_angles: bool = True, with_links: bool = False) -> dict[str, Any]:
    """The result in every view and every chart. A view that cannot show it has the reason in place of a scene.

    Only a page that also holds the results that the panel leads to keeps it ``with_links``.
    """

    def scene(name: str) -> str | dict[str, Any]:
        if name == "angles" and not with_angles:
            return _NO_ANGLES
        return VIEWS[name].obstacle(result.change) or vars(result.shown_as(view=name).scene) | {"readout": None}

    # The page cannot take an action back, and the sentence lists them all.
    updates = side_updates(result) | {"event": {"hidden": True}}
    if not with_links:
        updates["study-controls"] = {"hidden": True}
    content = {
        "readout": result.scene.readout,
        "scenes": {name: scene(name) for name in VIEWS},
        "charts": {} if updates["decay"]["hidden"] else _charts(result),
        "heat_map": result.panel and result.panel.heat_map,
        "updates": _for_elements(updates, with_links),
    }
    return as_tree(content)


def _usual_event(intact: Result, single_outage: Callable[[int], Result]) -> dict[str, Any]:
    """What most outages differ little from: the intact grid, with the pictures and charts that only an outage has."""
    event, line = stored_event(intact), intact.drawn.showcase
    if line is None:
        return event
    outage = stored_event(single_outage(line))
    own = {name: event["scenes"][name] for name, view in VIEWS.items() if not view.needs_cycle_flows}
    return outage | {"scenes": outage["scenes"] | own}


def _charts(result: Result) -> dict[str, Any]:
    """The figures come without their dots, which the page puts in."""
    both = {kind: result.shown_as(chart=kind).chart for kind in ("faces", "lines")}
    return {
        kind: {
            "dots": chart.all_dots(series),
            "figures": {axis: chart_figure(series, axis == "log", None, most_dots=0) for axis in ("log", "linear")},
        }
        for kind, series in both.items()
        if series
    }


def _for_elements(updates: Updates, with_links: bool) -> Updates:
    """The same as properties of plain elements."""
    return {
        id_: {name: value for name, value in properties.items() if name != "children"}
        | ({"innerHTML": markup(properties["children"], with_links)} if "children" in properties else {})
        for id_, properties in updates.items()
    }
