"""Bus positions from a table or from GeoJSON."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lodf_viz.arrays import Floats
from lodf_viz.display import count, listing
from lodf_viz.errors import GridError
from lodf_viz.grid import Grid
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.headings import meaning
from lodf_viz.readers.tables.table import Finder, Row, Table

_DEGREE_SYSTEMS = ("CRS84", "4326", "4258", "4269")
#: GIS tools mark a missing value with the largest float, of 32 or 64 bits.
_FARTHEST = 1e30


def has_positions(table: Table) -> bool:
    return not table.holds_lines and any(field in table for field in ("x", "y", "lon", "lat"))


def positions_in(table: Table) -> tuple[Floats, bool]:
    """A position per row, NaN where it has none, and whether they are longitude and latitude."""
    geographic = "lon" in table or "lat" in table
    fields = ("lon", "lat") if geographic else ("x", "y")
    if not table.require(*fields):
        return np.full((len(table), 2), np.nan), geographic
    points = np.column_stack([table.numbers(field) for field in fields])
    if geographic:
        points = np.where([table.unit(field).startswith("rad") for field in fields], np.degrees(points), points)
    for row, axis in np.argwhere(np.abs(points) > (np.inf if geographic else _FARTHEST)):
        table.complain(row, fields[axis], f"{points[row, axis]:g} is no position", "Leave an unknown one empty")
    for row, axis in np.argwhere(np.isnan(points) & ~np.isnan(points[:, ::-1])):
        table.complain(row, fields[axis], "the value is missing", "Give both coordinates, or neither")
    for row, axis in np.argwhere(geographic & (np.abs(points) > [360, 90])):
        cause = f"{points[row, axis]:g} is no {('longitude', 'latitude')[axis]}"
        table.complain(row, fields[axis], cause, "Check that the two are not swapped, or head them x and y")
    return points, geographic


def placed(grid: Grid, table: Table) -> Grid:
    """The grid with the table's positions in place of its own."""
    key = "id" if "id" in table or "name" not in table else "name"
    points, geographic = positions_in(table)
    table.require(key)
    names = table.texts(key)
    buses = np.array([*map(Finder(grid.bus_ids), names)], np.intp)
    if (buses < 0).all() and len(set(grid.bus_names)) == grid.bus_count:
        buses = np.array([*map(Finder(grid.bus_names), names)], np.intp)
    positions = np.full((grid.bus_count, 2), np.nan)
    for row in np.flatnonzero((buses >= 0) & ~np.isnan(points).any(axis=1)).tolist():
        if not np.isnan(positions[buses[row], 0]) and (positions[buses[row]] != points[row]).any():
            table.complain(row, key, f"bus {quoted(names[row])} has another position above", "Keep one of them")
        positions[buses[row]] = points[row]
    table.problems.check()
    if np.isnan(positions).all():
        raise GridError(
            f"{table.file} gives no position for any bus of {grid.name}. Use the grid's own bus ids, "
            f"such as {listing([quoted(id_) for id_ in grid.bus_ids[:3]])}."
        )
    notes = [f"Coordinates: {note}" for note in table.notes]
    if strangers := [quoted(names[row]) for row in np.flatnonzero(buses < 0)]:
        notes.append(f"Left out: {count(len(strangers), 'position')} of no bus in the grid ({listing(strangers)}).")
    return replace(
        grid,
        positions=positions,
        geographic=geographic,
        period=None,
        outline=grid.outline if geographic else (),
        example="",
        notes=(*grid.notes, *notes),
    )


def is_geojson(content: object) -> bool:
    return isinstance(content, dict) and content.get("type") in ("FeatureCollection", "Feature")


def geojson_table(content: Mapping[str, Any], file: str, problems: Problems) -> Table:
    """The Point features, each known by the best of its properties that could head a column of ids."""
    rows: list[Row] = []
    try:
        for number, feature in enumerate(content.get("features", [content]), 1):
            if (feature.get("geometry") or {}).get("type") == "Point":
                x, y, *_ = feature["geometry"]["coordinates"]
                rows.append((f"feature {number}", (_feature_id(feature), x, y)))
    except (AttributeError, KeyError, TypeError, ValueError):
        raise GridError(f"{file}, feature {len(rows) + 1}: this is not valid GeoJSON. Export it again.") from None
    if not rows:
        raise GridError(f"{file} has no Point features. Give one for each bus, with the property 'bus'.")
    in_degrees = not content.get("crs") or any(code in str(content["crs"]) for code in _DEGREE_SYSTEMS)
    return Table(file, ("bus", "lon", "lat") if in_degrees else ("bus", "x", "y"), rows, problems)


def _feature_id(feature: Mapping[str, Any]) -> object:
    properties = feature.get("properties") or {}
    ranked = [
        ((heading.field == "name", heading.rank), value)
        for key, value in [*properties.items(), ("id", feature.get("id"))]
        if value is not None and (heading := meaning(key)) and heading.field in ("id", "name")
    ]
    return min(ranked, key=lambda entry: entry[0])[1] if ranked else None


def mapping_table(coords: Any) -> Table:
    """Positions as networkx's layouts return them."""
    try:
        rows = [(f"bus {quoted(bus)}", (bus, x, y)) for bus, (x, y) in coords.items()]
    except (AttributeError, TypeError, ValueError):
        raise GridError("coords is neither a path nor a mapping from bus id to (x, y). Give one of these.") from None
    return Table("coords", ("bus", "x", "y"), rows, Problems("coords"))
