"""What a PyPSA network's generators, loads, stores and links feed in and take out."""

import re
from math import inf, isinf

import numpy as np

from lodf_viz.model.display import count, listing
from lodf_viz.readers.builder import NEGLIGIBLE_MW, Bus, GridBuilder
from lodf_viz.readers.generated import made_up_injection
from lodf_viz.readers.pypsa.components import ONE_PORTS, Network
from lodf_viz.readers.record import Record

_SOURCES = ("generators", "storage_units", "stores")
#: The stored result that stands for each kind's ``p_set``.
_TRANSFERS = {"links": "p0", "processes": "p"}


def add_dispatch(builder: GridBuilder, network: Network) -> None:
    for table in ONE_PORTS:
        builder.require_distinct(network[table], "name")
        for row in network.active(table):
            if bus := builder.bus(row, "bus"):
                _add_one_port(builder, network, table, row, bus)
    _add_transfers(builder, network)
    islands = builder.islands()
    _choose_slacks(islands, network["generators"])

    generators = network.active("generators")
    unset = [row for row in generators if not row.has("p_set")]
    if not any(network[table] for table in ONE_PORTS) and not any(bus.demand for bus in builder.live_buses()):
        _make_up_injections(builder, islands)
    elif network.loads_lack_power:
        builder.warnings.append("No load has a p_set, so there is no demand. Check the heading of that column.")
    elif not any(network.active(table) for table in _SOURCES):
        builder.warnings.append("There is no generator, so each island's first bus supplies its load, as in lpf.")
    elif any(row.number("p", 0.0) for table in _SOURCES for row in network[table] if not row.has("p_set")):
        builder.notes.append("Where there is no p_set, the dispatch is the network's stored result.")
    elif len(unset) == len(generators) > 0:
        _share_load(builder, islands)
    else:
        _report_idle_generators(builder, islands, unset)


def _power(network: Network, row: Record, result: str) -> float:
    """The set point if there is one, and else the stored result."""
    return row.number("p_set" if row.has("p_set") and not network.ignored_set_points else result, 0.0)


def _add_one_port(builder: GridBuilder, network: Network, table: str, row: Record, bus: Bus) -> None:
    if table == "shunt_impedances":
        # Only a later power flow gives a shunt a result.
        if network.is_optimised and row.number("g", 0.0) and not row.number("p", 0.0):
            builder.note(row.text("name"), "Shunts that take no power, since the optimisation ignored them")
            return
        power = row.number("g", 0.0) * bus.kv**2
    else:
        power = row.number("p_set") if table == "loads" and row.has("p_set") else _power(network, row, "p")
    injection = power * row.number("sign", 1.0 if table in _SOURCES else -1.0)
    if table == "generators" or (table in _SOURCES and injection > 0):
        bus.generate(injection, _available(network, row))
    else:
        bus.demand -= injection
    if not (row.has("p_set") or row.has("p")) and (row.number("p_dispatch_set", 0.0) or row.number("p_store_set", 0.0)):
        builder.warn(
            row.text("name"), "Storage without a p_set is idle as in lpf, despite p_dispatch_set or p_store_set"
        )


def _available(network: Network, row: Record) -> float:
    share = row.number("p_max_pu", 1.0) * row.number("sign", 1.0)
    return network.size(row, "p_nom") * share if share > 0 else 0.0


def _add_transfers(builder: GridBuilder, network: Network) -> None:
    names = []
    for table, result in _TRANSFERS.items():
        for row in network.active(table):
            extra = [key[3:] for key in row.fields if re.fullmatch(r"bus([2-9]|\d\d+)", key) and row.has(key)]
            taken = {port: _taken_at(builder, network, table, row, port, result) for port in ("0", "1", *extra)}
            if not any(taken.values()) and any(row.text(f"bus{port}") not in builder.buses for port in taken):
                builder.warn(row.text("name"), "Idle links to buses that do not exist, left out")
                continue
            names.append(row.text("name"))
            for port, power in taken.items():
                if bus := builder.bus(row, f"bus{port}"):
                    bus.demand += power
    if names:
        builder.notes.append(f"{count(len(names), 'link')} held as fixed transfers: {listing(names)}.")


def _taken_at(builder: GridBuilder, network: Network, table: str, row: Record, port: str, result: str) -> float:
    """The MW that a link or a process takes from the bus at one of its ports."""
    suffix = "" if table == "links" and port == "1" else port
    power, is_delayed = _power(network, row, result), bool(row.number(f"delay{suffix}", 0.0))
    # With a delay or an efficiency curve, only the result tells what arrives now. Exports drop a result of 0.
    is_as_solved = network.is_optimised and abs(power - row.number(result, 0.0)) < NEGLIGIBLE_MW
    if is_as_solved and (is_delayed or row.has(f"p{port}")):
        return row.number(f"p{port}", 0.0)
    if is_delayed:
        builder.warn(row.text("name"), "Links that deliver at once, as in lpf, despite their delay")
    if table == "processes":
        return -power * row.number(f"rate{port}", -1.0 if port == "0" else 1.0)
    return power if port == "0" else -power * row.number(f"efficiency{suffix}", 1.0)


def _choose_slacks(islands: list[list[Bus]], generators: list[Record]) -> None:
    """Each island's first slack generator, or else its first generator, or else its first bus."""
    rank: dict[str, int] = {}
    for at, row in enumerate(sorted(generators, key=lambda row: row.text("control").lower() != "slack")):
        rank.setdefault(row.text("bus"), at)
    for island in islands:
        min(island, key=lambda bus: rank.get(bus.id, inf)).reference_angle = 0.0


def _report_idle_generators(builder: GridBuilder, islands: list[list[Bus]], unset: list[Record]) -> None:
    unbalanced = (buses for buses in islands if sum(bus.demand - bus.generation for bus in buses) > NEGLIGIBLE_MW)
    could_help = {bus.id for buses in unbalanced for bus in buses if bus.reference_angle is None}
    for row in unset:
        if row.text("bus") in could_help:
            builder.warn(
                row.text("name"), "Generators without a p_set are idle as in lpf, and the slack supplies the rest"
            )


def _share_load(builder: GridBuilder, islands: list[list[Bus]]) -> None:
    for buses in islands:
        load = max(sum(bus.demand - bus.generation for bus in buses), 0.0)
        spare = [load if isinf(bus.capacity) else bus.capacity - bus.generation for bus in buses]
        share = min(load / (sum(spare) or inf), 1.0)
        for bus, room in zip(buses, spare, strict=True):
            bus.generation += share * room
    builder.warnings.append(
        "The network has no dispatch, so one is made up: each island's generators share its load in "
        "proportion to their available power. Set p_set, or optimise it, for your own."
    )


def _make_up_injections(builder: GridBuilder, islands: list[list[Bus]]) -> None:
    island_of_bus = np.repeat(np.arange(len(islands)), [len(buses) for buses in islands])
    for bus, power in zip((bus for buses in islands for bus in buses), made_up_injection(island_of_bus), strict=True):
        bus.generate(max(power, 0.0), 0.0)
        bus.demand = max(-power, 0.0)
    builder.warnings.append("No generation or load is given, so a random dispatch is made up.")
