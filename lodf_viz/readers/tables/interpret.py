"""What each table holds, and the role of each of its columns."""

from collections.abc import Sequence

from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables import andes, content, ends
from lodf_viz.readers.tables.bus_ids import bare
from lodf_viz.readers.tables.column_roles import name_columns
from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.quantities import glimpse
from lodf_viz.readers.tables.repeats import drop_repeats
from lodf_viz.readers.tables.roles import BUS_KINDS, IGNORE, POWER_ROLES, REACTANCE_ROLES, roles_of
from lodf_viz.readers.tables.settings import holds_only_settings
from lodf_viz.readers.tables.table import Column, Table, option
from lodf_viz.readers.tables.units import take_unit_columns

_KIND_WORDS = {
    "line": "lines",
    "transformer": "transformers",
    "generation": "generators",
    "technology": "generators",
    "load": "loads",
    "bus": "buses",
    "position": "coordinates",
}
_POWER_WORDS = ("generation", "load", "injection")


def interpret(tables: Sequence[Table], bus_ids: Sequence[str] = ()) -> None:
    """Set the kinds and roles that were not answered. A table that is not understood keeps an empty kind.

    ``bus_ids`` are those of a grid that is there already, so that the tables need not hold one.
    """
    for table in tables:
        andes.preset(table)
    tables = [table for table in tables if table.kind != IGNORE and table.columns]
    lines = _line_tables(tables, by_content=not bus_ids)
    named = {bare(name) for table in lines for names in ends.end_names(table) for name in set(names)}
    named |= {*map(bare, bus_ids)}
    buses = [
        table for table in tables if table not in lines and table.kind != IGNORE and _find_bus_column(table, named)
    ]
    for table in buses:
        table.kind = table.kind or _bus_kind(table)
        name_columns(table)
        take_unit_columns(table)
        content.check_buses(table)
    if not bus_ids:
        content.guess_power(buses)
    for table in lines:
        table.kind = table.kind or _line_kind(table)
        name_columns(table)
        take_unit_columns(table)
        content.check_lines(table, any(other.holds_power for other in buses))
    for table in [*buses, *lines]:
        _refine_kind(table, lines)
        _refuse_misplaced_answers(table)
        drop_repeats(table)
    for table in tables:
        if not table.kind and _is_irrelevant(table):
            table.kind = IGNORE


def _line_tables(tables: Sequence[Table], by_content: bool) -> list[Table]:
    free = [table for table in tables if table.kind not in BUS_KINDS]
    lines = [table for table in free if ends.find_by_headings(table) or table.holds_lines]
    for table in free if by_content else ():
        if ends.has_ends(table) or _lists_units(table):
            continue
        names_power = any(column.words.says(*_POWER_WORDS) for column in table.columns)
        if table in lines or _says_reactance(table) or not (names_power or _titled(table) in BUS_KINDS):
            others = [other for other in tables if other is not table and other not in lines]
            ids = [{*map(bare, column.filled)} for other in others for column in other.columns[:2]]
            ids += [{bare(name) for other in lines for names in ends.end_names(other) for name in names}]
            if ends.find_by_content(table, [*filter(None, ids)]) and table not in lines:
                table.is_tentative = not _says_reactance(table) and _titled(table) not in ("lines", "transformers")
                lines.append(table)
    listed = [{*map(bare, c.filled)} for other in tables if other not in lines for c in other.columns[:2]]
    for table in free:
        is_found = not ends.has_ends(table) and ends.find_by_line_ids(table, lines)
        if not is_found and (table in lines or _says_reactance(table)):
            is_found = ends.split_at_buses(table, listed)
        if is_found and table not in lines:
            lines.append(table)
    for table in lines:
        table.is_tentative |= _is_matrix(table)
    firm = [table for table in lines if not table.is_tentative or table.kind_answered]
    for table in lines:
        if firm and table not in firm and _is_matrix(table):
            table.kind = IGNORE  # Such as the LODFs from an earlier run.
        elif firm and table not in firm:
            for column in table.having("from", "to"):
                column.guess("")
    return firm or lines


def _lists_units(table: Table) -> bool:
    """Generators or loads, each at one bus. They may have an impedance of their own."""
    keys = [column for column in table.columns if column.words.says("bus", "from", "to")]
    return not table.holds_lines and len(keys) == 1 and _titled(table) in ("generators", "loads")


def _is_matrix(table: Table) -> bool:
    return table.columns[-1].heading.startswith("matrix ")


def _says_reactance(table: Table) -> bool:
    words = [column.words for column in table.columns if not column.words.says("from", "to", "transformer")]
    has_x = any(found.says("x") for found in words) and not any(found.says("y") for found in words)
    return has_x or any(found.says("reactance", "impedance") for found in words)


def _titled(table: Table) -> str:
    """The kind that the nearest title names, if it names just one."""
    for title in table.titles:
        if squeezed(title) in ("slack", "extgrid", "pv", "units"):
            return "generators"
        words = parse_heading(title)
        kinds = {_KIND_WORDS[meaning] for meaning in words.meanings if meaning in _KIND_WORDS}
        if words.unknown and (not words.says("generation", "load") or _has_more_than_power(table)):
            kinds -= {"generators", "loads"}  # "Wind study" is about the whole grid.
        if words.says("dc") and words.says_only("dc", "line") and not words.unknown and not words.marks:
            return "dc lines"
        # "IEEE 14-bus line data" is about lines, and "Bus loads" about loads.
        kinds = kinds - {"buses"} or kinds
        if kinds:
            return kinds.pop() if len(kinds) == 1 else "lines" if "lines" in kinds and "loads" not in kinds else ""
    return ""


def _has_more_than_power(table: Table) -> bool:
    """Positions, or power of both signs."""
    powers = [
        column
        for column in table.columns
        if column.words.says("power", "injection") and not column.words.says("reactive", "min")
    ]
    return any(column.words.says("y", "lat") for column in table.columns) or any((glimpse(c) < 0).any() for c in powers)


def _line_kind(table: Table) -> str:
    titled = _titled(table)
    if titled == "dc lines" and not _says_reactance(table):
        return titled
    has_windings = any(column.words.says("high") for column in table.having("from"))
    is_headed_so = table.columns[0].words.says("transformer")
    return "transformers" if titled == "transformers" or has_windings or is_headed_so else "lines"


def _bus_kind(table: Table) -> str:
    titled = _titled(table)
    generates, consumes = (
        any(
            column.words.says(meaning) and not column.words.says("reactive", "cost")
            for column in table.columns
            if column.role != "bus" or not column.words.says("from")
        )
        for meaning in ("generation", "load")
    )
    # A wide table of generators may have a "Pump load".
    consumes &= titled != "generators" or any(c.words.says("load") and not c.words.unknown for c in table.columns)
    if (titled == "generators" and not consumes) or (titled == "loads" and not generates):
        return titled
    if titled == "buses" or generates == consumes:
        return "buses"
    key = table.having("bus")[0]
    # Such as G1, G2 under "Generator", before the column of their buses.
    has_own_ids = any(c.words.says("generation", "load") and not c.words.unit for c in table.columns[: key.number - 1])
    if has_own_ids or len(set(key.texts)) < len(table):
        return "generators" if generates else "loads"
    return "buses"


def _find_bus_column(table: Table, named: set[str]) -> bool:
    """Give one column the role ``bus``: the one that is headed so, or whose values the lines name."""
    if "bus" in table:
        return True

    def matches(column: Column) -> int:
        return len({*map(bare, set(column.filled))} & named)

    if table.has_any_key:
        others = [column for column in table.columns if not column.role]
        # A count or a voltage fits a few bus numbers by chance.
        key = max(
            others,
            key=lambda column: matches(column) * (column is others[0] or len(set(column.filled)) == len(column.filled)),
        )
        for column in others:
            column.role, column.answered = "bus" if column is key else IGNORE, True
        return True
    free = [column for column in table.columns if not column.role and not column.words.unit]
    keys = [column for column in free if column.words.meanings and column.words.says_only("bus", "id", "name")]
    headed = [column for column in keys if column.words.says("bus")]
    headed = headed or [
        c for c in free if c.words.says("bus") and c.words.says_only("bus", "id", "status", "to", *_POWER_WORDS)
    ]
    if all(column.words.says("name") for column in headed):
        headed = [
            column
            for column in keys
            if not column.words.says("name") and headed and matches(column) >= matches(headed[0]) > 0
        ] or headed
    if headed and (any(map(matches, headed)) or not any(map(matches, keys))):
        numbered = [column for column in headed if not column.words.says("name")]
        max(numbered or headed, key=lambda c: (matches(c), not c.words.unknown, _says_bus(c))).guess("bus")
        return True
    is_useful = bool(table.kind) or any(
        column.answered or column.words.says(*_POWER_WORDS, "power", "x", "lon", "lat", "slack", "capacity")
        for column in table.columns
    )
    is_useful |= _titled(table) in BUS_KINDS
    unknown = [
        column
        for column in free
        if column.words.says_only("status", "to", "position") or (column.words.says("from") and not column.is_numeric)
    ]
    candidates = [*sorted(keys, key=lambda column: column.words.says("name")), *unknown]
    best = max(candidates, key=matches, default=None)
    if best is None or _is_irrelevant(table) or _titled(table) in ("lines", "transformers"):
        return False
    if matches(best) > len(set(best.filled)) / 2 and (is_useful or matches(best) > len(named) / 2):
        numbered = [column for column in keys if not column.words.says("name") and best.words.says("name")]
        is_rivalled = (
            _titled(table) in ("generators", "loads") and sum(matches(c) == len(set(c.filled)) for c in candidates) > 1
        )
        if is_rivalled:  # The first column then numbers the rows.
            best = [column for column in candidates if matches(column) == len(set(column.filled))][1]
        (numbered[0] if numbered and not is_rivalled else best).guess("bus", "judging only by its values" * is_rivalled)
    elif is_useful and (keys or not named):
        candidates[0].guess("bus")
    return "bus" in table


def _says_bus(column: Column) -> bool:
    return "bus" in column.heading.lower()


def _refine_kind(table: Table, lines: Sequence[Table]) -> None:
    if table.kind_answered:
        return
    if table.kind == "buses" and table.holds_positions and not table.having(*POWER_ROLES, "type", "reference"):
        table.kind = "buses" if _titled(table) == "buses" and not _says_position(table) else "coordinates"
    # PyPSA and its sources call DC lines "links".
    is_link = any(squeezed(title) in ("links", "link") for title in table.titles)
    if table.kind == "lines" and is_link and len(lines) > 1 and not table.having(*REACTANCE_ROLES):
        table.kind = "dc lines"


def _says_position(table: Table) -> bool:
    return any(parse_heading(title).says("position") for title in table.titles)


def _is_irrelevant(table: Table) -> bool:
    if any(column.answered for column in table.columns):
        return False
    if holds_only_settings(table):
        return True
    if any(column.words.says("reactance", "x") and "/" in column.unit for column in table.columns):
        return False  # The data of conductors.
    if any(column.words.says(*_POWER_WORDS, "power") and not column.words.says("cost") for column in table.columns):
        return False
    titles = [parse_heading(title) for title in table.titles[-1:]]
    return any(words.says("cost") or words.meanings == ("irrelevant",) for words in titles)


def _refuse_misplaced_answers(table: Table) -> None:
    for column in table.columns:
        if column.role and column.role not in roles_of(table.kind):
            cause = f"{quoted(column.label)} cannot be {column.role} in a table of {table.kind}"
            remedy = f"Give it another role, or say what the table holds with {option(f'{table.name}:', 'KIND')}"
            table.faults.append((cause, remedy, ""))
            column.role = IGNORE
