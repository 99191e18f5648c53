"""PSS/E cases as grids, in their bus-branch form."""

import os
from math import radians, sqrt
from pathlib import Path

from lodf_viz.grid import Grid
from lodf_viz.readers.builder import Bus, GridBuilder
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.psse.sections import Case, read_raw, read_rawx
from lodf_viz.readers.record import Record

_SWING, _ISOLATED = 3, 4
_WINDING_OUT = {4: 1, 2: 2, 3: 3}  # By a three-winding transformer's status.
_NO_LIMIT = 9999.0  # PSS/E's default for a generator's maximum.
_LEFT_OUT = {
    "gne": "GNE devices, and all data after them, are left out.",
    "indmach": "Induction machines are left out.",
}


def read_psse(path: str | os.PathLike[str]) -> Grid:
    """Read a PSS/E case from a ``.raw`` file of revision 31 to 35, or from a ``.rawx`` file.

    Notes
    -----
    A bus's id is its number, and a line's is ``I-J-CKT``. A transformer's reactance is multiplied by both
    winding ratios. One with three windings is three lines to a star bus. DC lines are fixed transfers.
    """
    file = Path(path)
    problems = Problems(str(file))
    case = (read_rawx if file.suffix.lower() == ".rawx" else read_raw)(file, problems)
    header = case["caseid"][0]
    if header.number("ic", 0.0):
        header.fault("ic", "this file holds changes to another case", "Save the whole case, with IC = 0")
    builder = GridBuilder(file.stem, header.positive("sbase", 100.0), problems)
    builder.note_encoding(file)
    for row in case["bus"]:
        _add_bus(builder, row)
    _place_buses(builder, case)
    _add_injections(builder, case)
    for row in case["acline"] + case["sysswd"]:
        start, end = _bus(builder, row, "ibus"), _bus(builder, row, "jbus")
        if _is_on(row) and start and end:
            name = _label(row, "ibus", "jbus")
            builder.add_line(name, start, end, row.number("xpu"), rating=row.number("rate1", 0.0))
    for row in case["transformer"]:
        add = _add_two_winding if row.key("kbus") in ("", "0") else _add_three_winding
        add(builder, row)
    _add_dc_lines(builder, case)
    _note_what_is_left_out(builder, case)
    builder.complete_references()
    return builder.finish(geographic=True)


def _number(row: Record, field: str) -> str:
    return row.key(field).removeprefix("-")  # A minus sign marks the metered end.


def _bus(builder: GridBuilder, row: Record, field: str) -> Bus | None:
    return builder.bus(row, field, _number(row, field))


def _label(row: Record, *fields: str) -> str:
    return "-".join([*(_number(row, field) for field in fields), row.text("ckt", "1")])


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
        builder.tally(bus.id, "Isolated buses (type 4), left out with all that they connect")


def _place_buses(builder: GridBuilder, case: Case) -> None:
    places = {row.key("isub"): (row.number("long", 0.0), row.number("lati", 0.0)) for row in case["sub"]}
    for row in case["subnode"]:
        longitude, latitude = places.get(row.key("isub"), (0, 0))
        bus = builder.buses.get(row.key("ibus"))
        if bus and (longitude or latitude) and abs(latitude) <= 90:
            bus.position = (longitude, latitude)


def _add_injections(builder: GridBuilder, case: Case) -> None:
    def connected(section: str) -> list[tuple[Record, Bus]]:
        return [(row, bus) for row in case[section] if (bus := _bus(builder, row, "ibus")) and _is_on(row)]

    for row, bus in connected("load"):
        bus.demand += sum(row.number(part, 0.0) for part in ("pl", "ip", "yp"))
        if row.number("dgenm", 0.0):
            bus.generate(row.number("dgenp", 0.0), 0.0)
    for row, bus in connected("fixshunt"):
        bus.demand += row.number("gl", 0.0)
        if row.number("gl", 0.0):
            builder.tally(bus.id, "Buses whose shunt conductance counts as load")
    for row, bus in connected("generator"):
        bus.generate(row.number("pg", 0.0), row.number("pt", _NO_LIMIT))


def _code(builder: GridBuilder, row: Record, field: str, name: str) -> int:
    """CW or CZ. Some converters write 0 where they mean the default."""
    code = row.choice(field, (1, 2, 3, 0), 1)
    if code == 0:
        builder.tally(name, f"Transformers with {field.upper()} = 0, read as 1")
    return code or 1


def _reactance(builder: GridBuilder, row: Record, pair: str, code: int) -> float:
    """Between two windings, per unit on the system's base."""
    reactance = row.number(f"x{pair}")
    if code == 1:
        return reactance
    size = row.positive(f"sbase{pair}", builder.base_mva)
    if code == 3:  # The load loss in W, and the impedance's magnitude.
        resistance = row.number(f"r{pair}", 0.0) / 1e6 / size
        if abs(resistance) > reactance:
            row.fault(f"r{pair}", "the load loss is too large for the impedance", "Check it against CZ = 3")
        reactance = sqrt(max(reactance**2 - resistance**2, 0))
    return reactance * builder.base_mva / size


def _ratio(row: Record, winding: int, bus: Bus, code: int) -> float:
    """A winding's voltage per unit of its bus's base voltage."""
    if code == 2:
        return row.positive(f"windv{winding}", bus.base_kv(row)) / bus.base_kv(row)
    ratio = row.positive(f"windv{winding}", 1.0)
    nominal = row.number(f"nomv{winding}", 0.0)
    return ratio * nominal / bus.base_kv(row) if code == 3 and nominal else ratio


def _add_winding(builder: GridBuilder, row: Record, name: str, winding: int, start: Bus, end: Bus, x: float) -> None:
    shift = radians(row.number(f"ang{winding}", 0.0))
    builder.add_line(name, start, end, x, shift, row.number(f"wdg{winding}rate1", 0.0))
    if row.number(f"tab{winding}", 0.0):
        builder.tally(name, "Impedance correction tables are not applied")
    if row.number(f"cod{winding}", 0.0) in (3, 5):
        builder.tally(name, "Phase shifters that control a flow, held at their stored angle")


def _add_two_winding(builder: GridBuilder, row: Record) -> None:
    start, end = _bus(builder, row, "ibus"), _bus(builder, row, "jbus")
    name, status = _label(row, "ibus", "jbus"), row.choice("stat", (0, 1, 2, 4), 1)
    if status > 1:
        builder.tally(name, "Two-winding transformers with one winding out of service, left out")
    elif status and start and end:
        voltages, impedances = _code(builder, row, "cw", name), _code(builder, row, "cz", name)
        ratios = _ratio(row, 1, start, voltages) * _ratio(row, 2, end, voltages)
        _add_winding(builder, row, name, 1, start, end, _reactance(builder, row, "1_2", impedances) * ratios)


def _add_three_winding(builder: GridBuilder, row: Record) -> None:
    fields = ("ibus", "jbus", "kbus")
    status = row.choice("stat", (0, 1, *_WINDING_OUT), 1)
    buses = {n: bus for n, field in enumerate(fields, 1) if (bus := _bus(builder, row, field))}
    buses.pop(_WINDING_OUT.get(status, 0), None)
    if not status or len(buses) < 2:
        return
    name = _label(row, *fields)
    voltages, impedances = _code(builder, row, "cw", name), _code(builder, row, "cz", name)
    between = [_reactance(builder, row, pair, impedances) for pair in ("1_2", "2_3", "3_1")]
    star = builder.add_star_point(name, list(buses.values()))
    for winding, bus in buses.items():
        own = sum(between) / 2 - between[winding % 3]
        reactance = own * _ratio(row, winding, bus, voltages)
        _add_winding(builder, row, f"{name} w{winding}", winding, bus, star, reactance)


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
            builder.tally(row.text("name", row.place), "VSC lines whose ends set the same quantity, left out")


def _transfer(builder: GridBuilder, row: Record, taken: dict[str, float]) -> None:
    ends = [(bus, power) for field, power in taken.items() if (bus := _bus(builder, row, field))]
    if len(ends) == 2:
        for bus, power in ends:
            bus.demand += power
        builder.tally(row.text("name", row.place), "DC lines, held as fixed transfers")


def _note_what_is_left_out(builder: GridBuilder, case: Case) -> None:
    for row in case["ntermdc"]:
        if row.number("mdc", 0.0):
            builder.tally(row.text("name", row.place), "Multi-terminal DC lines, left out")
    for row in case["facts"]:
        if row.number("jbus", 0.0) and row.number("mode", 1.0):
            builder.tally(row.text("name", row.place), "Series FACTS devices, left out")
    for row in case["subswd"]:
        if not row.number("stat", 1.0):
            builder.tally(row.text("name", row.place), "Open switches inside substations do not split their bus")
    builder.notes += [note for section, note in _LEFT_OUT.items() if case[section]]
