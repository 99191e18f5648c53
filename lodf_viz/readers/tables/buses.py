"""The buses of a grid in tables: those that a table lists, or else those that the lines name."""

from collections.abc import Sequence

import numpy as np

from lodf_viz.model.arrays import Floats, Ints
from lodf_viz.model.display import listing
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.bus_ids import Finder, bare, spelling, without_mark
from lodf_viz.readers.tables.ends import end_names
from lodf_viz.readers.tables.headings import squeezed
from lodf_viz.readers.tables.quantities import numbers
from lodf_viz.readers.tables.roles import KILOVOLTS
from lodf_viz.readers.tables.table import Column, Table


class Buses:
    """Ids, names and nominal voltages (NaN if unknown), and for each table of buses the bus of each row."""

    def __init__(self, tables: Sequence[Table], lines: Sequence[Table]) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.ids: list[str] = []
        self.names: list[str] = []
        self._ends = dict.fromkeys(
            name for table in lines for pair in zip(*end_names(table), strict=True) for name in pair if name
        )
        self._lists = [table for table in tables if table.kind == "buses"] or self._covering(tables)
        for table in self._lists:
            self._add_listed(table)
        if not self._lists:
            self._add_named()
        else:
            self._add_connected(tables)
            self._add_junctions(lines)
        self._find = Finder(self.ids, self.names)
        #: -1 for a row whose bus does not exist.
        self.of_rows = {table: self._of_rows(table) for table in tables}
        self.kv = np.full(len(self.ids), np.nan)
        for table in self._lists:
            rows, kv = self.of_rows[table], kilovolts(table)
            known = (rows >= 0) & ~np.isnan(kv)
            self.kv[rows[known]] = kv[known]

    def __len__(self) -> int:
        return len(self.ids)

    def find(self, name: str) -> int:
        return self._find(name)

    def named(self, table: Table, column: Column, names: Sequence[str]) -> Ints:
        """The index for each name. One that is missing or unknown is complained of."""
        buses = np.array([*map(self._find, names)], np.intp)
        listed = self._lists[-1] if self._lists else None
        remedy = f"Name a bus of {listed.name}" if listed else "Name a bus at which a line ends"
        for row in np.flatnonzero(buses < 0).tolist():
            if column.role == "ends" and not names[row] and column.texts[row]:
                table.complain(row, column, f"{quoted(column.texts[row])} is not two buses", "Write them as 1-2")
            elif listed and listed.order > table.order and names[row] and table.holds_lines:
                # The later file is the one that was just added, so it is the one to mend.
                cause = f"there is no bus {quoted(names[row])}, which {table.name} names in row {table.places[row]}"
                table.problems.add(cause, "Add it, or correct the line", file=listed.file)
            else:
                cause = f"there is no bus {quoted(names[row])}" if names[row] else "the bus is missing"
                table.complain(row, column, cause, remedy)
        return buses

    def _covering(self, tables: Sequence[Table]) -> list[Table]:
        """A table of loads or coordinates that has every bus once serves as the list."""
        ends = {*map(bare, self._ends)}
        for table in sorted(tables, key=lambda table: not table.holds_power):
            ids = table.having("bus")[0].texts
            if all(ids) and len(set(ids)) == len(ids) and ends <= {*map(bare, ids)}:
                return [table]
        return []

    def _add_listed(self, table: Table) -> None:
        column, earlier = table.having("bus")[0], Finder([*self.ids], [*self.names])
        seen: dict[str, str] = {}
        repeated = []
        for row, (id_, name) in enumerate(zip(table.texts("bus"), table.texts("name"), strict=True)):
            id_ = id_ if id_ in self._ends else without_mark(id_)
            if not id_:
                table.complain(row, column, "the id is missing", "Fill it in, or remove the row")
            elif id_ in seen and (not table.holds_power or (name != seen[id_] and "power by type" not in table)):
                table.complain(row, column, f"{quoted(id_)} is repeated", "Give each bus its own id")
            elif id_ in seen:
                repeated.append(quoted(id_))
            elif earlier(id_) < 0 and (table is self._lists[0] or id_ in self._ends):
                self.ids.append(id_)
                self.names.append(name or id_)
            seen.setdefault(id_, name)
        if repeated:
            table.warnings.append(f"The rows of a bus that is repeated are added up: {listing(repeated)}.")

    def _add_connected(self, tables: Sequence[Table]) -> None:
        """A list of loads may lack a bus that both a line and a generator name."""
        find = Finder([*self.ids], [*self.names])
        named = (name for table in tables if table.kind in ("generators", "loads") for name in table.texts("bus"))
        missing = [name for name in dict.fromkeys(named) if name in self._ends and find(name) < 0]
        if all(table.holds_power for table in self._lists):
            self.ids += missing
            self.names += missing

    def _add_junctions(self, lines: Sequence[Table]) -> None:
        """Books leave out the buses without power. A mistyped bus, unlike those, is a dead end."""
        find = Finder([*self.ids], [*self.names])
        neighbours: dict[str, set[str]] = {name: set() for name in self._ends if find(name) < 0}
        for table in lines if neighbours else ():
            for start, end in zip(*end_names(table), strict=True):
                neighbours.get(start, set()).add(end)
                neighbours.get(end, set()).add(start)
        if 2 * (len(self._ends) - len(neighbours)) > len(self.ids) and (
            junctions := [name for name, others in neighbours.items() if len(others) > 1]
        ):
            self.ids += junctions
            self.names += junctions
            self.warnings.append(f"Not in the table of buses, so added: bus {listing([*map(quoted, junctions)])}.")

    def _add_named(self) -> None:
        first: dict[str, str] = {}
        respelt = []
        for name in self._ends:
            if (
                known := first.setdefault(spelling(without_mark(name)), name)
            ) != name and known.casefold() == name.casefold():
                respelt.append(f"{quoted(known)} and {quoted(name)}")
        self.ids = [*first.values()]
        self.names = [*self.ids]
        self.notes.append("There is no table of buses, so they are those that the lines name.")
        alike: dict[str, str] = {}
        for id_ in self.ids:
            if (other := alike.setdefault(squeezed(id_), id_)) != id_ and not any(map(str.isdecimal, id_)):
                self.warnings.append(
                    f"{quoted(other)} and {quoted(id_)} are two buses, although they are spelled alike."
                )
                break
        if respelt:
            self.warnings.append(f"Taken as one bus, since they differ only in case: {'; '.join(respelt[:4])}.")

    def _of_rows(self, table: Table) -> Ints:
        names = table.texts("bus")
        if table in self._lists[:1] or not table.holds_power:
            return np.array([*map(self._find, names)], np.intp)
        return self.named(table, table.having("bus")[0], names)


def kilovolts(table: Table) -> Floats:
    """Each row's nominal voltage; NaN where it has none."""
    kv = numbers(table, table.column("voltage"), KILOVOLTS, lenient=True)
    return np.where(kv > 0, kv, np.nan)
