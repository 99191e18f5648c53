"""Each bus's generation, demand and capacity, summed over the rows and tables that give them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.readers.generated import made_up_injection
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.buses import Buses
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.quantities import numbers
from lodf_viz.readers.tables.roles import GENERATION_ROLES, IGNORE, LOAD_ROLES, MEGAWATTS, POWER_ROLES
from lodf_viz.readers.tables.settings import Settings
from lodf_viz.readers.tables.table import SAMPLE_ROWS, Column, Table, option

_ROLES = ("generation", "load", "capacity")


@dataclass
class BusPower:
    """MW per bus."""

    generation: Floats
    demand: Floats
    capacity: Floats
    warnings: list[str] = field(default_factory=list)


def read_dispatch(tables: Sequence[Table], buses: Buses, feeders: dict[Table, Ints], settings: Settings) -> BusPower:
    """``feeders`` are tables of lines that give a load, each with its rows' far ends."""
    given: dict[str, dict[Table, tuple[Floats, Bools]]] = {role: {} for role in _ROLES}
    for table, rows in ({table: buses.of_rows[table] for table in tables} | feeders).items():
        known = rows >= 0
        serving = table.in_service() | table.holds_lines
        if not serving.all():
            table.notes.append(f"Left out as out of service: {(~serving).sum():,} of its rows.")
        for role, values in _row_values(table, settings).items():
            total = np.bincount(rows[known & serving], values[known & serving], len(buses)).astype(float)
            listed = np.isin(np.arange(len(buses)), rows)
            _reconcile(role, table, total, listed, given[role])
            given[role][table] = total, listed
    generation, demand, capacity = (
        sum((total for total, _ in given[role].values()), np.zeros(len(buses))) for role in _ROLES
    )
    return BusPower(generation, demand, capacity)


def complete(dispatch: BusPower, tables: Sequence[Table], islands: Ints) -> None:
    """Make up what the tables do not give."""
    if not any(table.holds_power for table in tables):
        injection = made_up_injection(islands)
        dispatch.generation, dispatch.demand = injection.clip(0), (-injection).clip(0)
        dispatch.capacity = np.zeros(len(islands))
        dispatch.warnings.append("No generation or load is given, so a random dispatch is made up.")
    elif not any(table.having(*GENERATION_ROLES) for table in tables):
        capacity = np.where(np.isfinite(dispatch.capacity), dispatch.capacity, 0)
        if capacity.any() and any(table.kind == "generators" for table in tables):
            load, most = (np.bincount(islands, values)[islands] for values in (dispatch.demand, capacity))
            dispatch.generation = capacity * load / np.where(most > 0, most, 1)
            dispatch.warnings.append("No generation is given, so the generators share the load by their capacities.")
        elif not dispatch.warnings and dispatch.demand.sum() > 1e-6:
            dispatch.warnings.append("No generation is given, so the slack bus supplies all load.")
    elif not any(table.having(*LOAD_ROLES) for table in tables) and (dispatch.generation >= 0).all():
        dispatch.warnings.append("No load is given, so the reference bus takes all generation.")
    dispatch.capacity = np.maximum(dispatch.capacity, dispatch.generation).clip(0)


def says_load(bus_type: str) -> bool:
    return bus_type.upper() == "PQ" or parse_heading(bus_type).says("load")


def is_apparent(column: Column) -> bool:
    """Whether its heading or its cells say MVA."""
    return column.unit in ("MVA", "kVA") or any(text.upper().endswith("VA") for text in column.filled[:SAMPLE_ROWS])


def _row_values(table: Table, settings: Settings) -> dict[str, Floats]:
    generation, load, negative, injection, typed, shunt = (_megawatts(table, role, settings) for role in POWER_ROLES)
    consumes = np.array([*map(says_load, table.texts("type"))], bool)
    generation, load = generation + typed * ~consumes, load - negative + typed * consumes
    if (column := table.column("injection")) and table.having("generation", "load"):
        if np.allclose(injection, generation - load, atol=0.051):
            injection = np.zeros(len(table))
        for row in np.flatnonzero((injection != 0) & ((generation != 0) | (load != 0))).tolist():
            remedy = f"Give one or the other, or leave it out with {table.option(column, IGNORE)}"
            table.complain(row, column, "the bus also has a generation or a load", remedy)
    values = {
        "generation": generation + injection.clip(0),
        "load": load + shunt + (-injection).clip(0),
        "capacity": _megawatts(table, "capacity", settings).clip(0),
    }
    sources = {"generation": GENERATION_ROLES, "load": (*LOAD_ROLES, "shunt")}
    return {role: values[role] for role in _ROLES if table.having(*sources.get(role, (role,)))}


def _megawatts(table: Table, role: str, settings: Settings) -> Floats:
    total = np.zeros(len(table))
    for column in table.having(role):
        factors: dict[str, float | Floats] = {**MEGAWATTS, "pu": column.base_mva or settings.base_mva}
        if column.unit == "pu" and not (settings.is_base_stated or column.base_mva) and role != "capacity":
            said = table.notes if column.answered else table.warnings
            said.append(f"No base is stated, so per unit refers to {settings.base_mva:g} MVA.")
        if is_apparent(column) and role != "capacity":
            factor = np.abs(np.nan_to_num(numbers(table, table.column("power factor")), nan=1))
            factors |= {unit: MEGAWATTS[unit] * factor for unit in ("MVA", "kVA")}
            if "power factor" not in table and not any(set(text) & {"i", "j"} for text in column.filled):
                table.warnings.append(f"{quoted(column.label)} has no power factor, so all of it counts as MW.")
        values = numbers(table, column, factors)
        total += np.where(np.isnan(values), 0, values)
    if "scaling" in table and role in table and role not in ("capacity", "shunt"):
        total *= np.nan_to_num(numbers(table, table.column("scaling")), nan=1)
    return total


def _reconcile(
    role: str, table: Table, total: Floats, listed: Bools, earlier: dict[Table, tuple[Floats, Bools]]
) -> None:
    """Where two tables give the same thing at a bus, a later file wins, a repetition counts once, and others add up."""
    for other, (values, _) in earlier.items():
        both = (values != 0) & (total != 0)
        if table.order > other.order and table.kind == other.kind and _could_replace(table, other):
            if values[listed].any():
                table.notes.append(f"It replaces the {role} that {other.name} gives at its buses.")
            values[listed] = 0
        elif both.any() and table.kind != other.kind and np.allclose(values[both], total[both], atol=0.051):
            values[both] = 0
            table.notes.append(f"Its {role} repeats that of {other.name}, and counts once.")
        elif both.any() and role != "capacity" and "shunt" not in table and "shunt" not in other:
            remedy = f"If it is the same, leave one out, as with {option(f'{table.name}:', IGNORE)}"
            table.warnings.append(f"Its {role} is added to that of {other.name} at the same buses. {remedy}.")


def _could_replace(table: Table, other: Table) -> bool:
    """Tables of wind and of solar generators complete each other."""
    return table.kind == "buses" or not any(parse_heading(t).says("technology") for t in (table.name, other.name))
