"""What the page is sent: once for each grid, and once for each link.

Beside the map's arrays, each response has ``updates``: new properties for the page's Dash components, by id.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from dash import html

from lodf_viz.model.display import count
from lodf_viz.report.link import LESSON_PARAMETERS
from lodf_viz.report.page.chart import chart_response
from lodf_viz.report.page.layout import export_id
from lodf_viz.report.page.side import Updates, side_updates
from lodf_viz.report.result import Result
from lodf_viz.report.studies import STUDIES
from lodf_viz.scene import DrawnGrid, palette
from lodf_viz.scene.propositions import drawing_words

if TYPE_CHECKING:
    from lodf_viz.report.exports.export import Export

_WARNING = "⚠ "


def grid_response(drawn: DrawnGrid, exports: Mapping[str, "Export"], with_dual: bool = True) -> dict[str, Any]:
    grid = drawn.grid
    offered = {export_id(name): export.suits(drawn) for name, export in exports.items()}
    offered |= {"layout-switch": grid.positions is not None, "continuum-switch": drawn.is_lattice}
    return {
        "geometry": vars(drawn.geometry) | {"dual_routes": drawn.geometry.dual_routes() if with_dual else None},
        "bounds": drawn.geometry.bounds,
        "flows": drawn.solver.flows,
        "idle_flow": drawn.idle_flow,
        "reactance": grid.reactance,
        "shift_degrees": np.degrees(grid.phase_shift),
        "ratings": drawn.ratings,
        "bus_ids": grid.bus_ids,
        "bus_names": grid.bus_names,
        "generation": drawn.dispatch.generation,
        "demand": drawn.dispatch.demand,
        "reference_buses": grid.reference_buses,
        "palette": {"light": palette.LIGHT, "dark": palette.DARK, "named": palette.NAMED},
        "snapshots": grid.snapshots,
        "snapshot": grid.snapshot,
        "updates": _about(drawn) | {id_: {"hidden": not is_offered} for id_, is_offered in offered.items()},
    }


def map_response(result: Result) -> dict[str, Any]:
    """What the page needs to paint a link's map."""
    cascade = result.change.cascade
    return {
        "query": result.link.query(),
        "problems": result.problems,
        "scene": result.scene,
        "offer": offer(result),
        "click": _click(result),
        "zoom": bool(result.lesson and result.lesson.step.zoom and not result.link.has_answer),
        "steps": cascade.step_count if cascade else 0,
    }


def side_response(result: Result, exports: Mapping[str, "Export"]) -> dict[str, Any]:
    """The rest, which follows in the same response."""
    updates = side_updates(result)
    for name, export in exports.items():
        if export.is_offered:
            updates[export_id(name)] = {"hidden": not (export.suits(result.drawn) and export.is_offered(result))}
    return {
        "study_queries": _study_queries(result),
        "updates": updates,
        "chart": None if updates["decay"]["hidden"] else chart_response(result),
        "heat_map": result.heat_map,
    }


def _click(result: Result) -> str:
    """The parameter that a click on a line sets. Empty while a lesson asks for something else."""
    if result.lesson and result.is_asking:
        return "guess" if result.lesson.step.asks_for_line else ""
    return "select" if result.is_editing else (result.study and result.study.click(result.link)) or "fail"


def offer(result: Result) -> dict[str, str] | None:
    """A link beside the sentence, between the picture in MW and the one per unit."""
    link, change = result.link, result.change
    if result.is_asking:
        return None
    if change.unit == "%":
        return {"text": "Back to MW", "href": link.href(unit="mw")}
    if link.unit == "lodf" and link.has_event:
        return {"text": "In MW: per unit needs one failed line", "href": link.href(unit="mw")}
    if change.lodf is not None and not change.delta.any() and link.part == "whole":
        return {"text": "Show the per-unit picture", "href": link.href(unit="lodf")}
    if result.has_edited_original and not (result.is_editing or link.has_event or link.study or link.lesson):
        return {"text": "Back to the original", "href": link.href(edit="")}
    return None


def _study_queries(result: Result) -> dict[str, str]:
    """Where each entry of the Studies menu leads from here."""
    own = (parameter for study in STUDIES.values() for parameter in study.parameters)
    link = result.link.without(*LESSON_PARAMETERS, "mode", "select", *own)
    return {name: study.opening(replace(link, study=name)).query() for name, study in STUDIES.items()}


def _about(drawn: DrawnGrid) -> Updates:
    grid, notes = drawn.grid, drawn.notes
    sizes = [count(grid.bus_count, "bus", "buses"), count(grid.line_count, "line")]
    sizes.append(count(len(drawn.surface.faces), "face"))
    texts = [f"{grid.name}: {', '.join(sizes)}. {drawing_words(drawn)}.", *notes_to_show(drawn), grid.credit]
    paragraphs = [html.P(text, className="warning" * text.startswith(_WARNING)) for text in texts if text]
    button = {
        "children": f"{count(len(notes), 'note')} on this grid" if notes else "About this grid",
        "className": "link",
    }
    if grid.warnings:
        button = {
            "children": f"{_WARNING}{count(len(grid.warnings), 'warning')} on this grid",
            "className": "link warning",
        }
    return {"about-button": button, "about-text": {"children": paragraphs}}


def first_notes(drawn: DrawnGrid) -> list[str]:
    """Those that are said unasked. What a file holds beyond a DC flow's needs is no news."""
    return [note for note in notes_to_show(drawn) if "Not needed for a DC flow" not in note]


def notes_to_show(drawn: DrawnGrid) -> list[str]:
    """Those that may have changed the flows come first, with a sign."""
    warnings = drawn.grid.warnings
    return [*(_WARNING + text for text in warnings), *(note for note in drawn.notes if note not in warnings)]
