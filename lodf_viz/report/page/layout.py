"""The page's fixed layout. Its menus come from the tables of views, studies and exports."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING

from dash import html
from dash.development.base_component import Component

from lodf_viz.app.column_dialog import dialogs
from lodf_viz.app.editor import inspector
from lodf_viz.readers.examples import CATALOGUE
from lodf_viz.report.components import MARGIN_SLIDER, Slider, tag
from lodf_viz.report.editing.edited_grid import NEW_GRID
from lodf_viz.report.link import DEFAULTS, written
from lodf_viz.report.page.controls import action, dialog, menu, segments, slider, switch, toggle
from lodf_viz.report.page.help import help_contents
from lodf_viz.report.studies import STUDIES
from lodf_viz.scene import VIEWS
from lodf_viz.scene.chart import DISTANCES

if TYPE_CHECKING:
    from lodf_viz.report.exports.export import Export

_STUDY_SLIDERS = [slider for study in STUDIES.values() for slider in study.sliders]
SLIDERS = tuple({slider.parameter: slider for slider in (MARGIN_SLIDER, *_STUDY_SLIDERS)}.values())
_PARTS = {"whole": "All of ΔF", "geometric": "Geometric", "topological": "Topological"}


def slider_id(slider: Slider) -> str:
    return f"{slider.parameter}-control"


def export_id(name: str) -> str:
    return f"export-{name.replace('.', '-')}"


def served_layout(
    own_file: Mapping[str, str], lessons: Mapping[str, str], exports: Mapping[str, "Export"]
) -> Component:
    """``own_file`` gives the link's name and the title of a file that the server was started on."""
    display = [
        *_display_switches(),
        toggle("Per unit of the failed flow (LODF)", "unit", "lodf"),
        toggle("Topological part (Proposition 5)", "part", "topological"),
        toggle("Typical decay of all outages, in the chart", "typical"),
        toggle("Automatic layout", "layout", "auto", id="layout-switch"),
        toggle("Continuum dipole in the Field view", "continuum", id="continuum-switch"),
    ]
    studies = [
        action([study.title, html.Small(study.question)], "study", data_value=name) for name, study in STUDIES.items()
    ]
    menus = [
        menu("Lessons", [html.A(heading, href=f"?lesson={name}") for name, heading in lessons.items()], "primary"),
        menu("Studies", studies),
        _open_menu(),
        _share_menu(exports),
        menu("Display", display),
    ]
    snapshot = tag(html.Select, id="snapshot", aria_label="Snapshot", hidden=True)
    header = _header([html.H1("lodf-viz"), _picker(own_file), html.Span(id="size"), snapshot], menus)
    return _page(header, served=True, more=[*dialogs(), html.Div("Drop grid files to open them", id="drop-zone")])


def offline_layout(title: str) -> Component:
    """Only what works without a server."""
    return _page(_header([html.H1(title)], [menu("Display", _display_switches())]), served=False, more=[])


def _page(header: Component, served: bool, more: list[Component]) -> Component:
    children = [
        header,
        html.Main([_map_column(served), _side(served)]),
        dialog("help", "Help", help_contents(served)),
        dialog("about", "About this grid", [html.Div(id="about-text")]),
        *more,
    ]
    defaults = {name: written(value) for name, value in DEFAULTS.items()}
    return tag(html.Div, children, id="app", data_defaults=json.dumps(defaults))


def _header(start: list[Component], menus: list[Component]) -> Component:
    return html.Header(
        [*start, html.Div(id="search"), html.Nav([*menus, action("?", "help", "Help", className="round")])]
    )


def _display_switches() -> list[Component]:
    return [
        switch("Dark theme", data_preference="dark"),
        switch("Projector mode: large type", data_preference="projector"),
        *(toggle(view.title, "view", name) for name, view in VIEWS.items() if not view.in_toolbar),
    ]


def _picker(own_file: Mapping[str, str]) -> Component:
    examples = [
        tag(html.Option, example.title, value=example.name, data_size=example.default_size, data_least=example.min_size)
        for example in CATALOGUE
    ]
    own = [html.Option(title, value=name) for name, title in own_file.items()]
    return tag(html.Select, [*own, *examples], id="grid", aria_label="Grid")


def _open_menu() -> Component:
    formats = "tables, MATPOWER, PyPSA, pandapower, PSS/E and more. A second upload can add buses or coordinates."
    items = [
        html.A("New grid", href=f"?grid={NEW_GRID}&mode=edit"),
        action("Choose files…", "upload"),
        html.P(f"Or drop them on the page: {formats}", className="small"),
        action("Paste tables…", "paste"),
        action("Check the columns of this upload…", "columns", id="columns-entry", hidden=True),
        action("Template to make a grid (xlsx)", "download", data_value="template.xlsx"),
        action("Template to make a grid (CSV)", "download", data_value="template.zip"),
    ]
    return menu("Open", items)


def _share_menu(exports: Mapping[str, "Export"]) -> Component:
    items = [
        action(export.title, "copy" if export.is_copied else "download", id=export_id(name), data_value=name)
        for name, export in exports.items()
    ]
    return menu("Share", [action("Copy the link", "copy-link"), *items])


def _map_column(served: bool) -> Component:
    toolbar = [
        segments("view", {name: view.title for name, view in VIEWS.items() if view.in_toolbar}, "View", id="views"),
        toggle("Dual graph", "dual"),
        *[action("Edit", "edit", id="edit", aria_pressed="false")] * served,
        *[switch("Add to outage", id="adding", title="Or hold Shift as you click")] * served,
        action("Reset", "reset"),
        html.Span(id="hint"),
    ]
    map_buttons = [
        action("+", "zoom-in", "Zoom in"),
        action("−", "zoom-out", "Zoom out"),
        action("", "zoom-fit", "Show the whole grid", className="icon fit"),
        action("", "zoom-focus", "Zoom to the disturbance", className="icon focus"),
        action("", "pause", "Pause the animation", className="icon pause", aria_pressed="false"),
    ]
    map_label = "Map of the grid. Arrow keys choose a line, and Enter fails it."
    frame = [
        tag(html.Div, id="map", tabIndex="0", role="application", aria_label=map_label),
        html.Div(map_buttons, id="map-buttons"),
        html.Div(id="credit"),
    ]
    sentence = [tag(html.P, id="summary", role="status", aria_live="polite"), html.A(id="offer", hidden=True)]
    children = [
        html.Div(sentence, id="sentence"),
        html.Div(toolbar, id="toolbar"),
        html.Div(frame, id="frame"),
        html.Div(id="legend"),
        tag(html.Div, id="spoken", className="unseen", aria_live="polite"),
    ]
    return html.Div(children, id="map-column")


def _side(served: bool) -> Component:
    stepper = [
        action("‹ Back", "step-back"),
        action("Play", "play", aria_pressed="false"),
        action("Next ›", "step-forward"),
    ]
    study_controls = [html.Div(stepper, id="stepper", className="row"), *(slider(s, slider_id(s)) for s in SLIDERS)]
    about = action("About this grid", "about", id="about-button", className="link")
    sections = [
        *[inspector.section(), html.Section(id="reactance")] * served,
        *[html.Section(segments("part", _PARTS, "Part of the flow change"), id="parts", hidden=True)] * served,
        tag(html.Section, id="panel", tabIndex="0", aria_label="Lesson or study", hidden=True),
        *[html.Section(study_controls, id="study-controls", hidden=True)] * served,
        _study_footer(),
        _decay(served),
        tag(html.Section, id="islands", tabIndex="0", aria_label="Islands", hidden=True),
        tag(html.Section, id="affected", tabIndex="0", aria_label="Most affected lines"),
        html.P([about, " ", html.Span(id="promise")], id="status", className="small"),
        _notices(),
    ]
    return html.Aside(sections, id="side")


def _study_footer() -> Component:
    note = tag(
        html.Div,
        id="study-note",
        tabIndex="0",
        role="group",
        aria_label="About the face pointed at",
        aria_live="polite",
    )
    label = "Heat map of the LODFs. A click on a column fails its line."
    heat_map = tag(html.Div, html.Div(id="heat-map-figure"), id="heat-map", role="img", aria_label=label)
    return html.Section([note, heat_map], id="study-footer", hidden=True)


def _decay(served: bool) -> Component:
    options = [
        html.H2("Decay"),
        segments("chart", {"faces": "Faces", "lines": "Lines"}, "What the chart shows"),
        segments("axis", {"log": "Log", "linear": "Linear"}, "The chart's scale"),
    ]
    chart = [
        html.Div(id="chart-figure"),
        html.Div(id="chart-ring", hidden=True),
        html.P("No cycle flows to plot", id="no-chart", hidden=True),
    ]
    children = [
        html.Div(options, className="row"),
        tag(html.Div, chart, id="chart", role="group", aria_label="Decay chart"),
        *[segments("distance", DISTANCES, "Distance, with its rank correlation", id="distances")] * served,
    ]
    return html.Section(children, id="decay")


def _notices() -> Component:
    """Beside the map, since they must cover no bus."""
    message = [tag(html.Div, id="message-text", role="alert"), action("×", "dismiss", "Dismiss", className="close")]
    progress = [html.Span(id="task"), tag(html.Progress, id="share", aria_label="Progress"), action("Cancel", "cancel")]
    notices = [
        tag(html.Div, "The server is not answering. Trying again…", id="offline", role="alert", hidden=True),
        html.Div(message, id="message", hidden=True),
        html.Div(progress, id="progress", hidden=True),
    ]
    return html.Div(notices, id="notices")
