"""HTML elements as plain data. The app makes Dash components of them, and an offline page writes them out."""

from html import escape
from typing import Any

#: New properties for the page's elements, by id.
Updates = dict[str, dict[str, Any]]


class Element:
    """Attributes have React's names, as in ``className``, and ``aria_label`` stands for ``aria-label``."""

    __slots__ = ("attributes", "children", "tag")

    def __init__(self, tag: str, children: Any = None, **attributes: Any) -> None:
        self.tag, self.children = tag, children
        self.attributes = {name.replace("_", "-"): value for name, value in attributes.items() if value is not None}


def markup(node: Any, with_links: bool = True) -> str:
    """HTML in which all text is escaped. Without links, an anchor keeps its text and leads nowhere."""
    if isinstance(node, list):
        return "".join(markup(child, with_links) for child in node)
    if not isinstance(node, Element):
        return "" if node is None else escape(str(node))
    kept = (
        (name, value)
        for name, value in node.attributes.items()
        if value is not False and (with_links or name != "href")
    )
    attributes = "".join(_attribute(name, value) for name, value in kept)
    return f"<{node.tag}{attributes}>{markup(node.children, with_links)}</{node.tag}>"


def _attribute(name: str, value: Any) -> str:
    if isinstance(value, dict):
        value = ";".join(f"{key}:{item}" for key, item in value.items())
    name = {"className": "class", "htmlFor": "for"}.get(name, name.lower())
    return f' {name}="{"" if value is True else escape(str(value))}"'
