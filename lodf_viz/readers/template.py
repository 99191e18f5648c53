"""A small working grid for a student to edit, as a workbook or as two CSV files."""

import csv
import io
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

_Rows = list[tuple[str | float | None, ...]]

_TABLES: dict[str, _Rows] = {
    "buses": [
        ("bus", "name", "generation (MW)", "load (MW)", "capacity (MW)", "reference", "x", "y"),
        ("A", "Wind farm", 180, 0, 250, 1, 0, 1),
        ("B", "Town", 0, 40, 0, 0, 1, 2),
        ("C", "Factory", 0, 60, 0, 0, 1, 0),
        ("D", "Gas plant", 50, 0, 150, 0, 2.5, 2),
        ("E", "Village", 0, 10, 0, 0, 2.5, 0),
        ("F", "City", 0, 120, 0, 0, 3.5, 1),
    ],
    "lines": [
        ("line", "from", "to", "x (p.u.)", "rating (MW)", "status"),
        (1, "A", "B", 0.1, 150, 1),
        (2, "A", "C", 0.15, 150, 1),
        (3, "B", "C", 0.1, 100, 1),
        (4, "B", "D", 0.1, 100, 1),
        (5, "C", "E", 0.1, 100, 1),
        (6, "D", "E", 0.2, 100, 1),
        (7, "D", "F", 0.1, 120, 1),
        (8, "E", "F", 0.1, 120, 1),
    ],
}
_HINTS = {
    "buses": "# One row per bus. The reference bus makes up any mismatch. x and y may be empty.",
    "lines": "# One row per line. x is its reactance. A rating of 0 means none. Status 0 switches it off.",
}
_COLUMN_WIDTH = 16


def template_xlsx() -> bytes:
    """A workbook with the sheets ``buses`` and ``lines``."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for title, rows in _TABLES.items():
        sheet = workbook.create_sheet(title)
        for row in [(_HINTS[title],), *rows]:
            sheet.append(row)
        sheet["A1"].font = Font(italic=True, color="666666")
        for cell in sheet[2]:
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = _COLUMN_WIDTH
        sheet.freeze_panes = "A3"
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def template_zip() -> bytes:
    """A zip file with ``buses.csv`` and ``lines.csv``."""
    with ZipFile(saved := io.BytesIO(), "w") as archive:
        for title, rows in _TABLES.items():
            csv.writer(text := io.StringIO()).writerows([(_HINTS[title],), *rows])
            entry = ZipInfo(f"{title}.csv")
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text.getvalue(), ZIP_DEFLATED)
    return saved.getvalue()
