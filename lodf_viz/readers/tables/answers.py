"""What the user says that columns and tables are: ``columns=``, ``--column`` and the app's dialog."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from lodf_viz.model.errors import GridError
from lodf_viz.readers.problems import quoted, unique_ids
from lodf_viz.readers.tables.cells import text_of
from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.roles import BUS_ROLES, IGNORE, KINDS, LINE_ROLES
from lodf_viz.readers.tables.table import Column, Table

_ROLE_AND_UNIT = re.compile(r"([^(\[]*)(?:[(\[](.*)[)\]])?")
_SYNONYMS = {
    "reactance": "x",
    "demand": "load",
    "gen": "generation",
    "slack": "reference",
    "limit": "rating",
    "longitude": "lon",
    "latitude": "lat",
    "none": IGNORE,
    "": IGNORE,
}


class Answers:
    """The answers for one grid. ``tables`` keeps the tables that they were put to, for a preview."""

    def __init__(self, columns: Any = None) -> None:
        if columns is not None and not isinstance(columns, Mapping):
            raise GridError('columns is no mapping. Give headings and their roles, as in {"Peak": "load"}.')
        self._given = {text_of(key): text_of(answer) for key, answer in (columns or {}).items()}
        self._unused = dict.fromkeys(self._given)
        self._refusal: GridError | None = None
        self.tables: list[Table] = []

    def put_to(self, tables: Sequence[Table]) -> None:
        """Give the tables unique names, and the roles and kinds that were answered."""
        self.tables += tables
        for table, name in zip(self.tables, unique_ids(table.name for table in self.tables), strict=True):
            table.name = name
        # An answer that names its table comes last, and wins.
        for key in sorted(self._given, key=lambda key: ":" in key):
            answer = self._given[key]
            columns = _columns_named(key, tables, str) or _columns_named(key, tables, squeezed)
            named = [table for table in tables if key.removesuffix(":") in _names(table)]
            if columns or named:
                self._unused.pop(key, None)
            try:
                if named and (not columns or answer in KINDS):
                    _answer_tables(named, key, answer)
                else:
                    for column in columns:
                        _answer_column(column, key, answer)
            except GridError as refusal:  # Raised later, so that a preview has the guesses for all columns.
                self._refusal = self._refusal or refusal

    def check_used(self) -> None:
        """Refuse an answer that is impossible, or that fits no column."""
        if self._refusal:
            raise self._refusal
        if not self._unused:
            return
        key = quoted(next(iter(self._unused)))
        if not self.tables:
            raise GridError(f"The column {key} is given a role, but this grid is not read from tables. Leave it out.")
        found = "".join(f"\n  {table.name}: {table.headings}" for table in self.tables)
        raise GridError(f"No column or table is called {key}. These were found:{found}")


def _names(table: Table) -> tuple[str, str]:
    return table.name, PurePath(table.name).stem if "/" not in table.name else table.name


def _columns_named(key: str, tables: Sequence[Table], spelling: Callable[[str], str]) -> list[Column]:
    return [
        column
        for table in tables
        for prefix in {"", *(f"{name}:" for name in _names(table))}
        if key.startswith(prefix) and (heading := key.removeprefix(prefix))
        for column in table.columns
        if heading == f"#{column.number}" or (spelling(heading) and spelling(heading) == spelling(column.heading))
    ]


def _answer_tables(tables: Sequence[Table], key: str, answer: str) -> None:
    kind = answer.lower() if answer.lower() in KINDS else _SYNONYMS.get(answer.lower(), answer.lower())
    if kind not in (*KINDS, IGNORE):
        raise GridError(f"The table {quoted(key)} cannot be {quoted(answer)}. Use one of {', '.join(KINDS)}, {IGNORE}.")
    for table in tables:
        table.kind, table.kind_answered = kind, True


def _answer_column(column: Column, key: str, answer: str) -> None:
    parts = _ROLE_AND_UNIT.fullmatch(answer)
    name, unit = (parts[1].strip().lower(), (parts[2] or "").strip()) if parts else (answer, "")
    name = _SYNONYMS.get(name, name)
    if not (role := LINE_ROLES.get(name) or BUS_ROLES.get(name)):
        roles = ", ".join(BUS_ROLES | LINE_ROLES)
        raise GridError(f"The column {quoted(key)} cannot be {quoted(answer)}. Use one of {roles}.")
    if unit:
        words = parse_heading(f"({unit})")
        known = unit if unit in role.units else words.unit or "pu" * bool(words.base_mva)
        if known not in role.units:
            remedy = f"Use one of {', '.join(role.units[:8])}" if role.units else "Leave the unit out"
            raise GridError(f"The column {quoted(key)} cannot be {name} in {quoted(unit)}. {remedy}.")
        column.unit = known
        column.base_mva, column.base_kv = words.base_mva or column.base_mva, words.base_kv or column.base_kv
    elif column.unit not in role.units:
        column.unit = ""
    column.role, column.answered = name, True
