"""The page's kinds of control. assets/js/controls gives them their effect, by their data attributes."""

import json
from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from lodf_viz.report.components import Slider, tag
from lodf_viz.report.link import written


def action(text: Any, name: str, label: str | None = None, **more: Any) -> Component:
    return tag(html.Button, text, data_action=name, title=label, aria_label=label, **more)


def segments(parameter: str, options: Mapping[str, str], label: str, **more: Any) -> Component:
    """Buttons that set a link's parameter. Each has the id ``PARAMETER-VALUE``."""
    buttons = [
        tag(html.Button, text, id=f"{parameter}-{value}", data_set=parameter, data_value=value)
        for value, text in options.items()
    ]
    return tag(html.Div, buttons, className="segments", role="group", aria_label=label, **more)


def switch(text: str, **attributes: Any) -> Component:
    return tag(html.Button, text, className="switch", role="switch", aria_checked="false", **attributes)


def toggle(text: str, parameter: str, value: str = "1", **attributes: Any) -> Component:
    """A switch between a parameter's default and another value."""
    return switch(text, data_switches=parameter, data_value=value, **attributes)


def slider(declared: Slider, id_: str) -> Component:
    stops = [(written(value), text) for value, text in declared.stops.items()]
    return tag(html.Div, id=id_, data_slider=json.dumps(vars(declared) | {"stops": stops}), hidden=True)


def menu(title: str, items: list[Component], style: str | None = None) -> Component:
    return html.Details(
        [tag(html.Summary, title, className=style), html.Div(items, className="dropdown")], className="menu"
    )


def dialog(id_: str, title: str, body: list[Component]) -> Component:
    head = html.Div([html.H2(title), action("×", "close-dialog", "Close", className="close")], className="panel-head")
    return tag(html.Dialog, [head, *body], id=id_, aria_label=title)
