"""Dash's HTML components as HTML, for a page that has no Dash. All text is escaped."""

from html import escape
from typing import Any

from dash.development.base_component import Component


def markup(node: Any, with_links: bool = True) -> str:
    """Without links, an anchor keeps its text and leads nowhere."""
    if isinstance(node, list):
        return "".join(markup(child, with_links) for child in node)
    if not isinstance(node, Component):
        return "" if node is None else escape(str(node))
    description = node.to_plotly_json()
    tag, attributes = description["type"].lower(), dict(description["props"])
    children = markup(attributes.pop("children", None), with_links)
    if not with_links:
        attributes.pop("href", None)
    written = (
        _attribute(name, value) for name, value in attributes.items() if value is not None and value is not False
    )
    return f"<{tag}{''.join(written)}>{children}</{tag}>"


def _attribute(name: str, value: Any) -> str:
    if isinstance(value, dict):
        value = ";".join(f"{key}:{item}" for key, item in value.items())
    return f' {name.replace("className", "class").lower()}="{"" if value is True else escape(str(value))}"'
