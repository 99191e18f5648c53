"""What became of every table and column, as notes and warnings."""

import re
from collections.abc import Iterable, Iterator, Sequence

from lodf_viz.display import count, listing
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.roles import IGNORE, answer, roles_of
from lodf_viz.readers.tables.table import Column, Table, option

_MOST_COLUMNS = 40
_COMMENTS = re.compile(r"(?i)remark|comment|note|bemerk|kommentar|observ|备注|примечан")
_BEARS_ON_FLOWS = re.compile(
    r"(?i)(?:out of|not in) service|\b(?:is|are|normally) (?:open|out|off)\b|^(?:open|outage)$|switched o(?:ff|ut)"
    r"|disconnected|decommissioned|under construction|außer betrieb|hors service|fuera de servicio"
    r"|(?:double|twin|two|2) (?:parallel |identical )?circuit|in parallel|\bhvdc\b|\d ?[mk]w\b"
    r"|positive\W+(?:\w+\W+){0,2}(?:load|demand|consum)"
)
_STATE = re.compile(
    r"(?i)\b(?:open|candidate|planned|proposed|future|retired|out of service|under construction|double|doppel\w*)\b"
)
_RETIREMENT = re.compile(r"(?i)decommis|retire|stillleg|dismantl")


def account(tables: Sequence[Table]) -> tuple[list[str], list[str]]:
    """The notes, and the warnings."""
    notes, warnings = [], []
    for table in tables:
        # A file that was added to others is meant to say something.
        is_idle_file = table.order and not any(other.kind for other in tables if other.order == table.order)
        if table.kind == IGNORE or not (table.kind or could_matter(table) or (is_idle_file and table.columns)):
            notes += [f"{table.name}: Not needed for a DC flow."] * (not table.kind_answered)
        else:
            notes += [f"{table.name}: {text}" for text in dict.fromkeys(_notes(table))]
            warnings += [f"{table.name}: {text}" for text in dict.fromkeys(_warnings(table))]
    return notes, warnings


def could_matter(table: Table) -> bool:
    """Whether it holds more than prose."""
    return any(column.is_numeric or column.words.says("status", "off", "from") for column in table.columns)


def _telling(texts: Iterable[str]) -> list[str]:
    return [quoted(text) for text in dict.fromkeys(texts) if _BEARS_ON_FLOWS.search(text[:300])]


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
        yield f"Not needed for a DC flow: {_labels(ignored)}."


def _unapplied_states(table: Table) -> Iterator[str]:
    """A column that is otherwise of no use may say that a row is not there, or there twice."""
    for column in table.having(IGNORE):
        if column.answered or column.is_used or column.is_blank or table.is_graph:
            continue
        if _RETIREMENT.search(column.heading) and len(column.filled) < len(table):
            yield f"Rows with a value under {quoted(column.label)} count as in service."
        elif table.holds_lines and not table.having("status", "out of service", "circuits"):
            texts = dict.fromkeys(column.filled) if not column.words.says("name", "bus", "from", "to") else {}
            states = [quoted(text) for text in texts if _STATE.search(text[:100])]
            if states and len(states) < len(texts) and not _COMMENTS.search(column.heading):
                yield f"Under {quoted(column.label)}, this is not applied: {listing(states)}."


def _warnings(table: Table) -> Iterator[str]:
    if not table.kind:
        remedy = f"Name its columns, as with {table.option(table.columns[0], 'bus')}"
        yield f"Not read, since its buses are not found among {table.headings}. {remedy}."
        return
    if table.kind == "dc lines":
        yield f"Left out, with whatever they carry: {count(len(table), 'DC line')}."
        return
    yield from table.warnings
    comments = [c for c in table.having(IGNORE) if not c.answered and _COMMENTS.search(c.heading)]
    if remarks := _telling([*table.remarks, *(text for column in comments for text in column.filled)]):
        yield f"A remark is not applied: {listing(remarks)}."
    yield from _unapplied_states(table)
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
