"""The page's fixed layout. The app adds its menus, its dialogs and its editor."""

import json

from lodf_viz.report.link import Link
from lodf_viz.report.page.controls import action, dialog, menu, segments, slider, switch, toggle
from lodf_viz.report.page.element import Element
from lodf_viz.report.page.help import help_contents
from lodf_viz.report.panel import MARGIN_SLIDER
from lodf_viz.report.parameters import declared, written
from lodf_viz.report.studies import STUDIES
from lodf_viz.scene import VIEWS
from lodf_viz.scene.chart import DISTANCES

_STUDY_SLIDERS = [slider for study in STUDIES.values() for slider in study.sliders]
SLIDERS = tuple({slider.parameter: slider for slider in (MARGIN_SLIDER, *_STUDY_SLIDERS)}.values())
_PARTS = {"whole": "All of ΔF", "geometric": "Geometric", "topological": "Topological"}


def offline_layout(title: str) -> Element:
    """Only what works without a server."""
    return page(header([Element("h1", title)], [menu("Display", display_switches())]), editor=None, more=[])


def page(head: Element, editor: Element | None, more: list[Element]) -> Element:
    """Only a page that a server stands behind has an ``editor``, and the other controls that need one."""
    served = editor is not None
    children = [
        head,
        Element("main", [_map_column(served), _side(editor)]),
        dialog("help", "Help", help_contents(served)),
        dialog("about", "About this grid", [Element("div", id="about-text")]),
        *more,
    ]
    defaults = {name: written(entry.default) for name, entry in declared(Link).items()}
    return Element("div", children, id="app", data_defaults=json.dumps(defaults))


def header(start: list[Element], menus: list[Element]) -> Element:
    return Element(
        "header",
        [*start, Element("div", id="search"), Element("nav", [*menus, action("?", "help", "Help", className="round")])],
    )


def display_switches() -> list[Element]:
    return [
        switch("Dark theme", data_preference="dark"),
        switch("Projector mode: large type", data_preference="projector"),
        *(toggle(view.title, "view", name) for name, view in VIEWS.items() if not view.in_toolbar),
    ]


def _map_column(served: bool) -> Element:
    toolbar = [
        segments("view", {name: view.title for name, view in VIEWS.items() if view.in_toolbar}, "View", id="views"),
        toggle("Dual graph", "dual"),
        action("Edit", "edit", id="edit", aria_pressed="false") if served else None,
        switch("Add to outage", id="adding", title="Or hold Shift as you click") if served else None,
        action("Reset", "reset"),
        Element("span", id="hint"),
    ]
    map_buttons = [
        action("+", "zoom-in", "Zoom in"),
        action("−", "zoom-out", "Zoom out"),
        action("", "zoom-fit", "Show the whole grid", className="icon fit"),
        action("", "zoom-focus", "Zoom to the disturbance", className="icon focus"),
        action("", "pause", "Pause the animation", className="icon pause", aria_pressed="false"),
    ]
    map_label = "Map of the grid. Arrow keys choose a line, and Enter fails it. B switches to the buses."
    frame = [
        Element("div", id="map", tabIndex="0", role="application", aria_label=map_label),
        Element("div", map_buttons, id="map-buttons"),
        Element("div", id="credit"),
        Element("div", id="bus-menu", className="dropdown", role="menu", hidden=True) if served else None,
    ]
    relieve = action("Relieve", "relieve", id="relieve", className="primary", hidden=True)
    sentence = [
        Element("p", id="summary", role="status", aria_live="polite"),
        action("", "more", "Show the whole sentence", id="more", aria_expanded="false", hidden=True),
        Element("a", id="offer", hidden=True),
        relieve if served else None,
    ]
    children = [
        Element("div", sentence, id="sentence"),
        Element("div", toolbar, id="toolbar"),
        Element("div", frame, id="frame"),
        Element("div", id="legend"),
        Element("div", id="spoken", className="unseen", aria_live="polite"),
    ]
    return Element("div", children, id="map-column")


def _side(editor: Element | None) -> Element:
    served = editor is not None
    stepper = [
        action("‹ Back", "step-back"),
        action("Play", "play", aria_pressed="false"),
        action("Next ›", "step-forward"),
    ]
    sliders = [Element("div", id="snapshot-control", hidden=True), *map(slider, SLIDERS)] if served else []
    study_controls = [Element("div", stepper, id="stepper", className="row"), *sliders]
    about = action("About this grid", "about", id="about-button", className="link")
    sections = [
        editor,
        Element("section", id="event", tabIndex="-1", aria_label="Event", hidden=True),
        Element("section", id="reactance") if served else None,
        Element("section", id="transfer", hidden=True) if served else None,
        Element("section", segments("part", _PARTS, "Part of the flow change"), id="parts", hidden=True)
        if served
        else None,
        Element("section", id="panel", tabIndex="0", aria_label="Lesson or study", hidden=True),
        Element("section", study_controls, id="study-controls", hidden=True),
        _study_footer(),
        _decay(served),
        Element("section", id="islands", tabIndex="0", aria_label="Islands", hidden=True),
        Element("section", id="affected", tabIndex="0", aria_label="Most affected lines"),
        Element("p", [about, " ", Element("span", id="promise")], id="status", className="small"),
        _notices(),
    ]
    return Element("aside", sections, id="side")


def _study_footer() -> Element:
    note = Element(
        "div",
        id="study-note",
        tabIndex="0",
        role="group",
        aria_label="About the face pointed at",
        aria_live="polite",
    )
    label = "Heat map. A click on a cell shows its event on the map, as does a row of the table."
    heat_map = Element("div", Element("div", id="heat-map-figure"), id="heat-map", role="img", aria_label=label)
    return Element("section", [note, heat_map], id="study-footer", hidden=True)


def _decay(served: bool) -> Element:
    options = [
        Element("h2", "Decay"),
        segments("chart", {"faces": "Faces", "lines": "Lines"}, "What the chart shows", id="chart-kinds"),
        segments("axis", {"log": "Log", "linear": "Linear"}, "The chart's scale"),
    ]
    chart = [
        Element("div", id="chart-figure"),
        Element("div", id="chart-ring", hidden=True),
        Element("p", "No cycle flows to plot", id="no-chart", hidden=True),
    ]
    children = [
        Element("div", options, className="row"),
        Element("div", chart, id="chart", role="group", aria_label="Decay chart"),
        segments("distance", DISTANCES, "Distance, with its rank correlation", id="distances") if served else None,
    ]
    return Element("section", children, id="decay")


def _notices() -> Element:
    """Beside the map, since they must cover no bus."""
    message = [Element("div", id="message-text", role="alert"), action("×", "dismiss", "Dismiss", className="close")]
    progress = [
        Element("span", id="task"),
        Element("progress", id="share", aria_label="Progress"),
        action("Cancel", "cancel"),
    ]
    notices = [
        Element("div", "The server is not answering. Trying again…", id="offline", role="alert", hidden=True),
        Element("div", message, id="message", hidden=True),
        Element("div", progress, id="progress", hidden=True),
    ]
    return Element("div", notices, id="notices")
