"""The two ends of each line in a table, in two columns or written as one."""

import re

from lodf_viz.readers.tables.bus_ids import bare
from lodf_viz.readers.tables.table import Column, Table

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
    if table.joined_ends:
        return table.joined_ends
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
    return bool(table.joined_ends) or ("from" in table and "to" in table)


def line_pairs(table: Table) -> set[frozenset[str]]:
    return {frozenset(map(bare, pair)) for pair in zip(*end_names(table), strict=True)}


def says_reactance(table: Table) -> bool:
    """Whether a heading names a reactance. An x beside a y is a position."""
    words = [column.words for column in table.columns if not column.words.says("from", "to", "transformer")]
    has_x = any(found.says("x") for found in words) and not any(found.says("y") for found in words)
    return has_x or any(found.says("reactance", "impedance") for found in words)


def split_among(text: str, ids: set[str]) -> tuple[str, str] | None:
    """The buses in ``Saint-Denis-Lyon`` or ``1-2b``, if these ids allow just one reading."""
    for whole in (text, _CIRCUIT_MARK.sub("", text)) if len(text) < _LONGEST_PAIR else ():
        pairs = [(whole[: dash.start()], whole[dash.end() :]) for dash in re.finditer(r" ?[-–—→/] ?", whole)]
        if fits := [pair for pair in pairs if {*map(bare, pair)} <= ids]:
            return fits[0] if len(fits) == 1 else None
    return None
