"""Units that no heading gives: from a column of units, from the text around a table, or from the values' size."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.cells import unit_of
from lodf_viz.readers.tables.headings import Heading, parse_heading
from lodf_viz.readers.tables.quantities import glimpse
from lodf_viz.readers.tables.roles import IGNORE, MEGAWATTS, POWER_ROLES, REACTANCE_ROLES, roles_of
from lodf_viz.readers.tables.settings import USUAL_BASE_MVA, Settings, settings_of
from lodf_viz.readers.tables.table import Column, Table

_CLAUSE_END = re.compile(r"[;,]|(?<=\w\w)\.\s|\s(?:and|und|et)\s")
#: "Loads at 80 %" states no unit.
_AMOUNT = re.compile(r"(?i)\d\s*(?:%|[kmg]w|ohm|Ω|p\.?u)")
_SCALE = re.compile(r"(?i)10\s?(?:\^|[⁻²³⁴⁵⁶]|e-?\d)|[×*(]\s?x?\s?10+\s?(?:[km]w|\)|$)|w\s?x\s?10|'000|thousand|тыс")
_PER_PHASE = re.compile(r"(?i)(?:per|/|je|pro|par|por)[\s_-]*(?:ph|f)ase")
_SUBJECTS = {
    "power": ("power", "generation", "load", "injection"),
    "series": ("reactance", "impedance", "x"),
    "other": ("voltage", "resistance", "susceptance", "shunt", "reactive", "rating", "tap"),
}
#: Powers up to this, with fractions, are more often per unit than MW.
_MOST_POWER_PU = 10
#: A median reactance above this is more often in ohms than per unit.
MOST_REACTANCE_PU = 2


def take_unit_columns(table: Table) -> None:
    """A column of nothing but units gives each row's unit to the nearest column on its left that they fit."""
    for at, column in enumerate(table.columns):
        if column.role in ("", IGNORE, "name") and column.filled and all(map(unit_of, column.filled)):
            units = [*map(unit_of, column.texts)]
            for other in reversed(table.columns[:at]):
                role = roles_of(table.kind).get(other.role)
                if role and not other.words.unit and {*units} <= {"", *role.units}:
                    other.row_units = units
                    column.guess(IGNORE)
                    column.is_used = True
                    break


def infer_units(tables: Sequence[Table], settings: Settings) -> None:
    """Give units to the powers and reactances that have none. ``tables`` are all that were found."""
    used = [table for table in tables if table.kind not in ("", IGNORE) and not table.is_graph]
    for table in used:
        for column in table.having(*POWER_ROLES, "capacity", *REACTANCE_ROLES):
            if column.role == "x" and not table.holds_lines:
                continue
            if _SCALE.search(column.heading):
                column.guess(column.role, "without the factor in its heading")
            elif column.role in POWER_ROLES and _PER_PHASE.search(column.heading):
                column.guess(column.role, "although it is for one phase of three")
            elif column.unit == "pu" and table.kind == "generators" and (base := _base_column(table)):
                column.guess(column.role, f"on the grid's base, not on {quoted(base.label)}")
            elif _lacks_unit(column):
                _take_stated(table, column, tables)
    _take_own_bases(used, settings)
    powers = [column for table in used for column in table.having(*POWER_ROLES)]
    _share_power_unit(powers, settings)
    _check_small_powers(powers, settings)
    _check_large_reactances([column for table in used if table.holds_lines for column in table.having("x")])


def _take_own_bases(tables: Sequence[Table], settings: Settings) -> None:
    """Each table may state a base of its own. That of the transformers need not be the lines'."""
    stated = {table: own.base_mva for table in tables if (own := settings_of([table])).is_base_stated}
    for table, base in stated.items():
        if base != settings.base_mva and table.remarks:
            for column in table.having(*POWER_ROLES, *REACTANCE_ROLES):
                column.base_mva = column.base_mva or base * (not column.answered)
    if stated and settings.base_mva != USUAL_BASE_MVA and all(table.kind == "transformers" for table in stated):
        is_general = any(re.search(r"(?i)\ball|system|common", text) for table in stated for text in table.remarks)
        for column in (c for table in tables if table.kind == "lines" for c in table.having(*REACTANCE_ROLES)):
            if column.unit in ("", "pu", "%") and settings.base_mva in stated.values() and not is_general:
                choice = f"{column.role} ({column.unit or 'pu'} on {USUAL_BASE_MVA:g} MVA)"
                column.guess(column.role, f"on the transformers' base of {settings.base_mva:g} MVA", choice)


def _base_column(table: Table) -> Column | None:
    return next((c for c in table.columns if c.words.says("base") and c.unit in ("", "MVA")), None)


def _lacks_unit(column: Column) -> bool:
    return not (column.answered or column.unit or column.row_units or column.has_units_in_cells)


def _clauses(table: Table, tables: Sequence[Table]) -> Iterator[tuple[str, Heading, bool]]:
    """Each with whether it is the table's own. The others stand elsewhere in its file."""
    elsewhere = [text for other in tables if other.file == table.file or not other.kind for text in other.remarks]
    for texts, is_own in (([*table.remarks, *table.titles], True), (elsewhere, False)):
        for text in texts:
            for clause in _CLAUSE_END.split(text[:300].lstrip("#%/ ")):
                if (words := parse_heading(clause)).unit and not _AMOUNT.search(clause):
                    yield clause.strip(), words, is_own


def _take_stated(table: Table, column: Column, tables: Sequence[Table]) -> None:
    subject = "series" if column.role in REACTANCE_ROLES else "power"
    units = roles_of(table.kind)[column.role].units
    for clause, words, is_own in _clauses(table, tables):
        named = {name for name, meanings in _SUBJECTS.items() if words.says(*meanings)}
        is_general = bool(re.search(r"(?i)\b(?:all|alle|tout\w*|tod[ao]s)\b", clause))
        if words.unit not in units or words.unit == "MVA" or (named and subject not in named):
            continue
        if subject == "power" and words.unit == "pu" and (np.abs(glimpse(column)) > 2 * _MOST_POWER_PU).any():
            continue
        if is_own or is_general:
            column.unit = words.unit
            if column.alternative.endswith(f"({words.unit})"):
                column.guess(column.role)
            if words.unit != units[0]:
                table.notes.append(f"{quoted(column.label)} is in {words.unit}, as {quoted(clause)} says.")
            return


def _share_power_unit(columns: Sequence[Column], settings: Settings) -> None:
    """A unit may be written only once. It holds for the other powers if that makes their sizes alike."""
    factors = {**MEGAWATTS, "pu": settings.base_mva}
    stated = next((c for c in columns if factors.get(c.unit, 1) != 1 and glimpse(c).any()), None)
    for column in columns:
        if stated and _lacks_unit(column) and column.role != "shunt" and glimpse(column).any():
            ratio = np.abs(glimpse(column)).sum() / np.abs(glimpse(stated)).sum()
            if abs(np.log(ratio)) < abs(np.log(ratio / factors[stated.unit])):
                column.unit = stated.unit
                column.guess(column.role, f"like {quoted(stated.label)}", f"{column.role} (MW)")


def _check_small_powers(columns: Sequence[Column], settings: Settings) -> None:
    if not columns or not all(map(_lacks_unit, columns)):
        return
    sizes = np.abs(np.concatenate([glimpse(column) for column in columns]))
    if (sizes % 1).any() and sizes.max() <= _MOST_POWER_PU:
        for column in columns:
            if settings.is_base_stated and settings.base_mva >= USUAL_BASE_MVA:
                column.unit = "pu"
                column.guess(column.role, "since it is small and a base is stated", f"{column.role} (MW)")
            elif not column.doubt:
                column.unit = "MW"
                column.guess(column.role, "although it is as small as per unit", f"{column.role} (pu)")


def _check_large_reactances(columns: Sequence[Column]) -> None:
    """Lines are often in ohms where transformers are per unit."""
    sizes = {column: np.median(np.abs(found)) for column in columns if len(found := glimpse(column))}
    if any(column.unit in ("pu", "%") or size < MOST_REACTANCE_PU / 4 for column, size in sizes.items()):
        for column, size in sizes.items():
            if _lacks_unit(column) and size > MOST_REACTANCE_PU:
                column.unit = "ohm"
                column.guess("x", "since it is too large for per unit", "x (pu)")
