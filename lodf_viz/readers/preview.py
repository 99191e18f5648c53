"""How files are understood, for the app's dialog that asks when in doubt."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers import read
from lodf_viz.readers.tables.answers import Answers
from lodf_viz.readers.tables.roles import roles_of
from lodf_viz.readers.tables.table import Column, Table

_ROWS = 5
_CELL_LETTERS = 60


@dataclass(frozen=True)
class ColumnPreview:
    """One column. ``columns={key: answer(role, unit)}`` answers for it and no other.

    ``role`` is a key of ``roles_of(table.kind)``, or empty if none was found. ``unit`` is one of the role's units,
    or empty. ``doubt`` is a sentence on why the guess is doubtful.
    """

    key: str
    heading: str
    role: str
    unit: str
    is_doubtful: bool
    doubt: str


@dataclass(frozen=True)
class TablePreview:
    """``kind`` is a key of ``KINDS``, ``IGNORE``, or empty if the table was not understood.

    ``columns={key: kind}`` answers for the table. That is optional: the roles ``from`` and ``to``, or ``bus``,
    imply it. For a table without a kind, offer the roles of both buses and lines.
    """

    key: str
    name: str
    kind: str
    columns: tuple[ColumnPreview, ...]
    rows: tuple[tuple[str, ...], ...]
    row_count: int


@dataclass(frozen=True)
class Preview:
    """Either ``grid`` or ``error``. ``is_uncertain`` says to ask: a guess is doubtful, or tables were refused."""

    tables: tuple[TablePreview, ...]
    grid: Grid | None
    error: str
    is_uncertain: bool


def preview(
    paths: Sequence[str | os.PathLike[str]], columns: Mapping[str, str | None] | None = None, *, snapshot: Any = None
) -> Preview:
    """Read files together as :func:`lodf_viz.load` does, raising neither a :class:`GridError` nor a warning.

    A later file completes or corrects an earlier one. Keys hold the files' names, but not their folder. The roles,
    labels and units to offer are in :mod:`lodf_viz.readers.tables.roles`. A column that is answered is never in doubt.
    """
    answers, grid, error = Answers(columns), None, ""
    try:
        grid = read(paths[0] if len(paths) == 1 else list(paths), snapshot=snapshot, columns=answers)
    except GridError as refusal:
        error = str(refusal)
    doubts = {question.column: question.text for question in answers.questions}
    tables = tuple(_table(table, doubts) for table in answers.tables if table.columns)
    return Preview(tables, grid, error, bool(doubts or (error and tables)))


def _table(table: Table, doubts: Mapping[Column, str]) -> TablePreview:
    columns = []
    for column in table.columns:
        role = roles_of(table.kind).get(column.role)
        doubt = doubts.get(column, "")
        unit = "" if not role or not role.units else column.unit if column.unit in role.units else role.units[0]
        columns.append(ColumnPreview(table.key(column), column.heading, column.role, unit, bool(doubt), doubt))
    rows = zip(*([text[:_CELL_LETTERS] for text in column.texts[:_ROWS]] for column in table.columns), strict=True)
    return TablePreview(f"{table.name}:", table.name, table.kind, tuple(columns), tuple(rows), len(table))
