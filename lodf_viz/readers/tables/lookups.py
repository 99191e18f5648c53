"""Tables that name no bus: a catalogue of conductor types, power by the names of units, or a row for each bus."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from lodf_viz.readers.tables.evidence import Strength
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.kinds import titled_kind
from lodf_viz.readers.tables.roles import BUS_KINDS, GENERATION_ROLES, IGNORE, LOAD_ROLES, MEGAWATTS, REACTANCE_ROLES
from lodf_viz.readers.tables.table import Table

_SERIES = ("x", "reactance", "impedance")


def with_conductors(tables: Sequence[Table]) -> list[Table]:
    """Lines that have lengths but no reactances get those of their types, and their ratings."""
    joined = [*tables]
    for (at, lines), (place, types) in product(enumerate(tables), repeat=2):
        is_catalogue = not types.kind and not types.faults and types.says(*_SERIES) and types.columns[0].is_unique
        if not is_catalogue or "length" not in lines or lines.having(*REACTANCE_ROLES) or joined[at] is not lines:
            continue
        rows = {name: row for row, name in enumerate(types.columns[0].texts)}
        keys = [c for c in lines.having("", IGNORE, "line", "name") if c.texts and {*c.texts} <= rows.keys()]
        # Numbered lines fit numbered types by chance.
        if keys := [key for key in keys if key.words.says("type") or not (key.is_numeric and key.is_unique)]:
            key = max(keys, key=lambda column: column.words.says("type"))
            lines = lines.knowing([key.read_as(IGNORE, strength=Strength.JOIN)])
            joined[at] = _with_copies(lines, types, [rows[name] for name in key.texts])
            joined[place] = replace(types, kind=IGNORE, kind_answered=True, columns=())
    return joined


def _with_copies(lines: Table, types: Table, rows: list[int]) -> Table:
    for column in types.columns[1:]:
        is_series = column.words.says(*_SERIES, "resistance")
        if column.is_numeric and (is_series or column.words.says("rating", "current") or column.unit in ("A", "kA")):
            heading = f"{column.heading} per length" if is_series and "/" not in column.unit else column.heading
            lines = lines.with_column(heading, [column.cells[row] for row in rows])
    lines.warnings.extend(types.warnings)
    lines.notes.append(f"Each line has the reactance per length and the rating of its type in {types.name}.")
    return lines


def is_given(role: str, tables: Sequence[Table]) -> bool:
    """Whether a table at the buses gives the generation, or the load."""
    roles = GENERATION_ROLES if role == "generation" else LOAD_ROLES
    return any(table.having(*roles) for table in tables if table.kind in BUS_KINDS)


def buses_of_units(table: Table) -> dict[str, str]:
    """By name, the bus of each generator or load in a table of them."""
    names = [c for c in table.columns[:2] if c.role != "bus" and c.is_unique and not c.is_numeric]
    if table.kind not in ("generators", "loads") or not names or "bus" not in table:
        return {}
    return dict(zip(names[0].texts, table.having("bus")[0].texts, strict=True))


def with_buses_of_units(table: Table, tables: Sequence[Table]) -> Table:
    """A dispatch may name the units of another table, and leave their buses to it."""
    if "bus" in table or table.kind not in ("", *BUS_KINDS) or not len(table) or not table.columns[0].is_unique:
        return table
    names, titles = table.columns[0].texts, [*map(parse_heading, table.titles)]
    has_power = table.says("power") or any(column.unit in (*MEGAWATTS, "pu") for column in table.columns)
    for units in tables:
        role, buses = "generation" if units.kind == "generators" else "load", buses_of_units(units)
        is_named = any(c.is_numeric and c.words.says(role, "injection") for c in table.columns)
        is_named = is_named or (has_power and any(title.says(role) for title in titles))
        if is_named and {*names} <= buses.keys() and not units.holds_power:
            table.notes.append(f"Its rows are at the buses that {units.name} gives them.")
            if units.having("status", "out of service"):
                table.warnings.append(f"Its power counts even for units that {units.name} has out of service.")
            table = replace(table.with_column("bus", [buses[name] for name in names]), kind=units.kind)
            return table.knowing([table.columns[-1].read_as("bus", strength=Strength.JOIN)])
    return table


def with_row_numbers(tables: Sequence[Table], buses: set[str]) -> list[Table]:
    """A program's input often has a row for each bus, and its lines name the rows by their numbers."""
    joined = [*tables]
    for (at, table), first in product(enumerate(tables), (1, 0)):
        numbers = [str(first + row) for row in range(len(table))]
        is_about_buses = titled_kind(table) == "buses" or table.says("generation", "load", "injection")
        is_free = table.kind in ("", "buses") and not any("bus" in other for other in joined)
        if is_free and is_about_buses and not table.says("time") and buses and {*numbers} == buses:
            table = table.with_column("row number", numbers)
            key = table.columns[-1].read_as("bus", "since no column names the buses", strength=Strength.JOIN)
            joined[at] = replace(table.knowing([key]), kind="buses")
    return joined
