"""Which tables make the grid, and which of their columns hold its buses.

The lines come first: two columns that name the same set of things. Another table belongs to the grid only if one
of its columns names those buses, or the lines' ids. Headings only choose among columns that the values allow.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import chain, combinations, product

from lodf_viz.readers.tables.bus_ids import bare
from lodf_viz.readers.tables.cells import is_number
from lodf_viz.readers.tables.ends import end_names, has_ends, line_pairs, says_reactance, split_among, split_ends
from lodf_viz.readers.tables.evidence import BY_VALUES, Evidence, Strength
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.kinds import bus_kind, line_kind, titled_kind
from lodf_viz.readers.tables.roles import BUS_KINDS, IGNORE, LINE_KINDS
from lodf_viz.readers.tables.table import SAMPLE_ROWS, Column, Table

_KEY_WORDS = ("bus", "id", "name", "end", "line", "transformer")
_END_WORDS = (*_KEY_WORDS, "from", "to", "high", "low")
_POWER_WORDS = ("generation", "load", "injection")
_BUS_WORDS = ("bus", "id", "name", "status", "from", "to", *_POWER_WORDS)
_USEFUL_WORDS = (*_POWER_WORDS, "power", "x", "lon", "lat", "slack", "capacity")
#: Ids without a telling heading are looked for among so many columns, from the left.
_FIRST_COLUMNS = 12
#: A column that is headed as buses may have so many unknown ones, and they are still reported as mistakes.
_MOST_MISTAKES = 10


def join(tables: Sequence[Table], bus_ids: Sequence[str] = ()) -> list[Table]:
    """The tables with their kinds and id columns. One that does not join keeps an empty kind.

    ``bus_ids`` are those of a grid that is there already, so that the tables need not hold one.
    """
    tables = _with_lines(tables, by_values=not bus_ids)
    is_alone = sum(map(has_ends, tables)) == 1
    tables = [replace(t, kind=t.kind or line_kind(t, is_alone)) if _has_any_end(t) else t for t in tables]
    buses = named_buses(tables) | {*map(bare, bus_ids)}
    tables = [_with_bus_column(table, buses) for table in tables]
    # A list of buses may give each an id and a name, and other tables may use either.
    lists = [column for table in tables if table.kind == "buses" for column in table.columns]
    buses |= {bare(text) for c in lists if c.role == "bus" or c.words.says("name") for text in c.filled}
    # A file that was given for its buses is read although none fits, so that the refusal can name them.
    files = Counter(table.file for table in tables)
    needs_buses = bool(bus_ids) or not any(map(has_ends, tables))
    return [_with_bus_column(t, buses, needs_buses or bool(t.kind or (t.order and files[t.file] == 1))) for t in tables]


def _has_any_end(table: Table) -> bool:
    return bool(table.joined_ends or table.having("from", "to", "ends")) and table.kind not in BUS_KINDS


def _may_hold_lines(table: Table) -> bool:
    return bool(table.columns) and table.kind in ("", *LINE_KINDS) and "bus" not in table and not has_ends(table)


def named_buses(tables: Sequence[Table]) -> set[str]:
    return {bare(name) for t in tables if t.kind != IGNORE for names in end_names(t) for name in set(names) if name}


def _ids(column: Column) -> set[str]:
    return {*map(bare, set(column.filled))}


def _free(table: Table) -> list[Column]:
    return [column for column in table.columns if not column.role and not column.words.unit]


def _with_ends(table: Table, start: Column, end: Column, reason: str = "") -> Table:
    return table.knowing(c.read_as(role, reason, strength=Strength.JOIN) for c, role in ((start, "from"), (end, "to")))


def _with_headed_ends(table: Table) -> Table:
    """The ends that are headed as from and to, as HV and LV bus, or as bus 1 and bus 2."""
    keys = [column for column in _free(table) if column.words.meanings and column.words.says_only(*_END_WORDS)]

    def best(meaning: str) -> Column | None:
        fits = [c for c in keys if c.words.says(meaning) and c.words.says_only(meaning, *_KEY_WORDS)]
        return min(fits, key=lambda c: (not c.filled, len(c.words.unknown), c.words.says("name")), default=None)

    for first, second in (("from", "to"), ("high", "low")):
        start, end = table.column("from") or best(first), table.column("to") or best(second)
        if start and end and (first == "from" or start.words.says("bus", "end")):
            return _with_ends(table, start, end)
    numbered = [column for column in keys if column.words.says("bus", "end") and column.words.marks]
    # A table with a column for each bus is headed so too, but holds powers.
    if says_reactance(table) or table.says("length") or not (table.says("time") or titled_kind(table) in BUS_KINDS):
        for pair in combinations(sorted(numbered[:_FIRST_COLUMNS], key=lambda column: column.words.marks), 2):
            if pair[0].words.marks != pair[1].words.marks and pair[0].words.meanings == pair[1].words.meanings:
                return _with_ends(table, *pair)
    return table


def _with_lines(given: Sequence[Table], by_values: bool) -> list[Table]:
    """The tables with the ends of their lines, found by headings or else by values."""
    tables = [_with_headed_ends(table) if _may_hold_lines(table) else table for table in given]
    if not by_values:
        return tables
    named = named_buses(tables)
    listed = [(table, _ids(column)) for table in tables if not has_ends(table) for column in table.columns[:2]]
    for at, table in enumerate(tables):
        if _may_hold_lines(table) and not _lists_units(table):
            known = [named, *(ids for other, ids in listed if other is not table)]
            tables[at] = _with_shared_ids(table, known) or _with_pair_column(table, known) or table
    # The surest tables make the grid. A less sure one has to join it.
    sureness = {table: _sureness(table) for table in tables if has_ends(table)}
    surest = [table for table in sureness if sureness[table] == max(sureness.values())]
    buses, pairs = named_buses(surest), {pair for table in surest for pair in line_pairs(table)}
    for at, table in enumerate(tables):
        is_answered = table.kind_answered or any(column.answered for column in table.having("ends", "from", "to"))
        if table in sureness and table not in surest and not is_answered:
            if _is_matrix(table):  # It holds results, such as the LODFs from an earlier run.
                tables[at] = replace(table, kind=IGNORE)
            elif not (named_buses([table]) & buses if sureness[table] else line_pairs(table) <= pairs):
                tables[at] = given[at]
    return [_with_line_ids(table, tables) if _may_hold_lines(table) else table for table in tables]


def _is_matrix(table: Table) -> bool:
    return table.columns[-1].heading.startswith("matrix ")


def _sureness(table: Table) -> int:
    """2 if its data or its title are those of lines, 1 if only its ends are headed so, and 0 for values alone."""
    if _is_matrix(table):
        return 0
    if says_reactance(table) or table.says("length", "susceptance", "admittance") or titled_kind(table) in LINE_KINDS:
        return 2
    return int(any(c.answered or c.words.says("line", "to", "bus", "end") for c in table.having("ends", "from", "to")))


def _lists_units(table: Table) -> bool:
    """Whether its rows are at one bus each. Generators and loads may have an impedance of their own."""
    if table.holds_lines or _has_any_end(table):
        return False
    if says_reactance(table):
        keys = [column for column in table.columns if column.words.says("bus", "from", "to")]
        return len(keys) == 1 and titled_kind(table) in ("generators", "loads")
    return table.says(*_POWER_WORDS) or titled_kind(table) in BUS_KINDS


def _with_shared_ids(table: Table, known: Sequence[set[str]]) -> Table | None:
    """The two columns that name the same things, or things that one column of another table lists."""
    keys = [c for c in _free(table)[:_FIRST_COLUMNS] if _may_be_end(c)] if "ends" not in table else []
    ranked = []
    for one, other in combinations([*table.having("from", "to"), *keys], 2):
        if _are_distinct_ids(one, other):
            are_listed = any(_ids(one) | _ids(other) <= ids for ids in known)
            if are_listed or _share_buses(one.texts, other.texts):
                hints = sum(c.answered + c.words.says("bus", "from", "to", "end") - c.counts_rows for c in (one, other))
                are_plain = all(column.words.says_only(*_END_WORDS) for column in (one, other))
                ranked.append(((are_listed, hints, are_plain, other.number - one.number == 1), one, other))
    if not ranked:
        return None
    rank, start, end = max(ranked, key=lambda entry: entry[0])
    if start.role == "to" or start.words.says("to") or end.words.says("from"):
        start, end = end, start
    is_clear = sum(entry[0] == rank for entry in ranked) == 1 and (rank[0] or rank[1] > 0)
    return _with_ends(table, start, end, "" if is_clear else BY_VALUES)


def _may_be_end(column: Column) -> bool:
    """Letters such as p and q may head the ends, although they have other meanings."""
    words = column.words
    is_letter = len(column.heading) == 1 and not words.says("x", "y", "resistance")
    return is_letter or words.says("bus") or words.says_only(*_END_WORDS) or column.heading.lower() == "sink"


def _are_distinct_ids(one: Column, other: Column) -> bool:
    pairs = [*zip(one.texts[:SAMPLE_ROWS], other.texts[:SAMPLE_ROWS], strict=True)]
    if not pairs or any(is_number(text) and not bare(text).isdecimal() for text in {*chain(*pairs)}):
        return False
    faulty = sum(not start or not end or start == end for start, end in pairs)
    return 20 * faulty <= len(pairs) and one.is_numeric == other.is_numeric


def _share_buses(starts: Sequence[str], ends: Sequence[str]) -> bool:
    """Lines share their buses, and bus numbers, unlike megawatts, are seldom all round."""
    one, other = ({*map(bare, set(texts))} for texts in (starts, ends))
    are_round = all(text.isdecimal() and text[-1] in "05" for text in other)
    return bool(one & other) and len(one | other) <= len(starts) + 1 and not are_round


def _with_pair_column(table: Table, known: Sequence[set[str]]) -> Table | None:
    """The column that holds both ends, as in ``1-2``. It is none if the lines name its cells whole."""
    keys = [c for c in _free(table)[:3] if c.filled and c.words.says_only(*_END_WORDS, "circuit")]
    for column in table.having("ends") or [column for column in keys if not _ids(column) & known[0]]:
        pairs = [*map(split_ends, column.texts)]
        is_found = column.answered or _looks_like_pairs(table, column, [*filter(None, pairs)])
        for ids in known if is_found or says_reactance(table) else ():
            if len(table) and all(split_among(text, ids) for text in column.texts):
                pairs, is_found = [split_among(text, ids) for text in column.texts], True
                break
        if is_found:
            ends = [pair[0] if pair else "" for pair in pairs], [pair[1] if pair else "" for pair in pairs]
            return replace(table.knowing([column.read_as("ends", strength=Strength.JOIN)]), joined_ends=ends)
    return None


def _looks_like_pairs(table: Table, column: Column, pairs: Sequence[tuple[str, str]]) -> bool:
    is_named = column.words.says("line", "transformer", "to") or (column.words.says("bus") and says_reactance(table))
    # A spreadsheet makes a date of 1-2. That is reported later, as a mistake in this column.
    dates = sum(isinstance(cell, date) for cell in column.cells) if is_named else 0
    if (column.is_numeric and not is_named) or len(pairs) + dates <= 0.7 * len(column.filled):
        return False
    is_coded = all(text[1:].isdecimal() for text in column.filled)  # L12 may just be the twelfth line.
    share_buses = _share_buses([start for start, _ in pairs], [end for _, end in pairs])
    return share_buses or bool(dates) or (is_named and says_reactance(table) and not is_coded)


def _with_line_ids(table: Table, tables: Sequence[Table]) -> Table:
    """A table of ratings or reactances may name the lines of another by their ids."""
    if _has_any_end(table) or not len(table) or any(c.words.meanings == ("bus",) for c in table.columns):
        return table
    keys = [c for c in _line_ids(table) if c.is_unique and (c.role == "line" or c.words.says("line", "transformer"))]
    for key, lines in product(keys, filter(has_ends, tables)):
        for ids in _line_ids(lines):
            rows = dict(zip(ids.texts, zip(*end_names(lines), strict=True), strict=True))
            if ids.is_unique and {*key.texts} <= rows.keys():
                ends = [rows[id_][0] for id_ in key.texts], [rows[id_][1] for id_ in key.texts]
                return replace(table.knowing([key.read_as("line", strength=Strength.JOIN)]), joined_ends=ends)
    return table


def _line_ids(table: Table) -> list[Column]:
    named = [c for c in table.having("", "name") if c.words.meanings and c.words.says_only(*_KEY_WORDS) and not c.unit]
    return table.having("line") or named


def has_bus_headings(table: Table, names: set[str]) -> bool:
    """Whether most of its headings are these names, and the other columns only label the rows."""
    found = [bare(column.heading) in names and column.is_numeric for column in table.columns]
    labels = [column for column, is_name in zip(table.columns, found, strict=True) if not is_name]
    are_labels = all(c.number == 1 or c.words.says("time", "variant") or c.is_blank or not c.is_numeric for c in labels)
    return sum(found) > 1 and are_labels and not table.faults and not any(c.words.meanings == ("bus",) for c in labels)


def _is_headed_as_bus(column: Column) -> bool:
    return column.words.says("bus") and column.words.says_only(*_BUS_WORDS)


def _with_bus_column(table: Table, buses: set[str], is_needed: bool = False) -> Table:
    """Of the columns that name the buses, the one that is most plainly headed so gets the role ``bus``."""
    if table.kind not in ("", *BUS_KINDS) or not len(table):
        return table
    if "bus" not in table:
        free = [c for c in _free(table) if c.number <= _FIRST_COLUMNS or table.kind or _is_headed_as_bus(c)]
        joining = [column for column in free if _joins(table, column, buses)]
        if is_needed and not joining:
            keys = ("bus", "id", "name") if table.says("y", "lon", *_POWER_WORDS) else ("bus",)
            joining = [c for c in free if c.words.says(*keys) and c.words.says_only(*_KEY_WORDS) and not c.words.marks]
        if not joining or has_bus_headings(table, buses):
            return table
        table = table.knowing([_chosen_key(table, joining, buses)._replace(strength=Strength.JOIN)])
    return replace(table, kind=table.kind or bus_kind(table))


def _joins(table: Table, column: Column, buses: set[str]) -> bool:
    """A count or a code fits a few bus numbers by chance, so without a heading it takes more to be believed."""
    words, is_headed = column.words, _is_headed_as_bus(column)
    ids = _ids(column)
    found = len(ids & buses)
    has_most = 2 * found > len(buses)
    if is_headed and not (words.unknown or words.marks):
        return found > 0 and (len(ids) - found <= max(found, _MOST_MISTAKES) or has_most)
    may_be_key = is_headed or words.says_only("id", "name", "from", "to", "position") or not column.is_numeric
    is_list = has_most and column.number == 1 and column.is_unique and not words.says("time", *_USEFUL_WORDS)
    if 2 * found <= len(ids) or not (may_be_key or is_list) or titled_kind(table) in LINE_KINDS:
        return False
    is_useful = any(c.answered or c.unit == "MW" or c.words.says(*_USEFUL_WORDS) for c in table.columns)
    is_useful = is_useful and not any(parse_heading(title).says("cost") for title in table.titles)
    return has_most or is_useful or (table.kind or titled_kind(table)) in BUS_KINDS


def _merit(column: Column, buses: set[str]) -> tuple[object, ...]:
    words, ids = column.words, _ids(column)
    found = len(ids & buses)
    is_headed = _is_headed_as_bus(column) and 2 * found >= min(len(ids), len(buses))
    is_plain = bool(words.meanings) and words.says_only("bus", "id", "name")
    return is_headed and not words.says("name"), is_headed, found, is_plain, not words.says("name"), not words.unknown


def _chosen_key(table: Table, joining: Sequence[Column], buses: set[str]) -> Evidence:
    """The column with the most merit, unless it only numbers the units, or names buses that have ids too."""
    key = max(joining, key=lambda column: _merit(column, buses))
    if _is_headed_as_bus(key):
        return key.read_as("bus")
    if titled_kind(table) in ("generators", "loads"):
        whole = [column for column in joining if _ids(column) <= buses]
        return whole[1].read_as("bus", BY_VALUES) if len(whole) > 1 else key.read_as("bus")
    ids = [c for c in _free(table) if c.words.meanings and c.words.says_only("bus", "id") and c.is_unique]
    return (ids[0] if ids and key.words.says("name") and key.is_unique and not table.kind else key).read_as("bus")
