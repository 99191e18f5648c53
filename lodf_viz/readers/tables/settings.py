"""What titles, footnotes and headings state for the whole grid: its base power and its voltage."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lodf_viz.readers.tables.headings import NUMBER
from lodf_viz.readers.tables.table import Table

_SAYS_BASE = re.compile(r"bas[ei]|bezug|баз|基准|基準|\bp\.?\s?u\b|per.unit|\b[SVU]_?b\b", re.IGNORECASE)
_BASE_POWER = r"(?i)(?:\b[SP][\s_]?b(?:ase)?|base power|power base|system base)"
_THOUSANDS_MARK = re.compile(r"(?<=[1-9])[,' ](?=000\b)|(?<=[1-9]0)[,' ](?=000\b)|(?<=[1-9]00)[,' ](?=000\b)")
USUAL_BASE_MVA = 100.0


class Settings(NamedTuple):
    """``kv`` is 0 if none is stated."""

    base_mva: float
    is_base_stated: bool
    kv: float


def settings_of(tables: Sequence[Table], base_mva: float = 0) -> Settings:
    remarks = [remark[:300] for table in tables for remark in remarks_of(table)]
    in_headings = (
        c.base_mva
        for table in tables
        if table.kind != "transformers"
        for c in table.columns
        if table.kind not in ("", "ignore")
    )
    in_columns = (
        f"{column.filled[0]} MVA"
        for table in tables
        if table.kind == "buses" or (table.kind == "lines" and len(table) > 1)
        for column in table.columns
        if (column.words.says("base") and column.words.unit == "MVA") or re.fullmatch(_BASE_POWER, column.heading)
        if len(set(column.filled)) == 1
    )
    on_base = [_THOUSANDS_MARK.sub("", remark) for remark in remarks if _SAYS_BASE.search(remark)]
    bases = [base_mva, *_stated([*on_base, *in_columns], "MVA|МВА"), *in_headings, *_in_other_units(on_base)]
    voltages = set(_stated(remarks, "kV|кВ"))
    base = next(filter(None, bases), 0)
    kv = voltages.pop() if len(voltages) == 1 else 0
    return Settings(base or USUAL_BASE_MVA, bool(base), kv)


def remarks_of(table: Table) -> list[str]:
    """The text around a table. A small table that is not understood may be a list of settings."""
    if table.kind in ("", "ignore") and len(table) < 20 and len(table.columns) < 5:
        rows = [[column.heading for column in table.columns], *zip(*(c.texts for c in table.columns), strict=True)]
        by_column = [f"{column.heading} {column.texts[0]}" for column in table.columns if len(table) == 1]
        if len(table) == len(table.columns) == 1:  # A lone heading above its value is taken for a title.
            by_column += [f"{remark} {table.columns[0].texts[0]}" for remark in table.remarks]
        return [*table.remarks, *by_column, *map(" ".join, rows)]
    return table.remarks


def _in_other_units(remarks: Sequence[str]) -> Iterator[float]:
    """A base in MVA, from ``Base: 500 kVA``, ``base power 50 MW`` or ``Sbase = 50``."""
    yield from (base / 1000 for base in _stated(remarks, "kVA|кВА"))
    yield from (base * 1000 for base in _stated(remarks, "GVA"))
    for remark in remarks:
        if found := re.search(rf"{_BASE_POWER}(?:\W|is|of){{0,4}}{NUMBER}\s*(?:MW|[;)]|[.,]?$|[.,] )", remark):
            yield float(found[1].replace(",", "."))


def _stated(remarks: Sequence[str], unit: str) -> Iterator[float]:
    """As in ``100 MVA base``, or ``Base MVA: 100``."""
    for remark in remarks:
        before = re.search(rf"(?i){NUMBER}[\s-]*(?:{unit})\b", remark)
        if found := before or re.search(rf"(?i)(?:{unit})[\s_]*(?:base)?\W{{0,4}}{NUMBER}", remark):
            yield float(found[1].replace(",", "."))
