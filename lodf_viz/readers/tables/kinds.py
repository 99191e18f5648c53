"""What a table holds, once the joins have shown whether its rows are lines or are at buses."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from lodf_viz.readers.tables.bus_ids import bare
from lodf_viz.readers.tables.ends import end_names, line_pairs, says_reactance
from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.quantities import glimpse
from lodf_viz.readers.tables.roles import IGNORE, POWER_ROLES, REACTANCE_ROLES
from lodf_viz.readers.tables.table import Table

_KIND_WORDS = {
    "line": "lines",
    "transformer": "transformers",
    "generation": "generators",
    "technology": "generators",
    "load": "loads",
    "bus": "buses",
    "position": "coordinates",
}


def titled_kind(table: Table) -> str:
    """The kind that the nearest title names, if it names just one."""
    for title in table.titles:
        if squeezed(title) in ("slack", "extgrid", "pv", "units"):
            return "generators"
        words = parse_heading(title)
        kinds = {_KIND_WORDS[meaning] for meaning in words.meanings if meaning in _KIND_WORDS}
        is_about_units = words.says("generation", "load") and not _has_more_than_power(table)
        if words.says("cost") or (words.unknown and not is_about_units):
            kinds -= {"generators", "loads"}  # "Wind study" is about the whole grid.
        if words.says("dc") and words.says_only("dc", "line") and not words.unknown and not words.marks:
            return "dc lines"
        # "IEEE 14-bus line data" is about lines, and "Bus loads" about loads.
        if kinds := kinds - {"buses"} or kinds:
            return kinds.pop() if len(kinds) == 1 else "lines" if "lines" in kinds and "loads" not in kinds else ""
    return ""


def _has_more_than_power(table: Table) -> bool:
    """Whether it has positions, or power of both signs."""
    powers = (c for c in table.columns if c.words.says("power", "injection") and not c.words.says("reactive", "min"))
    return table.says("y", "lat") or any((glimpse(column) < 0).any() for column in powers)


def line_kind(table: Table, is_alone: bool) -> str:
    titled = titled_kind(table)
    # PyPSA and its sources call DC lines "links".
    is_link = not is_alone and any(squeezed(title) in ("links", "link") for title in table.titles)
    is_link = is_link and not table.says("susceptance", "admittance")
    if (titled == "dc lines" or is_link) and not says_reactance(table):
        return "dc lines"
    has_windings = any(column.words.says("high") for column in table.having("from"))
    is_headed_so = table.columns[0].words.says("transformer")
    return "transformers" if titled == "transformers" or has_windings or is_headed_so else "lines"


def bus_kind(table: Table) -> str:
    titled, key = titled_kind(table), table.having("bus")[0]
    headings = [c.words for c in table.columns if not c.words.says("reactive", "cost", "from", "factor")]
    generates = any(words.says("generation") for words in headings)
    # A wide table of generators may have a "Pump load".
    consumes = any(words.says("load") and not (titled == "generators" and words.unknown) for words in headings)
    if (titled == "generators" and not consumes) or (titled == "loads" and not generates):
        return titled
    # Units have ids such as G1 and G2 before the column of their buses, or share a bus.
    has_own_ids = any(c.words.says("generation", "load") and not c.words.unit for c in table.columns[: key.number - 1])
    if titled != "buses" and generates != consumes and (has_own_ids or not key.is_unique):
        return "generators" if generates else "loads"
    return "buses"


def with_final_kind(table: Table, tables: Sequence[Table]) -> Table:
    """A table that joins the buses may turn out to give only their positions, or nothing that a grid needs."""
    if table.kind != "buses" or table.kind_answered or table.having(*POWER_ROLES, "type", "reference"):
        return table
    is_list = titled_kind(table) == "buses"
    if table.holds_positions:
        return table if is_list else replace(table, kind="coordinates")
    ends = {bare(name) for other in tables if other.holds_lines for names in end_names(other) for name in set(names)}
    lists_most = table.having("bus")[0].is_unique and 2 * len(_buses(table) & ends) > len(ends)
    return table if is_list or lists_most or table.order or "voltage" in table else replace(table, kind="")


def unless_replaced(table: Table, tables: Sequence[Table]) -> Table:
    """A table that a later file replaces whole is not read, so that its mistakes no longer count."""
    for later in tables:
        if table.order < later.order and table.kind == later.kind not in ("", IGNORE) and _replaces(later, table):
            later.notes.append(f"It replaces {table.name}.")
            return replace(table, kind=IGNORE, kind_answered=True)
    return table


def _replaces(new: Table, old: Table) -> bool:
    if old.holds_lines:
        only_rates = old.having(*REACTANCE_ROLES) and not new.having(*REACTANCE_ROLES)
        return not only_rates and 2 * len(line_pairs(old) & line_pairs(new)) > len(line_pairs(old))
    is_same_file = PurePath(new.file).name == PurePath(old.file).name and new.titles == old.titles
    has_all_rows = old.kind in ("buses", "coordinates") and _buses(old) <= _buses(new)
    has_all_roles = {column.role for column in old.columns} <= {"", IGNORE, *(column.role for column in new.columns)}
    return has_all_roles and (is_same_file or has_all_rows)


def _buses(table: Table) -> set[str]:
    return {bare(text) for column in table.having("bus") for text in column.filled}
