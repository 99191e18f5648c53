"""PSLF cases as grids."""

import os
from collections import defaultdict
from math import radians
from pathlib import Path

from lodf_viz.model.grid import Grid
from lodf_viz.readers.builder import Bus, GridBuilder
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.pslf.sections import read_sections
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import read_text

_SWING, _ISOLATED = 0, 4
_BYPASSED = 2
_WINDING_OUT = {4: "p", 2: "s", 3: "t"}  # By a three-winding transformer's status.
_BUS_OF_WINDING = {"p": "from", "s": "to", "t": "tertiary"}
_LEFT_OUT = {"dc converter": "DC lines", "vs converter": "VSC lines", "motor": "Motors", "breaker": "Breakers"}


def read_pslf(path: str | os.PathLike[str]) -> Grid:
    """Read an ``.epc`` file. A bus's id is its number, and a line's is ``FROM-TO-CK``."""
    file = Path(path)
    problems = Problems(str(file))
    sections = read_sections(read_text(file), problems)
    problems.check()
    builder = GridBuilder(file.stem, sections["solution"][0].positive("sbase", 100.0), problems, Record.key)
    builder.note_encoding(file)
    for row in sections["bus"]:
        _add_bus(builder, row)
    _add_injections(builder, sections)
    lines = defaultdict(list)
    for row in sections["branch"]:
        lines[_label(row, "from", "to")].append(row)
    for name, parts in lines.items():
        for circuit in _circuits(builder, name, parts):
            _add_line(builder, name, circuit)
    for row in sections["transformer"]:
        _add_transformer(builder, row)
    builder.warnings += [f"{kind} are left out." for section, kind in _LEFT_OUT.items() if sections[section]]
    if "dg" in sections["heading"][0].text("load"):
        builder.warnings.append("Distributed generation in the loads' records is left out.")
    builder.complete_references()
    return builder.finish(geographic=True)


def _label(row: Record, *fields: str) -> str:
    return "-".join([*map(row.key, fields), row.text("ck", "1")])


def _add_bus(builder: GridBuilder, row: Record) -> None:
    kind = abs(row.number("type"))
    bus = builder.add_bus(row, row.key("bus"), kv=row.number("kv"), name=row.text("name"), in_service=kind != _ISOLATED)
    if kind == _SWING:
        bus.reference_angle = radians(row.number("angle", 0.0))
    elif kind == _ISOLATED:
        builder.note(bus.id, "Isolated buses (type 4), left out with all that they connect")
    bus.place_on_map(row.number("longitude", 0.0), row.number("latitude", 0.0))


def _add_injections(builder: GridBuilder, sections: dict[str, list[Record]]) -> None:
    def connected(section: str) -> list[tuple[Record, Bus]]:
        return [(row, bus) for row in sections[section] if row.number("st") > 0 and (bus := builder.bus(row, "bus"))]

    for row, bus in connected("generator"):
        bus.generate(row.number("pgen"), row.number("pmax", 0.0))
    for row, bus in connected("load"):
        bus.demand += row.number("mw") + row.number("mw_i", 0.0) + row.number("mw_z", 0.0)
    for row, bus in connected("shunt"):
        bus.demand += row.number("pu_mw", 0.0) * builder.base_mva


def _circuits(builder: GridBuilder, name: str, parts: list[Record]) -> list[list[Record]]:
    """Some files give parallel lines the same circuit id. Each of their sections then comes once per line."""
    by_section = defaultdict(list)
    for row in parts:
        by_section[row.key("section")].append(row)
    if len({len(rows) for rows in by_section.values()}) > 1:
        builder.require_distinct(parts, "section")
    if len(parts) > len(by_section):
        builder.warn(name, "Lines with the same circuit and section, read as parallel lines")
    return [list(circuit) for circuit in zip(*by_section.values(), strict=False)]


def _add_line(builder: GridBuilder, name: str, parts: list[Record]) -> None:
    """A line's sections, such as its series capacitors, lie in series."""
    if not all(row.number("st") for row in parts):
        return
    start, end = builder.bus(parts[0], "from"), builder.bus(parts[0], "to")
    if not (start and end):
        return
    reactance = sum(
        row.number("x") * (builder.base_mva / start.base_kv(row) ** 2 if row.number("ohms", 0.0) == 1 else 1)
        for row in parts
        if row.number("st") != _BYPASSED
    )
    rating = min(filter(None, (row.number("rate1", 0.0) for row in parts)), default=0.0)
    builder.add_line(name, start, end, reactance, rating=rating)
    if len(parts) > 1:
        builder.note(name, "Lines of several sections, read as one")


def _add_transformer(builder: GridBuilder, row: Record) -> None:
    windings = "ps" if row.key("tertiary") in ("", "0", "-1") else "pst"
    name, status = _label(row, *(_BUS_OF_WINDING[side] for side in windings)), int(row.number("st"))
    in_service = [side for side in windings if status and side != _WINDING_OUT.get(status)]
    buses = {side: bus for side in in_service if (bus := builder.bus(row, _BUS_OF_WINDING[side]))}
    if len(buses) < 2:
        return
    if row.number("ohms", 0.0) == 1:
        row.fault("ohms", "a transformer's impedance in ohms is not read", "Give it per unit")
    if row.number("table", 0.0):
        builder.warn(name, "Impedance correction tables are not applied")
    shift = {side: radians(row.number(f"angl{side}", 0.0)) for side in windings}
    ratio = {side: builder.checked_tap(name, _ratio(row, side, bus)) for side, bus in buses.items()}
    if windings == "ps":
        reactance = _reactance(builder, row, "ps") * ratio["p"] * ratio["s"]
        builder.add_line(name, buses["p"], buses["s"], reactance, shift["p"] - shift["s"], row.number("ratep", 0.0))
        return
    between = {pair: _reactance(builder, row, pair) for pair in ("ps", "pt", "ts")}
    star = builder.buses.get(row.key("star")) or builder.add_star_point(name, list(buses.values()))
    for side, bus in buses.items():
        own = sum(x if side in pair else -x for pair, x in between.items()) / 2
        rating = row.number(f"rate{side}", 0.0)
        builder.add_line(f"{name} w{windings.index(side) + 1}", bus, star, own * ratio[side], shift[side], rating)


def _reactance(builder: GridBuilder, row: Record, pair: str) -> float:
    size = row.number(f"tbase{pair}", 0.0) or row.number("tbase") or builder.base_mva
    return row.number(f"x{pair}") * builder.base_mva / size


def _ratio(row: Record, side: str, bus: Bus) -> float:
    """A winding's voltage per unit of its bus's. The primary's variable tap adds to its fixed one."""
    tap = row.number(f"tapf{side}", 0.0) or 1.0
    if side == "p":
        tap += (row.number("tapp") or 1.0) - 1
    nominal = row.number(f"vnom{side}", 0.0)
    return tap * nominal / bus.kv if nominal and bus.kv else tap
