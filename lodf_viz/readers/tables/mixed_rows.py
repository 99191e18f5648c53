"""Tables whose rows are of several sorts: under labels such as ``220 kV``, or of several components."""

import re

from lodf_viz.readers.tables.cells import text_of
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.table import SAMPLE_ROWS, Row

_VOLTAGE_LABEL = re.compile(r"(?i)\d+(?:[.,]\d+)? ?(?:kv|кв)")
_COMPONENTS = {("bus",), ("line",), ("transformer",), ("generation",), ("load",)}


def with_voltage_column(header: list[str], body: list[Row]) -> tuple[list[str], list[Row]]:
    """A row that holds only a voltage gives it to the rows below."""
    if not (header and body and _voltage_label(body[0])):
        return header, body
    rows: list[Row] = []
    voltage = ""
    for place, cells in body:
        if label := _voltage_label((place, cells)):
            voltage = label
        else:
            rows.append((place, [voltage, *cells]))
    return ["kV", *header], rows


def _voltage_label(row: Row) -> str:
    texts = {*map(text_of, row[1])} - {""}
    return text if len(texts) == 1 and _VOLTAGE_LABEL.fullmatch(text := texts.pop()) else ""


def by_component(rows: list[Row]) -> dict[str, list[Row]]:
    """If the first column says line, generator or load: by that word, the header and the rows, in their own columns."""
    if len(rows) > SAMPLE_ROWS:
        return {}
    groups: dict[str, list[Row]] = {}
    for row in rows[1:]:
        groups.setdefault(text_of(row[1][0]), []).append(row)
    headings = [parse_heading(word) for word in groups]
    meanings = {found.meanings for found in headings}
    if any(found.marks or found.unknown for found in headings) or not meanings <= _COMPONENTS:
        return {}
    if ("line",) not in meanings or meanings <= {("line",), ("transformer",)}:
        return {}
    for word, group in groups.items():
        used = sorted({at for _, cells in group for at, cell in enumerate(cells) if at and text_of(cell)})
        groups[word] = [
            (place, [cells[at] if at < len(cells) else None for at in used]) for place, cells in [rows[0], *group]
        ]
    return groups
