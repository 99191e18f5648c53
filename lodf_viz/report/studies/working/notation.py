"""How the working writes its numbers and matrices."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from lodf_viz.model.arrays import Floats
from lodf_viz.report.components import tag
from lodf_viz.report.studies.working.calculation import FaceBasis


def digits(value: float, signed: bool = False) -> str:
    """Six significant digits, without trailing zeros."""
    return f"{value:{'+' * bool(signed and value)}z.6g}".replace("-", "−")


def bracketed(value: float) -> str:
    """A number that follows an operator."""
    return f"({digits(value)})" if value < 0 else digits(value)


def term(value: float, is_first: bool) -> str:
    """A number in a sum, with its operator."""
    return digits(value) if is_first else f"{'−' if value < 0 else '+'} {digits(abs(value))}"


def face_button(basis: FaceBasis, face: int) -> Component:
    """Pointing at it, by any means, lights the face and shows its loop equation."""
    name = basis.names[face]
    return tag(html.Button, name, className="face", data_face=face, aria_label=f"Face {name}")


def grid_table(header: Sequence[Any], rows: Iterable[Component], kind: type[html.Table] = html.Table) -> Any:
    """Unlike a list of lines, it may be wider than the panel."""
    return kind([html.Thead(html.Tr([*map(html.Th, header)])), html.Tbody([*rows])], className="numbers")


def scrolling(content: Any, label: str, style: str = "") -> Component:
    return tag(html.Div, content, className=f"sideways {style}".strip(), tabIndex="0", role="group", aria_label=label)


def matrix(name: str, values: Floats) -> Component:
    """In brackets, under its name. A vector is a column."""
    rows = [html.Tr([html.Td(digits(value)) for value in row]) for row in values.reshape(len(values), -1)]
    return html.Table([html.Caption(name), html.Tbody(rows)], className="matrix")
