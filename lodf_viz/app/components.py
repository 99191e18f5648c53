"""From the page's elements to Dash components."""

from typing import Any

from dash import dcc, html

from lodf_viz.report.page.chart import CONFIGS
from lodf_viz.report.page.element import Element


def components(node: Any) -> Any:
    """For the layout and for callbacks. Dash components among the elements stay as they are."""
    if isinstance(node, list):
        return [*map(components, node)]
    if not isinstance(node, Element):
        return node
    if node.tag == "input":
        return dcc.Input(**node.attributes)
    return getattr(html, node.tag.capitalize())(components(node.children), **node.attributes)


def component_json(element: Element) -> dict[str, Any]:
    """What Dash would send for the element's component. A click has no time to make that component first."""
    if element.tag == "input":
        return dcc.Input(**element.attributes).to_plotly_json()
    properties = {"children": element.children, **element.attributes}
    return {"type": element.tag.capitalize(), "namespace": "dash_html_components", "props": properties}


def graphs() -> dict[str, Any]:
    """Dash fetches plotly.js when it first meets a graph, so the page adds these after the first picture."""
    return {
        holder: dcc.Graph(id=f"{holder}-graph", config=config, responsive=False).to_plotly_json()
        for holder, config in CONFIGS.items()
    }
