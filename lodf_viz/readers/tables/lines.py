"""The lines in one or several tables."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from lodf_viz.model.arrays import Bools, Floats, Ints
from lodf_viz.model.display import count, listing
from lodf_viz.readers.problems import quoted, unique_ids
from lodf_viz.readers.tables.buses import Buses, kilovolts
from lodf_viz.readers.tables.ends import end_names, has_dittos
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.quantities import numbers
from lodf_viz.readers.tables.reactance import reactances
from lodf_viz.readers.tables.roles import CIRCUITS, DEGREES, IGNORE, MEGAWATTS, MOST_TAP_STEP, REACTANCE_ROLES
from lodf_viz.readers.tables.settings import Settings
from lodf_viz.readers.tables.table import Table, option


@dataclass
class LineRows:
    """One value per row, in service or not. An id is empty if the table gives none."""

    ids: NDArray[np.object_]
    from_bus: Ints
    to_bus: Ints
    reactance: Floats
    tap: Floats
    shift: Floats
    rating: Floats
    serving: Bools

    def pairs(self) -> list[frozenset[int]]:
        return [*map(frozenset, zip(self.from_bus.tolist(), self.to_bus.tolist(), strict=True))]

    def only(self, kept: Sequence[bool]) -> "LineRows":
        return LineRows(*(getattr(self, field.name)[np.array(kept, bool)] for field in fields(self)))


def read_lines(tables: Sequence[Table], buses: Buses, settings: Settings) -> LineRows:
    """The rows of all tables. A line without an id is known by its place among them."""
    read: dict[Table, LineRows] = {}
    # A table without reactances may only complete the others, so it comes after them.
    for table in sorted(tables, key=lambda table: not table.having(*REACTANCE_ROLES)):
        lines, kv = _read(table, buses, settings)
        if not _completes(table, lines, read):
            lines.reactance *= reactances(table, kv, lines.serving, settings)
            for earlier in [other for other in read if other.kind == table.kind]:
                read[earlier] = _corrected(earlier, read[earlier], table, lines)
            read[table] = lines
    parts = [read[table] for table in sorted(tables, key=lambda table: table.kind != "lines") if table in read]
    lines = LineRows(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(LineRows)))
    lines.reactance = lines.reactance * lines.tap
    lines.ids = np.array(unique_ids(id_ or number for number, id_ in enumerate(lines.ids, 1)), object)
    return lines


def _read(table: Table, buses: Buses, settings: Settings) -> tuple[LineRows, Floats]:
    """The rows as if each circuit had a reactance of 1, and their voltages."""
    columns = table.having("ends") * 2 or [*table.having("from"), *table.having("to")] or table.having("line") * 2
    for column in dict.fromkeys(columns):
        table.texts(column.role)  # This complains of 1-2 that became a date.
    from_bus, to_bus = (buses.named(table, *end) for end in zip(columns, end_names(table), strict=False))
    if "from" in table and has_dittos(columns[0]):
        table.warnings.append(f"An empty cell under {quoted(columns[0].label)} is taken to repeat the bus above.")
    serving = table.in_service()
    if (is_dc := table.flags("dc", default=False) & serving).any():
        table.warnings.append(f"Left out, with whatever they carry: {count(int(is_dc.sum()), 'DC line')}.")
        serving &= ~is_dc
    bus_kv = np.append(buses.kv, np.nan)
    kv = kilovolts(table)
    kv = np.where(np.isnan(kv), np.fmax(bus_kv[from_bus], bus_kv[to_bus]), kv)
    if titled := next(filter(None, (parse_heading(title).base_kv for title in table.titles)), 0):
        kv = np.where(np.isnan(kv), titled, kv)
    circuits = numbers(table, table.column("circuits"), CIRCUITS)
    # A planning table lists corridors that have no line yet. Map extracts write 0 cables for "not known".
    if (unbuilt := circuits == 0).any() and (circuits > 0).any() and table.having("circuits")[0].unit != "cables":
        table.warnings.append(f"Left out for having 0 circuits: {count(int(unbuilt.sum()), 'line')}.")
        serving &= ~unbuilt
    circuits = np.where(circuits > 0, circuits, 1)
    if (circuits > 1).any():
        table.notes.append(f"A row of several circuits is one line, and fails as one: {(circuits > 1).sum():,} rows.")
    tap = np.nan_to_num(numbers(table, table.column("tap"), {"%": 0.01}))
    is_step = any(column.is_percent for column in table.having("tap")) and (np.abs(tap) < MOST_TAP_STEP).all()
    tap = 1 + tap if is_step else np.where(tap == 0, 1, tap)
    shift = np.radians(np.nan_to_num(numbers(table, table.column("shift"), DEGREES)))
    rating = _ratings(table, kv, settings) * circuits
    return LineRows(np.array(_ids(table), object), from_bus, to_bus, 1 / circuits, tap, shift, rating, serving), kv


def _ratings(table: Table, kv: Floats, settings: Settings) -> Floats:
    column = table.column("rating")
    per_kiloampere = sqrt(3) * np.where(np.isnan(kv), settings.kv or np.nan, kv)
    factors = {
        "pu": (column and column.base_mva) or settings.base_mva,
        "kA": per_kiloampere,
        "A": per_kiloampere / 1000,
    }
    if column and column.unit in ("A", "kA") and np.isnan(per_kiloampere).any():
        table.notes.append("A rating in amperes is left out where the voltage is not given.")
    rating = numbers(table, column, MEGAWATTS | factors)
    return np.where(np.isfinite(rating) & (rating > 0), rating, 0)


def _ids(table: Table) -> list[str]:
    if not (column := table.column("line")):
        return table.texts("name")  # Parallel circuits often share one.
    seen = set()
    for row, id_ in enumerate(table.texts("line")):
        if id_ and id_ in seen and column.is_numeric:
            table.complain(row, column, f"{quoted(id_)} is repeated", "Give each line its own id")
        seen.add(id_)
    return column.texts


def _completes(table: Table, lines: LineRows, read: dict[Table, LineRows]) -> bool:
    """Put the values of a table without reactances on the lines that are there, if it names no others."""
    known = Counter(pair for other in read.values() for pair in other.pairs())
    if table.having(*REACTANCE_ROLES) or not read or not set(lines.pairs()) <= known.keys():
        return False
    if not table.joined_ends or "ends" in table:
        is_correction = any(other.order < table.order and not other.having(*REACTANCE_ROLES) for other in read)
        if is_correction or (table.kind == "transformers" and not table.having("tap", "shift")):
            return False
    rows: dict[tuple[object, ...], list[int]] = {}
    has_ids = all(lines.ids) and {*_keys(lines, True)} <= {key for other in read.values() for key in _keys(other, True)}
    for row, key in enumerate(_keys(lines, has_ids)):
        rows.setdefault(key, []).append(row)
    if not has_ids and any(known[pair] != times for pair, times in Counter(lines.pairs()).items()):
        table.warnings.append("It does not tell parallel lines apart, so a row counts for all lines between its buses.")
    for other in read.values():
        for at, key in enumerate(_keys(other, has_ids)):
            if key in rows:
                row = rows[key].pop(0) if len(rows[key]) > 1 else rows[key][0]
                sense = 1 if other.from_bus[at] == lines.from_bus[row] else -1
                other.rating[at] = lines.rating[row] or other.rating[at]
                other.shift[at] = sense * lines.shift[row] or other.shift[at]
                other.tap[at] = other.tap[at] if lines.tap[row] == 1 else lines.tap[row]
                other.serving[at] &= lines.serving[row]
    is_joined = any(other.joined_ends and "ends" not in other for other in [table, *read])
    is_bare = not is_joined and len(table.having("from", "to", "ends", "line", "name")) == len(table.columns)
    (table.warnings if is_bare or table.having("circuits", "length", "resistance") else table.notes).append(
        "It has no reactances and names no new lines, so at most its ratings, taps, shifts and outages are read."
    )
    return True


def _keys(lines: LineRows, with_ids: bool) -> list[tuple[object, ...]]:
    return [(pair, id_ * with_ids) for pair, id_ in zip(lines.pairs(), lines.ids, strict=True)]


def _corrected(earlier: Table, old: LineRows, table: Table, new: LineRows) -> LineRows:
    """What stays of an earlier table when a later one names its lines again."""
    old_pairs, new_pairs = set(old.pairs()), set(new.pairs())
    shared = {pair for pair in old_pairs & new_pairs if -1 not in pair}
    if table.order > earlier.order and new_pairs == shared:
        kept = [pair not in shared for pair in old.pairs()]
        table.warnings.append(
            f"It replaces {count(kept.count(False), 'line')} of {earlier.name} between the same buses."
        )
        return old.only(kept)
    if 2 * len(shared) > max(len(old_pairs), len(new_pairs)):
        remedy = f"Give one of them, or leave one out with {option(f'{earlier.name}:', IGNORE)}"
        table.problems.add(
            f"there are several grids: {listing([earlier.name, table.name])} have the same lines",
            remedy,
            file=table.file,
        )
    elif shared:
        table.warnings.append(f"Added in parallel to lines of {earlier.name}: {count(len(shared), 'line')}.")
    return old
