"""What the page needs once for each grid."""

from typing import Any

import numpy as np

from lodf_viz.model.display import count
from lodf_viz.model.errors import Aside
from lodf_viz.model.snapshots import source_of
from lodf_viz.report.page.element import Element, Updates
from lodf_viz.scene import DrawnGrid, palette
from lodf_viz.scene.propositions import drawing_words


def grid_data(drawn: DrawnGrid, with_dual: bool = True) -> dict[str, Any]:
    """The map's arrays, and as ``updates`` the texts about the grid."""
    grid = drawn.grid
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
        "snapshots": grid.snapshots if source_of(grid) else (),
        "snapshot": grid.snapshot,
        "updates": _about(drawn),
    }


def first_notes(drawn: DrawnGrid) -> list[str]:
    """The notes that are said unasked."""
    return [*_warnings(drawn), *(note for note in _other_notes(drawn) if not isinstance(note, Aside))]


def _about(drawn: DrawnGrid) -> Updates:
    grid, warnings = drawn.grid, _warnings(drawn)
    sizes = [
        count(grid.bus_count, "bus", "buses"),
        count(grid.line_count, "line"),
        count(len(drawn.surface.faces), "face"),
    ]
    paragraphs = [
        Element("p", f"{grid.name}: {', '.join(sizes)}. {drawing_words(drawn)}."),
        *(Element("p", text, className="warning") for text in warnings),
        *(Element("p", text) for text in (*_other_notes(drawn), grid.credit) if text),
    ]
    words = f"{count(len(drawn.notes), 'note')} on this grid" if drawn.notes else "About this grid"
    if warnings:
        words = f"⚠ {count(len(warnings), 'warning')} on this grid"
    button = {"children": words, "className": "link warning" if warnings else "link"}
    return {"about-button": button, "about-text": {"children": paragraphs}}


def _warnings(drawn: DrawnGrid) -> list[str]:
    return [f"⚠ {text}" for text in drawn.grid.warnings]


def _other_notes(drawn: DrawnGrid) -> list[str]:
    return [note for note in drawn.notes if note not in drawn.grid.warnings]
