"""Find the table in a CSV file or on a workbook's sheets, as people save them."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from lodf_viz import limits
from lodf_viz.display import listing
from lodf_viz.errors import GridError
from lodf_viz.readers.archives import open_zip
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.tables.headings import meaning, meanings, squeezed
from lodf_viz.readers.tables.table import Row, Table, text_of
from lodf_viz.readers.text import LEGACY_ENCODING, decode, encoding_of

_SENTINEL = "\uffff"
_HEADER_WITHIN = 100
# A spreadsheet's errors, such as #REF! and #N/A, are no comments.
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|%|//|```)")
_TOTALS = ("total", "totals", "sum", "summe", "gesamt")
_NO_ID = re.compile(r"[-–]?|[(\[].*[)\]]")
_EXCEL_TEXT = re.compile(r'="(.*)"')
_BYTES_PER_CELL = 64


def csv_table(data: bytes, file: str, problems: Problems) -> Table | None:
    """The table under a header that is recognised; None if there is no such header."""
    text = decode(data, file)
    if not (delimiter := _delimiter(text)):
        return None
    rows = list(_csv_rows(text, delimiter, file))
    if not (found := _header_and_body(rows)):
        return None
    header, body, notes = found
    if delimiter == " " and _COMMENT.fullmatch(header[0]):
        header = header[1:]
    table = Table(file, header, body, problems, usual_mark="" if delimiter == ";" else ".")
    table.notes += notes
    _check_widths(table, header, body, delimiter, ends_abruptly=not text.endswith("\n"))
    if encoding_of(data) == LEGACY_ENCODING:
        table.notes.append(
            f"The text is not Unicode, and is read as Western European ({LEGACY_ENCODING}). "
            "If names look wrong, save it as UTF-8."
        )
    return table


def workbook_tables(data: bytes, file: str, problems: Problems) -> dict[str, Table | None]:
    """By title, the table on each sheet that has content; None if its header is not recognised."""
    open_zip(data, file).close()
    sheets = _sheets(data, file, saved_values=False)
    if any(_is_formula(cell) for rows in sheets.values() for _, cells in rows for cell in cells):
        for title, rows in _sheets(data, file, saved_values=True).items():
            # A formula that was never calculated stays, so that it is not taken for an empty cell.
            sheets[title] = [
                (
                    number,
                    [typed if saved is None else saved for typed, saved in zip(cells, values, strict=False)],
                )
                for (number, cells), (_, values) in zip(sheets[title], rows, strict=False)
            ]
    tables: dict[str, Table | None] = {}
    for title, rows in sheets.items():
        if found := _header_and_body(rows):
            tables[title] = table = Table(f"{file}, sheet {title}", found[0], found[1], problems)
            table.notes += found[2]
        elif any(_width(cells) for _, cells in rows):
            tables[title] = None
    return tables


def _is_formula(cell: object) -> bool:
    return isinstance(cell, str) and cell.startswith("=")


def _sheets(data: bytes, file: str, saved_values: bool) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    sheets: dict[str, list[Row]] = {}
    cell_count = 0
    try:
        with warnings.catch_warnings(action="ignore"):
            workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False)
            sheet: Any
            for sheet in workbook.worksheets:
                sheet.reset_dimensions()  # Many writers state them wrongly.
                sheets[sheet.title] = rows = []
                for number, cells in enumerate(sheet.iter_rows(), 1):
                    # A formula whose saved value is the empty text is marked as text, and has no value.
                    values = ["" if cell.data_type == "str" and not cell.value else cell.value for cell in cells]
                    rows.append((number, values))
                    cell_count += len(values) + 1
                    limits.UNPACKED_BYTES.check(cell_count * _BYTES_PER_CELL, file)
    except GridError:
        raise
    except Exception:  # openpyxl lets through whichever error the damage happens to cause.
        raise GridError(f"{file} is no xlsx workbook, or is damaged. Save it again as xlsx or CSV.") from None
    return sheets


def _score(cells: Sequence[Any]) -> float:
    """How much a row looks like a header: 0 unless it has two known headings. A comment loses a tie."""
    known = len({heading.field for heading in meanings([*map(text_of, cells)]) if heading})
    return known - 0.5 * _is_comment(cells) if known > 1 else 0


def _is_comment(cells: Sequence[Any]) -> bool:
    return isinstance(cells[0], str) and bool(_COMMENT.match(cells[0]))


def _width(cells: Sequence[Any]) -> int:
    return next((at + 1 for at in reversed(range(len(cells))) if text_of(cells[at])), 0)


def _reader(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _delimiter(text: str) -> str:
    top = [line[:10_000] for line in islice(io.StringIO(text), _HEADER_WITHIN)]
    # Spaces come last, since they would also cut a title such as "Bus load" into headings.
    # They part no cells if the last row has none, however many known words the headings hold.
    last = next((line for line in reversed(top) if line.strip() and not _COMMENT.match(line)), "")
    for candidates in (",;\t|", " " * (len(last.split()) > 1)):
        scores = {
            delimiter: max((_score(next(_reader([line], delimiter), [])) for line in top), default=0)
            for delimiter in candidates
        }
        if any(scores.values()):
            return max(scores, key=scores.__getitem__)
    return ""


def _csv_rows(text: str, delimiter: str, file: str) -> Iterator[Row]:
    # The last line is a sentinel: a quotation mark that never closes swallows it.
    reader = _reader(chain(io.StringIO(text.removesuffix("\n") + "\n"), [_SENTINEL]), delimiter)
    number = 1
    with suppress(csv.Error):
        for cells in reader:
            if cells == [_SENTINEL]:
                return
            if cells and cells[-1].endswith(_SENTINEL):
                break
            yield number, [found[1] if (found := _EXCEL_TEXT.fullmatch(cell)) else cell for cell in cells]
            number = reader.line_num + 1
    raise GridError(
        f"{file}, row {number}: a quotation mark never closes, or a cell is far too long. "
        "Close the quotation, or save the file again."
    )


def _header_and_body(rows: Sequence[Row]) -> tuple[Sequence[Any], list[Row], list[str]] | None:
    """The header, the rows of data under it, and notes."""
    filled = [row for row in rows if _width(row[1])]
    scores = [_score(cells) for _, cells in filled[:_HEADER_WITHIN]]
    if not any(scores):
        return None
    start = scores.index(max(scores))
    header = filled[start][1]
    body = [row for row in filled[start + 1 :] if row[1] != header]
    if body and (with_units := _with_units(header, body[0][1])):
        header, body = with_units, body[1:]
    notes = []
    if body and squeezed(next(filter(None, map(text_of, body[-1][1])))) in _TOTALS:
        notes.append(f"Skipped as a total: row {body.pop()[0]}.")
    comments = [row for row in body if _is_comment(row[1])]
    if len(comments) == len(body):  # Then they are ids such as #1.
        return header, body, notes
    like_data = [str(number) for number, cells in comments if _width(cells) > 1]
    if like_data:
        notes.append(f"Skipped as a comment: row {listing(like_data)}.")
    return header, [row for row in body if not _is_comment(row[1])], notes


def _with_units(header: Sequence[Any], below: Sequence[Any]) -> list[Any] | None:
    """The header with the units from the row below it; None if that row names a bus or holds a digit."""
    merged = [*header]
    for at, (heading, text) in enumerate(zip(map(meaning, header), map(text_of, below), strict=False)):
        if not heading:
            continue
        if re.search(r"\d", text) or (heading.field in ("id", "name", "from", "to") and not _NO_ID.fullmatch(text)):
            return None
        if squeezed(text) and not heading.unit:
            merged[at] = f"{header[at]} ({squeezed(text)})"
    return merged


def _check_widths(
    table: Table, header: Sequence[str], body: Sequence[Row], delimiter: str, ends_abruptly: bool
) -> None:
    """A cell too many or too few shifts the others into the wrong columns."""
    width = _width(header)
    short = [number for number, cells in body if len(cells) < width]
    for number, cells in body:
        cause = f"it has {len(cells)} cells where the header has {width}"
        if _width(cells) > width:
            remedy = f"Put quotation marks round any cell that holds {delimiter!r}, or give the column a heading"
            table.problems.add(cause, remedy, file=table.file, row=number)
        elif delimiter == " " and len(cells) < width:
            table.problems.add(cause, "Write - for an empty cell", file=table.file, row=number)
        elif ends_abruptly and short == [number] and number == body[-1][0]:
            table.problems.add(
                f"{cause}, so the file may be cut short", "Complete the row", file=table.file, row=number
            )
    if short:
        table.notes.append(
            f"Shorter than the header, so its last cells count as empty: row {listing([*map(str, short)])}."
        )
