"""A column's numbers, read with care for decimal marks, units in cells and footnotes."""

import re
from cmath import isfinite, rect
from collections.abc import Mapping
from dataclasses import replace
from math import inf, nan, radians
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lodf_viz.model.arrays import Bools, Floats
from lodf_viz.model.display import listing
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.cells import UNKNOWN, Percent, is_missing, quantity_of, text_of, without_remark
from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.numerals import decimal_marks, readings
from lodf_viz.readers.tables.roles import IGNORE, POWER_ROLES, roles_of
from lodf_viz.readers.tables.table import SAMPLE_ROWS, Column, Table, complaint_about

#: A number that reads the same under either decimal mark.
_PLAIN = re.compile(r"-?(?:[0-9]+|0\.[0-9]+|[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,}))")
_THREE_DECIMALS = re.compile(r"-?[0-9]+\.[0-9]{3}")
#: Which mark a number fits depends only on where its zeros are, so few shapes stand for all cells.
_TO_SHAPE = str.maketrans("23456789", "11111111")
_NO_LIMIT = ("inf", "infinity", "infinite", "unlimited", "nolimit", "unconstrained", "unbounded", "unbegrenzt")
_LEFT_OPEN = ("?", "??", "*", "unspecified", "not specified", "free", "variable", "to be determined")
_LAGGING = re.compile(r"(?i)\s*(?:lag|lead|ind|cap|kap)\w*\.?$")
#: A spreadsheet's accounting format writes negative numbers so.
_IN_BRACKETS = re.compile(r"\(([\d.,]+)\)")
_COMPASS = re.compile(r"(.*\d)\s*°?\s*([NSEW])")


def glimpse(column: Column) -> Floats:
    """The sizes of the first numbers, with their signs, to judge a column by. Nothing is complained of."""
    values = []
    for text in column.filled[:SAMPLE_ROWS]:
        if found := quantity_of(_signed(text, column.role)):
            values.append(min(readings(found.real or found.imaginary).values(), key=abs))
    return np.array([value for value in values if isfinite(value)], float)


def _signed(text: str, role: str) -> str:
    return f"-{found[1]}" if role == "injection" and (found := _IN_BRACKETS.fullmatch(text)) else text


def numbers(
    table: Table, column: Column | None, factors: Mapping[str, Any] | None = None, *, lenient: bool = False
) -> Floats:
    """Real values, each times the factor of its unit, which may be one per row. NaN where the cell is empty.

    If ``lenient``, a cell that is no number is 0, without a complaint.
    """
    if column is None:
        return np.full(len(table), nan)
    if lenient:
        table = replace(table, problems=Problems(table.file), warnings=[])
    values, units = quantities(table, column)
    if column.role not in (*POWER_ROLES, "capacity", "resistance"):  # P + jQ has its real part.
        for row in np.flatnonzero(values.imag).tolist():
            table.complain(row, column, f"{quoted(column.cells[row])} is not a real number", "Correct it")
    return values.real * factors_of(units, factors or {})


def factors_of(units: NDArray[np.str_], factors: Mapping[str, Any]) -> Floats:
    scale = np.ones(len(units))
    for unit in factors.keys() & set(units.tolist()):
        scale = np.where(units == unit, factors[unit], scale)
    return scale


def require_values(table: Table, column: Column, missing: Bools) -> None:
    for row in np.flatnonzero(missing).tolist():
        table.complain(row, column, "the value is missing", "Fill it in")


def quantities(table: Table, column: Column) -> tuple[NDArray[np.complex128], NDArray[np.str_]]:
    """Each cell's value and unit. A cell that is complained of counts as 0."""
    allowed = roles_of(table.kind)[column.role].units
    stated = column.unit if column.unit in allowed or not column.answered else ""
    if allowed and stated and stated not in allowed:
        answer = table.option(column, f"{column.role} ({allowed[0]})")
        remedy = f"Convert it to one of {', '.join(allowed[:7])}, and say so in the heading or with {answer}"
        cause = f"the unit {quoted(column.unit)} is not known for {column.role}"
        table.problems.add(cause, remedy, file=table.file, field=column.label)
    reader, row_units = _CellReader(table, column), column.verdict.row_units
    values, units = np.empty(len(table), complex), []
    for row, cell in enumerate(column.cells):
        values[row], unit = reader.read(row, cell)
        unit = unit or (row_units[row] if row_units else "")
        if unit and allowed and unit not in allowed:
            table.complain(row, column, f"the unit of {quoted(column.texts[row])} does not fit", "Correct it")
        units.append(unit or stated or next(iter(allowed), ""))
    reader.report()
    return values, np.array(units, str)


class _CellReader:
    def __init__(self, table: Table, column: Column) -> None:
        self._table, self._column = table, column
        self._marks: set[str] | None = None
        self._unknown: list[str] = []
        self._remarked: list[str] = []
        self._thousands = ""

    def read(self, row: int, cell: Any) -> tuple[complex, str]:
        if isinstance(cell, str) and (
            _PLAIN.fullmatch(cell) or (_THREE_DECIMALS.fullmatch(cell) and self._decimal_mark(cell) == ".")
        ):
            value, unit = complex(float(cell)), ""
        elif isinstance(cell, Number) and not isinstance(cell, bool):
            value, unit = complex(cell), "%" * isinstance(cell, Percent)  # type: ignore[call-overload]
        else:
            value, unit = self._read_text(row, cell)
        if value == value and not isfinite(value) and (value != inf or self._column.role not in ("rating", "capacity")):
            self._table.complain(row, self._column, f"{quoted(cell)} is not a finite number", "Give its value")
            return 0, ""
        return value, unit

    def report(self) -> None:
        label, warnings = quoted(self._column.label), self._table.warnings
        if self._unknown:
            warnings.append(f"{label} is not known and counts as 0: row {listing(self._unknown)}.")
        if self._remarked:
            warnings.append(f"In {label}, a footnote or remark is not applied: {listing(self._remarked)}.")
        if self._thousands:
            warnings.append(f"A thousands mark is assumed: {self._thousands}.")

    def _read_text(self, row: int, cell: Any) -> tuple[complex, str]:
        text, role = text_of(cell), self._column.role
        if is_missing(text) or (role in POWER_ROLES and is_left_to_slack(text)):
            if text.casefold() in UNKNOWN and role in POWER_ROLES and not is_left_to_slack(text):
                self._unknown.append(str(self._table.places[row]))
            return nan, ""
        if text.lstrip("+") == "∞" or (squeezed(text) in _NO_LIMIT and text[0] != "-"):
            return inf, ""
        if role in ("lon", "lat") and (compass := _COMPASS.fullmatch(text)):
            text = "-" * (compass[2] in "SW") + compass[1]
        if role == "power factor":
            text = _LAGGING.sub("", text)
        if not (found := quantity_of(_signed(text, role))):
            self._table.complain(row, self._column, *complaint_about(cell))
            return 0, ""
        if (remark := without_remark(text)[1]) and not (found.unit or parse_heading(remark).says("slack")):
            self._remarked.append(quoted(text))
        real, imaginary, angle, divisor = (self._number(row, part) if part else 0 for part in found[:4])
        if found.divisor:
            return (real / divisor if divisor else inf), found.unit
        return (rect(real, radians(angle)) if found.angle else complex(real, imaginary)), found.unit

    def _number(self, row: int, text: str) -> float:
        found = readings(text)
        if len(set(found.values())) == 1 or self._column.role in ("lon", "lat"):  # Degrees never reach a thousand.
            return min(found.values(), key=abs)
        if not (mark := self._decimal_mark(text)):
            cause = f"{quoted(text)} may be {found['.']:g} or {found[',']:g}"
            remedy = "Write it without a thousands mark, or with a fourth decimal"
            self._table.complain(row, self._column, cause, remedy)
            return 0
        if mark not in text and not self._thousands:
            self._thousands = f"{quoted(text)} is read as {found[mark]:g}"
        return found[mark]

    def _decimal_mark(self, text: str) -> str:
        """For a number such as 1,500 that fits both: the mark that other cells prove, or the usual one."""
        usual = self._table.usual_mark if self._table.usual_mark in text else ""
        if self._marks is None:
            numeric = [column for column in self._table.columns if column.is_numeric]
            used = [column for column in numeric if column.role not in ("", IGNORE, "bus", "line", "from", "to")]
            self._marks = _proven_marks(used) or (set() if usual else _proven_marks(numeric))
        return next(iter(self._marks)) if len(self._marks) == 1 else "" if self._marks else usual


def _proven_marks(columns: list[Column]) -> set[str]:
    typed = {cell.translate(_TO_SHAPE) for column in columns for cell in column.cells if isinstance(cell, str)}
    return decimal_marks(part for found in map(quantity_of, map(text_of, typed)) if found for part in found[:2])


def is_left_to_slack(text: str) -> bool:
    """Whether a cell of power says that the flows decide it."""
    return text.casefold() in _LEFT_OPEN or (not text[:1].isdigit() and parse_heading(text).meanings[:1] == ("slack",))
