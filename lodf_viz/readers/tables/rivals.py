"""The evidence where several columns of a table claim one role."""

from collections.abc import Iterator, Sequence

from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.cells import is_missing
from lodf_viz.readers.tables.evidence import Evidence
from lodf_viz.readers.tables.headings import squeezed
from lodf_viz.readers.tables.roles import IGNORE, POWER_ROLES, REACTANCE_ROLES, roles_of
from lodf_viz.readers.tables.table import Column, Table
from lodf_viz.readers.tables.vocabulary import TOTALS

#: The roles that complete an impedance or a susceptance, and are not needed beside a reactance.
_PARTNERS = {
    "resistance": "impedance",
    "impedance angle": "impedance",
    "x/r": "impedance",
    "conductance": "susceptance",
}


def rivals(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """The plainest heading keeps the role. Powers that are parts of one sum share it."""
    for role in dict.fromkeys(column.role for column in table.columns):
        columns = table.having(role)
        if role in ("", IGNORE) or len(columns) < 2 or complement(table, role):
            continue
        best, *others = sorted(columns, key=_rank)
        yield from (_lesser(table, best, other) for other in others)


def complement(table: Table, role: str) -> bool:
    """A line is open if either breaker is, and one column of reactances may be the transformers'."""
    columns = table.having(role)
    rows = zip(*(column.texts for column in columns), strict=True)
    are_apart = all(sum(not is_missing(text) for text in row) < 2 for row in rows)
    take_turns = are_apart and all(column.filled for column in columns)
    return table.holds_lines and (role == "status" or (role == "x" and take_turns))


def _rank(column: Column) -> tuple[object, ...]:
    """Lower for the plainer heading."""
    words, is_power = column.words, column.role in POWER_ROLES
    return (
        not column.answered,
        column.is_blank,
        is_power and not words.unit and column.counts_rows,
        words.says("variant", "low", "to"),
        (is_power or column.role == "voltage") and words.says("max"),
        bool(words.unknown),
        not (is_power and any(squeezed(word) in TOTALS.split() for word in column.heading.split())),
        words.says("technology") or (column.role == "rating" and words.says("capacity")),
        column.role == "line" and not words.says("line"),
        column.unit not in ("", "pu", "MW"),
        column.role == "capacity" and not words.says("max"),
        column.role == "status" and len(words.meanings) > 1,
    )


def _lesser(table: Table, best: Column, other: Column) -> Evidence:
    role, label = best.role, quoted(best.label)
    if role in POWER_ROLES and not best.answered and _are_parts(best, other):
        is_plain = other.words.says("technology") and best.words.says("technology")
        return other.read_as(role, "" if is_plain else f"and added to {label}", IGNORE)
    if other.is_blank or other.texts == best.texts:
        return other.read_as(IGNORE)
    is_variant = best.words.says("variant") or other.words.says("variant")
    is_plain = not (is_variant or other.words.marks or other.words.unknown)
    if role == "x" and is_plain and _rank(best) == _rank(other) and best.unit == other.unit:
        return other.read_as(role)  # Nothing tells the two apart, so the user has to.
    is_settled = best.answered and (is_variant or role not in POWER_ROLES)
    is_alike = role in ("load", "length") or not other.words.unknown or best.words.unknown
    if role in (*POWER_ROLES, *REACTANCE_ROLES, "length") and is_alike and not (is_settled or other.counts_rows):
        return other.read_as(IGNORE, f"since {label} gives the {roles_of(table.kind)[role].label.lower()}", role)
    return other.read_as("")


def _are_parts(one: Column, other: Column) -> bool:
    """As wind and solar, or industrial and residential load."""
    if any(column.words.says("variant", "max") or column.is_blank for column in (one, other)):
        return False
    are_named = all(column.words.says("technology") or column.words.unknown for column in (one, other))
    are_numbered = all(len("".join(column.words.marks)) == 1 for column in (one, other))
    are_numbered |= one.role == "generation" and bool(one.words.marks and other.words.marks)
    return (are_named or are_numbered) and one.unit == other.unit and one.heading != other.heading


def most_direct_reactance(table: Table, tables: Sequence[Table]) -> Iterator[Evidence]:
    """Beside a reactance, a susceptance is line charging, and a resistance is not needed."""
    given = [column for role in REACTANCE_ROLES for column in table.having(role) if column.filled or column.answered]
    if not given:
        yield from (column.read_as("") for column in table.having(*REACTANCE_ROLES))
        return
    best = min(given, key=lambda column: not column.answered)
    for column in table.having(*REACTANCE_ROLES, *_PARTNERS):
        if _PARTNERS.get(column.role, column.role) != best.role or not column.filled:
            yield column.read_as("" if column.words.unknown or column.role in ("x", "impedance") else IGNORE)
