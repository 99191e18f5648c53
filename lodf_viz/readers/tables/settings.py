"""What titles, footnotes and headings state for the whole grid: its base power and its voltage."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lodf_viz.readers.tables.headings import NUMBER
from lodf_viz.readers.tables.table import Table

_SAYS_BASE = re.compile(r"bas[ei]|bezug|баз|基准|基準|\bp\.?\s?u\b|per.unit|\b[SVU]_?b\b", re.IGNORECASE)
USUAL_BASE_MVA = 100.0


class Settings(NamedTuple):
    """``kv`` is 0 if none is stated."""

    base_mva: float
    is_base_stated: bool
    kv: float


def settings_of(tables: Sequence[Table], base_mva: float = 0) -> Settings:
    remarks = [remark[:300] for table in tables for remark in remarks_of(table)]
    in_headings = (c.base_mva for table in tables if table.kind != "transformers" for c in table.columns if c.role)
    bases = [base_mva, *_stated([text for text in remarks if _SAYS_BASE.search(text)], "MVA|МВА"), *in_headings]
    voltages = set(_stated(remarks, "kV|кВ"))
    base = next(filter(None, bases), 0)
    return Settings(base or USUAL_BASE_MVA, bool(base), voltages.pop() if len(voltages) == 1 else 0)


def remarks_of(table: Table) -> list[str]:
    """The text around a table. A small table that is not understood may be a list of settings."""
    if table.kind in ("", "ignore") and len(table) < 20 and len(table.columns) < 5:
        rows = [[column.heading for column in table.columns], *zip(*(c.texts for c in table.columns), strict=True)]
        by_column = [f"{column.heading} {column.texts[0]}" for column in table.columns if len(table) == 1]
        return [*table.remarks, *by_column, *map(" ".join, rows)]
    return table.remarks


def _stated(remarks: Sequence[str], unit: str) -> Iterator[float]:
    """As in ``100 MVA base``, or ``Base MVA: 100``."""
    for remark in remarks:
        before = re.search(rf"(?i){NUMBER}[\s-]*(?:{unit})\b", remark)
        if found := before or re.search(rf"(?i)(?:{unit})[\s_]*(?:base)?\W{{0,4}}{NUMBER}", remark):
            yield float(found[1].replace(",", "."))
