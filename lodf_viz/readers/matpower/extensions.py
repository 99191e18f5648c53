"""The tables that a case may have beside ``bus``, ``gen`` and ``branch``. ``rundcpf`` passes over them all."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

#: Names of equipment that carries power, in MATPOWER's extensions, PowerModels and people's own cases.
_CARRIES_POWER = re.compile(
    r"dc_?(line|branch|conv)|(branch|conv)_?dc|hvdc|vsc|tcsc|storage|switch|(bus|line)3p"
    r"|loads?|demand|shunts?|lines?|trafos?|transformers?|wind|solar|pv",
    re.IGNORECASE,
)
_DC_STATUS, _DC_SENT, _DC_DELIVERED = 2, 3, 4


def unread_tables(case: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    """Notes on those that carry no power now, and warnings of those that may."""
    notes: list[str] = []
    warnings: list[str] = []
    for name, table in case.items():
        if _CARRIES_POWER.fullmatch(str(name)) and _has_rows(table):
            remarks = notes if name == "dcline" and _is_idle(table) else warnings
            remarks.append(f"The {name} table is left out, as in MATPOWER's rundcpf.")
    return notes, warnings


def _has_rows(table: Any) -> bool:
    # A single number is a constant such as PV, which a case of version 1 keeps among its tables.
    return table.size > 1 if isinstance(table, np.ndarray) else not isinstance(table, int | float) and bool(table)


def _is_idle(dc_lines: Any) -> bool:
    try:
        rows = np.atleast_2d(np.asarray(dc_lines, float))
        return not rows[rows[:, _DC_STATUS] > 0][:, [_DC_SENT, _DC_DELIVERED]].any()
    except (ValueError, TypeError, IndexError):
        return False
