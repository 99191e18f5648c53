"""The column beside the map, for one result: which of its sections show, and what they hold."""

from math import isfinite

from lodf_viz.report.event_list import event_blocks
from lodf_viz.report.page.element import Updates
from lodf_viz.report.page.layout import SLIDERS
from lodf_viz.report.page.panel_elements import elements, panel_elements
from lodf_viz.report.panel import Panel
from lodf_viz.report.result import Result
from lodf_viz.report.tables import affected_table, islands_table
from lodf_viz.scene.chart import DISTANCES

_STUDY_CONTROLS = ("stepper", "snapshot-control", *(slider.section for slider in SLIDERS))
_SECTIONS = (
    *("editor", "event", "reactance", "transfer", "panel", "study-controls", *_STUDY_CONTROLS),
    *("study-footer", "study-note", "heat-map"),
    *("decay", "distances", "islands", "affected", "status", "promise"),
)


def side_updates(result: Result) -> Updates:
    shown, panel = _shown_sections(result), result.panel or Panel(())
    contents = {
        "event": lambda: elements(event_blocks(result.link, result.change)),
        "panel": lambda: panel_elements(panel),
        "study-note": lambda: elements(panel.footer),
        "affected": lambda: elements(affected_table(result.change)),
        "islands": lambda: elements(islands_table(result.change)),
        "promise": lambda: result.scene.promise,
    }
    updates: Updates = {id_: {"hidden": id_ not in shown} for id_ in _SECTIONS}
    for id_, content in contents.items():
        updates[id_]["children"] = content() if id_ in shown else []
    styles = {
        "with-panel": "panel" in shown,
        "lesson": bool(result.link.lesson),
        "wide": "study-footer" in shown,
        "panel-alone": not shown & {"decay", "islands"},
    }
    updates["side"] = {"className": " ".join(style for style, applies in styles.items() if applies)}
    # Without cycle flows only the lines have a chart, so there is nothing to choose.
    updates["chart-kinds"] = {"hidden": result.change.has_decay and not result.change.cycle_flows}
    return updates | (_correlations(result) if {"decay", "distances"} <= shown else {})


def _shown_sections(result: Result) -> set[str]:
    shown = result.sections
    if panel := result.panel:
        shown = {*(shown - {"affected", "promise"}), "panel", *panel.shows} - {*panel.hides}
        if panel.footer:
            shown |= {"study-footer", "study-note"}
        if panel.heat_map:
            shown |= {"study-footer", "heat-map"}
    return shown | {"study-controls"} if shown.intersection(_STUDY_CONTROLS) else shown


def _correlations(result: Result) -> Updates:
    """Each distance's button gives its rank correlation."""
    correlations = result.chart.correlations if result.chart else {}
    rho = {kind: f" ρ {value:z.2f}".replace("-", "−") for kind, value in correlations.items() if isfinite(value)}
    return {f"distance-{kind}": {"children": name + rho.get(kind, "")} for kind, name in DISTANCES.items()}
