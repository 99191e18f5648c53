"""Each column's role, from the words and the unit in its heading."""

import re

import numpy as np

from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.cells import flag_of, is_missing
from lodf_viz.readers.tables.ends import counts_rows
from lodf_viz.readers.tables.headings import Heading, squeezed
from lodf_viz.readers.tables.quantities import glimpse
from lodf_viz.readers.tables.roles import (
    IGNORE,
    KILOMETRES,
    KILOVOLTS,
    MEGAWATTS,
    POWER_ROLES,
    REACTANCE_ROLES,
    roles_of,
)
from lodf_viz.readers.tables.table import Column, Table
from lodf_viz.readers.tables.vocabulary import TOTALS

_IDENTITY = ("id", "name", "bus", "line", "transformer", "generation", "load", "circuit", "end")
#: Of several columns for one of these, any will do.
_HARMLESS = ("name", "line", "voltage", "rating", "capacity", "resistance", "conductance", "length", "point", "base")
_PREFERRED_UNITS = ("", "pu", "MW")


def name_columns(table: Table) -> None:
    """Give a role to each column whose heading tells it, and to only one column where several compete."""
    for column in table.columns:
        if not column.role and not column.heading and column.number == 1 and counts_rows(column):
            column.guess(IGNORE)
        elif not column.role:
            column.guess(_line_role(column, table) if table.holds_lines else _bus_role(column, table))
    for role in dict.fromkeys(column.role for column in table.columns):
        if role not in ("", IGNORE) and len(rivals := table.having(role)) > 1:
            _choose(table, role, rivals)


def _is_irrelevant(words: Heading) -> bool:
    is_reactive = words.says("reactive") and not words.says("active", "reactance") and words.unit not in ("ohm", "MW")
    return is_reactive or words.says("cost", "min") or words.unit.partition("/")[0] in ("Mvar", "MWh", "µS")


def _shared_role(column: Column) -> str:
    words = column.words
    if words.says("off") and column.is_flags and not words.says("irrelevant", "time", "status"):
        return "out of service"
    if (words.says("status") or words.meanings == ("active",)) and not words.says("irrelevant", "time", "tap", "shunt"):
        # "State" may be Texas, and "Connected load" is no flag.
        is_plain = squeezed(column.heading) in ("status", "inservice", "brstatus", "active")
        if not words.unit and (is_plain or any(flag_of(text) is not None for text in column.filled[:50])):
            return (
                "status"
                if is_plain or (words.says_only("status", "active", "from", "to", *_IDENTITY) and _are_flags(column))
                else ""
            )
    if words.unit in KILOVOLTS or (words.says("voltage") and not words.unit and not words.says("irrelevant", "angle")):
        return (
            "voltage"
            if column.is_numeric and not words.says("tap") and (words.unit or not words.says("max"))
            else IGNORE
        )
    return ""


def _are_flags(column: Column) -> bool:
    return column.is_flags or not column.is_numeric


def _line_role(column: Column, table: Table) -> str:
    words, unit = column.words, column.words.unit
    says = words.says
    if says("construction") and any(map(flag_of, set(column.filled))):
        table.warnings.append(f"Lines that are marked {quoted(column.label)} count as in service.")
    if says("shunt") and says("x", "reactance") and 0 < 2 * np.count_nonzero(glimpse(column)) < len(table):
        return ""  # Every line has its charging, but only a few a series capacitor.
    if _is_irrelevant(words) or says("shunt", "geometry", "lon", "lat", "construction"):
        return IGNORE
    if _names_dc_lines(column):
        return "dc"
    if says("xoverr"):
        return "x/r"
    if says("irrelevant", "time") and not says("reactance", "impedance") and not (says("x") and unit):
        return "length" if unit in KILOMETRES and not column.is_blank else IGNORE
    if says("reactance", "x") and not says("position"):
        return "x"
    if says("angle") and not says("shift") and any(other.words.says("impedance") for other in table.columns):
        return "impedance angle"
    if says("resistance") or (says("impedance") and says("active")):
        return "resistance"
    if says("impedance"):
        return "x" if says("reactive") else "impedance"
    for meaning in ("susceptance", "conductance", "admittance"):
        if says(meaning):
            return meaning
    if words.meanings == ("y",):
        return "admittance"
    if unit.startswith(("ohm", "mohm", "mH")):
        return "x" if words.says_only("line", "transformer") else ""
    if role := _shared_role(column):
        return role
    if says("shift") or (says("angle") and words.says_only("angle", "transformer", "tap", "line", "to")):
        return "shift" if column.is_numeric or not column.filled else ""
    if says("tap", "ratio"):
        is_ratio = words.says_only("tap", "ratio", "transformer", "line", "nominal", "voltage", "to", "id")
        return "tap" if is_ratio and (column.is_numeric or not column.filled) else ""
    if says("length") or unit in KILOMETRES:
        return "length"
    if squeezed(column.heading) == "cables" and column.is_numeric and not (glimpse(column) % 3).any():
        column.unit = "cables"
    if says("circuits") or column.unit == "cables":
        return "circuits"
    if says("base"):
        return "base"
    if says("load") and not says("max", "rating", "capacity"):
        return "load"
    if says("rating", "capacity", "current") or unit in ("A", "kA") or (says("max") and not says("angle", "voltage")):
        return "rating" if column.is_numeric or not words.unknown else ""
    if says("flow"):
        return IGNORE
    if unit in ("MVA", "kVA") or (says("nominal") and says("power")):
        return "rating"
    if says("dc") and column.is_flags:
        return "dc"
    if says("type", "from", "to", "high", "low", "bus", "voltage", "position"):
        return "" if unit in MEGAWATTS or (words.unknown and (column.is_numeric or column.is_flags)) else IGNORE
    if words.meanings == ("transformer",) and column.is_flags and len(table) > 2:
        return IGNORE
    if words.meanings and words.says_only(*_IDENTITY) and not unit:
        return _identity_role(column)
    return ""


def _names_dc_lines(column: Column) -> bool:
    is_type = column.words.says("type", "dc") or squeezed(column.heading) in ("carrier", "technology", "category")
    return is_type and any(squeezed(text) in ("dc", "hvdc", "dcline", "hvdclink") for text in set(column.filled))


def _identity_role(column: Column) -> str:
    words = column.words
    if words.says("name"):
        return "name"
    # An id that repeats counts the circuits between two buses.
    repeats = len(set(column.filled)) < len(column.filled)
    if words.says("line") and column.is_numeric and 2 * len(set(column.filled)) <= len(column.filled) > 3:
        return ""  # Rather a code or a count.
    return IGNORE if repeats and (words.says("circuit") or not words.says("line")) else "line"


def _bus_role(column: Column, table: Table) -> str:
    words, unit = column.words, column.words.unit
    says = words.says
    is_power = unit in MEGAWATTS and not says("min", "reactive") and not re.search(r"[/$€£]|per", column.heading)
    if says("circuits") or (is_power and (says("dc", "flow") or (says("cost") and words.unknown))):
        return ""  # A number of units or an infeed bears on the flows.
    if words.meanings == ("dc",) and column.is_numeric and not column.is_flags and not (unit or words.unknown):
        return ""
    if squeezed(column.heading) in ("scaling", "scalingfactor") and column.is_numeric:
        return "scaling"
    if is_power and table.kind == "buses" and says("irrelevant") and words.unknown:
        return ""  # So do "Heat pumps (MW)" and "Export to zone B (MW)".
    if _is_irrelevant(words) or says("construction", "dc", "reactance", "impedance", "resistance", "flow"):
        return IGNORE
    if says("lon", "lat"):
        return "" if says("lon") and says("lat") else "lon" if says("lon") else "lat"
    if says("x") and unit in ("pu", "%", "ohm"):
        return IGNORE
    if says("x", "y") and words.says_only("x", "y", "position", "bus") and not words.marks:
        return "x" if says("x") else "y"
    if says("geometry"):
        return "point" if all(text.upper().startswith("POINT") for text in column.filled) else IGNORE
    if squeezed(column.heading) == "pf":
        return "power factor"
    if says("irrelevant", "time"):
        # "Load, hour 1" and "Area load" may well be the load.
        return "" if says("load", "generation") and column.is_numeric and unit in ("", *MEGAWATTS) else IGNORE
    if says("powerfactor"):
        return "power factor"
    if says("type") or (says("slack") and not column.is_flags and not column.is_numeric and says("bus")):
        return "type" if table.kind == "buses" or not column.is_numeric else IGNORE
    if says("slack") and words.says_only("slack", "bus", "status"):
        return "reference" if not (table.is_graph and not column.is_flags) else ""
    if role := _shared_role(column):
        return IGNORE if role == "voltage" and says("max") else role
    # "Base load" is a load, but "Generator base" and "Base generator MVA" are no generation.
    is_base_case = words.meanings[:1] == ("base",) and says("load", "generation") and unit not in ("MVA", "kVA")
    if says("base") and not is_base_case:
        return IGNORE
    if says("voltage", "angle", "susceptance", "admittance", "current") or unit in ("deg", "rad"):
        return IGNORE
    if says("conductance", "shunt"):
        return "shunt" if says("shunt") and (says("conductance", "power") or unit in MEGAWATTS) else ""
    if says("name") and not unit:
        return "name"
    if says("id") and not unit and not says("power") and not (words.unknown and says("load", "generation")):
        return IGNORE
    if column.filled and not column.is_numeric and not unit and (column.is_flags or not _is_plain_power(words, table)):
        return IGNORE if says("generation", "load", "technology", "bus") else ""
    return _power_role(words, table) or (IGNORE if words.meanings == ("bus",) and not (unit or words.unknown) else "")


def _is_plain_power(words: Heading, table: Table) -> bool:
    """Then text in the column is a mistake to report. In a table of generators, "Generator" holds their names."""
    return table.kind == "buses" and words.says("generation", "load", "injection", "power") and not words.unknown


def _power_role(words: Heading, table: Table) -> str:
    says = words.says
    if says("injection") and table.kind == "buses" and says("load") == says("generation"):
        return "injection"
    if says("load") and says("generation"):
        return "injection" if words.meanings.index("generation") < words.meanings.index("load") else ""
    if words.unit == "%" and words.marks:  # The points of a cost curve.
        return IGNORE
    if says("load"):
        return "" if table.kind == "generators" and words.unknown else "load"
    if says("max", "capacity", "rating", "nominal"):
        return "load" if table.kind == "loads" else "capacity"
    if says("generation", "technology"):
        return "generation"
    is_bare = says("power", "active", "injection") or (words.unit in MEGAWATTS and not words.unknown)
    # "Power" and a word that is not known may be the load as well as the generation.
    is_bare &= table.kind != "buses" or says("injection") or not words.unknown
    if is_bare and (
        table.kind != "buses" or words.says_only("power", "active", "injection", "bus", "slack", "variant")
    ):
        return {"generators": "generation", "loads": "load"}.get(table.kind, "injection")
    return ""


def _rank(column: Column) -> tuple[object, ...]:
    """Lower for the plainer heading."""
    words = column.words
    is_counter = column.role == "line" and not words.says("line")
    is_capacity = column.role == "rating" and words.says("capacity")
    names_rows = column.role in POWER_ROLES and not words.unit and counts_rows(column)
    return (
        not column.answered,
        column.is_blank,
        names_rows,
        words.says("variant", "low", "to"),
        column.role in (*POWER_ROLES, "voltage") and words.says("max"),
        bool(words.unknown),
        not _is_total(column),
        is_counter or is_capacity,
        column.unit not in _PREFERRED_UNITS,
        column.role == "capacity" and not words.says("max"),
    )


def _is_total(column: Column) -> bool:
    return column.role in POWER_ROLES and any(squeezed(word) in TOTALS.split() for word in column.heading.split())


def _choose(table: Table, role: str, rivals: list[Column]) -> None:
    best, *others = sorted(rivals, key=_rank)
    for other in others:
        is_tie = _rank(other) == _rank(best)
        if role in POWER_ROLES and (other.answered or (not best.answered and _are_parts(best, other))):
            if not other.answered and not (other.words.says("technology") and best.words.says("technology")):
                other.guess(role, f"and added to {quoted(best.label)}", IGNORE)
        elif (role == "x" and table.holds_lines and _take_turns(rivals)) or (role == "status" and table.holds_lines):
            continue  # A line is open if the breaker at either end is.
        elif other.answered or (is_tie and _clash(role, best, other)):
            cause = f"the columns {quoted(best.label)} and {quoted(other.label)} both give {role}"
            table.faults.append((cause, f"Remove one, or leave it out with {table.option(other, IGNORE)}", ""))
        elif _is_harmless(table, role, best, other) or other.texts == best.texts or _is_restated(best, other):
            other.guess(IGNORE)
        elif other.words.unknown and not best.words.unknown and role not in ("load", "length"):
            other.guess("")
        else:
            other.guess(
                IGNORE, f"since {quoted(best.label)} gives the {roles_of(table.kind)[role].label.lower()}", role
            )


def _take_turns(columns: list[Column]) -> bool:
    """As one column for the lines' reactances, and one for the transformers'."""
    rows = zip(*(column.texts for column in columns), strict=True)
    return all(column.filled for column in columns) and all(sum(not is_missing(t) for t in row) < 2 for row in rows)


def _is_harmless(table: Table, role: str, best: Column, other: Column) -> bool:
    """Whether leaving out the other column needs no warning."""
    if best.answered:  # To call "Export" a load is not to say that "Load" is none.
        return role not in POWER_ROLES or any(c.words.says("variant", "time", "max") for c in (best, other))
    if role == "length":
        return bool(table.having(*REACTANCE_ROLES)) and not any("/" in c.unit for c in table.having(*REACTANCE_ROLES))
    return role in _HARMLESS or (_is_total(best) and other.words.says("technology"))


def _is_restated(best: Column, other: Column) -> bool:
    """The same in another unit, or nothing."""
    same_words = best.words.meanings == other.words.meanings and not other.words.unknown
    is_count = (best.role, other.unit) == ("circuits", "cables")
    return other.is_blank or is_count or _rank(other)[2] != _rank(best)[2] or (same_words and best.unit != other.unit)


def _are_parts(one: Column, other: Column) -> bool:
    """As wind and solar, or industrial and residential load."""
    if any(column.words.says("variant", "max") or column.is_blank for column in (one, other)):
        return False
    are_named = all(column.words.says("technology") or column.words.unknown for column in (one, other))
    are_numbered = all(column.words.marks and len("".join(column.words.marks)) == 1 for column in (one, other))
    are_numbered |= one.role == "generation" and bool(one.words.marks and other.words.marks)
    return (are_named or are_numbered) and one.unit == other.unit and one.heading != other.heading


def _clash(role: str, one: Column, other: Column) -> bool:
    is_set_apart = any(column.words.says("variant") or column.words.marks for column in (one, other))
    return role not in (*_HARMLESS, "type") and not is_set_apart and one.texts != other.texts and one.unit == other.unit
