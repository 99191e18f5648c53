"""The evidence in headings: which words and units are the sign of which role."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from lodf_viz.readers.tables.cells import flag_of, without_remark
from lodf_viz.readers.tables.dispatch import says_load
from lodf_viz.readers.tables.evidence import Evidence, Strength
from lodf_viz.readers.tables.headings import squeezed
from lodf_viz.readers.tables.quantities import glimpse
from lodf_viz.readers.tables.references import says_slack
from lodf_viz.readers.tables.roles import IGNORE, KILOMETRES, KILOVOLTS, MEGAWATTS, roles_of
from lodf_viz.readers.tables.table import SAMPLE_ROWS, Column, Table

#: The only headings that are left unused without a warning. A unit in brackets does not count.
HARMLESS = """q qg qd ql qgen qload qmin qmax bs v vm va vg vmag vmin vmax pmin mbase basemva area zone r b b2 g
    rateb ratec angmin angmax id no idx index uid voltageangle"""
_PLAIN_STATUS = ("status", "inservice", "brstatus", "active")


def _numbers(column: Column) -> bool:
    return column.is_numeric or not column.filled


def _flags(column: Column) -> bool:
    return all(flag_of(without_remark(text)[0]) is not None for text in set(column.filled))


def _states(column: Column) -> bool:
    """Under a plain heading, a cell that is neither yes nor no is a mistake to report. But "State" may be Texas."""
    return squeezed(column.heading) in _PLAIN_STATUS or _flags(column)


def _voltages(column: Column) -> bool:
    """Voltages near 1 are per unit."""
    sizes = glimpse(column)
    return column.is_numeric and bool(column.unit or (abs(sizes[sizes != 0] - 1) > 0.2).any())


def _powers(column: Column) -> bool:
    is_size = column.words.says("base") and column.unit in ("MVA", "kVA")
    return _numbers(column) and not is_size


def _slack_marks(column: Column) -> bool:
    return all(text == "*" or flag_of(text) is not None or says_slack(text) for text in set(column.filled))


def _types(column: Column) -> bool:
    texts = set(column.filled[:SAMPLE_ROWS])
    return column.is_numeric or any(says_slack(t) or says_load(t) or t.upper() in ("PV", "ISOLATED") for t in texts)


def _dc_marks(column: Column) -> bool:
    is_type = column.words.says("type", "dc") or squeezed(column.heading) in ("carrier", "technology", "category")
    return is_type and any(squeezed(text) in ("dc", "hvdc", "dcline", "hvdclink") for text in set(column.filled))


def _line_ids(column: Column) -> bool:
    """An id that repeats often is a code, or counts the circuits between two buses."""
    distinct, filled = len(set(column.filled)), len(column.filled)
    if column.words.says("line") and not column.words.says("circuit"):
        return not column.is_numeric or filled <= 3 or 2 * distinct > filled
    return distinct == filled


def _anything(column: Column) -> bool:
    return True


class Sign(NamedTuple):
    """A heading shows the sign if it has one of the ``keys`` or ``units``, and no meaning beyond keys and ``beside``.

    ``a+b`` is a key of two meanings. A word that is not known makes the role doubtful, or rules out a ``strict`` sign.
    """

    role: str
    keys: str
    beside: str = ""
    fits: Callable[[Column], bool] = _numbers
    units: tuple[str, ...] = ()
    strict: bool = False


_SERIES = "perlength length base rating nominal impedance from to bus"
_OHMS = tuple(unit for unit in roles_of("lines")["x"].units if not unit.startswith(("pu", "%")))
_LEVELS = "nominal base rating bus from to end high low"
#: The first sign that a heading shows gives its role.
_LINE_SIGNS = (
    Sign("dc", "type dc irrelevant", fits=_dc_marks),
    Sign("dc", "dc", fits=_flags),
    Sign("out of service", "off", fits=_flags),
    Sign("status", "status active", "from to bus end id", _states),
    Sign("x/r", "xoverr", "irrelevant ratio"),
    Sign("x", "reactance x impedance+reactive", f"{_SERIES} reactive resistance", _anything),
    Sign("impedance angle", "impedance+angle"),
    Sign("resistance", "resistance impedance+active", _SERIES),
    Sign("impedance", "impedance", f"{_SERIES} voltage", _anything),
    Sign("susceptance", "susceptance", f"{_SERIES} admittance"),
    Sign("conductance", "conductance", f"{_SERIES} admittance"),
    Sign("admittance", "admittance y", _SERIES),
    Sign("x", "", units=_OHMS),
    Sign("voltage", "voltage", f"{_LEVELS} max", _voltages, tuple(KILOVOLTS)),
    Sign("shift", "shift", "angle tap to from nominal"),
    Sign("shift", "angle", "tap to", strict=True),
    Sign("tap", "tap", "ratio nominal voltage to id"),
    Sign("tap", "ratio", "nominal voltage to id"),
    Sign("length", "length", units=tuple(KILOMETRES)),
    Sign("circuits", "circuits", "id"),
    Sign("base", "base", "power rating", strict=True),
    Sign("load", "load", "power active to bus end nominal"),
    Sign("rating", "rating current max", "capacity power active flow nominal load id from to", units=("A", "kA")),
    Sign("rating", "capacity nominal+power", "power flow nominal", units=("MVA", "kVA")),
    Sign("name", "name", "id", _anything),
    Sign("line", "line id transformer circuit", fits=_line_ids),
)
_BUS_SIGNS = (
    Sign("lon", "lon", "position x geometry", _anything),
    Sign("lat", "lat", "position y geometry", _anything),
    Sign("x", "x", "position", lambda column: not column.words.marks),
    Sign("y", "y", "position", lambda column: not column.words.marks),
    Sign("point", "geometry", "position", lambda column: all(t.upper().startswith("POINT") for t in column.filled)),
    Sign("power factor", "powerfactor", "load generation", _anything),
    Sign("type", "type", "slack load generation id", _types),
    Sign("reference", "slack", "status", _slack_marks),
    Sign("out of service", "off", "generation load", _flags),
    Sign("status", "status", "active generation load id", _states),
    Sign("status", "active", fits=_states),
    Sign("voltage", "voltage", _LEVELS, _voltages, tuple(KILOVOLTS)),
    Sign("shunt", "shunt+conductance shunt+power", "active"),
    Sign("shunt", "shunt", "active", lambda column: column.unit in MEGAWATTS),
    Sign("name", "name", "id generation load", _anything),
    Sign("injection", "generation+load", "power active injection", lambda c: c.words.meanings[-1] == "load"),
    Sign("load", "load", "power active injection max capacity rating nominal status base technology", _powers),
    Sign("capacity", "max capacity rating nominal", "power active generation technology injection"),
    Sign("generation", "generation technology", "power active injection status base slack", _powers),
    Sign("injection", "injection", "power active"),
    Sign("injection", "power active", "slack", units=tuple(MEGAWATTS)),
)
#: What a role at a bus means in a table of units.
_ROLES_BY_KIND = {"generators": {"injection": "generation"}, "loads": {"injection": "load", "capacity": "load"}}
_EXACT_BUS_HEADINGS = {"pf": "power factor", "scaling": "scaling", "scalingfactor": "scaling"}


def headings(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """The role of each column whose heading shows a sign, and whose values fit it."""
    for column in table.having(""):
        if not column.evidence and (role := _role(table, column)):
            yield column.read_as(role, _doubt(column, role), strength=Strength.HEADING)


def _role(table: Table, column: Column) -> str:
    heading, words = squeezed(column.heading), column.words
    if table.holds_lines and heading == "cables" and all(t.isdecimal() and int(t) % 3 == 0 for t in column.filled):
        return "circuits"
    if not table.holds_lines and heading in _EXACT_BUS_HEADINGS:
        return _EXACT_BUS_HEADINGS[heading]
    if not words.is_known:
        return ""
    signs = _LINE_SIGNS if table.holds_lines else _BUS_SIGNS
    role = next((sign.role for sign in signs if _shows(table, column, sign)), "")
    # "Power" and a word that is not known may be the load as well as the generation.
    is_bare = role == "injection" and not words.says("injection", "load")
    is_vague = is_bare and (table.kind == "buses" or not words.meanings)
    is_foreign = role == "load" and table.kind == "generators"
    if (words.unknown and (is_vague or is_foreign)) or (role == "type" and column.is_numeric and table.kind != "buses"):
        return ""
    return _ROLES_BY_KIND.get(table.kind, {}).get(role, role)


def _shows(table: Table, column: Column, sign: Sign) -> bool:
    words, keys = column.words, [key.split("+") for key in sign.keys.split()]
    if not (words.unit in sign.units or any(all(map(words.says, key)) for key in keys)):
        return False
    common = ("line", "transformer", "circuit", "variant") if table.holds_lines else ("bus", "variant")
    if not words.says_only(*common, *sign.beside.split(), *chain(*keys)) or (sign.strict and words.unknown):
        return False
    units = roles_of(table.kind)[sign.role].units or ((*KILOMETRES, "deg") if sign.role in ("x", "y") else ())
    is_plain = sign.role in ("load", "generation", "injection") or (sign.role == "x" and table.holds_lines)
    is_plain = is_plain and bool(words.meanings) and not words.unknown and not words.unit.startswith(("Mvar", "MWh"))
    # Under a plain heading, a wrong unit or a cell of text is a mistake to report.
    has_mistakes = is_plain and table.kind == "buses" and not column.is_numeric and not column.is_flags
    return (is_plain or words.unit in ("", *units)) and (has_mistakes or sign.fits(column))


def _doubt(column: Column, role: str) -> str:
    if column.words.unknown and role not in ("name", "line", "type") and not column.is_blank:
        return "although its heading is known only in part"
    if column.words.meanings == ("max",) and not column.unit and not column.is_blank:
        return "although its heading does not say what it is the most of"
    if role in ("load", "generation") and column.words.says("base") and column.words.meanings[0] != "base":
        return "although it may be a base for per unit"
    is_coded = role == "status" and "0" in column.texts and not re.search("(?i)stat|serv|activ|online", column.heading)
    return "taking 0 for out of service" if is_coded else ""


def harmless_columns(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """Of the unused columns, those that are empty, count the rows, are reactive or are on the list."""
    for column in table.having(""):
        is_listed = squeezed(re.sub(r"\s*[(\[]\w{1,4}\W*$|[ _]p\.?u\.?$", "", column.heading)) in HARMLESS.split()
        is_counter = not column.heading and column.number == 1 and column.counts_rows
        if not column.filled or is_listed or is_counter or column.unit in ("Mvar", "µS"):
            yield column.read_as(IGNORE)
