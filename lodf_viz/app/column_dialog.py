"""The dialog that asks what a table's columns are. ``serving/column_callbacks.py`` gives it its effect."""

from typing import TYPE_CHECKING, Any

from dash import dcc, html
from dash.development.base_component import Component

from lodf_viz.model.display import count, megawatts
from lodf_viz.report.components import small, tag
from lodf_viz.report.page.controls import action, dialog

if TYPE_CHECKING:
    from lodf_viz.readers.preview import ColumnPreview, Preview, TablePreview

#: What messages call it.
NAME = "Open › Check the columns"
_HOW = "Check the role and the unit above each column. A yellow one is not used, or is a guess that opening confirms."
_PASTE = (
    "Copy cells from a spreadsheet, or a table from a text, with their headings. Leave an empty row between tables."
)


def dialogs() -> list[Component]:
    buttons = [
        action("Add a file…", "upload"),
        action("Cancel", "close-dialog"),
        html.Button("Open the grid", id="columns-open", className="primary"),
    ]
    columns = [
        dcc.Store(id="columns-draft"),
        dcc.Store(id="columns-shown"),
        dcc.Store(id="columns-opened"),
        *small(_HOW),
        html.Div(id="columns-tables"),
        html.Div(
            [tag(html.Div, id="columns-outcome", role="status"), html.Div(buttons, className="row")], id="columns-foot"
        ),
    ]
    paste = [
        html.Label([html.P(_PASTE), dcc.Textarea(id="pasted", rows=12, wrap="off", spellCheck=False)]),
        html.Div(action("Read the tables", "read-pasted", className="primary"), className="row"),
    ]
    return [dialog("columns", "What do the columns mean?", columns), dialog("paste", "Paste tables", paste)]


def tables(found: "Preview") -> list[Component]:
    return [_table(place, table) for place, table in enumerate(found.tables)]


def outcome(found: "Preview") -> list[Component]:
    """What the present answers give."""
    if not (grid := found.grid):
        return [html.P(_here(found.error), className="callout wrong")]
    sizes = f"{count(grid.bus_count, 'bus', 'buses')}, {count(grid.line_count, 'line')}"
    power = f"{megawatts(grid.generation.sum())} of generation and {megawatts(grid.demand.sum())} of load"
    warnings = (html.P(f"⚠ {_here(text)}", className="warning") for text in grid.warnings)
    return [html.P(html.B(f"{sizes}, {power}.")), *warnings]


def _here(message: str) -> str:
    return message.replace(NAME, "the menus above")


def _table(place: int, table: "TablePreview") -> Component:
    from lodf_viz.readers.tables.roles import IGNORE, KINDS

    kinds = KINDS | {IGNORE: "Not needed"}
    title = [html.B(table.name), html.Span(count(table.row_count, "row"), className="small")]
    head = html.Div([*title, _choice("kind", place, 0, kinds, table.kind, f"What {table.name} holds")], className="row")
    doubts = ["doubtful" if column.is_doubtful else "" for column in table.columns]
    choices = [
        html.Td(_choices(place, number, table, column), className=doubts[number], title=column.doubt)
        for number, column in enumerate(table.columns)
    ]
    headings = [html.Th(column.heading, className=doubt) for column, doubt in zip(table.columns, doubts, strict=True)]
    rows = [html.Tr([*map(html.Td, row)]) for row in table.rows]
    cells = html.Table([html.Thead([html.Tr(choices), html.Tr(headings)]), html.Tbody(rows)])
    return html.Section([head, tag(html.Div, cells, className="cells", tabIndex="0")])


def _choices(place: int, number: int, table: "TablePreview", column: "ColumnPreview") -> list[Component]:
    from lodf_viz.readers.tables.roles import BUS_ROLES, KINDS, LINE_ROLES, roles_of

    roles = roles_of(table.kind) if table.kind in KINDS else BUS_ROLES | LINE_ROLES
    labels = {name: role.label for name, role in roles.items()}
    if table.kind not in KINDS:
        labels["x"] = "Reactance, or position x"
    choices = [_choice("role", place, number, labels, column.role, f"Role of {column.heading}")]
    if column.role in roles and (units := roles[column.role].units):
        choices.append(
            _choice("unit", place, number, {unit: unit for unit in units}, column.unit, f"Unit of {column.heading}")
        )
    return choices


def _choice(about: str, table: int, column: int, options: dict[str, str], value: str, label: str) -> Component:
    listed: Any = [{"value": name, "label": text} for name, text in options.items()]
    id_ = {"about": about, "table": table, "column": column}
    chosen = value if value in options else None
    dropdown = dcc.Dropdown(
        listed, chosen, id=id_, clearable=False, searchable=False, placeholder="Choose…", maxHeight=320
    )
    return tag(html.Div, dropdown, role="group", aria_label=label, className="choice")
