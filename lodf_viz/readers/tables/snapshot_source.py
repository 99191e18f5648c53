"""The other snapshots of a grid in tables, without reading its files again."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from lodf_viz.model.caching import cached_property
from lodf_viz.model.grid import Grid
from lodf_viz.model.snapshots import SnapshotPower, SnapshotSource, notes_for_all_snapshots, with_source
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.answers import Answers
from lodf_viz.readers.tables.assemble import assemble, feeders_among
from lodf_viz.readers.tables.buses import Buses
from lodf_viz.readers.tables.decide import TableMapping, decide
from lodf_viz.readers.tables.dispatch import complete, read_dispatch
from lodf_viz.readers.tables.references import isolated_buses, reference_buses
from lodf_viz.readers.tables.roles import BUS_KINDS
from lodf_viz.readers.tables.snapshots import Snapshots
from lodf_viz.readers.tables.table import Column, Table
from lodf_viz.support.graphs import components


def fresh(tables: Sequence[Table], problems: Problems) -> list[Table]:
    return [table.fresh(problems) for table in tables]


def grid_with_snapshots(
    name: str, mapping: TableMapping, found: list[Table], answers: Answers, problems: Problems
) -> Grid:
    """The grid that the mapping describes, with the way to its other snapshots. ``found`` are its tables as typed."""
    decided = replace(mapping, tables=tuple(fresh(mapping.tables, problems)), questions=())
    grid = assemble(name, mapping, problems)
    if not grid.snapshots:
        return grid
    if mapping.snapshots.selects_rows:
        return with_source(grid, _SnapshotsInRows(grid, problems.file, found, answers.fresh()))
    return with_source(grid, _SnapshotsInCells(grid, problems.file, decided))


class _TableSnapshots(SnapshotSource):
    def __init__(self, grid: Grid, file: str) -> None:
        super().__init__()
        self._grid, self._file = grid, file

    def position(self, snapshot: Any) -> int:
        return Snapshots(str(snapshot).strip()).position(self._grid.name, self._grid.snapshots)


class _SnapshotsInRows(_TableSnapshots):
    """Each snapshot has rows of its own, which may differ in anything. So each is decided anew."""

    def __init__(self, grid: Grid, file: str, found: list[Table], answers: Answers) -> None:
        super().__init__(grid, file)
        self._found, self._answers = found, answers

    def read(self, position: int) -> Grid:
        problems, label = Problems(self._file), self._grid.snapshots[position]
        mapping = decide(fresh(self._found, problems), self._answers.fresh(), snapshot=label)
        return assemble(self._grid.name, mapping, problems)

    def read_power(self, position: int) -> None:
        return None


class _SnapshotsInCells(_TableSnapshots):
    """Some columns of power have other cells in each snapshot. Their roles and units hold for all."""

    def __init__(self, grid: Grid, file: str, mapping: TableMapping) -> None:
        super().__init__(grid, file)
        self._mapping = mapping

    def read(self, position: int) -> Grid:
        problems = Problems(self._file)
        snapshots = Snapshots(self._grid.snapshots[position], self._grid.snapshots, self._grid.snapshots[position])
        tables = self._tables_at(snapshots, problems)
        return assemble(
            self._grid.name, replace(self._mapping, tables=(*tables.values(),), snapshots=snapshots), problems
        )

    def read_power(self, position: int) -> SnapshotPower:
        grid, problems, label = self._grid, Problems(self._file), self._grid.snapshots[position]
        tables, buses = self._tables_at(Snapshots(label, grid.snapshots, label), problems), copy(self._buses)
        buses.of_rows = {tables[table]: rows for table, rows in buses.of_rows.items()}
        feeders = feeders_among([table for table in tables.values() if table.kind in ("lines", "transformers")], buses)
        power = read_dispatch([*buses.of_rows], buses, feeders, self._mapping.settings)
        references, isolated = reference_buses([*tables.values()], buses, power), isolated_buses(buses)
        problems.check()
        for values in (power.generation, power.demand, power.capacity):
            values[isolated] = 0
        complete(power, [*buses.of_rows, *feeders], components(grid.bus_count, grid.from_bus, grid.to_bus))
        warnings = [f"{table.name}: {text}" for table in buses.of_rows for text in table.warnings] + power.warnings
        reference = np.flatnonzero(references & ~isolated)
        return SnapshotPower(power.generation, power.demand, power.capacity, reference, tuple(warnings))

    @cached_property
    def _buses(self) -> Buses:
        tables = self._mapping.tables
        line_tables = [table for table in tables if table.kind in ("lines", "transformers")]
        return Buses([table for table in tables if table.kind in BUS_KINDS], line_tables)

    def _tables_at(self, snapshots: Snapshots, problems: Problems) -> dict[Table, Table]:
        """For each decided table, a copy with this snapshot's cells."""

        def column_at(table: Table, column: Column) -> Column:
            if not column.series:
                return column
            return replace(column, cells=column.series.cells(snapshots.choose(table, column.series.labels)))

        tables = {}
        for decided in self._mapping.tables:
            notes, warnings = ([*notes_for_all_snapshots(tuple(texts))] for texts in (decided.notes, decided.warnings))
            tables[decided] = table = replace(decided.fresh(problems), notes=notes, warnings=warnings)
            if any(column.series for column in table.columns):
                # The numbers of the rows may be those of the snapshot that was read first.
                places: list[int | str] = [f"bus {quoted(bus)}" for bus in table.texts("bus")]
                columns = tuple(column_at(table, column) for column in table.columns)
                tables[decided] = replace(table, columns=columns, places=places)
        return tables
