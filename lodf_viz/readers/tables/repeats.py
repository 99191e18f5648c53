"""Rows that give the same buses or lines again, and must not add up."""

from collections import Counter, defaultdict

from lodf_viz.readers.problems import quoted
from lodf_viz.readers.tables.ends import end_names
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.roles import IGNORE, REACTANCE_ROLES
from lodf_viz.readers.tables.table import Table


def drop_repeats(table: Table) -> None:
    if table.is_graph:
        return
    _keep_first_case(table)
    if table.holds_lines:
        _keep_one_direction(table)


def _keep_first_case(table: Table) -> None:
    """A table may list everything once for each hour, year or scenario."""
    if table.holds_lines:
        keys = [*zip(*end_names(table), strict=True)]
    else:
        keys = [*zip(*(column.texts for column in table.having("bus")), strict=True)]
    for column in table.having("", IGNORE) if keys else ():
        if _names_case(column.heading) or (column.filled and all(map(_names_case, set(column.filled)))):
            cases = defaultdict(set)
            for case, key in zip(column.texts, keys, strict=True):
                cases[case].add(key)
            first, *others = cases.values()
            if others and len(first) > 1 and all(2 * len(first & other) > len(first | other) for other in others):
                table.warnings.append(
                    f"It lists {len(cases):,} cases under {quoted(column.label)}, and only {quoted(column.texts[0])} "
                    "is read. For another, remove the rows above it."
                )
                column.guess(IGNORE)
                column.is_used = True
                table.keep_rows([case == column.texts[0] for case in column.texts])
                return


def _names_case(text: str) -> bool:
    words = parse_heading(text)
    return words.says("time", "variant") and words.says_only("time", "variant", "id", "name")


def _keep_one_direction(table: Table) -> None:
    starts, ends = end_names(table)
    if not starts:
        return
    rows = [*zip(starts, ends, *(column.texts for column in table.having(*REACTANCE_ROLES)), strict=True)]
    counts = Counter(rows)
    if len(counts) > 4 and all(row[0] != row[1] and counts[row[1], row[0], *row[2:]] == n for row, n in counts.items()):
        first: dict[frozenset[str], str] = {}
        table.keep_rows([first.setdefault(frozenset(row[:2]), row[0]) == row[0] for row in rows])
        table.warnings.append("Every line is listed in both directions, and counts once.")
