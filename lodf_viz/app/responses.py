"""What the served page is sent: once for each grid, and in two parts for each link.

Beside the map's arrays, a response has ``updates``: new properties for the page's Dash components, by id.
"""

from typing import Any

from lodf_viz.app.components import component_json, graphs
from lodf_viz.app.editor import inspector
from lodf_viz.app.layout import export_id
from lodf_viz.report.editing.selection import Selection
from lodf_viz.report.exports import EXPORTS
from lodf_viz.report.page import wire
from lodf_viz.report.page.about_grid import grid_data
from lodf_viz.report.page.chart import chart_response
from lodf_viz.report.page.element import Element
from lodf_viz.report.page.side import side_updates
from lodf_viz.report.result import Result
from lodf_viz.report.url import with_study_opened
from lodf_viz.scene import DrawnGrid


def encoded(response: Any) -> bytes:
    return wire.dumps(response, {Element: component_json})


def grid_response(drawn: DrawnGrid, with_dual: bool) -> dict[str, Any]:
    response = grid_data(drawn, with_dual) | {"graphs": graphs()}
    offered = {export_id(name): export.suits(drawn) for name, export in EXPORTS.items()}
    offered |= {"layout-switch": drawn.grid.positions is not None, "continuum-switch": drawn.is_lattice}
    response["updates"] |= {id_: {"hidden": not is_offered} for id_, is_offered in offered.items()}
    return response


def map_response(result: Result) -> dict[str, Any]:
    """What the page needs to paint a link's map."""
    return {
        "query": result.link.query(),
        "problems": result.problems,
        "scene": result.scene,
        "offer": result.offer,
        "relief": _relief_query(result),
        "click": result.click,
        "zoom": result.zooms,
        "steps": result.step_count,
        "transfer": result.transfer and result.transfer.slider(),
    }


def side_response(result: Result) -> dict[str, Any]:
    """The rest, which follows in the same response."""
    updates = side_updates(result)
    if result.edited and "editor" in result.sections:
        updates |= inspector.updates(result.edited, Selection.named(result.link.select, result.edited.grid))
    for name, export in EXPORTS.items():
        if export.is_offered:
            updates[export_id(name)] = {"hidden": not (export.suits(result.drawn) and export.is_offered(result))}
    return {
        "updates": updates,
        "chart": None if updates["decay"]["hidden"] else chart_response(result),
        "heat_map": result.panel and result.panel.heat_map,
    }


def _relief_query(result: Result) -> str:
    """Where the Relieve button leads, with the ratings that are on the screen. It is empty if there is no button."""
    if not result.offers_relief:
        return ""
    link, ratings = with_study_opened(result.link, "relieve"), result.change.ratings
    is_rated_elsewhere = ratings.assumed.any() and ratings.grid.snapshot != result.grid.snapshot
    return link.with_values(rated="first" if is_rated_elsewhere else "open").query()
