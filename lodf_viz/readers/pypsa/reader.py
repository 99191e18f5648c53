"""PyPSA networks, with the conventions of its linear power flow."""

import os
import re
import threading
from dataclasses import replace
from datetime import datetime
from math import inf, isinf, radians, sqrt
from pathlib import Path
from typing import Any

from lodf_viz.display import count, listing
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.readers.builder import Bus, GridBuilder
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.pypsa import components
from lodf_viz.readers.pypsa.components import Network
from lodf_viz.readers.pypsa.csv_folder import csv_files
from lodf_viz.readers.record import Record

_NETCDF_LOCK = threading.Lock()  # The netCDF library is not thread-safe.


def is_pypsa_folder(path: str | os.PathLike[str]) -> bool:
    """Whether this folder has ``buses.csv`` with ``network.csv``, or with branches that have a ``bus0``."""
    files = csv_files(Path(path)) if Path(path).is_dir() else {}
    if "buses" not in files:
        return False
    for stem in files.keys() & {"lines", "transformers", "links"}:
        with files[stem].open("rb") as file:
            if b"bus0" in file.read(8192).replace(b"\0", b"").lower():
                return True
    return "network" in files


def read_pypsa(source: Any, snapshot: Any = None) -> Grid:
    """Read a PyPSA network, so that its flows are those of ``lpf``.

    Parameters
    ----------
    source
        A ``pypsa.Network``, which is left as it is, or the path of a CSV folder or a netCDF file.
    snapshot
        A label or, if no label fits, a position from 0. The default is the first.

    Notes
    -----
    Links are fixed transfers. If no generator has a ``p_set``, the stored results are the dispatch;
    without those, each island's generators share its load in proportion to their available power.
    """
    is_path = isinstance(source, str | os.PathLike)
    problems = Problems(str(source) if is_path else str(source.name or "PyPSA network"))
    if not is_path:
        return _convert(components.from_object(source, problems), snapshot, problems)
    path = Path(source)
    if path.is_dir():
        return _convert(components.from_folder(path, problems), snapshot, problems)
    try:
        with _NETCDF_LOCK, components.open_netcdf(path) as dataset:
            return _convert(components.from_netcdf(dataset, path, problems), snapshot, problems)
    except GridError:
        raise
    except (OSError, RuntimeError, LookupError, ValueError, TypeError, OverflowError):
        raise GridError(f"{path} is cut short or is not a PyPSA netCDF file. Export the network again.") from None


def _convert(network: Network, snapshot: Any, problems: Problems) -> Grid:
    builder = GridBuilder(network.name, 100.0, problems)
    position = _position(network.snapshots, snapshot, problems.file)
    for name in network.move_to(position):
        builder.tally(name, "Series of components that do not exist, left out")
    if len(network.snapshots) > 1:
        total = len(network.snapshots)
        builder.notes.append(f"This is snapshot {network.snapshots[position]}, one of {total:,}.")
    carriers = {}
    for row in network["buses"]:
        bus = builder.add_bus(row, row.text("name"), kv=row.number("v_nom", 1.0))
        bus.position = (row.number("x", 0.0), row.number("y", 0.0))
        carriers[bus] = row.text("carrier", "AC")
    _add_branches(builder, network, carriers)
    _add_dispatch(builder, network)

    wired = builder.wired_buses()
    others = [bus for bus, carrier in carriers.items() if carrier not in ("AC", "DC") and bus not in wired]
    builder.leave_out(others, "with no line and a carrier other than AC or DC")
    grid = builder.finish(geographic=_settle_positions(list(carriers)) and network.degrees)
    if len(network.snapshots) > 1:
        return replace(grid, snapshots=tuple(network.snapshots), snapshot=network.snapshots[position])
    return grid


def _position(labels: list[str], snapshot: Any, source: str) -> int:
    if snapshot is None:
        return 0
    text = components.label_of(snapshot).strip()
    if text in labels:
        return labels.index(text)
    if re.fullmatch(r"-?\d{1,9}", text) and -len(labels) <= int(text) < len(labels):
        return int(text) % len(labels)
    if (time := _time(text)) and time in (times := [_time(label) for label in labels]):
        return times.index(time)
    raise GridError(
        f"{source} has no snapshot {text!r}. Give a label such as {labels[0]!r}, "
        f"or a position from 0 to {len(labels) - 1}."
    )


def _time(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None


def _settle_positions(buses: list[Bus]) -> bool:
    """Forget positions that are only PyPSA's default, and say whether the rest look like a map."""
    placed = [bus.position for bus in buses if bus.position and bus.position != (0, 0)]
    on_map = all(abs(x) <= 180 and abs(y) <= 90 for x, y in placed)
    on_map = on_map and any(x % 1 or y % 1 for x, y in placed)
    # A sketch may well have one bus at its origin. A map does not: that is in the Atlantic.
    origin_is_meant = len(buses) - len(placed) == 1 and not (on_map and min(abs(y) for _, y in placed) > 5)
    for bus in buses:
        if bus.position == (0, 0) and not origin_is_meant:
            bus.position = None
    return on_map and not (origin_is_meant and placed)


def _active(builder: GridBuilder, network: Network, table: str) -> list[Record]:
    return [row for row in network[table] if row.flag("active", True)]


def _size(row: Record, attribute: str) -> float:
    """The nominal power, or what an optimisation made of it."""
    optimised = row.number(f"{attribute}_opt", 0.0) if row.flag(f"{attribute}_extendable", False) else 0.0
    return optimised or row.number(attribute, 0.0, infinite=True)


def _add_branches(builder: GridBuilder, network: Network, carriers: dict[Bus, str]) -> None:
    line_names = {row.text("name") for row in network["lines"]}
    for table, add in (("lines", _line), ("transformers", _transformer)):
        builder.require_distinct(network[table], "name")
        rows = _active(builder, network, table)
        types = _types(network, table, rows, builder.problems)
        for row in rows:
            name, start, end = row.text("name"), builder.bus(row, "bus0"), builder.bus(row, "bus1")
            kind = types.get(row.text("type"))
            if row.has("type") and kind is None:
                row.fault("type", f"{row.text('type')!r} is not defined", f"Add it to {table[:-1]}_types")
            elif kind and row.number("num_parallel", 1.0) == 0:
                builder.tally(name, "Left out, because num_parallel is 0")
            elif start and end:
                if table == "transformers" and name in line_names:
                    name = f"transformer {name}"
                # A direct current divides by resistance.
                reactance, shift, rating = add(row, kind, start, "r" if carriers[start] == "DC" else "x")
                builder.add_line(name, start, end, builder.base_mva * reactance, radians(shift), rating)
                if row.number("s_max_pu", 1.0) != 1:
                    builder.tally(name, "Rated at s_nom, without s_max_pu")
                if row.has("phase_shift_series"):
                    builder.tally(name, "The static phase_shift is used, as in lpf, and not its series")
                if row.number("build_year", 0.0) > 0:
                    builder.tally(name, "In service whatever the build_year, as in lpf")


def _types(network: Network, table: str, rows: list[Record], problems: Problems) -> dict[str, Record]:
    source = f"{table[:-1]}_types"
    types = {row.text("name"): row for row in network[source]}
    if any(row.has("type") and row.text("type") not in types for row in rows):
        types = {row.text("name"): row for row in components.standard_types(source, problems)} | types
    return types


def _line(row: Record, kind: Record | None, start: Bus, part: str) -> tuple[float, float, float]:
    """Reactance per unit on 1 MVA, phase shift in degrees, and rating."""
    if kind:
        ohms = kind.number(f"{part}_per_length") * row.number("length") / row.number("num_parallel", 1.0)
    else:
        ohms = row.number(part)
    return ohms / start.base_kv(row) ** 2, 0.0, _size(row, "s_nom")


def _transformer(row: Record, kind: Record | None, start: Bus, part: str) -> tuple[float, float, float]:
    # lpf takes the series impedance as given, before any change from the T to the Π model.
    if kind is None:
        reactance = row.number(part) * row.number("tap_ratio", 1.0) / row.positive("s_nom")
        return reactance, row.number("phase_shift", 0.0), _size(row, "s_nom")
    resistance = kind.number("vscr", 0.0) / 100
    impedance = resistance if part == "r" else sqrt(max((kind.positive("vsc") / 100) ** 2 - resistance**2, 0))
    steps = row.number("tap_position", 0.0) - kind.number("tap_neutral", 0.0)
    ratio = 1 + steps * kind.number("tap_step", 0.0) / 100
    rating = kind.positive("s_nom") * row.number("num_parallel", 1.0)
    return impedance * ratio / rating, kind.number("phase_shift", 0.0), rating


def _add_dispatch(builder: GridBuilder, network: Network) -> None:
    generators = _active(builder, network, "generators")
    is_set = any(row.has("p_set") for row in generators)
    use_results = not is_set and any(row.number("p", 0.0) for row in generators)

    def power(row: Record, result: str) -> float:
        return row.number(result if use_results and not row.has("p_set") else "p_set", 0.0)

    for table in components.ONE_PORTS:
        builder.require_distinct(network[table], "name")
        for row in _active(builder, network, table):
            if not (bus := builder.bus(row, "bus")):
                continue
            sign = row.number("sign", -1.0 if table in ("loads", "shunt_impedances") else 1.0)
            is_shunt = table == "shunt_impedances"
            injection = sign * (row.number("g", 0.0) * bus.kv**2 if is_shunt else power(row, "p"))
            if table == "generators" or (table in ("storage_units", "stores") and injection > 0):
                bus.generate(injection, _available(row))
            else:
                bus.demand -= injection
    _add_transfers(builder, network, {row: power(row, "p0") for row in network["links"] + network["processes"]})

    islands = builder.islands()
    _choose_slacks(islands, network["generators"])
    if use_results:
        builder.notes.append("No generator has a p_set, so the dispatch is the network's stored result.")
    elif generators and not is_set:
        _make_up_dispatch(builder, islands)


def _choose_slacks(islands: list[list[Bus]], generators: list[Record]) -> None:
    """Each island's first slack generator, or else its first generator, or else its first bus."""
    rank: dict[str, int] = {}
    for at, row in enumerate(sorted(generators, key=lambda row: row.text("control").lower() != "slack")):
        rank.setdefault(row.text("bus"), at)
    for island in islands:
        min(island, key=lambda bus: rank.get(bus.id, inf)).reference_angle = 0.0


def _available(row: Record) -> float:
    share = row.number("p_max_pu", 1.0) * row.number("sign", 1.0)
    return _size(row, "p_nom") * share if share > 0 else 0.0


def _add_transfers(builder: GridBuilder, network: Network, powers: dict[Record, float]) -> None:
    names = []
    for table in ("links", "processes"):
        for row in _active(builder, network, table):
            names.append(row.text("name"))
            extra = [key[3:] for key in row.fields if re.fullmatch(r"bus([2-9]|\d\d+)", key) and row.has(key)]
            for port in ("0", "1", *extra):
                if table == "processes":
                    share = row.number(f"rate{port}", -1.0 if port == "0" else 1.0)
                else:
                    share = -1 if port == "0" else row.number(f"efficiency{port if port != '1' else ''}", 1.0)
                if bus := builder.bus(row, f"bus{port}"):
                    bus.demand -= share * powers[row]
    if names:
        builder.notes.append(f"{count(len(names), 'link')} held as fixed transfers: {listing(names)}.")


def _make_up_dispatch(builder: GridBuilder, islands: list[list[Bus]]) -> None:
    for buses in islands:
        load = max(sum(bus.demand - bus.generation for bus in buses), 0.0)
        spare = [load if isinf(bus.capacity) else bus.capacity - bus.generation for bus in buses]
        share = min(load / (sum(spare) or inf), 1.0)
        for bus, room in zip(buses, spare, strict=True):
            bus.generation += share * room
    builder.notes.append(
        "The network has no dispatch, so one is made up: each island's generators share its load in "
        "proportion to their available power. Set p_set, or optimise it, for your own."
    )
