"""A table whose columns are known by their headings, and whose cells are read with care."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, time
from functools import cached_property
from math import inf, isfinite, isnan, nan
from numbers import Real
from typing import Any

import numpy as np

from lodf_viz.arrays import Bools, Floats
from lodf_viz.display import listing
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.headings import UNITS, Heading, meanings, squeezed
from lodf_viz.readers.tables.numerals import decimal_marks, readings

#: A row's place, for messages, and its cells.
Row = tuple[int | str, Sequence[Any]]

_NUMERIC = (*UNITS, "y", "lon", "lat")
_UNKNOWN = ("na", "n/a", "nan")
_MISSING = ("", "-", "–", "null", "none", *_UNKNOWN)
_FLAGS = {
    **dict.fromkeys(("1", "true", "yes", "y", "x", "on", "wahr", "ja", "vrai", "oui"), True),
    **dict.fromkeys(("0", "false", "no", "n", "off", "falsch", "nein", "faux", "non"), False),
}
_TRAILING_UNIT = re.compile(r"(.*\d)\s*([^\d\s.,][^\d]*)")
_WHOLE_NUMBER = re.compile(r"'?0*(\d+)(?:[.,]0{1,2})?")
_FLOAT_OR_EMPTY = re.compile(r"(\d+[.,]0)?")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))


def text_of(cell: object) -> str:
    """A cell as an id or a name. A spreadsheet's 7.0 is ``7``."""
    if isinstance(cell, float) and (isnan(cell) or cell.is_integer()):
        return "" if isnan(cell) else str(int(cell))
    text = "" if cell is None else str(cell)
    return " ".join((text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).split())


class Finder:
    """Finds a bus by its id, or else by the only id that differs just in case, spaces or zeros."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._exact = {id_: at for at, id_ in enumerate(ids)}
        self._ids = ids

    @cached_property
    def _loose(self) -> dict[str, int]:
        loose: dict[str, int] = {}
        for at, key in enumerate(map(self._key, self._ids)):
            loose[key] = -1 if key in loose else at
        return loose

    @staticmethod
    def _key(name: str) -> str:
        number = _WHOLE_NUMBER.fullmatch(name)
        return number[1] if number else text_of(name).casefold()

    def __call__(self, name: str) -> int:
        """The index, or -1."""
        return self._exact[name] if name in self._exact else self._loose.get(self._key(name), -1)


class Table:
    """Rows under a header. What is wrong with them goes to ``problems``, and what is assumed to ``notes``.

    ``usual_mark`` is the decimal mark to go by if no cell proves one; empty if there is no telling.
    """

    def __init__(
        self, file: str, header: Sequence[Any], rows: Iterable[Row], problems: Problems, usual_mark: str = "."
    ) -> None:
        self.file, self.problems, self._usual_mark = file, problems, usual_mark
        self.notes: list[str] = []
        self._header = [text_of(cell) for cell in header]
        self._rows = list(rows)
        self._columns: dict[str, list[tuple[Heading, int]]] = {}
        self._read: set[int] = set()
        for at, heading in enumerate(meanings(self._header)):
            if heading:
                self._columns.setdefault(heading.field, []).append((heading, at))

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, field: str) -> bool:
        return field in self._columns

    @property
    def holds_lines(self) -> bool:
        return "from" in self or "to" in self

    @property
    def holds_power(self) -> bool:
        return any(field in self for field in ("generation", "load", "injection"))

    def unread(self) -> list[str]:
        """The headings of the columns that have content and were never asked for."""
        return [
            heading
            for at, heading in enumerate(self._header)
            if heading and at not in self._read and any(map(text_of, self._cells_at(at)))
        ]

    def unit(self, field: str) -> str:
        return self._column(field)[0].unit

    def require(self, *fields: str) -> bool:
        for field in fields:
            if field not in self:
                name = "bus" if field == "id" else field
                cause = f"there is no column {name!r} in {quoted(', '.join(self._header))}"
                self.problems.add(cause, "Add it, or correct its heading", file=self.file)
        return all(field in self for field in fields)

    def complain(self, row: int, field: str, cause: str, remedy: str) -> None:
        heading = self._header[self._column(field)[1]]
        self.problems.add(cause, remedy, file=self.file, row=self._rows[row][0], field=heading)

    def texts(self, field: str) -> list[str]:
        cells = self._take(field)
        for row, cell in enumerate(cells):
            if isinstance(cell, date | time):
                self.complain(row, field, *_complaint_about(cell))
        texts = [text_of(cell) for cell in cells]
        # pandas writes a column of whole numbers as floats once a cell is empty.
        if all(map(_FLOAT_OR_EMPTY.fullmatch, texts)):
            return [text[:-2] for text in texts]
        return texts

    def flags(self, field: str, default: bool) -> Bools:
        """Yes or no per row; ``default`` where the cell is empty."""
        words = [_WHOLE_NUMBER.sub(r"\1", word.casefold()) for word in self.texts(field)]
        for row, word in enumerate(words):
            if word not in _FLAGS and word not in _MISSING:
                self.complain(row, field, f"{quoted(word)} is neither yes nor no", "Write 1 or 0")
        return np.array([_FLAGS.get(word, default) for word in words], bool)

    def numbers(self, field: str, default: float = nan, *, needed: Bools | bool = False) -> Floats:
        """Values in the field's standard unit; ``default`` where the cell is empty and not ``needed``."""
        values = np.full(len(self), default, float)
        if field not in self:
            return values
        units = UNITS.get(field, {}) if field != "x" or self.holds_lines else {}
        unit = self.unit(field)
        if units and unit and unit not in units:
            remedy = f"Convert it to one of {', '.join(units)}, and say so in the heading"
            self.problems.add(f"the unit {quoted(unit)} is not known", remedy, file=self.file, field=field)
        needed = np.broadcast_to(needed, len(self))
        unknown = []
        for row, cell in enumerate(self._take(field)):
            value = self._number(row, field, cell, units, unit)
            if value is None:
                if needed[row]:
                    self.complain(row, field, "the value is missing", "Fill it in")
                elif default == 0 and text_of(cell).casefold() in _UNKNOWN:
                    unknown.append(str(self._rows[row][0]))
            elif isfinite(value) or (value == inf and field in ("rating", "capacity")):
                values[row] = value
            else:
                self.complain(row, field, f"{quoted(cell)} is not a finite number", "Give its value")
                values[row] = 0
        if unknown:
            self.notes.append(f"The {field} is not known and counts as 0: row {listing(unknown)}.")
        return values

    def _number(self, row: int, field: str, cell: Any, units: dict[str, float], unit: str) -> float | None:
        if isinstance(cell, Real) and not isinstance(cell, bool):
            return None if cell != cell else float(cell) * units.get(unit, 1)
        text = text_of(cell)
        if text.casefold() in _MISSING:
            return None
        if text.casefold().lstrip("+") in ("inf", "infinity", "∞"):
            return inf
        if (parts := _TRAILING_UNIT.fullmatch(text[:40])) and squeezed(parts[2]) in (units or ("°",)):
            text, unit = parts[1], squeezed(parts[2])
        found = readings(text)
        if field in ("lon", "lat") and found:  # Degrees never reach a thousand.
            return min(found.values(), key=abs)
        if len(set(found.values())) > 1:
            if not (mark := self._decimal_mark(text)):
                cause = f"{quoted(text)} may be {found['.']:g} or {found[',']:g}"
                self.complain(row, field, cause, "Write it without a thousands mark, or with a fourth decimal")
                return 0.0
            if mark not in text and not any("thousands" in note for note in self.notes):
                self.notes.append(f"A thousands mark is assumed: {quoted(text)} is read as {found[mark]:g}.")
            return found[mark] * units.get(unit, 1)
        if not found:
            self.complain(row, field, *_complaint_about(cell))
        return next(iter(found.values()), 0.0) * units.get(unit, 1)

    def _decimal_mark(self, text: str) -> str:
        """For a number such as 1,500 that fits both: the mark that other cells prove, or the usual one."""
        if len(self._proven_marks) == 1:
            return next(iter(self._proven_marks))
        return self._usual_mark if self._usual_mark in text and not self._proven_marks else ""

    @cached_property
    def _proven_marks(self) -> set[str]:
        columns = (self._cells_at(self._column(field)[1]) for field in _NUMERIC if field in self)
        return decimal_marks(text_of(cell) for column in columns for cell in column if isinstance(cell, str))

    def _column(self, field: str) -> tuple[Heading, int]:
        return min(self._columns[field], key=lambda column: column[0].rank)

    def _cells_at(self, at: int) -> list[Any]:
        return [cells[at] if at < len(cells) else None for _, cells in self._rows]

    def _take(self, field: str) -> list[Any]:
        if field not in self:
            return [None] * len(self)
        best, at = self._column(field)
        cells = self._cells_at(at)
        for heading, other in self._columns[field]:
            is_rival = field not in ("id", "name", "type") or heading.rank == best.rank
            if is_rival and at not in self._read and self._cells_at(other) != cells:
                both = f"{quoted(self._header[at])} and {quoted(self._header[other])}"
                cause = f"the columns {both} both give {field}"
                self.problems.add(cause, "Remove or rename one", file=self.file)
        self._read.add(at)
        return cells


def _complaint_about(cell: object) -> tuple[str, str]:
    if isinstance(cell, date | time):
        return f"the spreadsheet made a date of it ({cell})", "Format the column as text and type it again"
    if str(cell).startswith("="):
        return f"the formula {quoted(cell)} has no saved value", "Open the file in a spreadsheet and save it"
    return f"{quoted(cell)} is not a number", "Correct it"
