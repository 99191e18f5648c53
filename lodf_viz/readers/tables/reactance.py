"""Each line's reactance per unit, from whatever its table gives."""

import re
from math import pi

import numpy as np
from numpy.typing import NDArray

from lodf_viz.model.arrays import Bools, Floats
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.quantities import factors_of, glimpse, numbers, quantities, require_values
from lodf_viz.readers.tables.roles import DEGREES, IGNORE, KILOMETRES, MEGAWATTS, REACTANCE_ROLES
from lodf_viz.readers.tables.settings import Settings
from lodf_viz.readers.tables.table import SAMPLE_ROWS, Column, Table
from lodf_viz.readers.tables.units import MOST_REACTANCE_PU

_OHMS_PER_MILLIHENRY = 2 * pi * 50 / 1000
#: Overhead lines by their voltage in kV. Bundled conductors lower the reactance.
_TYPICAL_OHMS_PER_KM = {110: 0.39, 220: 0.30, 380: 0.25}
#: 12 % on 600 MVA, as per unit on 1 MVA.
_TYPICAL_TRANSFORMER = 0.12 / 600
_ASSUMED_KV = 220.0
_OWN_BASE = re.compile(r"(?i)(?<![a-z])(?:own|self|rated|rating|nameplate|eigen|propi[ao]|propre)")
_SYSTEM_BASE = re.compile(r"(?i)s[iy]st[eè]m|common")
#: Lengths without a unit are metres if their median is above this.
_MOST_KM = 1500


def reactances(table: Table, kv: Floats, serving: Bools, settings: Settings) -> Floats:
    """Per unit on the grid's base, for one circuit. ``kv`` is each line's voltage, NaN if unknown."""
    if not len(table):
        return np.empty(0)
    if not (columns := table.having(*REACTANCE_ROLES)):
        return _typical(table, kv, serving, settings)
    # Of several columns, each row fills one.
    read = {column: quantities(table, column) for column in columns}
    require_values(table, columns[0], np.isnan([values for values, _ in read.values()]).all(axis=0) & serving)
    if (length := table.column("length")) and not any("/" in unit for _, units in read.values() for unit in set(units)):
        length.guess("ignore")
    return np.sum([_per_unit(table, column, *read[column], kv, serving, settings) for column in columns], axis=0)


def _per_unit(
    table: Table,
    column: Column,
    values: NDArray[np.complex128],
    units: NDArray[np.str_],
    kv: Floats,
    serving: Bools,
    settings: Settings,
) -> Floats:
    serving = serving & ~np.isnan(values)
    x = np.nan_to_num(_series_reactance(table, column, np.nan_to_num(values)))
    series_units, _, lengths = np.char.partition(units, "/").T
    if (per_length := lengths != "").any():
        x = x * np.where(per_length, _kilometres(table, serving & per_length) / factors_of(lengths, KILOMETRES), 1)
    own_base = settings.base_mva / _own_base(table, column, settings)
    factors = {"pu": own_base, "%": own_base / 100}
    if (in_ohms := ~np.isin(series_units, [*factors])).any():
        per_ohm = settings.base_mva / _voltages(table, column.base_kv or kv, serving & in_ohms, settings) ** 2
        factors |= {"ohm": per_ohm, "mohm": per_ohm / 1000, "S": per_ohm, "mH": _OHMS_PER_MILLIHENRY * per_ohm}
    elif {*units} == {"pu"} and not column.unit and len(set(kv[kv > 0])) > 1 and np.median(abs(x)) > MOST_REACTANCE_PU:
        column.guess(column.role, "although it is as large as ohms", f"{column.role} (ohm)")
    if "mH" in series_units:
        table.notes.append("Inductances are converted at 50 Hz.")
    return np.nan_to_num(x * factors_of(series_units, factors))


def _series_reactance(table: Table, column: Column, values: NDArray[np.complex128]) -> Floats:
    """In the column's unit, or for an admittance in its inverse."""
    if column.role in ("x", "impedance"):
        if values.imag.any():
            return np.where((values.imag == 0) & (column.role == "x"), values.real, values.imag)
        if column.role == "impedance" and (angle := table.column("impedance angle")):
            return values.real * np.sin(np.radians(np.nan_to_num(numbers(table, angle, DEGREES), nan=90)))
        resistance = table.column("resistance")
        if column.role == "impedance" and resistance and resistance.unit == column.unit:
            squares = values.real**2 - np.nan_to_num(numbers(table, resistance)) ** 2
            return np.sqrt(squares.clip(0))
        if column.role == "impedance" and "x/r" in table:
            ratio = numbers(table, table.column("x/r"))
            return values.real * np.where(ratio > 0, np.sin(np.arctan(ratio)), 1)
        return values.real
    if not values.imag.any():
        values = np.nan_to_num(numbers(table, table.column("conductance"))) + 1j * values.real
    for row in np.flatnonzero(values == 0).tolist():
        if column.texts[row]:
            table.complain(row, column, "a line with no admittance carries nothing", "Correct it, or remove the row")
    x = (1 / np.where(values == 0, 1, values)).imag
    # Books differ on the sign of a susceptance, but most lines are inductive.
    return -x if np.median(x) < 0 else x


def _own_base(table: Table, column: Column, settings: Settings) -> Floats:
    """The MVA that each row's per unit or per cent refers to."""
    usual = column.base_mva or settings.base_mva
    source = table.column("base")
    rating = table.column("rating")
    is_own = bool(_OWN_BASE.search(column.heading))
    is_transformer = table.kind == "transformers" or column.words.says("transformer")
    is_nameplate = is_own or (is_transformer and column.is_percent and not _SYSTEM_BASE.search(column.heading))
    if not source and is_nameplate and not column.base_mva and rating and rating.unit not in ("A", "kA", "pu"):
        source = rating
        if not is_own and not column.words.says("impedance") and not rating.words.says("nominal"):
            column.guess(column.role, f"on the base in {quoted(rating.label)}", f"{column.role} (% on {usual:g} MVA)")
    is_unstated = not (source or column.base_mva or settings.is_base_stated or _SYSTEM_BASE.search(column.heading))
    if is_transformer and is_unstated and column.unit == "pu" and rating and _is_nameplate(rating, usual):
        column.guess(column.role, f"on {usual:g} MVA, not on {quoted(rating.label)}")
    if is_unstated and column.is_percent and rating and table.kind == "lines" and _has_transformers(table):
        column.guess(column.role, f"on {usual:g} MVA, also for transformers, not on {quoted(rating.label)}")
    if is_own and not source:
        column.guess(column.role, f"on {usual:g} MVA, since no column gives its own base")
    bases = numbers(table, source, MEGAWATTS)
    return np.where(bases > 0, bases, usual)


def _has_transformers(table: Table) -> bool:
    types = (text for column in table.columns if column.words.says("type") for text in set(column.filled))
    return any(parse_heading(text).says("transformer") for text in types)


def _hints_at_levels(table: Table) -> bool:
    """Whether a column that is not read as the voltage, such as a type or a name, tells of several."""
    return any(
        len({text if column.words.says("voltage") else parse_heading(text).base_kv for text in texts} - {0}) > 1
        for column in table.having(IGNORE, "name", "line", "from", "to")
        if not column.answered and column.unit != "pu" and (texts := set(column.filled[:SAMPLE_ROWS]))
    )


def _is_nameplate(rating: Column, base_mva: float) -> bool:
    """Headed as a transformer's size rather than as a limit, so that its reactance may well refer to it."""
    return (rating.words.says("nominal") or not rating.words.meanings) and bool((glimpse(rating) != base_mva).any())


def _voltages(table: Table, kv: Floats | float, needed: Bools, settings: Settings) -> Floats:
    kv = np.where(np.isnan(kv), settings.kv or np.nan, kv) * np.ones(len(table))
    if (unknown := np.isnan(kv) & needed).any():
        assumed = float(np.nanmedian(kv)) if not np.isnan(kv).all() else _ASSUMED_KV
        # Lines without a transformer among them have one voltage, and the flows do not depend on it.
        is_uniform = settings.has_one_line_table and unknown.all() and not table.having("tap", "shift")
        is_uniform = is_uniform and not _hints_at_levels(table) and not _has_transformers(table)
        (table.notes if is_uniform else table.warnings).append(
            f"No voltage is given for {unknown.sum():,} of its {len(table):,} lines, so {assumed:g} kV is assumed. "
            "The flows are right if all lines have one voltage. If not, add a column kV."
        )
        return np.where(np.isnan(kv), assumed, kv)
    return np.where(np.isnan(kv), _ASSUMED_KV, kv)


def _kilometres(table: Table, needed: Bools) -> Floats:
    if not (column := table.column("length")):
        table.warnings.append("The reactance is per length, but no length is given, so all lines count as 1 km long.")
        return np.ones(len(table))
    if not column.unit and not column.answered and len(sizes := glimpse(column)):
        per = next((c.unit.partition("/")[2] for c in table.having(*REACTANCE_ROLES)), "")
        column.unit = "m" if np.median(sizes) > _MOST_KM else per or "km"
    lengths = numbers(table, column, KILOMETRES)
    require_values(table, column, np.isnan(lengths) & needed)
    return np.nan_to_num(lengths)


def _typical(table: Table, kv: Floats, serving: Bools, settings: Settings) -> Floats:
    if "length" in table and not table.is_graph:
        kv = _voltages(table, kv, serving, settings)
        per_km = np.interp(kv, [*_TYPICAL_OHMS_PER_KM], [*_TYPICAL_OHMS_PER_KM.values()])
        table.warnings.append(
            "No reactance is given, so each line gets the typical one for its voltage and length (0.25 to 0.39 Ω/km)."
        )
        return per_km * _kilometres(table, serving) * settings.base_mva / kv**2
    if not table.is_graph and any(c.is_numeric for c in [*table.open_columns(), *table.having("resistance")]):
        table.require("x")
    elif table.kind == "transformers":
        table.warnings.append("No reactance is given, so each transformer gets a typical one (12 % on 600 MVA).")
        return np.full(len(table), _TYPICAL_TRANSFORMER * settings.base_mva)
    table.warnings.append("No line has a reactance x, so each gets 1.")
    return np.ones(len(table))
