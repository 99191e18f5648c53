"""The evidence in values: against a role that they do not fit, and for a role that no heading gives."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from lodf_viz.readers.plausibility import LEAST_TAP, MOST_TAP
from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.bus_ids import bare
from lodf_viz.readers.tables.cells import flag_of, plain_integer
from lodf_viz.readers.tables.dispatch import says_load
from lodf_viz.readers.tables.evidence import BY_VALUES, Evidence, Strength
from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.quantities import glimpse
from lodf_viz.readers.tables.references import says_slack
from lodf_viz.readers.tables.roles import BUS_KINDS, IGNORE, MEGAWATTS, MOST_TAP_STEP, POSITION_ROLES, REACTANCE_ROLES
from lodf_viz.readers.tables.table import SAMPLE_ROWS, Column, Table

#: No phase shifter is set so far, and most lines' impedances have a greater angle.
_MOST_SHIFT_DEGREES = 45
#: Generation and load are taken for each other's counterpart if their sums differ by less than this share.
_BALANCE = 0.15
#: Of more unexplained columns than this, no pair is taken for generation and load.
_MOST_CANDIDATES = 20


def _guess(column: Column, role: str, alternative: str = "") -> Evidence:
    return column.read_as(role, BY_VALUES, alternative, strength=Strength.VALUES)


def missing_reactance(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    if table.is_graph or any(column.filled for column in table.having(*REACTANCE_ROLES)):
        return
    unused = [column for column in table.having("") if column.is_numeric and glimpse(column).any()]
    named = [c for c in unused if c.words.says("x", "reactance") and not c.words.says("shunt", "position", "cost")]
    free = named or [c for c in unused if not c.words.meanings and c.unit in ("", "pu", "%")]
    fractional = [column for column in free if (glimpse(column) % 1).any()]
    if named or fractional or (len(free) == 1 and "length" not in table):
        first, *rest = fractional or free
        # Resistance comes before reactance, and is the smaller.
        is_second = rest and "resistance" not in table and np.median(glimpse(rest[0])) > np.median(glimpse(first))
        yield _guess(rest[0] if is_second else first, "x")


def missing_tap(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """Under "Tap magnitude" or "Transformer" the words mislead, but the values are near 1."""
    named = [c for c in table.having("", "line") if c.words.says("tap", "transformer") and c.unit in ("", "pu")]
    for column in named if "tap" not in table else ():
        taps = glimpse(column)
        if (taps % 1).any() and (abs(taps[taps != 0] - 1) < 0.2).all() and not column.words.says("min", "max", "x"):
            yield column.read_as("tap", BY_VALUES, IGNORE)
            return


def odd_taps(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    for column in table.having("tap"):
        taps = glimpse(column)
        taps = taps[taps != 0] / (100 if column.is_percent else 1)
        if column.is_percent and len(taps) and (np.abs(taps) < MOST_TAP_STEP).all():
            yield column.read_as("tap", "as the change from a ratio of 1", IGNORE)
        elif len(odd := taps[(taps < LEAST_TAP) | (taps >= MOST_TAP)]):
            yield column.read_as(IGNORE, f"since {odd[0]:g} is no tap ratio, which is near 1", "tap")
        elif (taps > 1.5).any():
            yield column.read_as("tap", f"although {taps.max():g} is far from 1", IGNORE)


def odd_shifts(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    for column in table.having("shift"):
        shifts, is_named = np.abs(glimpse(column)), column.words.says("shift")
        if not is_named and "impedance" in table and "x" not in table:
            yield column.read_as("impedance angle")
        elif table.kind == "lines" and len(table) > 2 and np.count_nonzero(shifts) >= min(len(table), SAMPLE_ROWS):
            if is_named and np.median(shifts) < _MOST_SHIFT_DEGREES:
                yield column.read_as("shift", "although that makes every line a phase shifter", IGNORE)
            else:
                yield column.read_as(IGNORE, "since that angle would make every line a phase shifter", "shift")


def odd_states(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """A column that would take out most lines marks something else, unless it is the one plain status."""
    columns = table.having("status")
    for column in columns:
        out = [*map(flag_of, column.filled)].count(False)
        is_plain = not column.words.unknown and squeezed(column.heading) != "switch"
        is_idle = out == len(table) and len(columns) > 1
        if is_idle or (not is_plain and 2 * out > len(table) and column.is_numeric):
            yield column.read_as(IGNORE, "since that takes out most rows", "status")


def several_circuits(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    is_per_circuit = "length" in table or any(c.words.says("circuit") for c in table.having(*REACTANCE_ROLES))
    for column in table.having("circuits"):
        if not is_per_circuit and (glimpse(column) > 1).any():
            yield column.read_as("circuits", "so the reactance and the rating are those of one circuit", IGNORE)


def feeder_load(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """A feeder's table gives P and Q at the far end of each line, if no other table gives power."""
    if any(other.holds_power for other in tables if other.kind in BUS_KINDS):
        yield from (column.read_as("") for column in table.having("load"))
    elif "load" not in table and table.says("reactive"):
        powers = [c for c in table.columns if c.is_unexplained and (c.words.says("power") or c.unit in MEGAWATTS)]
        yield from (column.read_as("load", "since no other table gives any power", IGNORE) for column in powers[:1])


def types_and_names(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """A column under any heading may hold the buses' types. Words for the slack are surer than a code."""
    types = table.column("type")
    for column in table.having("") if not table.is_graph and not (types and types.answered) else ():
        texts = set(column.filled[:SAMPLE_ROWS])
        words = set() if column.is_numeric else {text for text in texts if len(text) > 2 and len(text.split()) < 6}
        names_slack = any(map(says_slack, words))
        is_code = column.words.says("id") and table.kind == "buses" and {"1"} < texts <= {*"0123"}
        is_code = is_code and not column.is_unique
        are_units = {parse_heading(text)[:3] for text in words} == {(("generation",), (), ()), (("load",), (), ())}
        if (names_slack and (not types or types.is_numeric)) or (not types and (is_code or are_units or "PQ" in texts)):
            yield column.read_as("type", BY_VALUES, IGNORE)
            yield from (rival.read_as("") for rival in table.having("type"))
            return


def own_names(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """The first column of distinct texts names the rows. Further right, it may as well be a remark."""
    for column in table.columns[:2] if "name" not in table and not table.is_graph else ():
        is_label = column.words.says_only("bus", "id", "generation", "load") and not column.is_numeric
        if not column.role and is_label and column.is_unique:
            yield column.read_as("name", "" if column.words.meanings else BY_VALUES, IGNORE, strength=Strength.VALUES)
            return


def signs_of_power(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    others = table.having("load", "generation")
    for column in table.having("injection", "load", "generation"):
        values = glimpse(column)
        if column.role == "injection" and (values >= 0).all():
            yield from _positive_injection(table, column)
        elif column.role == "injection" and len(others) == 1 and _overlap(column, others[0]):
            yield others[0].read_as(IGNORE, f"since {quoted(column.label)} gives the net power", others[0].role)
        elif column.role == "load" and values.any() and (values <= 0).all():
            yield column.read_as("negative load", "since no value is positive", "load")
        elif column.role == "generation" and values.any() and (values <= 0).all() and len(table) > 1:
            yield column.read_as("generation", "although no value is positive", "load")


def _overlap(one: Column, other: Column) -> bool:
    return any(all(re.search("[1-9]", text) for text in row) for row in zip(one.texts, other.texts, strict=True))


def _positive_injection(table: Table, column: Column) -> Iterator[Evidence]:
    if "load" in table and "generation" not in table:  # The headings are like "injection" and "withdrawal".
        yield column.read_as("generation")
    elif "generation" not in table and not column.is_blank and len(table) > 1:
        if any(says_load(text) for types in table.having("type") for text in set(types.filled)):
            yield column.read_as("power by type", "since no value is negative", "injection")
        else:
            yield column.read_as("injection", "although no value is negative", "load")


def places_of_units(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """A generator's position or voltage is not that of its bus, and an x without a y is no position."""
    is_half = not table.having("y", "lat", "point") and (table.holds_power or table.kind == "loads")
    for column in table.having(*POSITION_ROLES, "voltage"):
        is_of_unit = table.kind == "generators" or (table.kind == "loads" and column.role == "voltage")
        is_lone = column.role != "voltage" and (is_half or (column.verdict.reason and not table.having("y", "lat")))
        if is_of_unit or is_lone:
            yield column.read_as("")


def missing_power(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """Unexplained columns are taken for the generation or the load that is missing, if their values fit."""
    if table.is_graph or table.having("injection", "power by type", "negative load"):
        return
    at_buses = [other for other in tables if other.kind in BUS_KINDS]
    given = {role: [c for other in at_buses for c in other.having(role)] for role in ("generation", "load")}
    missing = [role for role, columns in given.items() if not columns]
    free = [column for column in table.having("") if missing and _could_be_power(column)][: _MOST_CANDIDATES + 1]
    if table.kind in ("generators", "loads"):
        if free and not table.holds_power and ((len(free) == 1 and "capacity" not in table) or free[0].unit):
            yield _guess(free[0], "generation" if table.kind == "generators" else "load")
    elif len(missing) == 1:
        known = sum(glimpse(column).sum() for columns in given.values() for column in columns)
        fits = [c for c in free if c.unit in MEGAWATTS or c.words.says("power", *missing) or _balances(c, known)]
        yield from (_guess(column, missing[0]) for column in fits[:1])
    elif not table.holds_positions and len(free) <= _MOST_CANDIDATES:
        yield from _generation_and_load(free)


def _could_be_power(column: Column) -> bool:
    words = column.words
    is_named = words.says("load", "generation") and not words.says("reactive", "cost", "min", "factor", "base", "id")
    if not (column.is_unexplained or is_named) or column.evidence or column.unit not in ("", "pu", *MEGAWATTS):
        return False
    values = glimpse(column) if column.is_numeric and not re.search("[∠<]", "".join(column.filled[:9])) else np.empty(0)
    return not ((values > 0.9) & (values < 1.1) | (values == 0)).all()  # Such values are voltages.


def _balances(column: Column, total: float) -> bool:
    own = glimpse(column).sum()
    return bool(abs(own - total) <= _BALANCE * max(own, total))


def _generation_and_load(free: Sequence[Column]) -> Iterator[Evidence]:
    for one, other in combinations(free, 2):
        if len(free) == 2 or _balances(one, glimpse(other).sum()):
            # Fewer buses generate than consume.
            generation, load = sorted((one, other), key=lambda column: np.count_nonzero(glimpse(column)))
            yield from (_guess(generation, "generation", "load"), _guess(load, "load", "generation"))
            return
    if len(free) == 1 and glimpse(free[0]).min() < 0 < glimpse(free[0]).max():
        yield _guess(free[0], "injection")


def slack_code(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """MATPOWER and PSS/E write 3 for the slack. Many books write 1, with 3 or 0 for a load. ANAREDE has 2."""
    column = table.column("type")
    if not column or not column.is_numeric or column.unit or "bus" not in table:
        return
    for text in [column.heading, *table.remarks]:
        for code, word in re.findall(r"(\d)\s*(?:[=:–-]|for|is)\s*([^\W\d]+)", text):
            if says_slack(word) and code in column.texts and not re.search(rf"(?i)bus {code}", text):
                yield column.read_as("type", unit=f"{code} is slack")
                return
    rows = [*zip(map(bare, table.having("bus")[0].texts), map(plain_integer, column.texts), strict=True)]
    buses = {code: [bus for bus, own in rows if own == code] for code in "3102"}
    generating = _buses_with(tables, 1, "generation", "capacity", "injection")
    consuming = (_buses_with(tables, 1, "load") | _buses_with(tables, -1, "injection", "negative load")) - generating
    codes = "3102" if buses["0"] and not buses["3"] else "310"
    merits = {code: _merit(code, buses[code], rows[0][0], generating, consuming) for code in codes}
    best, second = sorted(codes, key=lambda code: -merits[code])[:2]
    if merits[best] and (best != "3" or (merits[second] and merits[best] - merits[second] < 1)):
        other = f"type ({second if merits[second] else 3} is slack)"
        yield column.read_as("type", "although books differ on the codes", other, unit=f"{best} is slack")


def _buses_with(tables: Sequence[Table], sign: int, *roles: str) -> set[str]:
    """The buses that have a value of this sign in a column with one of these roles."""
    return {
        bare(bus)
        for table in tables
        for key, column in product(table.having("bus"), table.having(*roles))
        for bus, text in zip(key.texts, column.texts, strict=True)
        if re.search("[1-9]", text) and text.startswith(("-", "−")) == (sign < 0)
    }


def _merit(code: str, buses: Sequence[str], first: str, generating: set[str], consuming: set[str]) -> float:
    """How likely these buses, which have this code, are the slack."""
    consumes, is_usual = not consuming.isdisjoint(buses), code == "3"
    if not buses or (len(buses) > 1 and (consumes or not is_usual)):
        return 0
    if consumes and not is_usual and buses[0] != first:
        return 0
    signs = (not consumes, is_usual and generating.issuperset(buses), is_usual and len(buses) == 1, buses[0] == first)
    return float(np.dot((*signs, code != "2"), (2, 1.5, 0.75, 0.5, 0.75))) + 0.25
