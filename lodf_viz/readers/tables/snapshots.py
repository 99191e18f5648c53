"""Tables that give the same thing for several hours or cases. One of them is read: the snapshot."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lodf_viz.model.errors import GridError
from lodf_viz.readers.problems import quoted, unique_ids
from lodf_viz.readers.tables.bus_ids import bare
from lodf_viz.readers.tables.ends import end_names
from lodf_viz.readers.tables.evidence import Strength
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.joins import has_bus_headings
from lodf_viz.readers.tables.lookups import buses_of_units, is_given
from lodf_viz.readers.tables.roles import BUS_KINDS, IGNORE, MEGAWATTS
from lodf_viz.readers.tables.table import LEAST_HOURS, CellSeries, Table


@dataclass
class Snapshots:
    """The first table with several snapshots gives the ``labels``. The others follow it by label, or by position.

    ``selects_rows`` is set if a snapshot has rows of its own, and so may have other lines.
    """

    wanted: str | None
    labels: tuple[str, ...] = ()
    label: str = ""
    selects_rows: bool = False

    def choose(self, table: Table, labels: tuple[str, ...]) -> int:
        """The position of the wanted snapshot among a table's labels."""
        position = self.position(table.file, labels)
        if len(labels) > 1:
            self.labels, self.label = self.labels or labels, self.label or labels[position]
            said = f"Of its {len(labels):,} snapshots, only {quoted(labels[position])} is read."
            if self.wanted is None:
                table.warnings.append(f"{said} Choose another with --snapshot, or snapshot= in Python.")
            else:
                table.notes.append(said)
        return position

    def position(self, file: str, labels: tuple[str, ...]) -> int:
        wanted = self.label or self.wanted
        if wanted is None or len(labels) == 1:
            position = 0
        elif wanted in labels or self.labels:
            position = (labels if wanted in labels else self.labels).index(wanted)
        else:
            position = int(wanted) if re.fullmatch(r"-?[0-9]{1,9}", wanted) else len(labels)
        if not -len(labels) <= position < len(labels):
            raise GridError(
                f"{file} has no snapshot {wanted!r}. Give a label such as {labels[0]!r}, "
                f"or a position from 0 to {len(labels) - 1}."
            )
        return position % len(labels)


def by_headings(table: Table, tables: Sequence[Table], buses: set[str], snapshots: Snapshots) -> Table:
    """A column per bus or unit with a row per hour becomes a table of one hour, if nothing else gives that power."""
    if table.kind not in ("", "loads", "generators") or "bus" in table or not len(table):
        return table
    title = parse_heading(table.titles[-1] if table.titles else "")
    role = "generation" if table.kind == "generators" or (title.says("generation") and not table.kind) else "load"
    is_named = bool(table.kind) or title.says("load") != title.says("generation")
    units = {bare(name): bus for other in tables for name, bus in buses_of_units(other).items()} if is_named else {}
    by_bus = has_bus_headings(table, buses)
    is_other = not table.kind and title.says("cost", "max", "capacity", "reactive", "voltage", "angle", "factor")
    if is_other or not (by_bus or has_bus_headings(table, {*units})) or is_given(role, tables):
        return table
    columns = [c for c in table.columns if bare(c.heading) in (buses if by_bus else units) and c.is_numeric]
    named = {*columns}
    times = [column.texts for column in table.columns if column not in named and not column.is_blank]
    labels = unique_ids([*map(" ".join, zip(*times, strict=True))] or range(len(table)))
    row, series = snapshots.choose(table, labels), CellSeries.of(labels, zip(*(c.cells for c in columns), strict=True))
    header = ["bus" if by_bus else "name", f"{role} ({title.unit})" if title.unit in (*MEGAWATTS, "pu") else role]
    rows = [(f"row {table.places[row]} under {quoted(c.heading)}", (c.heading, c.cells[row])) for c in columns]
    turned = Table.of(table.file, table.name, header, rows, table.problems)
    turned = replace(turned, columns=(turned.columns[0], replace(turned.columns[1], series=series)))
    turned = turned if by_bus else turned.with_column("bus", [units[bare(column.heading)] for column in columns])
    key, reason = turned.columns[0 if by_bus else 2], "" if is_named else "although the table's name does not say so"
    turned = turned.knowing([key.read_as("bus", strength=Strength.JOIN), turned.columns[1].read_as(role, reason)])
    kind = "loads" if role == "load" else "generators"
    return replace(table, columns=turned.columns, places=turned.places, kind=kind)


def by_columns(table: Table, snapshots: Snapshots) -> Table:
    """A row per bus may have a column per hour, with headings that differ only in their numbers."""
    groups = defaultdict(list)
    for column in table.having("") if table.kind in BUS_KINDS else ():
        groups[re.sub(r"\d+", "0", column.heading)].append(column)
    for shape, hours in groups.items():
        words = parse_heading(shape)
        role = "load" if words.says("load") or table.kind == "loads" else "generation"
        is_bare = table.kind in ("loads", "generators") and words.says_only("time", "power", "variant")
        if len(hours) < LEAST_HOURS or not shape or not (is_bare or words.says(role)) or words.says("reactive", "cost"):
            continue
        named = {*hours}
        others = [column for column in table.columns if column not in named]
        if not any(c.role == role or (c.words.says(role, "power") and c.is_numeric) for c in others):
            labels = unique_ids(column.heading for column in hours)
            chosen = hours[snapshots.choose(table, labels)]
            with_series = replace(chosen, series=CellSeries.of(labels, (column.cells for column in hours)))
            kept = (with_series if c is chosen else c for c in table.columns if c is chosen or c not in named)
            table = replace(table, columns=tuple(kept))
            table = table.knowing([chosen.read_as(role)])
    return table


def by_rows(table: Table, snapshots: Snapshots) -> Table:
    """A table may list all its buses or lines once for each hour, year or scenario."""
    keys = [*zip(*(end_names(table) if table.holds_lines else [c.texts for c in table.having("bus")]), strict=True)]
    for column in table.having("", IGNORE) if len(set(keys)) < len(keys) and not table.is_graph else ():
        if _names_case(column.heading) or all(map(_names_case, set(column.texts))):
            cases = defaultdict(set)
            for case, key in zip(column.texts, keys, strict=True):
                cases[case].add(key)
            first, *others = cases.values()
            if others and len(first) > 1 and all(2 * len(first & other) > len(first | other) for other in others):
                chosen, snapshots.selects_rows = [*cases][snapshots.choose(table, tuple(cases))], True
                return table.knowing([column.read_as(IGNORE)]).only_rows([case == chosen for case in column.texts])
    return table


def _names_case(text: str) -> bool:
    words = parse_heading(text)
    return words.says("time", "variant") and words.says_only("time", "variant", "id", "name")
