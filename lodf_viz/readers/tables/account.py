"""What became of every table and column, as notes and warnings."""

from collections.abc import Iterator, Sequence

from lodf_viz.model.display import count, listing
from lodf_viz.model.errors import Aside, reworded
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.roles import IGNORE, answer, roles_of
from lodf_viz.readers.tables.table import Column, Table, option
from lodf_viz.readers.tables.unapplied import unapplied_warnings

_MOST_COLUMNS = 40


def account(tables: Sequence[Table]) -> tuple[list[str], list[str]]:
    """The notes, and the warnings."""
    notes: list[str] = []
    warnings: list[str] = []
    for table in tables:
        # A file that was added to others is meant to say something.
        is_idle_file = table.order and not any(other.kind for other in tables if other.order == table.order)
        if table.kind == IGNORE or not (table.kind or could_matter(table) or (is_idle_file and table.columns)):
            notes += [Aside(f"{table.name}: Not needed for a DC flow.")] * (not table.kind_answered)
        else:
            notes += [reworded(text, f"{table.name}: {text}") for text in dict.fromkeys(_notes(table))]
            warnings += [f"{table.name}: {text}" for text in dict.fromkeys(_warnings(table))]
    return notes, warnings


def could_matter(table: Table) -> bool:
    """Whether it holds more than prose."""
    return any(column.is_numeric or column.words.says("status", "off", "from") for column in table.columns)


def _labels(columns: Sequence[Column]) -> str:
    return listing([quoted(column.label) for column in columns], most=_MOST_COLUMNS)


def _notes(table: Table) -> Iterator[str]:
    yield from table.notes
    ignored = [
        column
        for column in table.having(IGNORE)
        if column.filled and not (column.answered or column.doubt or column.is_used)
    ]
    if ignored and table.kind != "dc lines":
        yield Aside(f"Not needed for a DC flow: {_labels(ignored)}.")


def _warnings(table: Table) -> Iterator[str]:
    if not table.kind:
        remedy = f"Name its columns, as with {table.option(table.columns[0], 'bus')}"
        yield f"Not read, since its buses are not found among {table.headings}. {remedy}."
        return
    if table.kind == "dc lines":
        yield f"Left out, with whatever they carry: {count(len(table), 'DC line')}."
        return
    yield from table.warnings
    yield from unapplied_warnings(table)
    if table.is_hidden:
        yield f"Read although the sheet is hidden. Leave it out with {option(f'{table.name}:', IGNORE)}."
    for column in table.columns:
        if column.doubt:
            unit = f" ({column.unit})" * (column.unit in roles_of(table.kind)[column.role].units)
            reading = "is not used" if column.role == IGNORE else f"is read as {column.role}{unit}"
            choice = column.alternative or answer(column.role, column.unit)
            remedy = (
                f"{'Change' if column.alternative else 'Confirm or change'} that with {table.option(column, choice)}"
            )
            yield f"{quoted(column.label)} {reading}, {column.doubt}. {remedy}."
    if unknown := table.open_columns():
        yield f"Not used: {_labels(unknown)}. Give a column its role with {table.option(unknown[0])}."
