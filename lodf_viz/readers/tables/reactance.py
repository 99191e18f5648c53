"""Each line's reactance per unit, from whatever its table gives."""

from math import pi

import numpy as np
from numpy.typing import NDArray

from lodf_viz.model.arrays import Bools, Floats
from lodf_viz.readers.tables.quantities import factors_of, numbers, quantities, require_values
from lodf_viz.readers.tables.roles import DEGREES, KILOMETRES, MEGAWATTS, REACTANCE_ROLES
from lodf_viz.readers.tables.settings import Settings
from lodf_viz.readers.tables.table import Column, Table

_OHMS_PER_MILLIHENRY = 2 * pi * 50 / 1000
#: Overhead lines by their voltage in kV. Bundled conductors lower the reactance.
_TYPICAL_OHMS_PER_KM = {110: 0.39, 220: 0.30, 380: 0.25}
#: 12 % on 600 MVA, as per unit on 1 MVA.
_TYPICAL_TRANSFORMER = 0.12 / 600
_ASSUMED_KV = 220.0


def reactances(table: Table, kv: Floats, serving: Bools, settings: Settings) -> Floats:
    """Per unit on the grid's base, for one circuit. ``kv`` is each line's voltage, NaN if unknown."""
    if not len(table):
        return np.empty(0)
    if not (columns := table.having(*REACTANCE_ROLES)):
        return _typical(table, kv, serving, settings)
    # Of several columns, each row fills one.
    read = {column: quantities(table, column) for column in columns}
    require_values(table, columns[0], np.isnan([values for values, _ in read.values()]).all(axis=0) & serving)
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
    bases = numbers(table, table.column("rating" if column.verdict.is_on_rating else "base"), MEGAWATTS)
    own_base = settings.base_mva / np.where(bases > 0, bases, column.base_mva or settings.base_mva)
    factors = {"pu": own_base, "%": own_base / 100}
    if (in_ohms := ~np.isin(series_units, [*factors])).any():
        stated_kv = column.verdict.base_kv or column.words.base_kv
        per_ohm = settings.base_mva / _voltages(table, stated_kv or kv, serving & in_ohms, settings) ** 2
        factors |= {"ohm": per_ohm, "mohm": per_ohm / 1000, "S": per_ohm, "mH": _OHMS_PER_MILLIHENRY * per_ohm}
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


def _voltages(table: Table, kv: Floats | float, needed: Bools, settings: Settings) -> Floats:
    kv = np.where(np.isnan(kv), settings.kv or np.nan, kv) * np.ones(len(table))
    assumed = _ASSUMED_KV if np.isnan(kv).all() else float(np.nanmedian(kv))
    if (unknown := np.isnan(kv) & needed).any():
        table.warnings.append(
            f"No voltage is given for {unknown.sum():,} of its {len(table):,} lines, so {assumed:g} kV is assumed. "
            "The flows are right if all lines have one voltage. If not, add a column kV."
        )
    return np.where(np.isnan(kv), assumed, kv)


def _kilometres(table: Table, needed: Bools) -> Floats:
    if not (column := table.column("length")):
        table.warnings.append("The reactance is per length, but no length is given, so all lines count as 1 km long.")
        return np.ones(len(table))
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
    if not table.is_graph and any(c.is_numeric and (c.is_unexplained or c.role == "resistance") for c in table.columns):
        table.require("x")
    elif table.kind == "transformers":
        table.warnings.append("No reactance is given, so each transformer gets a typical one (12 % on 600 MVA).")
        return np.full(len(table), _TYPICAL_TRANSFORMER * settings.base_mva)
    table.warnings.append("No line has a reactance x, so each gets 1.")
    return np.ones(len(table))
