"""The page's fixed layout. The browser code in assets/js fills it in and gives the controls their effect."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from lodf_viz.app.help import help_contents
from lodf_viz.app.panels import STUDY_TITLES
from lodf_viz.app.setting import Desk
from lodf_viz.readers.examples import CATALOGUE

_VIEWS = {"before": "Before", "cycle": "Cycle flows", "field": "Field", "after": "After"}
_PARTS = {"whole": "All of ΔF", "geometric": "Geometric", "topological": "Topological"}
_DOWNLOADS = {
    "figure.svg": "Figure as SVG",
    "figure.pdf": "Figure as PDF",
    "figure.png": "Figure as PNG",
    "page.html": "Offline page: click any single outage",
    "lines.csv": "Lines as CSV",
    "faces.csv": "Faces as CSV",
    "map.geojson": "Lines and faces as GeoJSON",
}


def shell(desk: Desk | None) -> Component:
    """The app's page; without a desk, the exported page, which has only what works without a server."""
    served = desk is not None
    return html.Div(
        [
            _header(desk),
            html.Main([_map_column(served), _side(served)]),
            _dialog("help", "Help", help_contents(served)),
            _dialog("about", "About this grid", [html.Div(id="about-text")]),
            *([dcc.Store(id="query"), html.Div("Drop grid files to open them", id="drop-zone")] if served else []),
        ],
        id="app",
    )


def _tag(kind: Any, children: Any = None, **attributes: Any) -> Component:
    """A component whose ``aria_`` and ``data_`` attributes are spelled as Python allows."""
    return kind(children, **{name.replace("_", "-"): value for name, value in attributes.items()})


def _action(text: str, action: str, label: str = "", **more: Any) -> Component:
    names = {"title": label, "aria_label": label} if label else {}
    return _tag(html.Button, text, data_action=action, **names, **more)


def _choices(name: str, options: dict[str, str], label: str, **more: Any) -> Component:
    """Buttons that set a URL parameter."""
    buttons = [_tag(html.Button, text, data_set=name, data_value=value) for value, text in options.items()]
    return _tag(html.Div, buttons, className="segments", role="group", aria_label=label, **more)


def _switch(text: str, **attributes: Any) -> Component:
    return _tag(html.Button, text, className="switch", role="switch", aria_checked="false", **attributes)


def _menu(title: str, items: list[Component]) -> Component:
    return html.Details([html.Summary(title), html.Div(items, className="dropdown")], className="menu")


def _dialog(id_: str, title: str, body: list[Component]) -> Component:
    head = html.Div([html.H2(title), _action("×", "close-dialog", "Close", className="close")], className="panel-head")
    return _tag(html.Dialog, [head, *body], id=id_, aria_label=title)


def _header(desk: Desk | None) -> Component:
    display = [
        _switch("Dark theme", data_preference="dark"),
        _switch("Projector mode: large type", data_preference="projector"),
    ]
    help_button = _action("?", "help", "Help", className="round")
    if desk is None:
        menus = [_menu("Display", display), help_button]
        return html.Header([html.H1(id="title"), html.Div(id="search"), html.Nav(menus)])
    display += [
        _switch("Per unit of the failed flow (LODF)", data_toggle="unit", data_value="lodf"),
        _switch("Topological part (Proposition 5)", data_toggle="part", data_value="topological"),
        _switch("Automatic layout", data_toggle="layout", data_value="auto", id="layout-switch"),
        _switch(
            "Continuum dipole in the Field view",
            data_toggle="continuum",
            data_value="1",
            id="continuum-switch",
        ),
    ]
    menus = [_lessons(desk), _studies(), _open(), _export(), _menu("Display", display), help_button]
    return html.Header(
        [
            html.H1("lodf-viz"),
            _picker(desk),
            html.Span(id="size"),
            _tag(html.Select, id="snapshot", aria_label="Snapshot", hidden=True),
            html.Div(id="search"),
            html.Nav(menus),
        ]
    )


def _picker(desk: Desk) -> Component:
    options = [
        _tag(
            html.Option,
            example.title,
            value=example.name,
            data_size=example.default_size,
            data_least=example.min_size,
        )
        for example in CATALOGUE
    ]
    if desk.shelf.startup and desk.shelf.default_name.startswith("file:"):
        options.insert(0, html.Option(desk.shelf.startup.name, value=desk.shelf.default_name))
    return _tag(html.Select, options, id="grid", aria_label="Grid")


def _lessons(desk: Desk) -> Component:
    items = [html.A(f"{number}. {title}", href=f"?lesson={number}") for number, title in desk.course.titles()]
    return html.Details(
        [html.Summary("Lessons", className="primary"), html.Div(items, className="dropdown")], className="menu"
    )


def _studies() -> Component:
    items = [
        _tag(html.Button, [title, html.Small(question)], data_action="study", data_value=name)
        for name, (title, question) in STUDY_TITLES.items()
    ]
    return _menu("Studies", items)


def _open() -> Component:
    formats = "MATPOWER, PyPSA, pandapower, PSS/E, UCTE, GraphML or tables, with coordinates if you have them."
    return _menu(
        "Open",
        [
            _action("Choose files…", "upload"),
            html.P(f"Or drop them on the page: {formats}", className="small"),
            _action("Template to make a grid (xlsx)", "download", data_value="template.xlsx"),
            _action("Template to make a grid (CSV)", "download", data_value="template.zip"),
        ],
    )


def _export() -> Component:
    downloads = [_action(text, "download", data_value=name) for name, text in _DOWNLOADS.items()]
    return _menu("Share", [_action("Copy the link", "copy-link"), _action("Copy as Python", "copy-python"), *downloads])


def _map_column(served: bool) -> Component:
    toolbar = [
        _choices("view", _VIEWS, "View", id="views"),
        _switch("Dual graph", data_toggle="dual", data_value="1"),
        *([_switch("Add to outage", id="adding", title="Or hold Shift as you click")] if served else []),
        _action("Reset", "reset"),
        html.Span(id="hint"),
    ]
    map_buttons = [
        _action("+", "zoom-in", "Zoom in"),
        _action("−", "zoom-out", "Zoom out"),
        _action("", "zoom-fit", "Show the whole grid", className="icon fit"),
        _action("", "zoom-focus", "Zoom to the disturbance", className="icon focus"),
        _action("", "pause", "Pause the animation", className="icon pause", aria_pressed="false"),
    ]
    progress = [
        html.Span(id="task"),
        _tag(html.Progress, id="share", aria_label="Progress"),
        _action("Cancel", "cancel"),
    ]
    message = [
        _tag(html.Div, id="message-text", role="alert"),
        _action("×", "dismiss", "Dismiss", className="close"),
    ]
    map_label = "Map of the grid. Arrow keys choose a line, and Enter fails it."
    frame = [
        _tag(html.Div, id="map", tabIndex="0", role="application", aria_label=map_label),
        html.Div(map_buttons, id="map-buttons"),
        html.Div(id="credit"),
        html.Div(
            [
                _tag(
                    html.Div,
                    "The server is not answering. Trying again…",
                    id="offline",
                    role="alert",
                    hidden=True,
                ),
                html.Div(message, id="message", hidden=True),
                html.Div(progress, id="progress", hidden=True),
            ],
            id="notices",
        ),
    ]
    sentence = [
        _tag(html.P, id="summary", role="status", aria_live="polite"),
        html.A(id="offer", hidden=True),
    ]
    return html.Div(
        [
            html.Div(sentence, id="sentence"),
            html.Div(toolbar, id="toolbar"),
            html.Div(frame, id="frame"),
            html.Div(id="legend"),
            _tag(html.Div, id="spoken", className="unseen", aria_live="polite"),
        ],
        id="map-column",
    )


def _side(served: bool) -> Component:
    chart_options = [
        html.H2("Decay"),
        _choices("chart", {"faces": "Faces", "lines": "Lines"}, "What the chart shows"),
        _choices("axis", {"log": "Log", "linear": "Linear"}, "The chart's scale"),
    ]
    distances = {"dual": "Dual", "hops": "Hops", "straight": "Straight"}
    chart: list[Component] = [html.Div(chart_options, className="row"), html.Div(id="chart")]
    if served:
        chart.append(_choices("distance", distances, "Distance, with its rank correlation", id="distances"))
    stepper = [
        _action("‹ Back", "step-back"),
        _action("Play", "play", aria_pressed="false"),
        _action("Next ›", "step-forward"),
    ]
    study = [
        html.Section(id="reactance"),
        html.Section(_choices("part", _PARTS, "Part of the flow change"), id="parts", hidden=True),
        _tag(html.Section, id="panel", tabIndex="0", aria_label="Lesson or study", hidden=True),
        html.Section(
            [html.Div(stepper, id="stepper", className="row"), html.Div(id="margin")],
            id="study-controls",
            hidden=True,
        ),
    ]
    status: list[Component | str] = [
        html.Span(id="promise"),
        " ",
        _action("About this grid", "about", id="about-button", className="link"),
    ]
    return html.Aside(
        [
            *(study if served else []),
            html.Section(chart, id="decay"),
            _tag(html.Section, id="islands", tabIndex="0", aria_label="Islands", hidden=True),
            _tag(html.Section, id="affected", tabIndex="0", aria_label="Most affected lines"),
            html.P(status, id="status", className="small"),
        ]
    )
