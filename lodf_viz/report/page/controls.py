"""The page's kinds of control. assets/js/controls gives them their effect, by their data attributes."""

import json
from collections.abc import Mapping
from typing import Any

from lodf_viz.report.page.element import Element
from lodf_viz.report.panel import Slider
from lodf_viz.report.parameters import written


def action(text: Any, name: str, label: str | None = None, **more: Any) -> Element:
    return Element("button", text, data_action=name, title=label, aria_label=label, **more)


def segments(parameter: str, options: Mapping[str, str], label: str, **more: Any) -> Element:
    """Buttons that set a link's parameter. Each has the id ``PARAMETER-VALUE``."""
    buttons = [
        Element("button", text, id=f"{parameter}-{value}", data_set=parameter, data_value=value)
        for value, text in options.items()
    ]
    return Element("div", buttons, className="segments", role="group", aria_label=label, **more)


def switch(text: str, **attributes: Any) -> Element:
    return Element("button", text, className="switch", role="switch", aria_checked="false", **attributes)


def toggle(text: str, parameter: str, value: str = "1", **attributes: Any) -> Element:
    """A switch between a parameter's default and another value."""
    return switch(text, data_switches=parameter, data_value=value, **attributes)


def slider(declared: Slider) -> Element:
    stops = [(written(value), text) for value, text in declared.stops.items()]
    return Element(
        "div",
        id=declared.section,
        data_slider=json.dumps(vars(declared) | {"stops": stops, "default": written(declared.default)}),
        hidden=True,
    )


def menu(title: str, items: list[Element], style: str | None = None) -> Element:
    return Element(
        "details",
        [Element("summary", title, className=style), Element("div", items, className="dropdown")],
        className="menu",
    )


def dialog(id_: str, title: str, body: list[Any]) -> Element:
    head = Element(
        "div", [Element("h2", title), action("×", "close-dialog", "Close", className="close")], className="panel-head"
    )
    return Element("dialog", [head, *body], id=id_, aria_label=title)
