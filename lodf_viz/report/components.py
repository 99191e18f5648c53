"""The Dash components that panels are built from. Every control in a panel is a link to another state."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from lodf_viz.model.grid import Grid
from lodf_viz.report.link import Link
from lodf_viz.scene.names import line_name

#: Plain values by their headings.
Record = Mapping[str, Any]


@dataclass(frozen=True)
class Row:
    """A table's row that leads to another state. ``record`` is what its cells say, for a CSV file."""

    href: str
    is_current: bool
    cells: Sequence[str]
    record: Record


class LinkedTable(html.Table):
    """Keeps its rows' records, which are not sent to the page."""

    records: Sequence[Record] = ()


@dataclass(frozen=True)
class Slider:
    """Sets a link's ``parameter``, and the picture follows the drag.

    ``stops`` maps each value to the words for it, in rising order; None, if that is the default,
    comes last. ``ticks`` are written under the left end, the middle and the right end.
    """

    parameter: str
    label: str
    stops: dict[float | None, str]
    ticks: tuple[str, str, str]


MARGIN_SLIDER = Slider(
    "margin",
    "Ratings, by margin α",
    {**{step / 20: f"base flow + {5 * step} %" for step in range(40)}, None: "default"},
    ("α = 0, tight", "α = 1", "default"),
)


def tag(kind: Any, children: Any = None, **attributes: Any) -> Component:
    """A component whose ``aria_`` and ``data_`` attributes are spelled as Python allows."""
    return kind(children, **{name.replace("_", "-"): value for name, value in attributes.items() if value is not None})


def anchor(
    text: Any, href: str, style: str | None = None, current: bool = False, label: str | None = None
) -> Component:
    return tag(html.A, text, href=href, className=style, aria_current="true" if current else None, aria_label=label)


def heading(title: str, leave: str) -> Component:
    return html.Div([html.H2(title), anchor("×", leave, "close", label="Close the panel")], className="panel-head")


def choices(link: Link, parameter: str, options: dict[Any, str]) -> Component:
    anchors = [
        anchor(text, link.href(**{parameter: value}), current=getattr(link, parameter) == value)
        for value, text in options.items()
    ]
    return html.Div(anchors, className="segments")


def table(header: Sequence[str], rows: Iterable[Component], kind: type[html.Table] = html.Table) -> Any:
    return kind([html.Thead(html.Tr([*map(html.Th, header)])), html.Tbody([*rows])], className="rows")


def linked_table(header: Sequence[str], rows: Iterable[Row]) -> Component:
    def component(row: Row) -> Component:
        first = html.Td(anchor(row.cells[0], row.href, current=row.is_current))
        return html.Tr([first, *map(html.Td, row.cells[1:])], title=row.cells[0])

    listed = [*rows]
    linked = table(header, map(component, listed), LinkedTable)
    linked.records = [row.record for row in listed]
    return linked


def small(*sentences: str) -> list[Component]:
    return [html.P(sentence, className="small") for sentence in sentences if sentence]


def with_subscripts(text: str) -> list[Any]:
    """``M_[kℓ]`` sets kℓ low. There is no other markup, so a user's text stays text."""
    return [html.Sub(part) if index % 2 else part for index, part in enumerate(re.split(r"_\[([^]]*)\]", text))]


def named(grid: Grid, ids: Sequence[str]) -> str:
    return " + ".join(line_name(grid, line) for line in grid.line_indices(ids))
