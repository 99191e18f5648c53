"""The column beside the map, for one result: which of its sections show, and what they hold."""

from math import isfinite
from typing import Any

import numpy as np
from dash.development.base_component import Component

from lodf_viz.app.editor import inspector
from lodf_viz.course.panel import lesson_panel
from lodf_viz.report.components import MARGIN_SLIDER, heading
from lodf_viz.report.editing.selection import Selection
from lodf_viz.report.page.layout import SLIDERS, slider_id
from lodf_viz.report.page.side_tables import affected_table, islands_table
from lodf_viz.report.result import Result
from lodf_viz.scene.chart import DISTANCES

#: New properties for Dash components, by id.
Updates = dict[str, dict[str, Any]]

_SLIDER_IDS = frozenset(map(slider_id, SLIDERS))
_SECTIONS = (
    *("editor", "reactance", "panel", "study-controls", "stepper", *sorted(_SLIDER_IDS)),
    *("study-footer", "study-note", "heat-map"),
    *("decay", "distances", "islands", "affected", "status", "promise"),
)
_FEWEST_DOTS_IN_A_LESSONS_CHART = 3


def side_updates(result: Result) -> Updates:
    shown, change = _shown_sections(result), result.change
    contents = {
        "panel": lambda: _panel(result),
        "study-note": lambda: result.study_footer,
        "affected": lambda: affected_table(change),
        "islands": lambda: islands_table(change),
        "promise": lambda: result.scene.promise,
    }
    updates: Updates = {id_: {"hidden": id_ not in shown} for id_ in _SECTIONS}
    for id_, content in contents.items():
        updates[id_]["children"] = content() if id_ in shown else []
    styles = {
        "with-panel": "panel" in shown,
        "lesson": result.lesson is not None,
        "wide": "study-footer" in shown,
        "panel-alone": not shown & {"decay", "islands"},
    }
    updates["side"] = {"className": " ".join(style for style, applies in styles.items() if applies)}
    if result.edited and result.is_editing:
        updates |= inspector.updates(result.edited, Selection.named(result.link.select, result.edited.grid))
    return updates | (_correlations(result) if {"decay", "distances"} <= shown else {})


def _shown_sections(result: Result) -> set[str]:
    study, lesson = result.study, result.lesson
    if result.is_asking:
        return {"panel"}
    if result.is_editing and lesson:
        return {"editor", "panel"}
    if result.is_editing:
        changes = ["affected", *["decay"] * (result.change.cycle_flows is not None)]
        return {"editor", *changes} if result.change.delta.any() else {"editor"}
    shown = {"reactance", "distances", "status", "islands" if result.change.outage.cut else "decay"}
    shown |= {"panel"} if study or lesson else {"affected", "promise"}
    if result.link.margin is not None:
        shown.add(slider_id(MARGIN_SLIDER))
    if study:
        shown |= {*map(slider_id, study.sliders), *["stepper"] * study.has_steps}
        shown -= set(study.hides)
        shown |= {"study-footer", "study-note"} if result.study_footer else set()
        shown |= {"study-footer", "heat-map"} if result.heat_map else set()
    if lesson:
        shown -= {"status", "distances", *_SLIDER_IDS}
        if not result.change.has_event:
            shown -= {"reactance", "decay"}
        changed_lines = int(np.count_nonzero(result.change.elsewhere > result.change.rounding))
        if lesson.challenge or min(len(result.drawn.surface.faces), changed_lines) < _FEWEST_DOTS_IN_A_LESSONS_CHART:
            shown.discard("decay")
    return shown | {"study-controls"} if shown & {"stepper", *_SLIDER_IDS} else shown


def _panel(result: Result) -> list[Component]:
    if result.lesson:
        return lesson_panel(result, result.lesson)
    study = result.study
    assert study
    leave = result.link.without("study", *study.parameters).href()
    return [heading(study.title, leave), *result.study_panel]


def _correlations(result: Result) -> Updates:
    """Each distance's button gives its rank correlation."""
    correlations = result.chart.correlations if result.chart else {}
    rho = {kind: f" ρ {value:z.2f}".replace("-", "−") for kind, value in correlations.items() if isfinite(value)}
    return {f"distance-{kind}": {"children": name + rho.get(kind, "")} for kind, name in DISTANCES.items()}
