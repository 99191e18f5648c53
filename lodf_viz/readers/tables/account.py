"""What became of every table and column, as notes, warnings and questions."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from lodf_viz.model.display import count, listing
from lodf_viz.model.errors import Aside, reworded
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.roles import IGNORE, MEGAWATTS, answer, roles_of
from lodf_viz.readers.tables.table import Column, Question, Table, option

_MOST_COLUMNS = 100
#: In a wider table, only the columns that may hold power are asked about. All are warned of.
_MOST_ASKED = 12
_GRID_WORDS = ("generation", "load", "injection", "power", "from", "reactance", "impedance", "status", "off", "lat")
_BEARS_ON_FLOWS = re.compile(
    r"(?i)(?:out of|not in) (?:service|operation|use)|off-?line|switched o(?:ff|ut)|disconnected|decommissioned"
    r"|de-?energi[sz]ed|mothballed|under construction|außer betrieb|hors service|fuera de servicio"
    r"|\b(?:is|are|normally) (?:open|out|off)\b|(?:double|twin|two|2) (?:parallel |identical )?circuit|in parallel"
    r"|\bhvdc\b|\d ?[mk]w\b|positive\W+(?:\w+\W+){0,2}(?:load|demand|consum)"
)


def account(tables: Sequence[Table]) -> tuple[list[str], list[str]]:
    """The notes, and the warnings. The last warning names all columns that are not used."""
    notes: list[str] = []
    warnings: list[str] = []
    unread = [table for table in tables if _could_matter(table, tables)]
    for table in tables:
        if table.kind not in ("", IGNORE):
            notes += [reworded(text, f"{table.name}: {text}") for text in dict.fromkeys(_notes(table))]
            warnings += [f"{table.name}: {text}" for text in dict.fromkeys(_warnings(table))]
        elif table not in unread and not table.kind_answered:
            notes.append(Aside(f"{table.name}: Not needed for a DC flow."))
    if unread:
        names = listing([table.name for table in unread], most=_MOST_COLUMNS)
        remedy = f"Name the columns that do, as with {unread[0].option(unread[0].columns[0], 'bus')}"
        warnings.append(f"{names}: Not read, since nothing there is known to add to the grid. {remedy}.")
    if unused := {table: columns for table in tables if (columns := _unused(table))}:
        named = " ".join(f"{table.name}: Not used: {_labels(columns)}." for table, columns in unused.items())
        table, columns = next(iter(unused.items()))
        warnings.append(f"{named} Give a column its role with {table.option(columns[0])}.")
    return notes, warnings


def questions_on(tables: Sequence[Table]) -> Iterator[Question]:
    """The columns that are read with a doubt, and the unused ones whose meaning is not known."""
    for table in tables:
        is_read = table.kind not in ("", IGNORE, "dc lines")
        for column in table.columns if is_read or _could_matter(table, tables) else ():
            is_worth_asking = len(table.columns) <= _MOST_ASKED or (is_read and column.unit in MEGAWATTS)
            if reason := column.verdict.reason:
                yield Question(table, column, f"{'Not used' if column.role == IGNORE else 'Read so'}, {reason}.")
            elif is_worth_asking and column.is_unexplained:
                yield Question(table, column, "Its meaning is not known.")


def _could_matter(table: Table, tables: Sequence[Table]) -> bool:
    """Whether a table that is set aside may hold a part of the grid, unlike prose, settings or costs."""
    if table.kind or not table.columns:
        return False
    if "bus" in table or (table.order and not any(other.kind for other in tables if other.order == table.order)):
        return True  # It names the buses, or its file was added to say something.
    title = parse_heading(table.titles[-1] if table.titles else "")
    is_named = table.says(*_GRID_WORDS) or title.says(*_GRID_WORDS, "line", "transformer")
    is_unknown = len(table) > 1 and all(column.is_numeric and not column.words.meanings for column in table.columns)
    has_power = any(column.unit in MEGAWATTS and not column.words.says("base") for column in table.columns)
    return len(table) > 0 and not title.says("cost") and (is_named or is_unknown or has_power)


def _unused(table: Table) -> list[Column]:
    return table.having("") if table.kind not in ("", IGNORE, "dc lines") else []


def _labels(columns: Sequence[Column]) -> str:
    return listing([quoted(column.label) for column in columns], most=_MOST_COLUMNS)


def _notes(table: Table) -> Iterator[str]:
    yield from table.notes
    if ignored := [c for c in table.having(IGNORE) if c.filled and not (c.answered or c.verdict.reason)]:
        yield Aside(f"Not needed for a DC flow: {_labels(ignored)}.")


def _warnings(table: Table) -> Iterator[str]:
    if table.kind == "dc lines":
        yield f"Left out, with whatever they carry: {count(len(table), 'DC line')}."
        return
    yield from table.warnings
    if remarks := [quoted(text) for text in table.remarks if _BEARS_ON_FLOWS.search(text[:300])]:
        yield f"A remark is not applied: {listing(remarks)}."
    if repeated := _repeated_rows(table):
        yield f"A row is repeated with its id, and counts each time: {listing(repeated)}."
    if table.is_hidden:
        yield f"Read although the sheet is hidden. Leave it out with {option(f'{table.name}:', IGNORE)}."
    yield from (_doubt(table, column) for column in table.columns if column.verdict.reason)


def _doubt(table: Table, column: Column) -> str:
    unit = f" ({column.unit})" if column.unit in roles_of(table.kind)[column.role].units else ""
    reading = "is not used" if column.role == IGNORE else f"is read as {column.role}{unit}"
    other = column.verdict.alternative
    choice = table.option(column, other or answer(column.role, column.unit))
    remedy = f"{'Change' if other else 'Confirm or change'} that with {choice}"
    return f"{quoted(column.label)} {reading}, {column.verdict.reason}. {remedy}."


def _repeated_rows(table: Table) -> list[str]:
    """Parallel circuits and twin units look alike, but not in an id that otherwise tells the rows apart."""
    for column in table.having("", IGNORE, "line") if table.kind != "buses" else ():
        if column.words.says("id") and not column.answered and 3 * len(set(column.filled)) >= 2 * len(table):
            rows = Counter(zip(column.texts, *(other.texts for other in table.columns), strict=True))
            return [quoted(row[0]) for row, times in rows.items() if times > 1 and row[0]]
    return []
