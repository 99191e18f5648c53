"""The IEEE Common Data Format of 1973, in which the University of Washington's archive keeps the test cases."""

import os
import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise, takewhile
from math import radians
from pathlib import Path
from typing import NamedTuple

from lodf_viz.model.grid import Grid
from lodf_viz.readers.builder import GridBuilder
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import read_text

_SWING = 3
# A minus starts a new value, unless it is an exponent's.
_WORD = re.compile(r"\S(?:[^\s-]|(?<=[Ee])-)*")
# A name may hold blanks and digits. It ends before the area, the zone, the type and a voltage with a decimal point.
_BUS_NAME = re.compile(r"\s*\d+(.{0,40}?)\s\d+\s+\d+\s+\d\s+\d?\.\d")
_SECTION_END = re.compile(r"\s*-9+\b")


class _Layout(NamedTuple):
    """A kind of line. Its values are counted from 0, without the bus's name."""

    #: The column in which each value starts, and last the end of the line. A row number may follow that.
    starts: tuple[int, ...]
    #: The fields that are read, each with its place among the values.
    fields: dict[str, int]
    #: The places of codes, which have no decimal point unless the bus's number has one too.
    codes: tuple[int, ...]


_BUS = _Layout(
    starts=(0, 18, 20, 24, 27, 33, 40, 49, 59, 67, 76, 84, 90, 98, 106, 114, 123, 127),
    fields={"bus": 0, "type": 3, "angle": 5, "load": 6, "generation": 8, "conductance": 14},
    codes=(1, 2),
)
_BRANCH = _Layout(
    starts=(0, 5, 10, 12, 16, 18, 19, 29, 40, 50, 56, 62, 68, 73, 76, 83, 90, 97, 105, 112, 119, 126),
    fields={"tap bus": 0, "z bus": 1, "circuit": 4, "reactance": 7, "rating": 9, "ratio": 14, "angle": 15},
    codes=(2, 3, 5, 12, 13),
)


def read_cdf(path: str | os.PathLike[str]) -> Grid:
    """Read an IEEE CDF file. A bus's id is its number, and a line's is ``FROM-TO-CIRCUIT``."""
    file = Path(path)
    problems = Problems(str(file))
    lines = read_text(file).split("\n")
    builder = GridBuilder(file.stem, 100.0, problems, Record.key)
    builder.note_encoding(file)
    builder.base_mva = _base_mva(builder, lines)
    for place, line in _section(lines, "BUS", problems):
        named = _BUS_NAME.match(line)
        start, end = named.span(1) if named else (5, 17)
        row = _record(line[:start] + " " * (end - start) + line[end:], _BUS, place, problems)
        bus = builder.add_bus(row, row.key("bus"), kv=0.0, name=" ".join(line[start:end].split()))
        bus.generate(row.number("generation", 0.0), 0.0)
        bus.demand = row.number("load", 0.0) + row.number("conductance", 0.0) * builder.base_mva
        if row.choice("type", (0, 1, 2, _SWING), 0) == _SWING:
            bus.reference_angle = radians(row.number("angle", 0.0))
    for place, line in _section(lines, "BRANCH", problems):
        _add_branch(builder, _record(line, _BRANCH, place, problems))
    builder.complete_references()
    return builder.finish()


def _base_mva(builder: GridBuilder, lines: list[str]) -> float:
    """It stands in the title, after the date and the author, and before the year."""
    # Other lines, such as TAPE, may come before the title.
    for title in takewhile(lambda line: "FOLLOWS" not in line.upper(), lines):
        stated = re.search(r"\s(\d+\.\d*)\s+\d{2,4}\b", title) or re.fullmatch(r"\s*(\d+\.?\d*)\s*", title[31:37])
        if stated and float(stated[1]):
            return float(stated[1])
    builder.warnings.append("The title gives no base, so it is taken as 100 MVA.")
    return 100.0


def _section(lines: list[str], name: str, problems: Problems) -> Iterator[tuple[str, str]]:
    """Its lines with their places. The number of items in its heading is often wrong, so only its end counts."""
    heading = re.compile(rf"\s*{name}\s+DATA\s+FOLLOWS", re.IGNORECASE)
    start = next((number for number, line in enumerate(lines, 1) if heading.match(line)), len(lines))
    for number, line in enumerate(lines[start:], start + 1):
        if _SECTION_END.match(line) or "FOLLOWS" in line.upper() or line.strip().upper() == "END OF DATA":
            return
        if line.strip():
            yield f"line {number}", line
    problems.add(f"there is no {name} DATA that ends with -999, so the file may be cut short", "Download it again")
    problems.check()


def _record(line: str, layout: _Layout, place: str, problems: Problems) -> Record:
    """The columns count whenever the line fits them. Many files stray from them, and then the values' order counts."""
    values = _in_columns(line, layout) or _in_order(line, layout)
    if values is None:
        cause = "the values are neither all there nor in their columns"
        problems.add(cause, "Part them by blanks, with 0 for none", row=place)
        # The buses' numbers come first, and keep the other lines from failing too.
        values = [*_WORD.findall(line)[:2], *["0"] * len(layout.starts)]
    return Record({field: values[at] for field, at in layout.fields.items()}, place, problems)


def _in_columns(line: str, layout: _Layout) -> list[str] | None:
    """The values up to the last that is read, with blank ones empty. None if the line does not fit the columns."""
    starts = layout.starts[: max(layout.fields.values()) + 2]
    values = [""] * (len(starts) - 1)
    for start, end in _spans(line, starts):
        first, middle, last = (bisect_right(starts, at) - 1 for at in (start, (start + end) // 2, end - 1))
        # A value that is not read may overhang its columns, as long as it leaves the others alone.
        if first != last and {first, last} & set(layout.fields.values()):
            return None
        if middle < len(values):
            if values[middle] or line[start:end].count(".") > 1:
                return None
            values[middle] = line[start:end]
    return values


def _spans(line: str, starts: tuple[int, ...]) -> Iterator[tuple[int, int]]:
    """Where the line's values lie. Numbers that touch show as a word with several points, and part at a column."""
    for word in _WORD.finditer(line):
        cuts = [at for at in starts if word.start() < at < word.end()] if word[0].count(".") > 1 else []
        yield from pairwise([word.start(), *cuts, word.end()])


def _in_order(line: str, layout: _Layout) -> list[str] | None:
    """The values between the blanks. None if one is missing or touches the next, which would shift the others."""
    values = _WORD.findall(line)
    # Some files leave out the last value.
    if len(values) < len(layout.starts) - 2:
        return None
    are_touching = any(value.count(".") > 1 for value in values[: max(layout.fields.values()) + 1])
    are_shifted = "." not in values[0] and any("." in values[at] for at in layout.codes)
    return None if are_touching or are_shifted else values


def _add_branch(builder: GridBuilder, row: Record) -> None:
    start, end = builder.bus(row, "tap bus"), builder.bus(row, "z bus")
    if start and end:
        name = f"{start.id}-{end.id}-{row.key('circuit') or 1}"
        reactance = row.number("reactance") * builder.checked_tap(name, row.number("ratio", 0.0) or 1.0)
        builder.add_line(name, start, end, reactance, radians(row.number("angle", 0.0)), row.number("rating", 0.0))
