"""One row of another tool's table, whose fields are checked as they are read."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import isnan, nan
from typing import Any

from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.numerals import readings

_NO_VALUE = frozenset(("None", "nan", "<NA>"))  # How Python, NumPy and pandas spell theirs.
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_FLAGS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}
# Far outside any real quantity, and far enough inside the range of floats for products of a few.
_LARGEST, _SMALLEST = 1e40, 1e-40
# Stands in for a bad number, so that reading goes on to the other problems. It never reaches a grid.
_STAND_IN = 1.0


@dataclass(eq=False, slots=True)
class Record:
    """Fields by name. A field that cannot be read is added to ``problems``, once."""

    fields: dict[str, Any]
    place: str
    problems: Problems
    file: str = ""
    #: What the decimal mark may be, in a table that a person may have typed.
    decimal_marks: str = ""
    _faulty: frozenset[str] = field(default=frozenset(), init=False)

    def fault(self, name: str, cause: str, remedy: str) -> None:
        if name not in self._faulty:
            self._faulty |= {name}
            self.problems.add(cause, remedy, row=self.place, field=name, file=self.file)

    def forget_faults(self) -> None:
        """So that they are reported again if the record is read again."""
        self._faulty = frozenset()

    def has(self, name: str) -> bool:
        if (value := self.fields.get(name)) is None or type(value) is float:
            return value is not None and not isnan(value)
        return self.text(name) != ""

    def text(self, name: str, default: str = "") -> str:
        value = self.fields.get(name)
        text = str(value).strip()
        return default if not text or (text in _NO_VALUE and not isinstance(value, str)) else text

    def key(self, name: str) -> str:
        """A field that numbers something, with 7, 7.0 and 007 spelled alike."""
        text = self.text(name)
        whole = re.fullmatch(r"\+?(\d+)(\.0*)?", text)
        return (whole[1].lstrip("0") or "0") if whole else text

    def number(self, name: str, default: float | None = None, *, infinite: bool = False) -> float:
        """The field's value. Without a default, it must be there."""
        given = self.fields.get(name)
        # A year of snapshots reads millions of these, and most are numbers already.
        if type(given) is float and abs(given) < _LARGEST:
            return given
        text = "" if given is None else self.text(name)
        if not text:
            if default is not None:
                return default
            self.fault(name, "the value is missing", "Give a number")
            return _STAND_IN
        value = self._value(name, text)
        if isnan(value) or not (abs(value) < _LARGEST or (infinite and value > 0)):
            self.fault(name, f"{quoted(text)} is not a finite number", "Give a number such as 0.25")
            return _STAND_IN
        return value

    def _value(self, name: str, text: str) -> float:
        is_plain = self.decimal_marks == "." and _PLAIN_NUMBER.fullmatch(text)
        if self.decimal_marks and not is_plain and (found := readings(text)):
            values = {value for mark, value in found.items() if len(found) == 1 or mark in self.decimal_marks}
            if len(values) > 1:
                cause = f"the mark in {text} may be decimal or for thousands"
                self.fault(name, cause, "Add a decimal, or drop the mark")
            return values.pop()
        try:
            return nan if "_" in text else float(text)
        except ValueError:
            return nan

    def positive(self, name: str, default: float | None = None) -> float:
        value = self.number(name, default)
        if value < _SMALLEST:
            self.fault(name, f"the value is {value:g}", "Give a number above 0")
            return _STAND_IN
        return value

    def choice(self, name: str, allowed: tuple[int, ...], default: int | None = None) -> int:
        value = self.number(name, default)
        if value not in allowed:
            self.fault(name, f"{value:g} has no meaning here", f"Use one of {', '.join(map(str, allowed))}")
            return allowed[0]
        return int(value)

    def flag(self, name: str, default: bool) -> bool:
        text = self.text(name).lower()
        if text and text not in _FLAGS:
            self.fault(name, f"{quoted(text)} is neither true nor false", "Write True or False")
        return _FLAGS.get(text, default)


def indexed_records(
    rows: Iterable[tuple[Any, Mapping[str, Any]]], table: str, index: str, problems: Problems
) -> list[Record]:
    """Records from pairs of a label and its fields. The label becomes the field ``index``."""
    return [Record({**fields, index: label}, f"{table} {quoted(label)}", problems) for label, fields in rows]


def frame_records(frame: Any, table: str, index: str, problems: Problems) -> list[Record]:
    """Records copied from a pandas table."""
    return indexed_records(zip(frame.index, frame.to_dict("records"), strict=False), table, index, problems)
