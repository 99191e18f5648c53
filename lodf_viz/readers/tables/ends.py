"""Which columns hold the two ends of a line: by their headings, or else by their values."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import combinations, pairwise

from lodf_viz.readers.tables.bus_ids import bare
from lodf_viz.readers.tables.cells import is_number, plain_integer
from lodf_viz.readers.tables.headings import squeezed
from lodf_viz.readers.tables.table import SAMPLE_ROWS, Column, Table

_KEY_WORDS = ("bus", "id", "name", "end", "line", "transformer")
#: Headings that are the ends only as a pair.
_PAIRS = "i,j i,k k,m m,n p,q f,t u,v a,b de,a da,a de,para de,ate z,do od,do nl,nr n1,n2 b1,b2 v1,v2"
_SEPARATORS = (
    r"\s*(?:-+>|<->|[→↔⇒])\s*",
    r"\s+(?:[-–—−&]|to|and|nach|bis|und|a|à|et|y|e)\s+",
    r"\s*[-–—−‐‑]+\s*",
    r"\s*[,;/_~:]\s*",
    r"(?<=\w)\.(?=[^\W\d])|(?<=\d) (?=\d)",
)
_LINE_PREFIX = re.compile(r"(?i)(?:line|branch|tl|l|t)[\s_-]*(?=\d+\D+\d)|(?:line|branch)\s+")
_CIRCUIT_SUFFIX = re.compile(r"\s*(?:\(\w{1,9}\)|#\d|\*+)$")
_CIRCUIT_MARK = re.compile(r"(?i)(?:(?<=\d)[a-d]| (?:(?:ckt|circuit|no)\.? ?|#)?(?:\d|i{1,3})| ?\(\w+\))$")
_LONGEST_PAIR = 200


def split_ends(text: str) -> tuple[str, str] | None:
    """The buses in ``1-2``, ``Line A → B`` or ``(1, 2)``."""
    if prefix := _LINE_PREFIX.match(text):
        text = text[prefix.end() :]
    text = text[1:-1] if re.fullmatch(r"[(\[{][^()]*[)\]}]", text) else _CIRCUIT_SUFFIX.sub("", text)
    for separator in _SEPARATORS:
        if len(parts := re.split(separator, text)) == 2 and all(parts):
            return parts[0].strip(), parts[1].strip()
    return (text[-2], text[-1]) if re.fullmatch(r"[A-Z]{2}|[XxZzLl]_?\d\d", text) else None


def end_names(table: Table) -> tuple[list[str], list[str]]:
    """Each row's buses, as typed. Empty where one is missing."""
    if table.borrowed_ends:
        return table.borrowed_ends
    if column := table.column("ends"):
        pairs = [split_ends(text) or ("", "") for text in column.texts]
        return [start for start, _ in pairs], [end for _, end in pairs]
    start, end = table.column("from"), table.column("to")
    if not (start and end):
        return [], []
    starts = [*start.texts]
    for row in range(1, len(starts)) if has_dittos(start) else ():
        starts[row] = starts[row] or starts[row - 1]
    return starts, end.texts


def has_dittos(start: Column) -> bool:
    """Whether a bus is written only for the first of its lines. A single gap is rather a slip."""
    return start.texts.count("") > 1 and bool(start.texts[0])


def has_ends(table: Table) -> bool:
    return bool(table.borrowed_ends) or "ends" in table or ("from" in table and "to" in table)


def find_by_headings(table: Table) -> bool:
    """Give the ends their roles if headings or answers name them, and say whether the table holds lines."""
    if has_ends(table):
        return True
    if "bus" in table:
        return False
    keys = [column for column in table.columns if not column.role and not column.words.unit]
    for first, second in (("from", "to"), ("high", "low")):
        start = table.column("from") or _best(keys, first, second)
        end = table.column("to") or _best(keys, second, first)
        if start and end and (first == "from" or start.words.says("bus", "end")):
            return _assign(start, end)
    if (start or end) is None and (lone := _best(keys, "from", "to") or _best(keys, "to", "from")):
        # As in "Bus, To bus".
        others = [column for column in keys if column.words.says("bus") and column.words.says_only(*_KEY_WORDS)]
        if others and _could_be_ends(others[0], lone) and lone.words.says("bus"):
            return _assign(*((lone, others[0]) if lone.words.says("from") else (others[0], lone)))
    buses = [column for column in keys if column.words.says("bus", "end") and column.words.says_only(*_KEY_WORDS)]
    for one, other in combinations(buses, 2):
        differ_by_mark = one.words.marks != other.words.marks or _stem(one) == _stem(other)
        if differ_by_mark and one.words.meanings == other.words.meanings and _is_numbered(one, other):
            return _assign(*sorted((one, other), key=lambda column: column.words.marks))
    for one, other in pairwise(keys if not _has_bus_key(table) else ()):
        is_pair = f"{squeezed(one.heading)},{squeezed(other.heading)}" in _PAIRS.split()
        if is_pair and _could_be_ends(one, other) and _is_connected_enough(one.texts, other.texts):
            return _assign(one, other)
    # A column such as 1-2 counts only if no two columns could hold the ends.
    has_two = any(
        _could_be_ends(*pair) and _is_connected_enough(*(c.texts for c in pair)) for pair in pairwise(_keys(table))
    )
    return (not has_two and _find_pair_column(table, keys)) or bool(table.having("from", "to"))


def find_by_content(table: Table, bus_ids: Sequence[set[str]]) -> bool:
    """The same for the two columns whose values are bus ids. ``bus_ids`` holds the candidates in other tables."""
    if "bus" in table:
        return False
    ranked = []
    for one, other in combinations(_keys(table), 2):
        if _could_be_ends(one, other):
            named = {bare(text) for column in (one, other) for text in column.texts[:SAMPLE_ROWS]}
            are_buses = any(named <= ids for ids in bus_ids)
            if are_buses or _is_connected_enough(one.texts, other.texts):
                hints = sum(c.words.says("bus", "from", "to", "end") - counts_rows(c) for c in (one, other))
                ranked.append(((are_buses, hints, other.number - one.number == 1), one, other))
    if not ranked:
        return False
    rank, start, end = max(ranked, key=lambda entry: entry[0])
    _assign(*((end, start) if start.words.says("to") or end.words.says("from") else (start, end)))
    if sum(entry[0] == rank for entry in ranked) > 1 or not (rank[0] or rank[1] > 0):
        start.doubt = end.doubt = "judging only by its values"
    return True


def split_at_buses(table: Table, bus_ids: Sequence[set[str]]) -> bool:
    """The same for a column such as ``Saint-Denis-Lyon`` or ``1-2b``, which only the buses' names can split."""
    if table.having("bus", "from", "to") or table.borrowed_ends or not len(table):
        return False
    for column in table.having("ends") or [c for c in table.columns[:3] if not c.role and not c.is_numeric]:
        for ids in bus_ids:
            if all(_split_among(text, ids) for text in column.texts):
                starts, ends = zip(*(_split_among(text, ids) for text in column.texts), strict=True)
                table.borrowed_ends = [*starts], [*ends]
                column.guess("ends")
                return True
    return False


def _split_among(text: str, ids: set[str]) -> tuple[str, ...]:
    """The two buses, or nothing unless just one reading fits."""
    for whole in (text, _CIRCUIT_MARK.sub("", text)) if len(text) < _LONGEST_PAIR else ():
        pairs = [(whole[: dash.start()], whole[dash.end() :]) for dash in re.finditer(r" ?[-–—→/] ?", whole)]
        if fits := [pair for pair in pairs if {*map(bare, pair)} <= ids]:
            return fits[0] if len(fits) == 1 else ()
    return ()


def find_by_line_ids(table: Table, lines: Sequence[Table]) -> bool:
    """The same for a table, such as one of ratings, that names the lines of another by their ids."""
    if table.having("bus", "from", "to") or _has_bus_key(table) or not len(table):
        return False
    for key in _line_ids(table):
        for other in lines if key.role == "line" or key.words.says("line", "transformer") else ():
            for ids in _line_ids(other) if has_ends(other) else ():
                rows = dict(zip(ids.texts, zip(*end_names(other), strict=True), strict=True))
                if len(rows) == len(other) and {*key.texts} <= rows.keys() and len({*key.texts}) == len(table):
                    table.borrowed_ends = [rows[id_][0] for id_ in key.texts], [rows[id_][1] for id_ in key.texts]
                    key.guess("line")
                    return True
    return False


def _line_ids(table: Table) -> list[Column]:
    return table.having("line") or [
        column
        for column in table.having("", "name")
        if column.words.meanings and column.words.says_only("line", "transformer", "id", "name") and not column.unit
    ]


def _keys(table: Table) -> list[Column]:
    """The columns whose headings do not rule out that they hold buses."""
    free = [column for column in table.columns[:12] if not column.role and not column.words.unit]
    return [c for c in free if c.words.says("bus") or c.words.says_only(*_KEY_WORDS, "from", "to", "high", "low")]


def _assign(start: Column, end: Column) -> bool:
    start.guess("from")
    end.guess("to")
    return True


def _best(keys: Sequence[Column], meaning: str, opposite: str) -> Column | None:
    fits = [
        column
        for column in keys
        if column.words.says(meaning)
        and column.words.says_only(meaning, *_KEY_WORDS)
        and not column.words.says(opposite)
    ]
    return min(fits, key=lambda c: (not c.filled, len(c.words.unknown), c.words.says("name")), default=None)


def _stem(column: Column) -> str:
    return squeezed(column.heading)[:-1]


def _is_numbered(one: Column, other: Column) -> bool:
    """``bus0`` and ``bus1``, unlike ``bus`` and ``bus_i``."""
    are_marked = bool(one.words.marks and other.words.marks) and one.words.marks != other.words.marks
    return are_marked or _could_be_ends(one, other)


def _has_bus_key(table: Table) -> bool:
    return any(column.words.says("bus") and column.words.says_only("bus", "id", "name") for column in table.columns)


def counts_rows(column: Column) -> bool:
    texts = column.texts[:SAMPLE_ROWS]
    return len(texts) > 1 and any(texts == [str(first + row) for row in range(len(texts))] for first in (0, 1))


def _could_be_ends(one: Column, other: Column) -> bool:
    pairs = [*zip(one.texts[:SAMPLE_ROWS], other.texts[:SAMPLE_ROWS], strict=True)]
    texts = {text for pair in pairs for text in pair}
    if not pairs or any(is_number(text) and not bare(text).isdecimal() for text in texts):
        return False
    faulty = sum(not start or not end or start == end for start, end in pairs)
    return 20 * faulty <= len(pairs) and one.is_numeric == other.is_numeric


def _is_connected_enough(starts: Sequence[str], ends: Sequence[str]) -> bool:
    """Lines share their buses, and bus numbers, unlike megawatts, are seldom all round."""
    one, other = ({*map(plain_integer, texts)} for texts in (starts, ends))
    are_round = all(text.isdecimal() and text[-1] in "05" for text in other)
    return bool(one & other) and len(one | other) <= len(starts) + 1 and not are_round


def _find_pair_column(table: Table, keys: Sequence[Column]) -> bool:
    for column in keys[:3]:
        sample, words = column.filled[:SAMPLE_ROWS], column.words
        if not sample or not words.says_only(*_KEY_WORDS, "from", "to", "circuit"):
            continue
        has_reactance = any(other.words.says("reactance", "impedance", "x") for other in table.columns)
        has_reactance &= not any(other.words.says("y") for other in table.columns)
        is_named = words.says("line", "transformer", "to") or (words.says("bus") and has_reactance)
        pairs = [pair for pair in map(split_ends, sample) if pair and (is_named or not column.is_numeric)]
        dates = sum(isinstance(cell, date) for cell in column.cells[:SAMPLE_ROWS]) * is_named
        if len(pairs) + dates > 0.7 * len(sample):
            starts, ends = [start for start, _ in pairs], [end for _, end in pairs]
            share_buses = _is_connected_enough(starts, ends)
            is_coded = all(text[1:].isdecimal() for text in sample)  # L12 may just be the twelfth line.
            if share_buses or dates or (is_named and has_reactance and not is_coded):
                column.guess("ends")
                return True
    return False
