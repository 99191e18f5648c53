"""The sheets of an xlsx workbook, as they are shown."""

import io
import re
import warnings
from dataclasses import dataclass, field, replace
from typing import Any
from zipfile import ZipFile

from lodf_viz.model import limits
from lodf_viz.model.display import listing
from lodf_viz.model.errors import GridError
from lodf_viz.readers.archives import open_zip
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.tables.cells import Percent, is_number
from lodf_viz.readers.tables.sheets import tables_on
from lodf_viz.readers.tables.table import Row, Table

_BYTES_PER_CELL = 64
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c(?= )(?=[^<>]*\br=)[^<>]*(?:/>|></(?:\w+:)?c>)")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell [^<>]*?ref=\"([A-Z]+\d+:[A-Z]+\d+)\"")
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row(?=[^<>]* hidden=\"(?:1|true)\")[^<>]* r=\"(\d+)\"")
_UNIT_IN_FORMAT = re.compile(r'[#0,.]*[#0][\\ ]*" ?([kMG]W|[kM]VA|Ω)"')
#: Strict Open XML differs from the usual kind in its namespaces, as far as values go.
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
    b' conformance="strict"': b"",
}


@dataclass
class _Sheet:
    is_hidden: bool
    merged: list[str]
    hidden_rows: set[int]
    struck_rows: set[int] = field(default_factory=set)
    rows: dict[int, list[Any]] = field(default_factory=dict)


def workbook_tables(data: bytes, file: str, problems: Problems) -> list[Table]:
    """The tables on all sheets."""
    tables = []
    for title, sheet in _opened(data, file).items():
        repeated = _fill_merged(sheet)
        rows = [(number, sheet.rows.get(number, [])) for number in _with_gaps(sheet.rows)]
        for table in tables_on(rows, f"{file}, sheet {title}", title, problems):
            places = set(table.places)
            if merged := [cells for cells, row in repeated.items() if row in places]:
                table.warnings.append(f"A number in merged cells counts for each of their rows: {listing(merged)}.")
            for look, numbers in (("hidden", sheet.hidden_rows), ("struck through", sheet.struck_rows)):
                if found := [str(number) for number in sorted(numbers) if number in places]:
                    table.warnings.append(f"Read although it is {look}: row {listing(found)}.")
            tables.append(replace(table, is_hidden=sheet.is_hidden))
    return tables


def workbook_rows(data: bytes, file: str) -> dict[str, list[Row]]:
    """Each sheet's rows with their numbers, by its title. Merged cells count for each of their rows."""
    sheets = _opened(data, file)
    for sheet in sheets.values():
        _fill_merged(sheet)
    return {title: sorted(sheet.rows.items()) for title, sheet in sheets.items()}


def _opened(data: bytes, file: str) -> dict[str, _Sheet]:
    try:
        with open_zip(data, file) as archive, warnings.catch_warnings(action="ignore"):
            return _sheets(_tidied(archive), file)
    except GridError:
        raise
    except Exception:  # openpyxl lets through whichever error the damage happens to cause.
        raise GridError(f"{file} is no xlsx workbook, or is damaged. Save it again as xlsx or CSV.") from None


def _with_gaps(rows: dict[int, list[Any]]) -> list[int]:
    """The numbers of the filled rows, and of one empty row after each run of them."""
    return sorted({*rows, *(number + 1 for number in rows)})


def _tidied(archive: ZipFile) -> ZipFile:
    """A copy without the cells that hold only a format. One in the last column would cost 16,384 for each row."""
    with ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            if name.endswith((".xml", ".rels")):
                for strict, usual in _STRICT.items():
                    content = content.replace(strict, usual)
                # A cell without a reference follows the one before, so then none can go.
                if not re.search(rb"<(?:\w+:)?c(?:>| (?![^<>]*\br=))", content):
                    content = _EMPTY_CELL.sub(b"", content)
            copy.writestr(name, content)
    return ZipFile(stream)


def _sheets(archive: ZipFile, file: str) -> dict[str, _Sheet]:
    from openpyxl import load_workbook

    def worksheets(saved_values: bool) -> Any:
        stream: Any = archive.fp
        return load_workbook(stream, read_only=True, data_only=saved_values, keep_links=False).worksheets

    sheets: dict[str, _Sheet] = {}
    cell_count = 0
    for saved_values in (False, True):
        has_formulas = False
        for worksheet in worksheets(saved_values):
            if not saved_values:
                # A worksheet that is read row by row does not tell of merged cells and hidden rows.
                xml = archive.read(worksheet._worksheet_path)
                merged, hidden = [cells.decode() for cells in _MERGED.findall(xml)], _HIDDEN_ROW.findall(xml)
                sheets[worksheet.title] = _Sheet(worksheet.sheet_state != "visible", merged, {*map(int, hidden)})
            sheet = sheets[worksheet.title]
            worksheet.reset_dimensions()  # Many writers state them wrongly.
            for number, cells in enumerate(worksheet.iter_rows(), 1):
                cell_count += (len(cells) + 1) * (not saved_values)
                limits.UNPACKED_BYTES.check(cell_count * _BYTES_PER_CELL, file)
                if not cells:
                    continue
                has_formulas = has_formulas or any(cell.data_type == "f" for cell in cells)
                # A formula that was never calculated stays, so that it is not taken for an empty cell.
                typed = sheet.rows.get(number, [None] * len(cells))
                shown = map(_shown, cells)
                sheet.rows[number] = [old if new is None else new for old, new in zip(typed, shown, strict=False)]
                if all(cell.font and cell.font.strike for cell in cells if cell.value is not None):
                    sheet.struck_rows.add(number)
        if not has_formulas:
            break
    return sheets


def _shown(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "f" and not isinstance(value, str):
        return getattr(value, "text", None) or "=…"
    if cell.data_type == "str" and not value:  # A formula's saved value is the empty text.
        return ""
    if type(value) in (int, float) and "%" in re.sub(r'".*?"|\\.', "", cell.number_format or ""):
        return Percent(f"{100 * value:.15g}")
    if type(value) in (int, float) and (unit := _UNIT_IN_FORMAT.fullmatch(cell.number_format or "")):
        # With three decimals, it could be taken for thousands.
        return re.sub(r"\.\d{3}$", r"\g<0>0", str(value)) + f" {unit[1]}"
    return value


def _fill_merged(sheet: _Sheet) -> dict[str, int]:
    """Give each row of merged cells their value, and each column their text. Return where a number was repeated."""
    from openpyxl.utils import range_boundaries

    repeated = {}
    for cells in sheet.merged:
        left, top, right, bottom = (int(bound or 0) for bound in range_boundaries(cells))
        first = sheet.rows.get(top, [])
        if len(first) < left or (value := first[left - 1]) is None:
            continue
        below = sheet.rows.get(bottom + 1, [])
        # Text is spread only as the label of a group of columns. A title stays one cell.
        is_label = not is_number(value) and sum(cell is not None for cell in first) > 1
        right = min(right, max(len(below), left)) if is_label else left
        for number in range(top, min(bottom, top + len(sheet.rows)) + 1):
            if row := sheet.rows.get(number):
                row += [None] * (right - len(row))
                row[left - 1 : right] = [value] * (right - left + 1)
                if number > top and is_number(value):
                    repeated[cells] = top
    return repeated
