"""The IEEE Common Data Format of 1973, in which the University of Washington's archive keeps the test cases."""

import os
import re
from collections.abc import Iterator
from math import radians
from pathlib import Path

from lodf_viz.model.grid import Grid
from lodf_viz.readers.builder import GridBuilder
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import read_text

_SWING = 3
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]?\d+)?")
# A name may hold blanks and digits. It ends before the area, the zone, the type and a voltage with a decimal point.
_BUS_NAME = re.compile(r"\s*\d+(.{0,40}?)\s\d+\s+\d+\s+\d\s+\d?\.\d")
_SECTION_END = re.compile(r"\s*-9+\b")

#: The fields that are read: each one's place among the line's numbers, and its columns.
Layout = dict[str, tuple[int, slice]]
_BUS: Layout = {
    "bus": (0, slice(0, 4)),
    "type": (3, slice(24, 26)),
    "angle": (5, slice(33, 40)),
    "load": (6, slice(40, 49)),
    "generation": (8, slice(59, 67)),
    "conductance": (14, slice(106, 114)),
}
_BRANCH: Layout = {
    "tap bus": (0, slice(0, 4)),
    "z bus": (1, slice(5, 9)),
    "circuit": (4, slice(16, 17)),
    "reactance": (7, slice(29, 40)),
    "rating": (9, slice(50, 55)),
    "ratio": (14, slice(76, 82)),
    "angle": (15, slice(83, 90)),
}
_BUS_NUMBERS, _BRANCH_NUMBERS = 17, 21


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
        row = _record(line[:start] + " " * (end - start) + line[end:], _BUS, _BUS_NUMBERS, place, problems)
        bus = builder.add_bus(row, row.key("bus"), kv=0.0, name=" ".join(line[start:end].split()))
        bus.generate(row.number("generation", 0.0), 0.0)
        bus.demand = row.number("load", 0.0) + row.number("conductance", 0.0) * builder.base_mva
        if row.choice("type", (0, 1, 2, _SWING), 0) == _SWING:
            bus.reference_angle = radians(row.number("angle", 0.0))
    for place, line in _section(lines, "BRANCH", problems):
        _add_branch(builder, _record(line, _BRANCH, _BRANCH_NUMBERS, place, problems))
    builder.complete_references()
    return builder.finish()


def _base_mva(builder: GridBuilder, lines: list[str]) -> float:
    """It stands in the title, after the date and the author, and before the year."""
    title = next((line for line in lines if line.strip()), "")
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


def _record(line: str, layout: Layout, full_count: int, place: str, problems: Problems) -> Record:
    """Many files stray from the columns, so these count only where a field is blank or touches the next."""
    words = re.sub(r"(?<=[\d.])-", " -", line).split()
    needed = words[: max(at for at, _ in layout.values()) + 1]
    is_whole = len(words) >= full_count and all(word.count(".") < 2 for word in needed)
    if not is_whole and _is_aligned(line, layout):
        return Record({field: line[span] for field, (_, span) in layout.items()}, place, problems)
    row = Record({field: words[at] for field, (at, _) in layout.items() if at < len(words)}, place, problems)
    if len(words) < full_count - 1 or any(word.count(".") > 1 for word in needed):
        row.fault("", "the values are neither all there nor in their columns", "Part them by blanks, with 0 for none")
    return row


def _is_aligned(line: str, layout: Layout) -> bool:
    edges = [edge for _, span in layout.values() for edge in (span.start, span.stop)]
    return not any(number.start() < edge < number.end() for number in _NUMBER.finditer(line) for edge in edges)


def _add_branch(builder: GridBuilder, row: Record) -> None:
    start, end = builder.bus(row, "tap bus"), builder.bus(row, "z bus")
    if start and end:
        name = f"{start.id}-{end.id}-{row.key('circuit') or 1}"
        reactance = row.number("reactance") * builder.checked_tap(name, row.number("ratio", 0.0) or 1.0)
        builder.add_line(name, start, end, reactance, radians(row.number("angle", 0.0)), row.number("rating", 0.0))
