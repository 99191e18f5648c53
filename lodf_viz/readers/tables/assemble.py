"""A grid from a table of lines and a table of buses."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lodf_viz.arrays import Bools, Ints
from lodf_viz.display import count, listing
from lodf_viz.graphs import components
from lodf_viz.grid import Grid
from lodf_viz.readers.generated import made_up_injection
from lodf_viz.readers.problems import quoted, unique_ids
from lodf_viz.readers.tables.positions import has_positions, positions_in
from lodf_viz.readers.tables.table import Finder, Table

_POWER_FIELDS = ("generation", "load", "injection", "shunt")
_REFERENCE_TYPES = ("3", "ref", "reference", "slack", "swing")


def assemble(name: str, lines: Table, buses: Table | None, base_mva: float = 100.0) -> Grid:
    """The grid in tables that share their ``problems``. Without a bus table, the lines name the buses."""
    problems = lines.problems
    has_columns = lines.require("from", "to", "x")
    if not (buses is None or "name" in buses or buses.require("id")) or not has_columns:
        problems.check()
    starts, ends = lines.texts("from"), lines.texts("to")
    if buses is None:
        named = dict.fromkeys(filter(None, (end for pair in zip(starts, ends, strict=True) for end in pair)))
        buses = Table(lines.file, ["bus"], [(0, [id_]) for id_ in named], problems)
        buses.notes.append("There is no table, so they are those that the lines name.")
    bus_ids = _ids(buses, "bus")
    find = Finder(bus_ids)
    from_bus, to_bus = (_buses_named(lines, field, names, find) for field, names in (("from", starts), ("to", ends)))
    serving = lines.flags("status", default=True)
    line_ids = _ids(lines, "line")
    tap = lines.numbers("tap", 1)
    reactance = lines.numbers("x", 0, needed=serving) * np.where(tap == 0, 1, tap)
    shift = np.radians(lines.numbers("shift", 0))
    rating = lines.numbers("rating" if "rating" in lines else "capacity", 0)
    if not serving.any():
        problems.add("there is no line in service", "Add a row for each line", file=lines.file)
    dispatch = _dispatch(buses)
    references = _reference_buses(buses)
    positions, geographic = positions_in(buses) if has_positions(buses) else (np.empty(0), False)
    names = buses.texts("name") if "id" in buses else bus_ids
    problems.check()

    notes = [*_notes(buses, "Buses"), *_notes(lines, "Lines")]
    if idle := [id_ for id_, serves in zip(line_ids, serving, strict=True) if not serves]:
        notes.append(f"Left out as out of service: {count(len(idle), 'line')} ({listing(idle)}).")
    if alone := [quoted(bus_ids[bus]) for bus in np.setdiff1d(np.arange(len(buses)), [from_bus, to_bus])]:
        notes.append(f"No line ends at bus {listing(alone)}.")
    if not any(field in buses for field in _POWER_FIELDS):
        injection = made_up_injection(components(len(buses), from_bus[serving], to_bus[serving]))
        dispatch = {"generation": injection.clip(0), "demand": (-injection).clip(0)}
        notes.append("No generation or load is given, so a random dispatch is made up.")
    return Grid(
        name=name,
        bus_ids=tuple(bus_ids),
        bus_names=tuple(given or id_ for given, id_ in zip(names, bus_ids, strict=True)),
        line_ids=tuple(id_ for id_, serves in zip(line_ids, serving, strict=True) if serves),
        from_bus=from_bus[serving],
        to_bus=to_bus[serving],
        reactance=reactance[serving],
        phase_shift=shift[serving],
        rating=np.where(np.isfinite(rating) & (rating > 0), rating, 0)[serving],
        reference_buses=np.flatnonzero(references),
        base_mva=base_mva,
        positions=None if np.isnan(positions).all() else positions,
        geographic=geographic and not np.isnan(positions).all(),
        notes=tuple(notes),
        **dispatch,
    )


def _ids(table: Table, noun: str) -> list[str]:
    """A bus needs an id. A line without one is known by its place in the table."""
    field = "id" if "id" in table else "name"
    ids = table.texts(field)
    if noun == "line":
        ids = [id_ or str(number) for number, id_ in enumerate(ids, 1)]
        if field == "name":  # Parallel circuits often share one.
            return [*unique_ids(ids)]
    seen = set()
    for row, id_ in enumerate(ids):
        if not id_:
            table.complain(row, field, "the id is missing", "Fill it in, or remove the row")
        elif id_ in seen:
            table.complain(row, field, f"{quoted(id_)} is repeated", f"Give each {noun} its own id")
        seen.add(id_)
    return ids


def _buses_named(lines: Table, field: str, names: list[str], find: Finder) -> Ints:
    buses = np.array([find(name) if name else -1 for name in names], np.intp)
    for row in np.flatnonzero(buses < 0).tolist():
        cause = f"there is no bus {quoted(names[row])}" if names[row] else "the bus is missing"
        lines.complain(row, field, cause, "Name a bus of the bus table")
    return buses


def _dispatch(buses: Table) -> dict[str, Any]:
    generation, load, injection, shunt = (buses.numbers(field, 0) for field in _POWER_FIELDS)
    if "injection" in buses and ("generation" in buses or "load" in buses):
        for row in np.flatnonzero((injection != 0) & ((generation != 0) | (load != 0))).tolist():
            buses.complain(row, "injection", "the bus also has a generation or a load", "Give one or the other")
    generation = generation + injection.clip(0)
    return {
        "generation": generation,
        "demand": load + shunt + (-injection).clip(0),
        "capacity": np.maximum(buses.numbers("capacity", 0), generation).clip(0),
    }


def _reference_buses(buses: Table) -> Bools:
    kinds = [kind.casefold() for kind in buses.texts("type")]
    for row, kind in enumerate(kinds):
        if kind == "4":
            buses.complain(row, "type", "type 4 takes a bus out of service", "Remove the bus and its lines instead")
    return buses.flags("reference", default=False) | np.isin(kinds, _REFERENCE_TYPES)


def _notes(table: Table, title: str) -> Iterator[str]:
    yield from (f"{title}: {note}" for note in table.notes)
    if unread := table.unread():
        yield f"{title}: Not used: {listing([*map(quoted, unread)], most=12)}."
