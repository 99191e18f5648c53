"""A saved workbook, read exactly. Once it has other sheets or headings, it is read as anyone's tables are."""

from collections.abc import Iterator
from contextlib import suppress
from math import radians
from typing import Any

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.saved.document import PLACE, read_document
from lodf_viz.readers.sheet_rows import sheet_names, sheet_rows

SETTINGS_SHEET = "lodf-viz info"
#: The key of each column, by its sheet and heading.
HEADINGS = {
    "buses": {
        "bus": "id",
        "name": "name",
        "generation (MW)": "generation",
        "load (MW)": "demand",
        "capacity (MW)": "capacity",
        "reference": "reference",
        "voltage angle (deg)": "angle",
        **{axis: axis for axis in ("x", "y", "lon", "lat")},
    },
    "lines": {
        "line": "id",
        "from": "from",
        "to": "to",
        "x (p.u.)": "reactance",
        "rating (MW)": "rating",
        "shift (deg)": "shift",
    },
}
#: The key of each row of the settings, by its label.
LABELS = {
    "format version": "version",
    "grid": "name",
    "base MVA": "base_mva",
    "credit": "credit",
    "torus width": "width",
    "torus height": "height",
}
_TEXT_KEYS = ("id", "name", "from", "to", "credit")
_Row = dict[Any, Any]


def is_saved_workbook(path: str) -> bool:
    if sheet_names(path) != {*HEADINGS, SETTINGS_SHEET}:
        return False
    try:
        tops = sheet_rows(path, most_rows=1)
    except GridError:
        return False
    headings = {title: [cell for row in tops[title] for cell in row if cell is not None] for title in HEADINGS}
    return all(
        cells and len(set(cells)) == len(cells) and set(cells) <= HEADINGS[title].keys()
        for title, cells in headings.items()
    )


def read_saved_workbook(path: str) -> Grid:
    sheets, problems = sheet_rows(path), Problems(path)
    buses, lines = (list(_rows(title, sheets[title], problems)) for title in HEADINGS)
    content = _settings(sheets[SETTINGS_SHEET], problems)
    geographic = not {"lon", "lat"}.isdisjoint(sheets["buses"][0])
    references = []
    for bus in buses:
        _pair(bus, "position", *(("lon", "lat") if geographic else ("x", "y")))
        is_reference, angle = bus.pop("reference", 0), _radians(bus.pop("angle", 0))
        if is_reference not in (0, 1):
            problems.add(f"{quoted(is_reference)} does not fit", "Give 1 or 0", row=bus[PLACE], field="reference")
        elif is_reference:
            references.append({PLACE: bus[PLACE], "bus": bus.get("id"), "angle_radians": angle})
    for number, line in enumerate(lines, 1):
        line.setdefault("id", number)
        line["shift_radians"] = _radians(line.pop("shift", 0))
    problems.check()
    tables = {"buses": buses, "lines": lines, "references": references, "geographic": geographic}
    return read_document(content | tables, path)


def _rows(title: str, rows: list[list[Any]], problems: Problems) -> Iterator[_Row]:
    keys = {column: HEADINGS[title][heading] for column, heading in enumerate(rows[0]) if heading is not None}
    for number, cells in enumerate(rows[1:], 2):
        filled = {column: cell for column, cell in enumerate(cells) if cell not in (None, "")}
        place = f"sheet {title}, row {number}"
        if filled.keys() - keys.keys():
            problems.add("a cell has no heading", "Give its column one, or clear it", row=place)
        elif filled:
            yield {PLACE: place} | {keys[column]: _value(keys[column], cell) for column, cell in filled.items()}


def _settings(rows: list[list[Any]], problems: Problems) -> _Row:
    place = f"sheet {SETTINGS_SHEET}"
    settings: _Row = {PLACE: place}
    for label, value, *_ in ([*row, None, None] for row in rows):
        if label in LABELS:
            settings[LABELS[label]] = _value(LABELS[label], value)
        elif value is not None:
            problems.add(f"{quoted(label)} is no setting", f"Use only {', '.join(LABELS)}", row=place)
    _pair(settings, "period", "width", "height")
    return settings


def _value(key: str, cell: Any) -> Any:
    """A number may have been typed as text."""
    if isinstance(cell, str) and key not in _TEXT_KEYS:
        with suppress(ValueError):
            return float(cell)
    return cell


def _pair(row: _Row, key: str, first: str, second: str) -> None:
    if (pair := [row.pop(first, None), row.pop(second, None)]) != [None, None]:
        row[key] = pair


def _radians(degrees: Any) -> Any:
    """What is no number stays, and is refused with the rest."""
    with suppress(OverflowError):
        if type(degrees) in (int, float):
            return radians(degrees)
    return degrees
