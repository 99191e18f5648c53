"""Bus positions from a table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import count, listing
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.bus_ids import Finder
from lodf_viz.readers.tables.numerals import readings
from lodf_viz.readers.tables.quantities import numbers
from lodf_viz.readers.tables.roles import DEGREES
from lodf_viz.readers.tables.table import Column, Table

#: GIS tools mark a missing value with the largest float, of 32 or 64 bits.
_FARTHEST = 1e30
_MOST_DEGREES = (360, 90)
_POINT = re.compile(r"(?i)POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+).*")


def placed(grid: Grid, tables: Sequence[Table]) -> Grid:
    """The grid with the tables' positions in place of its own. A later table wins."""
    for table in tables:
        for cause, remedy, row in table.faults:
            table.problems.add(cause, remedy, file=table.file, row=row)
        if not table.require("bus"):
            table.problems.check()
    buses = {table: _buses_of(table, grid) for table in tables}
    positions, geographic = merged_positions(buses, grid.bus_count)
    for table in tables:
        table.problems.check()
    unmatched = [table for table in tables if (buses[table] < 0).all()]
    if positions is None or unmatched:
        raise GridError(
            f"{(unmatched or tables)[-1].file} gives no position for any bus of {grid.name}. "
            f"Use the grid's own bus ids, such as {listing([quoted(id_) for id_ in grid.bus_ids[:3]])}."
        )
    return replace(
        grid,
        positions=positions,
        geographic=geographic,
        period=None,
        outline=grid.outline if geographic else (),
        example="",
        notes=(*grid.notes, *(f"Coordinates: {note}" for table in tables for note in (*table.warnings, *table.notes))),
    )


def _buses_of(table: Table, grid: Grid) -> Ints:
    names = table.texts("bus")
    buses = np.array([*map(Finder(grid.bus_ids), names)], np.intp)
    if (buses < 0).all() and len(set(grid.bus_names)) == grid.bus_count:
        buses = np.array([*map(Finder(grid.bus_names), names)], np.intp)
    return buses


def merged_positions(tables: Mapping[Table, Ints], bus_count: int) -> tuple[Floats | None, bool]:
    """Positions from tables, each with the bus of each row, and whether they are longitude and latitude."""
    positions, geographic = np.full((bus_count, 2), np.nan), False
    # A table of nothing but coordinates wins over a table of buses, unless that came later.
    for table in sorted(tables, key=lambda table: (table.order, not table.holds_power)):
        buses, (points, in_degrees) = tables[table], _points(table)
        own = np.full((bus_count, 2), np.nan)
        for row in np.flatnonzero((buses >= 0) & ~np.isnan(points).any(axis=1)).tolist():
            if not np.isnan(own[buses[row], 0]) and (own[buses[row]] != points[row]).any():
                column = table.having("bus")[0]
                cause = f"bus {quoted(column.texts[row])} has another position above"
                table.complain(row, column, cause, "Keep one of them")
            own[buses[row]] = points[row]
        if strangers := [quoted(name) for name, bus in zip(table.texts("bus"), buses, strict=True) if bus < 0]:
            table.notes.append(
                f"Left out: {count(len(strangers), 'position')} of no bus in the grid ({listing(strangers)})."
            )
        if not np.isnan(own).all():
            # Positions in another system cannot be mixed in.
            positions = np.where(np.isnan(own), positions, own) if in_degrees == geographic else own
            geographic = in_degrees
    return (None, False) if np.isnan(positions).all() else (positions, geographic)


def _points(table: Table) -> tuple[Floats, bool]:
    """A position per row, NaN where it has none, and whether they are longitude and latitude."""
    geographic = bool(table.having("lon", "lat"))
    if not geographic and not table.having("x", "y"):
        points = _from_wkt(table, table.having("point")[0])
        return points, not (np.abs(points) > _MOST_DEGREES).any()
    roles = ("lon", "lat") if geographic else ("x", "y")
    if not table.require(*roles):
        return np.full((len(table), 2), np.nan), geographic
    columns = [table.having(role)[0] for role in roles]
    points = np.column_stack([numbers(table, column, DEGREES if geographic else None) for column in columns])
    for row, axis in np.argwhere(np.abs(points) > (np.inf if geographic else _FARTHEST)):
        table.complain(row, columns[axis], f"{points[row, axis]:g} is no position", "Leave an unknown one empty")
    for row, axis in np.argwhere(np.isnan(points) & ~np.isnan(points[:, ::-1])):
        table.complain(row, columns[axis], "the value is missing", "Give both coordinates, or neither")
    for row, axis in np.argwhere(geographic & (np.abs(points) > _MOST_DEGREES)):
        cause = f"{points[row, axis]:g} is no {('longitude', 'latitude')[axis]}"
        table.complain(row, columns[axis], cause, "Check that the two are not swapped, or head them x and y")
    return points, geographic


def _from_wkt(table: Table, column: Column) -> Floats:
    points = np.full((len(table), 2), np.nan)
    for row, text in enumerate(column.texts):
        parts = [readings(part).get(".") for part in found.groups()] if (found := _POINT.fullmatch(text)) else [None]
        if None not in parts:
            points[row] = parts
        elif text and "EMPTY" not in text:
            table.complain(row, column, f"{quoted(text)} is no point", "Write it as POINT (8 50)")
    return points


def has_degrees(tables: Sequence[Table], positions: Floats) -> bool:
    """Whether x and y are longitude and latitude, as in a map extract that also has shapes in well-known text."""
    shapes = (column.filled[:1] for table in tables for column in table.columns if column.words.says("geometry"))
    is_map = any(re.match(r"(?i)(POINT|(MULTI)?LINESTRING)\b", text) for texts in shapes for text in texts)
    return is_map and not (np.abs(positions) > (180, 90)).any()


def mapping_table(coords: Any) -> Table:
    """Positions as networkx's layouts return them."""
    try:
        rows = [(f"bus {quoted(bus)}", (bus, x, y)) for bus, (x, y) in coords.items()]
    except (AttributeError, TypeError, ValueError):
        raise GridError("coords is neither a path nor a mapping from bus id to (x, y). Give one of these.") from None
    return Table.of("coords", "coords", ("bus", "x", "y"), rows, Problems("coords"), kind="coordinates")
