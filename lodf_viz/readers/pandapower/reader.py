"""pandapower networks, with the conventions of ``rundcpp`` and its default options."""

import json
import os
from math import dist, inf, radians, sqrt
from pathlib import Path
from typing import Any

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.builder import Bus, GridBuilder, connected_groups
from lodf_viz.readers.pandapower.net import Net, from_file
from lodf_viz.readers.pandapower.transformers import SIDES, Transformers
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.record import Record

_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}
_SWITCH_X_PER_Z = 1 / sqrt(5)  # rundcpp gives a switch r = 2 x.
_IGNORED_BY_RUNDCPP = ("asymmetric_load", "asymmetric_sgen", "tcsc")
_CONVERTERS = ("vsc", "vsc_stacked", "vsc_bipolar", "b2b_vsc", "bi_vsc")


def read_pandapower(source: Any) -> Grid:
    """Read a pandapower network, so that its flows are those of ``rundcpp``.

    Parameters
    ----------
    source
        A ``pandapowerNet``, which is left as it is, or the path of a file that ``to_json`` or ``to_excel`` wrote.

    Notes
    -----
    Buses that closed switches join become one. Branches behind an open switch, and buses that no external
    grid or slack generator supplies, are left out. A three-winding transformer is three lines to a star bus.
    """
    if isinstance(source, str | os.PathLike):
        net, name = from_file(Path(source)), Path(source).stem
    else:
        name = str(source.get("name") or "pandapower network")
        net = Net(source, Problems(name))
    if net.settings.text("version", "2").startswith(("0.", "1.")) or any("p_kw" in r.fields for r in net["load"]):
        raise GridError(f"{net.problems.file} is in the kW format of pandapower 1. Save it with a newer one.")
    builder = GridBuilder(name, net.settings.positive("sn_mva", 1.0), net.problems, Record.key)
    _add_buses(builder, net)
    geographic = _place_buses(builder, net)
    _add_branches(builder, net, _apply_switches(builder, net))
    _add_injections(builder, net)
    _report_unmodelled(builder, net)

    unsupplied = [island for island in builder.islands() if all(bus.reference_angle is None for bus in island)]
    if any(bus.reference_angle is not None for bus in builder.live_buses()):
        builder.leave_out(
            [bus for island in unsupplied for bus in island], "that no external grid supplies", matters=True
        )
    builder.complete_references()
    return builder.finish(geographic)


def _label(row: Record, table: str) -> str:
    return row.text("name", row.key("index") if table == "line" else f"{table} {row.key('index')}")


def _add_buses(builder: GridBuilder, net: Net) -> None:
    # Names are optional and may repeat. A mixture of names and indices would mislead.
    names = {row.text("name") for row in net["bus"]}
    named = len(names - {""}) == len(net["bus"])
    for row in net["bus"]:
        in_service = row.flag("in_service", True)
        kv = row.number("vn_kv")
        bus = builder.add_bus(row, row.key("index"), kv=kv, name=row.text("name"), in_service=in_service)
        bus.id = bus.name if named else bus.id
        if not in_service:
            builder.note(bus.id, "Buses out of service, left out with all that they connect")


def _place_buses(builder: GridBuilder, net: Net) -> bool:
    """Set the positions, and say whether they are longitude and latitude. pandapower does not record that."""
    for row in net["bus_geodata"]:
        if row.key("index") in builder.buses and row.has("x") and row.has("y"):
            builder.buses[row.key("index")].position = (row.number("x"), row.number("y"))
    for row in net["bus"]:
        if row.text("geo", "null") != "null" and (bus := builder.buses.get(row.key("index"))):
            geo = row.fields["geo"]
            try:
                x, y, *_ = (json.loads(geo) if isinstance(geo, str) else geo)["coordinates"]
                bus.position = (float(x), float(y))
            except (ValueError, TypeError, LookupError, RecursionError, OverflowError):
                builder.note(bus.id, "Buses whose geodata is not a GeoJSON point, left without a position")
    points = [bus.position for bus in builder.live_buses() if bus.position]
    if not points or not all(abs(x) <= 180 and abs(y) <= 90 for x, y in points):
        return False
    xs, ys = zip(*points, strict=True)
    # Generated coordinates lie round the origin; a real grid lies further from it than it is wide.
    geographic = min(dist(point, (0, 0)) for point in points) > max(dist((min(xs), min(ys)), (max(xs), max(ys))), 10)
    if geographic:
        builder.notes.append("The geodata is taken to be longitude and latitude.")
    return geographic


def _apply_switches(builder: GridBuilder, net: Net) -> set[tuple[str, str, str]]:
    """Join buses across closed switches. Return the open ends of branches: table, index and bus."""
    open_ends, joins, with_impedance = set(), [], []
    indices = {table: {row.key("index") for row in net[table]} for table in _SWITCHED.values()}
    for row in net["switch"]:
        kind, closed = row.text("et"), row.flag("closed", True)
        if kind == "b":
            start, end = builder.bus(row, "bus"), builder.bus(row, "element")
            if closed and start and end and row.number("z_ohm", 0.0) > 0:
                with_impedance.append(row)
            elif closed and start and end:
                joins.append((start, end))
        elif kind not in _SWITCHED:
            row.fault("et", f"{quoted(kind)} is no kind of switch", "Use b, l, t or t3")
        elif not closed:
            if row.key("element") not in indices[_SWITCHED[kind]]:
                cause = f"{_SWITCHED[kind]} {quoted(row.key('element'))} does not exist"
                row.fault("element", cause, "Remove the switch")
            open_ends.add((_SWITCHED[kind], row.key("element"), row.key("bus")))

    first_of = {}
    for first, *others in connected_groups(builder.live_buses(), joins):
        first.position = next((bus.position for bus in (first, *others) if bus.position), None)
        for bus in others:
            first_of[bus] = first
            builder.note(f"{bus.id} into {first.id}", "Buses merged across closed switches")
    builder.buses = {key: first_of.get(bus, bus) for key, bus in builder.buses.items()}

    for row in with_impedance:
        start, end = builder.buses[row.key("bus")], builder.buses[row.key("element")]
        reactance = _SWITCH_X_PER_Z * row.number("z_ohm") * builder.base_mva / start.base_kv(row) ** 2
        rating = sqrt(3) * start.kv * row.number("in_ka", 0.0, infinite=True)
        builder.add_line(_label(row, "switch"), start, end, reactance, rating=rating)
    return open_ends


def _add_branches(builder: GridBuilder, net: Net, open_ends: set[tuple[str, str, str]]) -> None:
    def ends(table: str, row: Record, *fields: str) -> list[Bus | None]:
        is_open = [(table, row.key("index"), row.key(field)) in open_ends for field in fields]
        if any(is_open):
            builder.note(_label(row, table), "Disconnected by an open switch")
        buses = [builder.bus(row, field) for field in fields]
        return [None if cut else bus for bus, cut in zip(buses, is_open, strict=True)]

    for table in ("line", "trafo", "trafo3w", "impedance"):
        builder.require_distinct(net[table], "index")
    switches, builder.lines = builder.lines, []
    for row in net.in_service("line"):
        start, end = ends("line", row, "from_bus", "to_bus")
        if start and end:
            parallel = row.positive("parallel", 1.0)
            ohms = row.number("x_ohm_per_km") * row.number("length_km") / parallel
            current = row.number("max_i_ka", 0.0, infinite=True) * row.number("df", 1.0) * parallel
            reactance = ohms * builder.base_mva / start.base_kv(row) ** 2
            builder.add_line(_label(row, "line"), start, end, reactance, rating=sqrt(3) * start.kv * current)
            builder.note_circuits(_label(row, "line"), parallel)
    transformers = Transformers(builder, net)
    for row in net.in_service("trafo"):
        start, end = ends("trafo", row, "hv_bus", "lv_bus")
        if start and end:
            transformers.add_two_winding(row, _label(row, "trafo"), start, end)
    for row in net.in_service("trafo3w"):
        buses = ends("trafo3w", row, *(f"{side}_bus" for side in SIDES))
        transformers.add_three_winding(row, _label(row, "trafo3w"), buses)
    for row in net.in_service("impedance"):
        start, end = ends("impedance", row, "from_bus", "to_bus")
        if start and end:
            name, size = _label(row, "impedance"), row.positive("sn_mva")
            builder.add_line(name, start, end, row.number("xft_pu") * builder.base_mva / size, rating=size)
            if row.number("xtf_pu", row.number("xft_pu")) != row.number("xft_pu"):
                builder.warn(name, "Asymmetric impedances, read with xft_pu")
    builder.lines += switches


def _add_injections(builder: GridBuilder, net: Net) -> None:
    def connected(table: str) -> list[tuple[Record, Bus]]:
        return [(row, bus) for row in net.in_service(table) if (bus := builder.bus(row, "bus"))]

    def scaled(row: Record, field: str = "p_mw") -> float:
        return row.number(field) * row.number("scaling", 1.0)

    for row, bus in connected("load") + connected("storage"):
        bus.demand += scaled(row)
    for row, bus in connected("motor"):
        share = row.number("loading_percent", 100.0) / row.positive("efficiency_percent", 100.0)
        bus.demand += scaled(row, "pn_mech_mw") * share
    for row, bus in connected("ward") + connected("xward"):
        bus.demand += row.number("ps_mw") + row.number("pz_mw")
    for row, bus in connected("shunt"):
        ratio = bus.base_kv(row) / row.positive("vn_kv") if row.has("vn_kv") else 1.0
        bus.demand += _shunt_power(net, row) * ratio**2
    for row, bus in connected("gen") + connected("sgen"):
        bus.generate(scaled(row), row.number("max_p_mw", 0.0, infinite=True))
        if row.flag("slack", False):
            bus.reference_angle = 0.0
    for row, bus in connected("ext_grid"):
        bus.generate(0.0, row.number("max_p_mw", inf, infinite=True))
        bus.reference_angle = radians(row.number("va_degree", 0.0))
    for row in net.in_service("dcline"):
        power = row.number("p_mw")
        arrives = abs(power) * (1 - row.number("loss_percent", 0.0) / 100) - row.number("loss_mw", 0.0)
        fields = ("from_bus", "to_bus") if power > 0 else ("to_bus", "from_bus")
        for field, taken in zip(fields, (abs(power), -arrives), strict=True):
            if terminal := builder.bus(row, field):
                terminal.demand += taken
        builder.note(_label(row, "dcline"), "DC lines, held as fixed transfers")
        if net.is_version_2 and power < 0 and arrives != -power:
            builder.warn(_label(row, "dcline"), "DC lines that run backwards lose power as in pandapower 3, not 2")


def _shunt_power(net: Net, row: Record) -> float:
    if row.flag("step_dependency_table", False):
        return net.characteristic("shunt", row, "step").number("p_mw", 0.0)
    return row.number("p_mw", 0.0) * row.number("step", 1.0)


def _report_unmodelled(builder: GridBuilder, net: Net) -> None:
    for table in _IGNORED_BY_RUNDCPP:
        for row in net.in_service(table):
            builder.warn(_label(row, table), "Left out, as in rundcpp")
    for table in _CONVERTERS:
        for row in net.in_service(table):
            row.fault("", "DC grids with converters are not modelled", "Replace the link with a dcline")
    for table in _SWITCHED.values():
        for row in net.in_service(table):
            if row.number("max_loading_percent", 100.0, infinite=True) != 100:
                builder.note(_label(row, table), "Rated at their full size, without max_loading_percent")
    if net.in_service("controller"):
        builder.notes.append("Controllers are not run: taps and set points are as stored.")
