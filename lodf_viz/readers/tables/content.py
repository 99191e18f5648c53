"""Roles checked against the values: an implausible reading is dropped, and a missing role is guessed."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from lodf_viz.model.arrays import Floats
from lodf_viz.readers.tables.cells import flag_of
from lodf_viz.readers.tables.dispatch import is_apparent, says_load
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.quantities import glimpse
from lodf_viz.readers.tables.references import says_slack
from lodf_viz.readers.tables.roles import IGNORE, MEGAWATTS, MOST_TAP_STEP, POWER_ROLES, REACTANCE_ROLES
from lodf_viz.readers.tables.table import SAMPLE_ROWS, Column, Table
from lodf_viz.readers.tables.units import MOST_REACTANCE_PU

_BY_VALUES = "judging only by its values"
_TAP_RANGE = (0.5, 1.5)
#: No phase shifter is set so far, and most lines' impedances have a greater angle.
_MOST_SHIFT_DEGREES = 45
#: Generation and load are taken for each other's counterpart if their sums differ by less than this share.
_BALANCE = 0.15
_LENGTHS_DIFFER = 1.2
_CORRELATED = 0.8
#: Cables and overhead lines lie between these.
_OHMS_PER_KM = (0.07, 0.5)
_APPARENT = re.compile(r"(?i:ap+arent|schein)|\bS_?[dDlLgG]?\b")


def check_lines(table: Table, others_have_power: bool) -> None:
    _choose_reactance(table)
    _check_per_length(table)
    _find_tap(table)
    _check_tap(table)
    _check_status(table)
    _check_shift(table)
    is_per_circuit = "length" in table or any(c.words.says("circuit") for c in table.having(*REACTANCE_ROLES))
    if (column := table.column("circuits")) and not is_per_circuit and (glimpse(column) > 1).any():
        column.guess("circuits", "so the reactance and the rating are taken as those of one circuit", IGNORE)
    if others_have_power:
        for column in table.having("load"):
            column.guess("")
    elif "load" not in table and any(column.words.says("reactive") for column in table.columns):
        # A feeder's table gives P and Q at the far end of each line.
        for column in table.open_columns():
            if column.is_numeric and (column.words.says("power") or column.unit in MEGAWATTS):
                column.guess("load", "since no other table gives any power", IGNORE)
                break


def _choose_reactance(table: Table) -> None:
    given = [column for role in REACTANCE_ROLES for column in table.having(role) if column.filled or column.answered]
    if not given:
        return _guess_reactance(table)
    best = min(given, key=lambda column: not column.answered)
    for column in table.having(*REACTANCE_ROLES):
        if column.role != best.role or column not in given:
            column.guess(IGNORE)
    for role, partner in (
        ("resistance", "impedance"),
        ("impedance angle", "impedance"),
        ("x/r", "impedance"),
        ("conductance", "susceptance"),
    ):
        for column in table.having(role):
            if best.role != partner:
                column.guess(IGNORE)
    sizes = np.abs(glimpse(best))
    if not len(sizes) or best.answered:
        return None
    voltages = {kv for column in table.having("voltage") for kv in glimpse(column)}
    if best.role == "susceptance" and best.unit != "S" and np.median(sizes) < 1:
        best.guess("susceptance", "although it is as small as line charging", IGNORE)
    elif best.heading == "matrix entry":
        best.guess("x", _BY_VALUES, "susceptance")
    elif (
        best.role == "x"
        and not (best.unit or best.row_units or best.is_percent)
        and np.median(sizes) > MOST_REACTANCE_PU
        and len(voltages) > 1
    ):
        best.unit = "ohm"
        best.guess("x", "since it is too large for per unit", "x (pu)")
    return None


def _check_per_length(table: Table) -> None:
    """A line's reactance grows with its length, and its series susceptance falls."""
    length = table.column("length")
    for column in table.having(*REACTANCE_ROLES):
        if column.answered or "/" in column.unit or column.row_units or column.has_units_in_cells:
            continue
        is_series = column.role in ("x", "impedance")
        per_length = f"{column.unit or 'ohm'}/{(length and length.unit) or 'km'}"
        sizes, lengths = np.abs(glimpse(column)), glimpse(length) if length else np.empty(0)
        varies = len(sizes) == len(lengths) > 2 and lengths.max() > _LENGTHS_DIFFER * lengths.min() > 0
        if is_series and column.words.says("perlength"):
            column.unit = per_length
        elif is_series and varies and np.ptp(sizes) == 0 and sizes[0] < 1:
            column.guess(column.role, "although lines of any length have the same", f"{column.role} ({per_length})")
        elif is_series and varies and column.unit in ("", "ohm") and _look_per_length(sizes, lengths):
            column.guess(column.role, "although it hardly grows with the length", f"{column.role} ({per_length})")
        elif not is_series and varies and np.ptp(sizes) > 0 and np.corrcoef(sizes, lengths)[0, 1] > _CORRELATED:
            column.guess(column.role, "although it grows with the length, as line charging does", IGNORE)


def _look_per_length(sizes: Floats, lengths: Floats) -> bool:
    are_typical = _OHMS_PER_KM[0] <= sizes.min() and sizes.max() <= _OHMS_PER_KM[1]
    return bool(are_typical and (sizes.max() / sizes.min()) ** 2 < lengths.max() / lengths.min() > 2)


def _guess_reactance(table: Table) -> None:
    numeric = [column for column in table.open_columns() if column.is_numeric and not column.words.meanings]
    numeric = [column for column in numeric if column.unit in ("", "pu", "%") and glimpse(column).any()]
    fractional = [column for column in numeric if (glimpse(column) % 1).any()]
    if table.is_graph or table.kind == "dc lines" or not (fractional or (len(numeric) == 1 and "length" not in table)):
        return
    first, *rest = fractional or numeric
    # Resistance comes before reactance, and is the smaller.
    is_second = rest and "resistance" not in table and np.median(glimpse(rest[0])) > np.median(glimpse(first))
    (rest[0] if is_second else first).guess("x", _BY_VALUES)


def _find_tap(table: Table) -> None:
    """Such as "Tap magnitude" or "Transformer": the other words mislead, but the values are near 1."""
    for column in table.having("", IGNORE, "line", "voltage") if "tap" not in table else ():
        words = column.words
        is_about_taps = words.says_only("tap", "ratio", "transformer", "voltage", "irrelevant", "line", "nominal")
        if is_about_taps and words.says("tap", "ratio", "transformer") and column.unit in ("", "pu"):
            taps = glimpse(column)
            if column.is_numeric and (taps % 1).any() and (np.abs(taps[taps != 0] - 1) < 0.2).all():
                is_plain = words.says("tap", "ratio") and not words.unknown
                return column.guess("tap", "" if is_plain else _BY_VALUES, IGNORE)
    return None


def _check_status(table: Table) -> None:
    for column in table.having("status"):
        if column.words.unknown and 2 * [*map(flag_of, column.filled)].count(False) > len(table):
            column.guess("status", "although that takes out most rows", "out of service")


def _check_tap(table: Table) -> None:
    for column in table.having("tap"):
        taps = glimpse(column)
        taps = taps[taps != 0] / (100 if column.is_percent else 1)
        if column.is_percent and len(taps) and (np.abs(taps) < MOST_TAP_STEP).all():
            column.guess("tap", "as the change from a ratio of 1", IGNORE)
        elif len(odd := taps[(taps < _TAP_RANGE[0]) | (taps > _TAP_RANGE[1])]):
            column.guess(IGNORE, f"since {odd[0]:g} is no tap ratio, which is near 1", "tap")


def _check_shift(table: Table) -> None:
    for column in table.having("shift"):
        shifts = np.abs(glimpse(column))
        if table.kind == "lines" and len(table) > 2 and np.count_nonzero(shifts) >= min(len(table), SAMPLE_ROWS):
            if column.words.says("shift") and np.median(shifts) < _MOST_SHIFT_DEGREES:
                column.guess("shift", "although that makes every line a phase shifter", IGNORE)
            else:
                column.guess(IGNORE, "since that angle would make every line a phase shifter", "shift")


def check_buses(table: Table) -> None:
    for column in [*table.open_columns(), *table.having(IGNORE)]:
        if column.answered or table.is_graph:
            continue
        texts = set(column.filled)
        is_code = (
            column.words.says("id") and table.kind == "buses" and texts <= {*"0123"} and 1 < len(texts) < len(table)
        )
        if "type" not in table and (is_code or (not column.is_numeric and ("PQ" in texts or _names_types(texts)))):
            column.guess("type")
        elif not column.role and not column.is_numeric and len(texts) == len(table) and "name" not in table:
            column.guess("name")
    if "load" in table and "generation" not in table:
        for column in table.having("injection"):
            if (glimpse(column) >= 0).all():  # As in "injection" and "withdrawal".
                column.guess("generation")
    _check_signs(table)
    for column in table.having("power factor"):
        for power in table.having(*POWER_ROLES):
            if _APPARENT.search(power.heading) and not (power.unit or power.answered or "j" in "".join(power.filled)):
                power.unit = "MVA"
        if not any(map(is_apparent, table.having(*POWER_ROLES))):
            column.guess(IGNORE)
    if table.kind in ("generators", "loads"):
        for column in table.having("x", "y", "lon", "lat", "point", "voltage"):
            if table.kind == "generators" or column.role == "voltage" or ("y" not in table and "lat" not in table):
                column.guess(IGNORE)


def _check_signs(table: Table) -> None:
    for column in table.having("injection") if not table.having("generation", "load") else ():
        if (values := glimpse(column)).any() and (values >= 0).all() and len(table) > 1:
            types = table.column("type")
            if types and any(map(says_load, set(types.filled))):
                column.guess("power by type", "since no value is negative", "injection")
            else:
                column.guess("injection", "although no value is negative", "load")
    for column in table.having("load"):
        if (values := glimpse(column)).any() and (values <= 0).all():
            column.guess("negative load", "since no value is positive", "load")
    for column in table.having("generation") if table.kind == "buses" or len(table) > 1 else ():
        if (values := glimpse(column)).any() and (values <= 0).all():
            column.guess("generation", "although no value is positive", "load")


def _names_types(texts: set[str]) -> bool:
    if len(texts) == 2 and {parse_heading(text)[:3] for text in texts} == {
        ((kind,), (), ()) for kind in ("generation", "load")
    }:
        return True
    return any(len(text) > 2 and len(text.split()) < 6 and says_slack(text) for text in texts)


def guess_power(tables: Sequence[Table]) -> None:
    """Take columns of unknown meaning for the generation or the load that is missing, if their values fit."""
    for table in tables:
        if table.is_graph or table.having("injection", "power by type", "negative load"):
            continue
        found = {role: [c for other in tables for c in other.having(role)] for role in ("generation", "load")}
        missing = [role for role, columns in found.items() if not columns]
        free = [column for column in table.open_columns() if _could_be_power(column)]
        if table.kind in ("generators", "loads"):
            if free and not table.holds_power and ((len(free) == 1 and "capacity" not in table) or free[0].unit):
                free[0].guess("generation" if table.kind == "generators" else "load", _BY_VALUES)
        elif len(missing) == 1:
            known = sum(glimpse(column).sum() for columns in found.values() for column in columns)
            fits = [
                c
                for c in free
                if c.unit in MEGAWATTS or c.words.says("power", missing[0]) or _balances(glimpse(c).sum(), known)
            ]
            if fits:
                fits[0].guess(missing[0], _BY_VALUES)
        elif missing and not table.holds_positions:
            _guess_both(free)


def _could_be_power(column: Column) -> bool:
    fits = column.unit in ("", "pu", *MEGAWATTS) and not re.search(r"[∠<]", "".join(column.filled[:9]))
    values = glimpse(column) if column.is_numeric and fits else np.empty(0)
    is_voltage = ((values > 0.9) & (values < 1.1) | (values == 0)).all()
    return bool(values.any()) and not is_voltage


def _balances(one: float, other: float) -> bool:
    return abs(one - other) <= _BALANCE * max(one, other)


def _guess_both(free: Sequence[Column]) -> None:
    for one, other in combinations(free, 2):
        if len(free) == 2 or _balances(glimpse(one).sum(), glimpse(other).sum()):
            # Fewer buses generate than consume.
            generation, load = sorted((one, other), key=lambda column: np.count_nonzero(glimpse(column)))
            generation.guess("generation", _BY_VALUES, "load")
            load.guess("load", _BY_VALUES, "generation")
            return
    if len(free) == 1 and glimpse(free[0]).min() < 0 < glimpse(free[0]).max():
        free[0].guess("injection", _BY_VALUES)
