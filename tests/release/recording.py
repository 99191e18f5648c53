"""Where the recordings are, and what it means for today's result to keep one."""

import json
from collections.abc import Mapping
from math import isclose, isfinite
from pathlib import Path

import numpy as np

INPUTS = Path(__file__).parent / "inputs"
RECORDINGS = Path(__file__).parent / "recorded"
RECORDED, RECORDED_0_2 = RECORDINGS / "0.1.0", RECORDINGS / "0.2.0"
GRID, COORDS = INPUTS / "lessons" / "valley.m", INPUTS / "lessons" / "valley.csv"
#: Stands for a value that must be there, and may be anything.
ANY = "<any>"


def recorded(name, release=RECORDED):
    return json.loads((release / f"{name}.json").read_text("utf-8"))


def recorded_0_2(name):
    return recorded(name, RECORDED_0_2)


def plain(value):
    """The value as JSON holds it."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.10g}") if isfinite(value) else repr(value)
    return value


def differences(released, today, where=""):
    """What today's result has lost or changed. It may have more keys, and other rounding errors."""
    if released == ANY:
        return []
    if isinstance(released, dict) and isinstance(today, dict):
        lost = [f"{where}/{key} is gone" for key in released if key not in today]
        kept = (key for key in released if key in today)
        return lost + [found for key in kept for found in differences(released[key], today[key], f"{where}/{key}")]
    if isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        pairs = enumerate(zip(released, today, strict=True))
        return [found for index, pair in pairs for found in differences(*pair, f"{where}/{index}")]
    if {type(released), type(today)} <= {int, float}:
        same = isclose(released, today, rel_tol=1e-7, abs_tol=1e-6)
    else:
        same = type(released) is type(today) and released == today
    return [] if same else [f"{where} was {released!r:.200} and is {today!r:.200}"]


def assert_kept(released, today):
    found = differences(released, plain(today))
    assert not found, "The release's behaviour has changed:\n" + "\n".join(found[:20])


def assert_rows_kept(released, today):
    """Each table is a heading and its rows. Today's may have more columns, and more rows anywhere."""
    (heading, *rows), (heading_today, *rows_today) = released, plain(today)
    remaining = (dict(zip(heading_today, row, strict=True)) for row in rows_today)
    for cells in rows:
        row = dict(zip(heading, cells, strict=True))
        assert any(not differences(row, found) for found in remaining), f"{row} is gone, changed or out of order."
