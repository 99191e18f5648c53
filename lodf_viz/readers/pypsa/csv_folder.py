"""The CSV files of a PyPSA folder, as PyPSA writes them or a spreadsheet saves them again."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from math import inf
from pathlib import Path
from typing import Any, Self

from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import count
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.record import Record
from lodf_viz.readers.tables.numerals import decimal_marks
from lodf_viz.readers.text import read_text

SNAPSHOT_LEVELS = ("period", "timestep", "snapshot")
_HEADER_WITHIN = 20
_EXCEL_TEXT = re.compile(r'="(.*)"')

Row = tuple[int, list[str]]


def csv_files(folder: Path) -> dict[str, Path]:
    """A folder's CSV files by their lower-case stem."""
    return {path.stem.lower(): path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".csv"}


class CsvFile:
    def __init__(self, text: str, name: str, problems: Problems, delimiter: str = ",", quote: str = '"') -> None:
        self._text, self._name, self._problems = text, name, problems
        self._delimiter, self._quote = delimiter, quote

    @classmethod
    def from_path(cls, path: Path, problems: Problems) -> Self:
        text = read_text(path)
        top = list(islice(io.StringIO(text), _HEADER_WITHIN))
        # Decimal commas are in every row but the header, so on a tie the comma loses.
        delimiter = max("\t;|,", key=lambda mark: sum(mark in line for line in top))
        return cls(text, str(path), problems, delimiter, _quote_mark(text, delimiter))

    @classmethod
    def from_cells(cls, rows: list[list[Any]], name: str, problems: Problems) -> Self:
        """A sheet of a workbook, whose rows end with their last value."""
        width = max(at for row in rows for at, cell in enumerate(row, 1) if cell is not None)
        csv.writer(text := io.StringIO()).writerows((row + [None] * width)[:width] for row in rows)
        return cls(text.getvalue(), name, problems)

    def records(self) -> list[Record]:
        """A table with one component to a row."""
        rows = list(self._rows())
        if not rows:
            self._problems.add("the file has no header", "Export the network again", file=self._name)
            return []
        header = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in rows[0][1]]
        # As in PyPSA, the first column holds the names, whatever its heading.
        if "name" not in header and header[0] not in SNAPSHOT_LEVELS:
            header[0] = "name"
        return self._records(header, rows[1:])

    def series(self, snapshots: int, position: int) -> Record:
        """The values by component at one snapshot. As in PyPSA, rows go by position."""
        header, rows = self._joined_rows
        if len(rows) != snapshots:
            cause = f"{count(len(rows), 'row')} of values for {count(snapshots, 'snapshot')}"
            remedy = "Give one row to a snapshot, and check that no file is cut short"
            self._problems.add(cause, remedy, file=self._name)
        if position >= len(rows):
            return Record({}, "", self._problems, self._name)
        number, text = rows[position]
        (values,) = self._records(header, [(number, text.split("\0"))])
        labels = [cell for cell in header if cell.lower() in ("", "name", *SNAPSHOT_LEVELS)]
        for heading in labels or header[:1]:
            values.fields.pop(heading, None)
        return values

    @cached_property
    def _joined_rows(self) -> tuple[list[str], list[tuple[int, str]]]:
        """The header, and each row's number with its cells as one text, which takes a tenth of their memory."""
        rows = self._rows()
        _, header = next(rows, (0, []))
        return header, [(number, "\0".join(cells)) for number, cells in rows]

    def _records(self, header: list[str], rows: list[Row]) -> list[Record]:
        if len(set(named := [*filter(None, header)])) < len(named):
            self._problems.add("two columns have the same heading", "Remove one", file=self._name)
        texts = [cell for _, cells in rows for cell in cells]
        # The search for a proof is slow, and PyPSA's own files leave no doubt.
        is_in_doubt = self._delimiter == ";" or any("," in text or text.count(".") > 1 for text in texts)
        proven = decimal_marks(texts) if is_in_doubt else set()
        marks = "".join(proven) or (".," if self._delimiter == ";" else ".")
        return [
            Record(dict(zip(header, cells, strict=False)), f"row {number}", self._problems, self._name, marks)
            for number, cells in rows
        ]

    def _rows(self) -> Iterator[Row]:
        """The header and then the data, without titles, comments, empty rows or repeats of the header."""
        rows = self._filled_rows()
        top = list(islice(rows, _HEADER_WITHIN))
        start = next((at for at, (_, cells) in enumerate(top) if _is_header(cells)), 0)
        header: list[str] = []
        for number, cells in chain(top[start:], rows):
            if not header:
                header = cells
            elif cells == header or (cells[0].startswith("#") and not any(cells[1:]) and len(header) > 1):
                continue
            elif len(cells) < len(header) or any(cells[len(header) :]):
                cause = f"{count(len(cells), 'cell')} under a header of {len(header)}"
                remedy = "Check that the file is not cut short, and quote text with commas"
                self._problems.add(cause, remedy, row=number, file=self._name)
            yield number, cells

    def _filled_rows(self) -> Iterator[Row]:
        reader = _reader(self._text, self._delimiter, self._quote)
        try:
            for typed in reader:
                cells = [cell.strip() for cell in typed]
                if any(cell.startswith("=") for cell in cells):
                    cells = [found[1] if (found := _EXCEL_TEXT.fullmatch(cell)) else cell for cell in cells]
                if any(cells):
                    yield reader.line_num, cells
        except csv.Error as error:
            remedy = "Close its quotes, or remove the column"
            self._problems.add(str(error), remedy, row=reader.line_num, file=self._name)


def _reader(text: str, delimiter: str, quote: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=delimiter, quotechar=quote, skipinitialspace=True)


def _quote_mark(text: str, delimiter: str) -> str:
    """The apostrophe, if it encloses cells and gives rows as even as the double quote does. PyPSA-Eur uses it."""

    def row_lengths(quote: str) -> float:
        try:
            return len({len(row) for row in _reader(text, delimiter, quote) if row})
        except csv.Error:
            return inf

    edge = re.escape(delimiter)
    encloses = "'" in text and re.search(rf"(?m)(^|{edge}) *'[^'\n]*' *({edge}|$)", text)
    return "'" if encloses and row_lengths("'") <= row_lengths('"') else '"'


def _is_header(cells: list[str]) -> bool:
    """Whatever else a header holds, it has a heading for the index, or leaves that one empty."""
    return not cells[0] or any(cell.lower() in ("name", *SNAPSHOT_LEVELS) for cell in cells)
