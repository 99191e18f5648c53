"""The evidence on units that no heading gives: in a column of units, in the text around a table, or in sizes."""

import re
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.cells import unit_of
from lodf_viz.readers.tables.dispatch import is_apparent
from lodf_viz.readers.tables.evidence import Evidence
from lodf_viz.readers.tables.headings import Heading, parse_heading, squeezed
from lodf_viz.readers.tables.quantities import glimpse
from lodf_viz.readers.tables.roles import IGNORE, MEGAWATTS, POWER_ROLES, REACTANCE_ROLES, roles_of
from lodf_viz.readers.tables.settings import USUAL_BASE_MVA, settings_of
from lodf_viz.readers.tables.table import Column, Table

_APPARENT = re.compile(r"(?i:ap+arent|schein)|\bS_?[dDlLgG]?\b")
_OWN_BASE = re.compile(r"(?i)(?<![a-z])(?:own|self|rated|rating|nameplate|eigen|propi[ao]|propre)")
_SYSTEM_BASE = re.compile(r"(?i)s[iy]st[eè]m|common")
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
_MOST_REACTANCE_PU = 2
#: A voltage or a median length above this is in volts or metres.
_MOST_KILO = 1500


def _measured(table: Table) -> list[Column]:
    return table.having(*POWER_ROLES, "capacity", *(REACTANCE_ROLES if table.holds_lines else ()))


def _size(column: Column) -> float:
    sizes = np.abs(glimpse(column))
    return float(np.median(sizes)) if len(sizes) else 0


def unit_columns(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """A column of nothing but units gives each row's unit to the nearest column on its left that they fit."""
    for at, column in enumerate(table.columns):
        if column.role in ("", IGNORE, "name") and column.filled and all(map(unit_of, column.filled)):
            units = tuple(map(unit_of, column.texts))
            for other in reversed(table.columns[:at]):
                role = roles_of(table.kind).get(other.role)
                if role and not other.words.unit and {*units} <= {"", *role.units}:
                    yield from (other.read_as(other.role, row_units=units), column.read_as(IGNORE))
                    break


def implied_units(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """The words of a heading may imply a unit, as "current" does, or qualify it."""
    length = table.column("length")
    for column in table.having("rating", "circuits", *POWER_ROLES, *REACTANCE_ROLES):
        role, words = column.role, column.words
        if role == "rating" and not column.unit and words.says("current"):
            yield column.read_as(role, unit="A")
        elif role == "circuits" and squeezed(column.heading) == "cables" and not column.answered:
            yield column.read_as(role, unit="cables")
        elif role in ("x", "impedance") and words.says("perlength") and "/" not in column.unit:
            yield column.read_as(role, unit=f"{column.unit or 'ohm'}/{(length and length.unit) or 'km'}")
        elif _SCALE.search(column.heading):
            yield column.read_as(role, "without the factor in its heading")
        elif role in POWER_ROLES and _PER_PHASE.search(column.heading):
            yield column.read_as(role, "although it is for one phase of three")
        elif "power factor" in table and column.lacks_unit and _APPARENT.search(column.heading):
            yield column.read_as(role, unit="" if "j" in "".join(column.filled) else "MVA")


def stated_units(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """A title, a footnote or a file's name may state the unit, as in "all powers in kW"."""
    clauses = [*_clauses(table, tables)]
    for column in _measured(table):
        subject = "series" if column.role in REACTANCE_ROLES else "power"
        units = roles_of(table.kind)[column.role].units
        for clause, words in clauses if column.lacks_unit else ():
            named = {name for name, meanings in _SUBJECTS.items() if words.says(*meanings)}
            is_too_large = subject == "power" and (abs(glimpse(column)) > 2 * _MOST_POWER_PU).any()
            fits = words.unit in units and words.unit != "MVA" and not (words.unit == "pu" and is_too_large)
            if fits and (not named or subject in named):
                yield column.read_as(column.role, unit=words.unit)
                if words.unit != units[0]:
                    table.notes.append(f"{quoted(column.label)} is in {words.unit}, as {quoted(clause)} says.")
                break


def _clauses(table: Table, tables: Sequence[Table]) -> Iterator[tuple[str, Heading]]:
    """The table's own clauses with a unit, and those elsewhere in its file that speak of all values."""
    own = [*table.remarks, *table.titles]
    elsewhere = [text for other in tables if other.file == table.file or not other.kind for text in other.remarks]
    for text in [*own, *elsewhere]:
        for clause in _CLAUSE_END.split(text[:300].lstrip("#%/ ")):
            applies = text in own or re.search(r"(?i)\b(?:all|alle|tout\w*|tod[ao]s)\b", clause)
            if applies and (words := parse_heading(clause)).unit and not _AMOUNT.search(clause):
                yield clause.strip(), words


def stated_base(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """Each table may state a base of its own. That of the transformers need not be the lines'."""
    own, common = settings_of([table]), settings_of(tables).base_mva
    stating = [other for other in tables if settings_of([other]).is_base_stated]
    is_of_transformers = common != USUAL_BASE_MVA and all(other.kind == "transformers" for other in stating)
    for column in _measured(table):
        if own.is_base_stated and own.base_mva != common and table.remarks and not column.base_mva:
            yield column.read_as(column.role, base_mva=0 if column.answered else own.base_mva)
        elif is_of_transformers and table.kind == "lines" and column.unit in ("", "pu", "%"):
            choice = f"{column.role} ({column.unit or 'pu'} on {USUAL_BASE_MVA:g} MVA)"
            yield column.read_as(column.role, f"on the transformers' base of {common:g} MVA", choice)
        elif column.unit == "pu" and table.kind == "generators":
            bases = [quoted(c.label) for c in table.columns if c.words.says("base") and c.unit in ("", "MVA")]
            yield from (column.read_as(column.role, f"on the grid's base, not on {base}") for base in bases[:1])


def sizes_of_power(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """A unit that is written once holds for powers of a like size. Small powers without any may be per unit."""
    if table.having("power factor") and not any(map(is_apparent, table.having(*POWER_ROLES))):
        yield from (column.read_as("") for column in table.having("power factor"))
    if not (bare_columns := [column for column in table.having(*POWER_ROLES) if column.lacks_unit]):
        return
    settings = settings_of(tables)
    powers = [column for other in tables if other.kind not in ("", IGNORE) for column in other.having(*POWER_ROLES)]
    factors = {**MEGAWATTS, "pu": settings.base_mva}
    stated = next((c for c in powers if factors.get(c.unit, 1) != 1 and glimpse(c).any()), None)
    sizes = np.abs(np.concatenate([glimpse(column) for column in powers]))
    are_small = all(column.lacks_unit for column in powers) and (sizes % 1).any() and sizes.max() <= _MOST_POWER_PU
    for column in bare_columns:
        role = column.role
        if stated and role != "shunt" and glimpse(column).any():
            ratio = np.abs(glimpse(column)).sum() / np.abs(glimpse(stated)).sum()
            if abs(np.log(ratio)) < abs(np.log(ratio / factors[stated.unit])):
                yield column.read_as(role, f"like {quoted(stated.label)}", f"{role} (MW)", unit=stated.unit)
        elif are_small and settings.is_base_stated and settings.base_mva >= USUAL_BASE_MVA:
            yield column.read_as(role, "since it is small and a base is stated", f"{role} (MW)", unit="pu")
        elif are_small:
            yield column.read_as(role, "although it is as small as per unit", f"{role} (pu)", unit="MW")


def sizes_of_voltage_and_length(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    for column in table.having("voltage"):
        if not column.unit and (glimpse(column) > _MOST_KILO).any():
            yield column.read_as("voltage", unit="V")
    per = next((column.unit.partition("/")[2] for column in table.having(*REACTANCE_ROLES)), "")
    for column in table.having("length"):
        if column.lacks_unit:
            yield column.read_as("length", unit="m" if _size(column) > _MOST_KILO else per or "km")


def sizes_of_reactance(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """Ohms are larger than per unit. That matters beside several voltages, or beside other reactances per unit."""
    others = [column for other in tables if other.holds_lines for column in other.having("x") if column.filled]
    has_small = any(column.unit in ("pu", "%") or _size(column) < _MOST_REACTANCE_PU / 4 for column in others)
    own_levels = {kv for column in table.having("voltage") for kv in glimpse(column)}
    levels = {kv for other in tables for column in other.having("voltage") for kv in glimpse(column) if kv}
    for column in table.having(*REACTANCE_ROLES):
        is_large = column.lacks_unit and _size(column) > _MOST_REACTANCE_PU
        if column.heading == "matrix entry":
            yield column.read_as("x", "although it may be a susceptance", "susceptance")
        elif column.role == "susceptance" and column.unit != "S" and _size(column) < 1:
            yield column.read_as("susceptance", "although it is as small as line charging", IGNORE)
        elif is_large and column.role == "x" and (has_small or len(own_levels) > 1):
            yield column.read_as("x", "since it is too large for per unit", "x (pu)", unit="ohm")
        elif is_large and column.role in ("x", "impedance") and len(levels) > 1:
            yield column.read_as(column.role, "although it is as large as ohms", f"{column.role} (ohm)")


def growth_with_length(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """A line's reactance grows with its length, and its series susceptance falls."""
    for length, column in product(table.having("length"), table.having(*REACTANCE_ROLES)):
        sizes, lengths = np.abs(glimpse(column)), glimpse(length)
        if "/" in column.unit or not (len(sizes) == len(lengths) > 2 and lengths.max() > 1.2 * lengths.min() > 0):
            continue
        spread = sizes.max() / sizes.min() if sizes.all() else np.inf
        if column.role in ("x", "impedance") and sizes.max() < 1 and spread**2 < lengths.max() / lengths.min():
            per_length = f"{column.role} ({column.unit or 'ohm'}/{length.unit or 'km'})"
            yield column.read_as(column.role, "although it hardly grows with the length", per_length)
        elif column.role not in ("x", "impedance") and np.ptp(sizes) > 0 and np.corrcoef(sizes, lengths)[0, 1] > 0.8:
            yield column.read_as(column.role, "although it grows with the length, as line charging does", IGNORE)


def base_of_transformers(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """A transformer's per cent refers to its rating, as on its nameplate, unless another base is stated."""
    settings, rating = settings_of(tables), table.column("rating")
    rating = rating if rating and rating.unit not in ("A", "kA", "pu") else None
    is_size = rating and (rating.words.says("nominal") or not rating.words.meanings)
    for column in table.having(*REACTANCE_ROLES) if "base" not in table else ():
        is_relative = column.is_percent or column.unit in ("", "pu")
        if not is_relative or column.base_mva or _SYSTEM_BASE.search(column.heading):
            continue
        is_own, usual = _OWN_BASE.search(column.heading), f"on {settings.base_mva:g} MVA"
        is_transformer = table.kind == "transformers" or column.words.says("transformer")
        if rating and (is_own or (is_transformer and column.is_percent)):
            is_clear = is_own or column.words.says("impedance") or rating.words.says("nominal")
            reason = "" if is_clear else f"on the base in {quoted(rating.label)}"
            yield column.read_as(column.role, reason, f"{column.role} (% {usual})", is_on_rating=True)
        elif is_own:
            yield column.read_as(column.role, f"{usual}, since no column gives its own base")
        elif rating and is_transformer and is_size and not settings.is_base_stated and column.unit == "pu":
            yield column.read_as(column.role, f"{usual}, not on {quoted(rating.label)}")
