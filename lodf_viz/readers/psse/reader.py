"""PSS/E cases as grids, in their bus-branch form."""

import os
from collections import Counter
from math import radians
from pathlib import Path

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.builder import Bus, GridBuilder, connected_groups
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.psse.case import Case, bus_number, label
from lodf_viz.readers.psse.raw import read_raw
from lodf_viz.readers.psse.rawx import read_rawx
from lodf_viz.readers.psse.transformers import add_transformers
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import read_text

_LOAD_BUS, _SWING, _ISOLATED = 1, 3, 4
_LARGEST_LOSS_MW = 1.0  # More than this in a line's shunt is the load of a network equivalent.
_NO_LIMIT = 9999.0  # PSS/E's default for a generator's maximum.
_LEFT_OUT = {
    "gne": "GNE devices, and all data after them, are left out.",
    "indmach": "Induction machines are left out.",
}


def read_psse(path: str | os.PathLike[str]) -> Grid:
    """Read a PSS/E case from a ``.raw`` file of revision 23 to 35, or from a ``.rawx`` file.

    Notes
    -----
    A bus's id is its number, and a line's is ``I-J-CKT``. A transformer's reactance is multiplied by both
    winding ratios. One with three windings is three lines to a star bus. DC lines are fixed transfers.
    """
    file = Path(path)
    problems = Problems(str(file))
    text = read_text(file)
    is_rawx = file.suffix.lower() == ".rawx" or text.lstrip().startswith("{")
    case = read_rawx(file, problems) if is_rawx else read_raw(text, problems)
    builder = GridBuilder(file.stem, case["caseid"][0].positive("sbase", 100.0), problems, bus_number)
    builder.notes += case.notes
    builder.warnings += case.warnings
    if case["caseid"][0].number("ic", 0.0):
        _require_whole_case(case, str(file))
        builder.notes.append("The header marks changes to another case (IC = 1), but the case is whole by itself.")
    builder.note_encoding(file)
    for row in case["bus"]:
        _add_bus(builder, row)
    _place_buses(builder, case)
    _add_injections(builder, case)
    for row in filter(_is_on, case["acline"] + case["sysswd"]):
        start, end = builder.bus(row, "ibus"), builder.bus(row, "jbus")
        if start and end:
            name = label(row, "ibus", "jbus")
            builder.add_line(name, start, end, row.number("xpu"), rating=row.number("rate1", 0.0))
            if abs(row.number("gi", 0.0) + row.number("gj", 0.0)) * builder.base_mva > _LARGEST_LOSS_MW:
                builder.warn(name, f"Line shunts that take over {_LARGEST_LOSS_MW:g} MW, left out like all losses")
    add_transformers(builder, case)
    _add_dc_lines(builder, case)
    _warn_of_what_is_left_out(builder, case)
    builder.complete_references()
    return builder.finish(geographic=True)


def _require_whole_case(case: Case, file: str) -> None:
    """Some writers set IC = 1 on every file. True changes lack a swing bus, or name buses of the other case."""
    rows = (row for section in ("load", "generator", "acline", "transformer") for row in case[section])
    named = {bus_number(row, field) for row in rows for field in ("ibus", "jbus", "kbus")} - {"", "0"}
    has_swing = any(row.number("ide", 1.0) == _SWING for row in case["bus"])
    if not has_swing or named - {row.key("ibus") for row in case["bus"]}:
        raise GridError(f"{file} holds changes to another case (IC = 1). Apply them, and save the whole case.")


def _is_on(row: Record) -> bool:
    return row.choice("stat", (0, 1, 2), 1) > 0  # 2 is a switching device that is stuck closed.


def _add_bus(builder: GridBuilder, row: Record) -> None:
    row.positive("ibus")
    kind = row.choice("ide", (1, 2, _SWING, _ISOLATED), 1)
    name = " ".join(row.text("name").split())
    bus = builder.add_bus(row, row.key("ibus"), kv=row.number("baskv", 0.0), name=name, in_service=kind != _ISOLATED)
    if kind == _SWING:
        bus.reference_angle = radians(row.number("va", 0.0))
    elif kind == _ISOLATED:
        builder.note(bus.id, "Isolated buses (type 4), left out with all that they connect")


def _place_buses(builder: GridBuilder, case: Case) -> None:
    places = {row.key("isub"): (row.number("long", 0.0), row.number("lati", 0.0)) for row in case["sub"]}
    for row in case["subnode"]:
        if bus := builder.buses.get(row.key("ibus")):
            bus.place_on_map(*places.get(row.key("isub"), (0, 0)))


def _add_injections(builder: GridBuilder, case: Case) -> None:
    def connected(section: str) -> list[tuple[Record, Bus]]:
        return [(row, bus) for row in case[section] if _is_on(row) and (bus := builder.bus(row, "ibus"))]

    for row, bus in connected("load"):
        bus.demand += sum(row.number(part, 0.0) for part in ("pl", "ip", "yp"))
        if row.number("dgenm", 0.0):
            bus.generate(row.number("dgenp", 0.0), 0.0)
    for row, bus in connected("fixshunt"):
        bus.demand += row.number("gl", 0.0)
        if row.number("gl", 0.0):
            builder.note(bus.id, "Buses whose shunt conductance counts as load")
    load_buses = {row.key("ibus") for row in case["bus"] if row.number("ide", 0.0) == _LOAD_BUS}
    for row, bus in connected("generator"):
        if bus.id in load_buses and row.number("pg", 0.0):
            builder.warn(bus.id, "Generators at load buses (type 1) are counted, though PSS/E would not run them")
        bus.generate(row.number("pg", 0.0), row.number("pt", _NO_LIMIT))


def _add_dc_lines(builder: GridBuilder, case: Case) -> None:
    for row in case["twotermdc"]:
        if mode := row.choice("mdc", (0, 1, 2), 0):
            setting, kv = row.number("setvl"), row.positive("vschd")
            power = abs(setting) * (kv / 1000 if mode == 2 else 1)  # Mode 2 sets a current in A.
            loss = row.number("rdc", 0.0) * (power / kv) ** 2
            # A negative setting is what the inverter delivers.
            sent = power + loss if setting < 0 else power
            _transfer(builder, row, {"ipr": sent, "ipi": loss - sent})
    for row in case["vscdc"]:
        kinds = [row.choice(f"type{n}", (0, 1, 2)) for n in (1, 2)] if row.choice("mdc", (0, 1), 1) else [0]
        if sorted(kinds) == [1, 2]:
            sets_power, sets_voltage = kinds.index(2) + 1, kinds.index(1) + 1
            fed = row.number(f"dcset{sets_power}")
            loss = row.number("rdc", 0.0) * (fed / row.positive(f"dcset{sets_voltage}")) ** 2
            _transfer(builder, row, {f"ibus{sets_power}": -fed, f"ibus{sets_voltage}": fed + loss})
        elif 0 not in kinds:
            builder.warn(row.text("name", row.place), "VSC lines whose ends set the same quantity, left out")


def _transfer(builder: GridBuilder, row: Record, taken: dict[str, float]) -> None:
    ends = [(bus, power) for field, power in taken.items() if (bus := builder.bus(row, field))]
    if len(ends) == 2:
        for bus, power in ends:
            bus.demand += power
        builder.note(row.text("name", row.place), "DC lines, held as fixed transfers")


def _warn_of_what_is_left_out(builder: GridBuilder, case: Case) -> None:
    for row in case["ntermdc"]:
        if row.number("mdc", 0.0):
            builder.warn(row.text("name", row.place), "Multi-terminal DC lines, left out")
    for row in case["facts"]:
        if row.number("jbus", 0.0) and row.number("mode", 1.0):
            builder.warn(row.text("name", row.place), "Series FACTS devices, left out")
    for bus in _split_buses(case):
        builder.warn(bus, "Open switches inside substations would split these buses, which are read as whole")
    builder.warnings += [warning for section, warning in _LEFT_OUT.items() if case[section]]


def _split_buses(case: Case) -> list[str]:
    """The buses whose nodes the closed switches of their substation do not hold together."""
    nodes = {(row.key("isub"), row.key("inode")): Bus(row.key("ibus")) for row in case["subnode"]}
    closed = [row for row in case["subswd"] if row.number("stat", 1.0)]
    ends = [[nodes.get((row.key("isub"), row.key(end))) for end in ("inode", "jnode")] for row in closed]
    groups = connected_groups(list(nodes.values()), [(start, end) for start, end in ends if start and end])
    parts = Counter(bus for group in groups for bus in dict.fromkeys(node.id for node in group))
    return [bus for bus, number in parts.items() if number > 1]
