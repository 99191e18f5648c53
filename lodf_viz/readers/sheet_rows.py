"""The sheets of a workbook that another tool wrote, as they are stored."""

import io
import re
import warnings
from html import unescape
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from lodf_viz.model import limits
from lodf_viz.model.errors import GridError
from lodf_viz.readers.archives import open_zip
from lodf_viz.readers.text import read_bytes

_BYTES_PER_CELL = 64
_INDEX_BYTES = 1 << 20


def sheet_names(path: str) -> set[str]:
    """The titles in lower case, without reading any sheet. A damaged workbook has none."""
    try:
        with ZipFile(path) as archive, archive.open("xl/workbook.xml") as index:
            text = index.read(_INDEX_BYTES).decode("utf-8", "replace")
    except Exception:  # Whoever reads the file as tables names the damage.
        return set()
    return {unescape(title).strip().lower() for title in re.findall(r'<(?:\w+:)?sheet\b[^>]*?\bname="([^"]*)"', text)}


def sheet_rows(path: str | Path, most_rows: int | None = None) -> dict[str, list[list[Any]]]:
    """Each sheet's rows, by its title in lower case. A formula gives its saved value, or else its text."""
    data = read_bytes(path)
    open_zip(data, str(path)).close()
    try:
        sheets = _read(data, str(path), most_rows, saved_values=False)
        if any(_is_formula(cell) for rows in sheets.values() for row in rows for cell in row):
            for title, rows in _read(data, str(path), most_rows, saved_values=True).items():
                for row, saved in zip(sheets[title], rows, strict=True):
                    row[:] = [cell if value is None else value for cell, value in zip(row, saved, strict=True)]
    except GridError:
        raise
    except Exception:  # openpyxl lets through whichever error the damage happens to cause.
        raise GridError(f"{path} is no xlsx workbook, or is damaged. Export it again.") from None
    return sheets


def _is_formula(cell: object) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")


def _read(data: bytes, file: str, most_rows: int | None, saved_values: bool) -> dict[str, list[list[Any]]]:
    from openpyxl import load_workbook

    sheets: dict[str, list[list[Any]]] = {}
    cell_count = 0
    with warnings.catch_warnings(action="ignore"):
        sheet: Any
        for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False):
            sheet.reset_dimensions()  # Many writers state them wrongly.
            sheets[sheet.title.strip().lower()] = rows = []
            for row in sheet.iter_rows(max_row=most_rows, values_only=True):
                rows.append(list(row))
                cell_count += len(row) + 1
                limits.UNPACKED_BYTES.check(cell_count * _BYTES_PER_CELL, file)
    return sheets
