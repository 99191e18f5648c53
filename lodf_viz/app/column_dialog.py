"""The dialog that asks what a table's columns are. ``serving/column_callbacks.py`` gives it its effect."""

from typing import TYPE_CHECKING, Any

from dash import dcc

from lodf_viz.model.display import count, megawatts
from lodf_viz.model.grid import Grid
from lodf_viz.report.page.controls import action, dialog
from lodf_viz.report.page.element import Element

if TYPE_CHECKING:
    from lodf_viz.readers.preview import ColumnPreview, Preview, TablePreview

#: What messages call it.
NAME = "Open › Check the columns"
_HOW = "Check the role and the unit above each column. A yellow one is not used, or is a guess that opening confirms."
_PASTE = (
    "Copy cells from a spreadsheet, or a table from a text, with their headings. Leave an empty row between tables."
)


def dialogs() -> list[Element]:
    buttons = [
        action("Add a file…", "upload"),
        action("Paste…", "paste"),
        action("Cancel", "close-dialog"),
        Element("button", "Open the grid", id="columns-open", className="primary"),
    ]
    columns = [
        dcc.Store(id="columns-draft"),
        dcc.Store(id="columns-shown"),
        dcc.Store(id="columns-opened"),
        Element("div", id="columns-files", className="files"),
        Element("p", _HOW, className="small"),
        Element("div", id="columns-tables"),
        Element(
            "div",
            [
                Element("div", id="columns-outcome", role="status"),
                Element("p", id="columns-refusal", className="callout wrong", role="alert"),
                Element("div", buttons, className="row"),
            ],
            id="columns-foot",
        ),
    ]
    paste = [
        Element("label", [Element("p", _PASTE), dcc.Textarea(id="pasted", rows=12, wrap="off", spellCheck=False)]),
        Element("div", action("Read the tables", "read-pasted", className="primary"), className="row"),
    ]
    return [dialog("columns", "What do the columns mean?", columns), dialog("paste", "Paste tables", paste)]


def tables(found: "Preview") -> list[Element]:
    return [_table(place, table) for place, table in enumerate(found.tables)]


def outcome(found: "Preview") -> list[Element]:
    """What the present answers give."""
    if not (grid := found.grid):
        return [Element("p", _here(found.error), className="callout wrong")]
    warnings = (Element("p", f"⚠ {_here(text)}", className="warning") for text in grid.warnings)
    return [Element("p", Element("b", size_and_power(grid))), *warnings]


def size_and_power(grid: Grid) -> str:
    sizes = f"{count(grid.bus_count, 'bus', 'buses')}, {count(grid.line_count, 'line')}"
    return f"{sizes}, {megawatts(grid.generation.sum())} of generation and {megawatts(grid.demand.sum())} of load."


def _here(message: str) -> str:
    return message.replace(NAME, "the menus above")


def _table(place: int, table: "TablePreview") -> Element:
    from lodf_viz.readers.tables.roles import IGNORE, KINDS

    kinds = KINDS | {IGNORE: "Not needed"}
    title = [Element("b", table.name), Element("span", count(table.row_count, "row"), className="small")]
    head = Element(
        "div", [*title, _choice("kind", place, 0, kinds, table.kind, f"What {table.name} holds")], className="row"
    )
    doubts = ["doubtful" if column.is_doubtful else "" for column in table.columns]
    choices = [
        Element("td", _choices(place, number, table, column), className=doubts[number], title=column.doubt)
        for number, column in enumerate(table.columns)
    ]
    headings = [
        Element("th", column.heading, className=doubt) for column, doubt in zip(table.columns, doubts, strict=True)
    ]
    rows = [Element("tr", [Element("td", cell) for cell in row]) for row in table.rows]
    cells = Element(
        "table", [Element("thead", [Element("tr", choices), Element("tr", headings)]), Element("tbody", rows)]
    )
    return Element("section", [head, Element("div", cells, className="cells", tabIndex="0")])


def _choices(place: int, number: int, table: "TablePreview", column: "ColumnPreview") -> list[Element]:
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


def _choice(about: str, table: int, column: int, options: dict[str, str], value: str, label: str) -> Element:
    listed: Any = [{"value": name, "label": text} for name, text in options.items()]
    id_ = {"about": about, "table": table, "column": column}
    chosen = value if value in options else None
    dropdown = dcc.Dropdown(
        listed, chosen, id=id_, clearable=False, searchable=False, placeholder="Choose…", maxHeight=320
    )
    return Element("div", dropdown, role="group", aria_label=label, className="choice")
