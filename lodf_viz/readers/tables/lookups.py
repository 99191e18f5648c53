"""Tables that make sense only with another: of conductor types, of power by unit, or of power by time."""

from collections.abc import Sequence
from dataclasses import replace

from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.bus_ids import bare
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.roles import MEGAWATTS
from lodf_viz.readers.tables.table import Column, Table

_SERIES = ("x", "reactance", "impedance")


def with_lookups(tables: Sequence[Table]) -> list[Table]:
    """The tables with what they look up copied in. This comes first, so that answers can name the new columns."""
    kept = [table for table in tables if not _lend_types(table, tables)]
    kept = [_first_case(table, kept) or table for table in kept]
    for table in kept:
        _borrow_buses(table, kept)
    return kept


def _series_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if column.words.says(*_SERIES) and column.is_numeric]


def _lend_types(types: Table, tables: Sequence[Table]) -> bool:
    """Copy reactances and ratings to the lines that have lengths and name these types."""
    if types.faults or not _series_columns(types) or any(c.words.says("from", "to", "bus") for c in types.columns):
        return False
    key = types.columns[0]
    rows = {name: row for row, name in enumerate(key.texts)}
    is_lent = False
    for lines in tables if len(rows) == len(types) else ():
        if _series_columns(lines) or not any(c.words.says("length") or c.unit == "km" for c in lines.columns):
            continue
        for column in lines.columns:
            is_type = column.words.says("type") or (not key.is_numeric and not column.words.says("line", "id", "name"))
            if is_type and column.texts and {*column.texts} <= rows.keys():
                _copy(types, lines, [rows[name] for name in column.texts])
                column.role, column.is_used, is_lent = "ignore", True, True
                break
    return is_lent


def _copy(types: Table, lines: Table, rows: list[int]) -> None:
    for column in types.columns[1:]:
        is_series = column.words.says(*_SERIES, "resistance")
        if column.is_numeric and (is_series or column.words.says("rating", "current") or column.unit in ("A", "kA")):
            heading = column.heading + " per length" * (is_series and "/" not in column.unit)
            lines.columns.append(Column(len(lines.columns) + 1, heading, [column.cells[row] for row in rows]))
    lines.warnings += types.warnings
    lines.notes.append(f"Each line has the reactance per length and the rating of its type in {types.name}.")


def _first_case(table: Table, tables: Sequence[Table]) -> Table | None:
    """The first row as a table of buses, if the headings are buses or units and nothing else gives this power."""
    title = parse_heading(table.titles[-1] if table.titles else "")
    if title.says("load") == title.says("generation") or title.says("cost", "max", "capacity"):
        return None
    if not len(table) or table.faults or _bus_columns(table)[:1] == table.columns[:1]:
        return None
    role = "load" if title.says("load") else "generation"
    others = [other for other in tables if other is not table]
    if any(_gives(other, role) for other in others):
        return None
    ids = {bare(text) for other in others for column in _bus_columns(other) for text in set(column.filled)}
    buses = [column for column in table.columns if bare(column.heading) in ids and column.is_numeric]
    key = "bus" if buses else "name"
    units = {name for other in others for name in _bus_of_units(other)}
    buses = buses or [column for column in table.columns if column.heading in units and column.is_numeric]
    labels = [column for column in table.columns if column not in buses]
    if len(buses) < 2 or not all(c.number == 1 or c.words.says("time", "variant") or c.is_blank for c in labels):
        return None
    heading = f"{role} ({title.unit})" if title.unit in (*MEGAWATTS, "pu") else role
    columns = [Column(1, key, [c.heading for c in buses]), Column(2, heading, [c.cells[0] for c in buses])]
    turned = replace(table, columns=columns, places=[f"{table.places[0]} under {quoted(c.heading)}" for c in buses])
    if len(table) > 1:
        turned.warnings.append(
            f"Only the first of its {len(table):,} rows is read. For another, remove those above it."
        )
    return turned


def _gives(table: Table, role: str) -> bool:
    is_titled = any(parse_heading(title).says(role) for title in table.titles)
    # The most that a generator can give is no dispatch, but a peak load is a load.
    others = ("bus", "id", "name", "min", "cost", *(("max", "capacity") if role == "generation" else ()))
    headings = [column.words for column in table.columns if column.is_numeric and not column.words.says(*others)]
    return any(
        words.says(role, "injection") or (is_titled and (words.says("power") or words.unit in (*MEGAWATTS, "pu")))
        for words in headings
    )


def _bus_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if column.words.says("bus", "from", "to") and not column.unit]


def _bus_of_units(table: Table) -> dict[str, str]:
    """By name, the bus of each generator or load in a table that starts with their names."""
    buses = _bus_columns(table)
    if len(buses) != 1 or buses[0].number == 1 or table.columns[0].is_numeric:
        return {}
    if not any(parse_heading(text).says("generation", "load") for text in (*table.titles, table.columns[0].heading)):
        return {}
    found = dict(zip(table.columns[0].texts, buses[0].texts, strict=True))
    return found if len(found) == len(table) else {}


def _borrow_buses(table: Table, tables: Sequence[Table]) -> None:
    """A dispatch may name the units of another table, and leave their buses to it."""
    roles = [role for role in ("generation", "load") if _gives(table, role)]
    if not roles or not len(table) or _bus_columns(table):
        return
    names = table.columns[0].texts
    for other in tables:
        buses = _bus_of_units(other)
        if len({*names}) == len(names) and {*names} <= buses.keys() and not any(_gives(other, role) for role in roles):
            table.columns.append(Column(len(table.columns) + 1, "bus", [buses[name] for name in names]))
            table.notes.append(f"Its rows are at the buses that {other.name} gives them.")
            if any(column.words.says("status", "off") for column in other.columns):
                table.warnings.append(f"Its power counts even for units that {other.name} has out of service.")
            return
