"""PowerWorld cases as grids."""

import os
from collections import Counter
from collections.abc import Iterator
from math import radians
from pathlib import Path

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.builder import Bus, GridBuilder
from lodf_viz.readers.powerworld.data_blocks import read_blocks
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import read_text

Objects = dict[str, list[Record]]

#: Each field that is read, with the names that it has in other versions. Of two in one row, the earlier counts.
_SPELLINGS = {
    "bus": "busnum busnumfrom number busname_nomvolt name_nomkv busnamenomkvfrom",
    "to bus": "busnum:1 busnumto busname_nomvolt:1 busnamenomkvto",
    "label": "busname_nomvolt name_nomkv",
    "id": "linecircuit circuit genid loadid shuntid id",
    "name": "busname name",
    "nomkv": "busnomvolt nomkv",
    "slack": "busslack slack buscat",
    "vangle": "busangle vangle",
    "nomg": "busg:1 nomg",
    "substation": "subnum subnumber",
    "latitude": "latitude latitude:1 sublatitude",
    "longitude": "longitude longitude:1 sublongitude",
    "status": "linestatus genstatus loadstatus ssstatus shuntstatus status",
    "mw": "genmw genmwsetpoint mwsetpoint loadsmw smw loadmw ssnmw mwnom shuntmw mw",
    "imw": "loadimw imw",
    "zmw": "loadzmw zmw",
    "mwmax": "genmwmax mwmax",
    "distmw": "distmwinput distmw",
    "x": "linex x",
    "tap": "linetap tap linexfratio",
    "phase": "linephase phase",
    "limit": "lineamva limitmvaa",
    "bypass": "seriescapstatus bypass",
    "table": "xftablenum impcorrtable",
    "xxfbase": "linex:1 xxfbase",
    "tapxfbase": "linetap:1 tapxfbase",
    "xfnomkvbasefrom": "xfnominalkv xfnomkvbasefrom",
    "xfnomkvbaseto": "xfnominalkv:1 xfnomkvbaseto",
    "tapfixedfrom": "xffixedtap tapfixedfrom",
    "tapfixedto": "xffixedtap:1 tapfixedto",
    "star": "busnum3w:3 busnumstar",
}
_LEFT_OUT = {"dctransmissionline": "DC lines", "vscdcline": "VSC lines", "mtdcconverter": "Multi-terminal DC lines"}
_SAVE_AS_RAW = "Save the case from PowerWorld as PSS/E RAW"


def read_powerworld(path: str | os.PathLike[str]) -> Grid:
    """Read an ``.aux`` file that holds a whole case. A bus's id is its number, and a line's is ``FROM-TO-CIRCUIT``."""
    file = Path(path)
    problems = Problems(str(file))
    objects = read_blocks(read_text(file), problems)
    problems.check()
    if not (objects["bus"] and objects["branch"]):
        raise GridError(f"{file} is no whole PowerWorld case: it lacks Bus or Branch data. Save the complete case.")
    builder = GridBuilder(file.stem, _base_mva(objects), problems)
    builder.note_encoding(file)
    numbers = _add_buses(builder, objects)
    for kind in ("gen", "load", "shunt"):
        for row in _merged(builder, objects[kind], numbers):
            if _is_closed(row, "status") and (bus := builder.bus(row, "bus")):
                _add_injection(bus, kind, row)
    branches = _merged(builder, objects["branch"] + objects["transformer"], numbers)
    if not _has_all_windings(objects["3wxformer"], branches):
        problems.add("three-winding transformers are read only if their windings are branches", _SAVE_AS_RAW)
        problems.check()
    for row in branches:
        _add_branch(builder, row)
    builder.warnings += [f"{name} are left out." for kind, name in _LEFT_OUT.items() if objects[kind]]
    if objects["script"]:
        builder.warnings.append("The file's scripts are not run.")
    builder.complete_references()
    return builder.finish(geographic=True)


def _base_mva(objects: Objects) -> float:
    for row in objects["sim_solution_options_value"]:
        if row.text("variablename").lower() == "mvabase":
            return row.positive("valuefield" if row.has("valuefield") else "value")
    return next((row.positive("mvabase", 100.0) for row in objects["sim_solution_options"]), 100.0)


def _renamed(rows: list[Record]) -> Iterator[Record]:
    for row in rows:
        if row.number("surplus"):
            row.fault("", "the values do not fit the block's fields", "Give one for each, with text in quotes")
        given = {name: value for name, value in row.fields.items() if str(value).strip()}
        found = {field: [given[name] for name in names.split() if name in given] for field, names in _SPELLINGS.items()}
        row.fields = given | {field: values[0] for field, values in found.items() if values}
        yield row


def _merged(builder: GridBuilder, rows: list[Record], numbers: dict[str, str]) -> list[Record]:
    """An object's fields may be spread over several blocks. A later block adds to an earlier one."""
    merged: dict[object, Record] = {}
    for row in _renamed(rows):
        for end in ("bus", "to bus"):
            row.fields[end] = numbers.get(row.text(end), row.key(end))
        key = (row.text("bus"), row.text("to bus"), row.text("id")) if row.has("id") else row
        earlier = merged.setdefault(key, row)
        if any(earlier.has(field) and row.text(field) not in ("", earlier.text(field)) for field in ("x", "mw")):
            builder.warn(row.place, "Records that replace an earlier one with the same buses and id")
        earlier.fields.update(row.fields)
    return list(merged.values())


def _has_all_windings(transformers: list[Record], branches: list[Record]) -> bool:
    """Newer files mark the branches that are windings. Older ones only name the star bus at which they meet."""
    usable = [row for row in branches if row.has("x") or row.has("xxfbase")]
    marked = {row for row in branches if row.text("branchdevicetype").lower() == "transformerwinding"}
    if transformers and marked:
        return marked <= set(usable)
    ends = Counter(row.text(end) for row in usable for end in ("bus", "to bus"))
    return all(ends[row.key("star")] == 3 for row in _renamed(transformers))


def _add_buses(builder: GridBuilder, objects: Objects) -> dict[str, str]:
    """Return the buses' numbers by the labels, of name and voltage, that other records may use instead."""
    rows = list(_renamed(objects["bus"]))
    numbers = {row.text("label"): row.key("bus") for row in rows if row.has("label") and row.key("bus").isdecimal()}
    buses: dict[str, Record] = {}
    for row in rows:
        buses.setdefault(numbers.get(row.text("bus"), row.key("bus")), row).fields.update(row.fields)
    stations = {row.key("substation") or row.key("number"): row for row in _renamed(objects["substation"])}
    for number, row in buses.items():
        bus = builder.add_bus(row, number, kv=row.number("nomkv", 0.0), name=row.text("name"))
        bus.demand = row.number("nomg", 0.0)
        if row.text("slack").lower() in ("yes", "slack"):
            bus.reference_angle = radians(row.number("vangle", 0.0))
        place = row if row.has("latitude") else stations.get(row.key("substation"), row)
        bus.place_on_map(place.number("longitude", 0.0), place.number("latitude", 0.0))
    return numbers


def _is_closed(row: Record, field: str) -> bool:
    state = row.text(field, "closed").lower()
    if state not in ("closed", "open"):
        row.fault(field, f"{quoted(row.text(field))} is no status", "Write Closed or Open")
    return state == "closed"


def _add_injection(bus: Bus, kind: str, row: Record) -> None:
    if kind == "gen":
        bus.generate(row.number("mw"), row.number("mwmax", 0.0))
        return
    bus.demand += row.number("mw", None if kind == "load" else 0.0) + row.number("imw", 0.0) + row.number("zmw", 0.0)
    if row.has("distmw") and _is_closed(row, "diststatus"):
        bus.generate(row.number("distmw"), 0.0)


def _add_branch(builder: GridBuilder, row: Record) -> None:
    if not _is_closed(row, "status"):
        return
    start, end = builder.bus(row, "bus"), builder.bus(row, "to bus")
    if not (start and end):
        return
    name = f"{start.id}-{end.id}-{row.text('id', '1')}"
    if row.text("bypass").lower() in ("yes", "bypassed"):
        reactance = 0.0
    elif row.has("xxfbase") and not (row.has("x") and row.has("tap")):
        # On the transformer's own base. The variable tap adds to the fixed one at the from end.
        taps = row.number("tapxfbase", 1.0) + row.number("tapfixedfrom", 1.0) - 1
        ratio = taps * _nominal(row, "xfnomkvbasefrom", start) * row.number("tapfixedto", 1.0)
        ratio = builder.checked_tap(name, ratio * _nominal(row, "xfnomkvbaseto", end))
        reactance = row.number("xxfbase") * ratio * builder.base_mva / row.positive("xfmvabase", builder.base_mva)
    else:
        reactance = row.number("x") * builder.checked_tap(name, row.number("tap", 0.0) or 1.0)
    if row.number("table", 0.0):
        builder.warn(name, "Impedance correction tables are not applied")
    builder.add_line(name, start, end, reactance, radians(row.number("phase", 0.0)), row.number("limit", 0.0))


def _nominal(row: Record, field: str, bus: Bus) -> float:
    """A winding's nominal voltage per unit of its bus's."""
    kv = row.number(field, 0.0)
    return kv / bus.kv if kv and bus.kv else 1.0
