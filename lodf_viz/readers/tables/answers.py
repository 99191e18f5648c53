"""What the user says that columns and tables are: ``columns=``, ``--column`` and the app's dialog."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import PurePath
from typing import Any

from lodf_viz.model.errors import GridError
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.cells import text_of
from lodf_viz.readers.tables.evidence import Evidence, Strength
from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.roles import BUS_ROLES, IGNORE, KINDS, LINE_ROLES
from lodf_viz.readers.tables.table import Column, Question, Table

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
    """The answers for one grid. ``tables`` and ``questions`` keep what was decided with them, for a preview."""

    def __init__(self, columns: Any = None) -> None:
        if columns is not None and not isinstance(columns, Mapping):
            raise GridError('columns is no mapping. Give headings and their roles, as in {"Peak": "load"}.')
        self._given = {text_of(key): text_of(answer) for key, answer in (columns or {}).items()}
        self._unused = dict.fromkeys(self._given)
        self._refusal: GridError | None = None
        self.tables: list[Table] = []
        self.questions: list[Question] = []

    def fresh(self) -> "Answers":
        """The same answers, for another reading of the tables."""
        return Answers(self._given)

    def put_to(self, tables: Sequence[Table]) -> list[Table]:
        """The tables with the roles and the kinds that were answered."""
        exact, loose = (_columns_by_key(tables, spelling) if self._given else {} for spelling in (str, squeezed))
        kinds: dict[Table, str] = {}
        evidence: dict[Table, list[Evidence]] = {table: [] for table in tables}
        # An answer that names its table comes last, and wins.
        for key, answer in sorted(self._given.items(), key=lambda item: ":" in item[0]):
            named = [table for table in tables if key.removesuffix(":") in _names(table)]
            columns = exact.get(key) or loose.get(squeezed(key), [])
            if re.search(r"#\d+$", key):  # A place counts in the table as it was typed, not as it is turned later.
                columns = exact.get(key, []) if key in self._unused else []
            if columns or named:
                self._unused.pop(key, None)
            try:
                if named and (not columns or answer in KINDS or key.endswith(":")):
                    kinds |= dict.fromkeys(named, _kind(key, answer))
                else:
                    for table, column in columns:
                        evidence[table].append(_evidence(column, key, answer))
            except GridError as refusal:  # Raised later, so that a preview has the guesses for all columns.
                self._refusal = self._refusal or refusal
        answered = (replace(t, kind=kinds[t], kind_answered=True) if t in kinds else t for t in tables)
        return [table.knowing(found) for table, found in zip(answered, evidence.values(), strict=True)]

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


def _names(table: Table) -> set[str]:
    return {table.name, table.name if "/" in table.name else PurePath(table.name).stem}


def _columns_by_key(tables: Sequence[Table], spelling: Callable[[str], str]) -> dict[str, list[tuple[Table, Column]]]:
    """Each key that an answer may have, with the columns that it names."""
    found: dict[str, list[tuple[Table, Column]]] = {}
    for table in tables:
        for column, prefix in product(table.columns, ["", *(f"{name}:" for name in _names(table))]):
            for label in {column.label, f"#{column.number}"}:
                if spelling(label) and (spelling is str or label == column.heading):
                    found.setdefault(spelling(prefix + label), []).append((table, column))
    return found


def _kind(key: str, answer: str) -> str:
    kind = answer.lower() if answer.lower() in KINDS else _SYNONYMS.get(answer.lower(), answer.lower())
    if kind not in (*KINDS, IGNORE):
        raise GridError(f"The table {quoted(key)} cannot be {quoted(answer)}. Use one of {', '.join(KINDS)}, {IGNORE}.")
    return kind


def _evidence(column: Column, key: str, answer: str) -> Evidence:
    parts = _ROLE_AND_UNIT.fullmatch(answer)
    name, unit = (parts[1].strip().lower(), (parts[2] or "").strip()) if parts else (answer, "")
    name = _SYNONYMS.get(name, name)
    if not (role := LINE_ROLES.get(name) or BUS_ROLES.get(name)):
        roles = ", ".join(BUS_ROLES | LINE_ROLES)
        raise GridError(f"The column {quoted(key)} cannot be {quoted(answer)}. Use one of {roles}.")
    if unit in ("", "words"):
        return Evidence(column.number, name, Strength.ANSWER)
    words = parse_heading(f"({unit})")
    known = unit if unit in role.units else words.unit or ("pu" if words.base_mva else "")
    if known not in role.units:
        remedy = f"Use one of {', '.join(role.units[:8])}" if role.units else "Leave the unit out"
        raise GridError(f"The column {quoted(key)} cannot be {name} in {quoted(unit)}. {remedy}.")
    return Evidence(column.number, name, Strength.ANSWER, unit=known, base_mva=words.base_mva, base_kv=words.base_kv)
