"""What remarks and unused columns say that would change the flows: a row is not there, or there twice."""

import re
from collections import Counter
from collections.abc import Iterator

from lodf_viz.model.display import listing
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.cells import flag_of
from lodf_viz.readers.tables.ends import end_names
from lodf_viz.readers.tables.roles import IGNORE
from lodf_viz.readers.tables.table import Column, Table

_COMMENTS = re.compile(r"(?i)remark|comment|note|bemerk|kommentar|observ|备注|примечан")
_OUT = (
    r"(?:out of|not in) (?:service|operation|use)|off-?line|switched o(?:ff|ut)|disconnected|decommissioned"
    r"|de-?energi[sz]ed|mothballed|under construction|außer betrieb|hors service|fuera de servicio"
)
_BEARS_ON_FLOWS = re.compile(
    rf"(?i){_OUT}|\b(?:is|are|normally) (?:open|out|off)\b|^(?:open|outage|planned)$"
    r"|(?:double|twin|two|2) (?:parallel |identical )?circuit|in parallel|\bhvdc\b|\d ?[mk]w\b"
    r"|positive\W+(?:\w+\W+){0,2}(?:load|demand|consum)"
)
_LINE_STATE = re.compile(rf"(?i){_OUT}|\b(?:open|candidate|planned|proposed|future|retired|double|doppel\w*)\b")
_GENERATOR_STATE = re.compile(rf"(?i){_OUT}|\b(?:candidate|planned|proposed|retired|pumping)\b|^load$|\stotal$")
_RETIREMENT = re.compile(r"(?i)decommis|retire|stillleg|dismantl")
_OUTAGE = re.compile(r"(?i)maint|fail|repair")
_COUNT = re.compile(r"(?i)^number$|(?:no\.?|number|#)[\s_]*of\b")


def unapplied_warnings(table: Table) -> Iterator[str]:
    unused = [c for c in table.having(IGNORE) if not (c.answered or c.is_used or c.is_blank)]
    comments = [column for column in unused if _COMMENTS.search(column.heading)]
    texts = dict.fromkeys([*table.remarks, *(text for column in comments for text in column.filled)])
    if remarks := [quoted(text) for text in texts if _BEARS_ON_FLOWS.search(text[:300])]:
        yield f"A remark is not applied: {listing(remarks)}."
    if table.is_graph:
        return
    for column in [*unused, *(table.having("type") if table.kind == "generators" else ())]:
        if _marks_outages(table, column):
            yield f"Rows with a value under {quoted(column.label)} count as in service."
        elif column not in comments and (states := _states(table, column)):
            yield f"Under {quoted(column.label)}, this is not applied: {listing(states)}."
        elif _counts(table, column):
            remedy = table.option(column, "circuits" if table.holds_lines else "scaling")
            yield f"Each row counts once. If {quoted(column.label)} says how many there are, use {remedy}."
    if repeated := _repeated_rows(table):
        yield f"A row is repeated with its id, and counts each time: {listing(repeated)}."


def _marks_outages(table: Table, column: Column) -> bool:
    if _RETIREMENT.search(column.heading):
        return len(column.filled) < len(table)
    is_marked = _OUTAGE.search(column.heading) and column.is_flags
    return bool(is_marked) and 0 < sum(map(bool, map(flag_of, column.filled))) < len(table)


def _states(table: Table, column: Column) -> list[str]:
    if table.having("status", "out of service", "circuits") or column.words.says("name", "bus", "from", "to"):
        return []
    if not table.holds_lines and not (table.kind == "generators" and table.holds_power):
        return []
    texts = dict.fromkeys(column.filled)
    states = [text for text in texts if (_LINE_STATE if table.holds_lines else _GENERATOR_STATE).search(text[:100])]
    return [*map(quoted, states)] if len(states) < len(texts) or len(column.filled) < len(table) else []


def _counts(table: Table, column: Column) -> bool:
    """A 2 cannot number the second circuit or unit where no two rows are at the same place."""
    is_count = bool(_COUNT.search(column.heading))
    if table.holds_lines:
        is_count = is_count or column.words.says("circuit")
    else:
        is_count = is_count and table.kind == "generators" and table.holds_power
    values = set(column.filled)
    if not is_count or table.having("circuits", "scaling") or not {"1"} < values | {"1"} <= {*"123456"}:
        return False
    places = [*map(frozenset, zip(*(end_names(table) if table.holds_lines else [table.texts("bus")]), strict=True))]
    return len(values) < len(column.filled) and len(set(places)) == len(places)


def _repeated_rows(table: Table) -> list[str]:
    """Parallel circuits and twin units look alike, but not in an id that otherwise tells the rows apart."""
    if not table.holds_lines and table.kind not in ("generators", "loads"):
        return []
    for column in table.having(IGNORE, "line"):
        if column.words.says("id") and not column.answered and 3 * len(set(column.filled)) >= 2 * len(table):
            rows = Counter(zip(column.texts, *(other.texts for other in table.columns), strict=True))
            return [quoted(row[0]) for row, times in rows.items() if times > 1 and row[0]]
    return []
