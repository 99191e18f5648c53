"""Tables that a later file replaces whole. They are not read, so their mistakes no longer count."""

from collections.abc import Sequence
from itertools import permutations
from pathlib import PurePath

from lodf_viz.readers.tables.bus_ids import bare
from lodf_viz.readers.tables.ends import end_names
from lodf_viz.readers.tables.roles import IGNORE, REACTANCE_ROLES
from lodf_viz.readers.tables.table import Table


def drop_replaced(tables: Sequence[Table]) -> None:
    for old, new in permutations(tables, 2):
        if old.order < new.order and old.kind == new.kind and old.kind not in ("", IGNORE) and _replaces(new, old):
            old.kind, old.kind_answered = IGNORE, True
            new.notes.append(f"It replaces {old.name}.")


def _replaces(new: Table, old: Table) -> bool:
    if old.holds_lines:
        only_rates = old.having(*REACTANCE_ROLES) and not new.having(*REACTANCE_ROLES)
        return not only_rates and 2 * len(_pairs(old) & _pairs(new)) > len(_pairs(old))
    is_same_file = PurePath(new.file).name == PurePath(old.file).name and new.titles == old.titles
    has_all_rows = old.kind in ("buses", "coordinates") and _buses(old) <= _buses(new)
    return _roles(old) <= _roles(new) and (is_same_file or has_all_rows)


def _pairs(table: Table) -> set[frozenset[str]]:
    return {frozenset(map(bare, pair)) for pair in zip(*end_names(table), strict=True)}


def _buses(table: Table) -> set[str]:
    return {bare(text) for column in table.having("bus") for text in column.filled}


def _roles(table: Table) -> set[str]:
    return {column.role for column in table.columns} - {"", IGNORE}
