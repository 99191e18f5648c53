"""UCTE-DEF files: fixed columns, impedances in Ω, and generation as a negative number."""

import cmath
import os
import re
from collections import Counter, defaultdict
from math import atan2, copysign, radians, sqrt
from pathlib import Path

from lodf_viz.model.grid import Grid
from lodf_viz.readers.builder import Bus, GridBuilder
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import read_text

_BASE_MVA = 100.0
_KV = dict(zip("0123456789", (750, 380, 220, 150, 120, 110, 70, 27, 330, 500), strict=True))
_SLACK = 3
_CLOSED, _COUPLER, _OPEN = (0, 1), 2, (7, 8, 9)
_LEAST_OHMS = 0.05

_NODE_RECORD = r"\S.{5}\d. .{12} [01 ] [0-3 ] [-+.\d ]*$"
_ELEMENT_RECORD = r"\S.{5}\d. \S.{5}\d. \S "
_ELEMENT = {"node 1": (0, 8), "node 2": (9, 17), "order": (18, 19)}
# Each block's fields, as slices of the line. A blank column lies before each.
_COLUMNS = {
    "N": {
        "node": (0, 8),
        "name": (9, 21),
        "type": (24, 25),
        "load": (33, 40),
        "generation": (49, 56),
        "least generation": (65, 72),
        "most generation": (73, 80),
    },
    "L": {**_ELEMENT, "status": (20, 21), "reactance": (29, 35), "current limit": (45, 51)},
    "T": {
        **_ELEMENT,
        "status": (20, 21),
        "voltage 1": (22, 27),
        "voltage 2": (28, 33),
        "reactance": (47, 53),
        "current limit": (70, 76),
    },
    "R": {
        **_ELEMENT,
        "ratio step": (20, 25),
        "ratio tap": (29, 32),
        "angle step": (39, 44),
        "angle": (45, 50),
        "angle tap": (54, 57),
        "power": (58, 63),
        "type": (64, 68),
    },
    "TT": _ELEMENT,
}


def read_ucte(path: str | os.PathLike[str]) -> Grid:
    """Read a UCTE-DEF (``.uct``) file.

    Notes
    -----
    A bus's id is its node code, and a line's is ``NODE1 NODE2 ORDER``. X-nodes are buses, and closed
    busbar couplers are lines without reactance. Flows run from node 1 to node 2, on transformers too.
    """
    file = Path(path)
    builder = GridBuilder(file.stem, _BASE_MVA, Problems(str(file)))
    blocks = _blocks(read_text(file), builder)
    builder.note_encoding(file)
    for row in blocks["N"]:
        _add_node(builder, row)
    regulations = {_label(row): row for row in blocks["R"]}
    builder.require_distinct(blocks["R"], "element")
    for block in ("L", "T"):
        builder.require_distinct(blocks[block], "element")
        for row in blocks[block]:
            regulation = regulations.pop(_label(row), None) if block == "T" else None
            status = row.choice("status", (*_CLOSED, *_OPEN, _COUPLER))
            if status in _OPEN:
                continue
            start, end = builder.bus(row, "node 1"), builder.bus(row, "node 2")
            if start and end:
                if block == "L":
                    _add_line(builder, row, start, end, is_coupler=status == _COUPLER)
                else:
                    _add_transformer(builder, row, start, end, regulation)
    for name in regulations:
        builder.warn(name, "Regulations of transformers that the file lacks, left out")
    for name in dict.fromkeys(map(_label, blocks["TT"])):
        builder.warn(name, "Tap tables (##TT) are not applied")
    _clear_joined_x_nodes(builder, blocks["L"] + blocks["T"])
    builder.complete_references()
    return builder.finish()


def _blocks(text: str, builder: GridBuilder) -> dict[str, list[Record]]:
    problems = builder.problems
    blocks: dict[str, list[Record]] = defaultdict(list)
    block = before_comment = "C"
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if line.lstrip().startswith("##"):
            key = (line.strip()[2:].upper().split() or [""])[0]
            block = "N" if key.startswith("Z") else "C" if key.startswith("C") else key
            before_comment = before_comment if block == "C" else block
            if block not in (*_COLUMNS, "C", "E"):
                problems.add(f"{quoted(line)} starts no known block", "Use ##N, ##L, ##T or ##R", row=f"line {number}")
        elif block == "C" and before_comment in _COLUMNS and _is_record(line, before_comment):
            blocks[before_comment].append(_record(line, _COLUMNS[before_comment], f"line {number}", problems))
            builder.warn(f"line {number}", "Records below a comment (##C) are read as part of the block before it")
        elif line.strip() and block in _COLUMNS:
            row = _record(line, _COLUMNS[block], f"line {number}", problems)
            # The format has no mark for its end, so a cut shows only in a field that is half there.
            if number == len(lines) and any(a < len(line) < b for a, b in _COLUMNS[block].values()):
                row.fault("", "the file is cut short in a field", "Save or download it again")
            blocks[block].append(row)
    if not blocks["N"]:
        problems.add("there is no ##N block with nodes", "Give a whole UCTE-DEF file")
    problems.check()
    return blocks


def _is_record(line: str, block: str) -> bool:
    """Whether a line in a comment is laid out like one of this block."""
    return bool(re.match(_NODE_RECORD if block == "N" else _ELEMENT_RECORD, line))


def _record(line: str, columns: dict[str, tuple[int, int]], place: str, problems: Problems) -> Record:
    row = Record({field: line[start:end] for field, (start, end) in columns.items()}, place, problems)
    row.fields["element"] = _label(row)
    for field, (start, end) in columns.items():
        if (line[start - 1 : start] + line[end : end + 1]).strip():
            cause = f"the value strays from its columns, {start + 1} to {end}"
            row.fault(field, cause, "Align the line with spaces, as the format has fixed columns")
            break
    return row


def _label(row: Record) -> str:
    return " ".join(map(row.text, _ELEMENT))


def _add_node(builder: GridBuilder, row: Record) -> None:
    kv = _KV.get(row.fields["node"][6:7])
    if kv is None:
        row.fault("node", f"{quoted(row.text('node'))} gives no voltage level", "Make its 7th character a digit")
    bus = builder.add_bus(row, row.text("node"), kv=kv or 1, name=row.text("name"))
    bus.demand = row.number("load", 0.0)
    # Files disagree on which of the two limits comes first.
    limits = (row.number("least generation", 0.0), row.number("most generation", 0.0))
    bus.generate(-row.number("generation", 0.0), -min(limits))
    if row.choice("type", (0, 1, 2, _SLACK), 0) == _SLACK:
        bus.reference_angle = 0.0


def _ohms(builder: GridBuilder, row: Record) -> float:
    ohms = row.number("reactance")
    if abs(ohms) < _LEAST_OHMS:
        builder.note(_label(row), f"Reactances raised to the format's least, {_LEAST_OHMS} Ω")
    return copysign(max(abs(ohms), _LEAST_OHMS), ohms or 1)


def _add_element(builder: GridBuilder, row: Record, start: Bus, end: Bus, per_mva: float, shift: float) -> None:
    rating = sqrt(3) * start.kv * row.number("current limit", 0.0) / 1000
    builder.add_line(_label(row), start, end, _BASE_MVA * per_mva, shift, rating)


def _add_line(builder: GridBuilder, row: Record, start: Bus, end: Bus, is_coupler: bool) -> None:
    if start.kv != end.kv:
        row.fault("node 2", f"the line joins {start.kv} kV to {end.kv} kV", "List a transformer under ##T")
    _add_element(builder, row, start, end, 0.0 if is_coupler else _ohms(builder, row) / start.kv**2, 0.0)


def _clear_joined_x_nodes(builder: GridBuilder, elements: list[Record]) -> None:
    """An X-node's injection stands for the country beyond it, so it goes when both sides are there."""
    degree: Counter[str] = Counter()
    closed: Counter[str] = Counter()
    for row in elements:
        ends = [row.text("node 1"), row.text("node 2")]
        if not all(end.startswith("X") for end in ends):  # A line between two X-nodes leads into no country.
            degree.update(ends)
            closed.update(ends if row.number("status") not in _OPEN else [])
    for bus in builder.live_buses():
        if bus.id.startswith("X") and degree[bus.id] > 1 and (bus.generation or bus.demand):
            bus.generation = bus.demand = bus.capacity = 0.0
            if closed[bus.id] == 1:
                builder.warn(bus.id, "X-nodes with a second line that is open, whose injection is left out")
            else:
                builder.note(bus.id, "X-nodes joined on both sides, whose injection is left out")


def _add_transformer(builder: GridBuilder, row: Record, start: Bus, end: Bus, regulation: Record | None) -> None:
    """The impedance is on the side of node 1, and the taps change the winding at node 2."""
    ratio, angle = _taps(regulation) if regulation else (1.0, 0.0)
    if regulation and regulation.has("power"):
        builder.note(_label(row), "Phase shifters that control a flow, held at their stored tap")
    turns = ratio * row.positive("voltage 2") / row.positive("voltage 1")
    _add_element(builder, row, start, end, _ohms(builder, row) * turns / (start.kv * end.kv), -angle)


def _taps(row: Record) -> tuple[float, float]:
    """The factor on the regulated winding's voltage, and the angle by which it leads, in radians."""
    ratio = 1 + row.number("ratio tap", 0.0) * row.number("ratio step", 0.0) / 100
    boost = row.number("angle tap", 0.0) * row.number("angle step", 0.0) / 100
    voltage = 1 + cmath.rect(boost, radians(row.number("angle") if boost else 0))
    kind = row.text("type", "ASYM").upper()
    if kind not in ("ASYM", "SYMM"):
        row.fault("type", f"{quoted(kind)} is no kind of angle regulation", "Use ASYM or SYMM")
    if kind == "SYMM":
        return ratio, 2 * atan2(voltage.imag / 2, voltage.real)
    return ratio * abs(voltage), cmath.phase(voltage)
