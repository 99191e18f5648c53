"""The one place where it is decided what tables and their columns mean.

The joins say which tables make the grid. The rules then add evidence about columns, each seeing the verdicts so far.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lodf_viz.readers.problems import quoted, unique_ids
from lodf_viz.readers.tables import rivals, signs, units, values
from lodf_viz.readers.tables.account import questions_on
from lodf_viz.readers.tables.answers import Answers
from lodf_viz.readers.tables.ends import end_names
from lodf_viz.readers.tables.evidence import Evidence, Strength
from lodf_viz.readers.tables.joins import join, named_buses
from lodf_viz.readers.tables.kinds import unless_replaced, with_final_kind
from lodf_viz.readers.tables.layouts import with_layout
from lodf_viz.readers.tables.lookups import with_buses_of_units, with_conductors, with_row_numbers
from lodf_viz.readers.tables.roles import BUS_KINDS, IGNORE, POWER_ROLES, REACTANCE_ROLES, roles_of
from lodf_viz.readers.tables.settings import Settings, settings_of
from lodf_viz.readers.tables.snapshots import Snapshots, by_columns, by_headings, by_rows
from lodf_viz.readers.tables.table import Question, Table, option

_Rule = Callable[[Table, Sequence[Table]], Iterator[Evidence]]
_LINES = ("lines", "transformers")
_ALL = (*_LINES, *BUS_KINDS)
#: Each rule with the kinds of table that it applies to, in the order in which they are heard.
_RULES: tuple[tuple[_Rule, tuple[str, ...]], ...] = (
    (signs.headings, _ALL),
    (values.odd_states, _LINES),
    (rivals.rivals, _ALL),
    (units.unit_columns, _ALL),
    (values.types_and_names, BUS_KINDS),
    (values.own_names, BUS_KINDS),
    (values.places_of_units, BUS_KINDS),
    (values.missing_power, BUS_KINDS),
    (values.signs_of_power, BUS_KINDS),
    (values.slack_code, BUS_KINDS),
    (values.feeder_load, _LINES),
    (values.missing_tap, _LINES),
    (values.odd_taps, _LINES),
    (values.odd_shifts, _LINES),
    (values.missing_reactance, _LINES),
    (rivals.most_direct_reactance, _LINES),
    (values.several_circuits, _LINES),
    (units.implied_units, _ALL),
    (units.stated_units, _ALL),
    (units.stated_base, _ALL),
    (units.sizes_of_power, _ALL),
    (units.sizes_of_voltage_and_length, _ALL),
    (units.sizes_of_reactance, _LINES),
    (units.growth_with_length, _LINES),
    (units.base_of_transformers, _LINES),
    (signs.harmless_columns, _ALL),
)


@dataclass(frozen=True)
class TableMapping:
    """The tables with their kinds, roles and units, and the questions that are still open about them."""

    tables: tuple[Table, ...]
    questions: tuple[Question, ...]
    settings: Settings
    snapshots: Snapshots


def decide(
    found: Sequence[Table], answers: Answers, *, bus_ids: Sequence[str] = (), snapshot: Any = None, base_mva: float = 0
) -> TableMapping:
    """What the tables mean. ``bus_ids`` are those of a grid that is there already. ``base_mva`` overrides theirs."""
    names = unique_ids(table.name for table in [*answers.tables, *found])[len(answers.tables) :]
    tables = answers.put_to([replace(table, name=name) for table, name in zip(found, names, strict=True)])
    snapshots = Snapshots(None if snapshot is None else str(snapshot).strip())

    # Join the tables, and keep the rows and columns of one snapshot.
    tables = join([*map(with_layout, tables)], bus_ids)
    tables = [by_columns(_without_sum(table), snapshots) for table in tables]
    tables = _heard(tables, signs.headings, _ALL)
    tables = [_in_one_direction(by_rows(table, snapshots)) for table in tables]
    if not bus_ids:
        tables = answers.put_to(_joined_indirectly(tables, snapshots))  # Answers may name the columns that this adds.

    # Hear the rules. Beside a grid file no power is read, so none is looked for.
    for rule, kinds in _RULES:
        if not (bus_ids and rule is values.missing_power):
            tables = _heard(tables, rule, kinds)
    tables = [_with_possible_roles(with_final_kind(table, tables)) for table in tables]
    tables = [unless_replaced(table, tables) for table in tables]

    questions = tuple(questions_on(tables))
    answers.tables += tables
    answers.questions += questions
    return TableMapping(tuple(tables), questions, settings_of(tables, base_mva), snapshots)


def _heard(tables: list[Table], rule: _Rule, kinds: Sequence[str]) -> list[Table]:
    return [table.knowing(rule(table, tables)) if table.kind in kinds else table for table in tables]


def _joined_indirectly(tables: list[Table], snapshots: Snapshots) -> list[Table]:
    """The tables with those joined that name conductor types or units, or whose headings or rows are the buses."""
    tables = with_conductors(tables)
    buses = named_buses(tables)
    for at, table in enumerate(tables):
        tables[at] = by_headings(with_buses_of_units(table, tables), tables, buses, snapshots)
    return with_row_numbers(tables, buses)


def _without_sum(table: Table) -> Table:
    """A last row without any bus holds the sums of the columns."""
    keys = table.having("bus", "from", "to", "ends")
    if len(table) < 3 or not keys or table.is_graph or any(key.texts[-1] or not key.texts[-2] for key in keys):
        return table
    table.warnings.append(f"Skipped as a total, since it names no bus: row {table.places[-1]}.")
    return table.only_rows([row < len(table) - 1 for row in range(len(table))])


def _in_one_direction(table: Table) -> Table:
    """Some models list each line twice, once from either end."""
    starts, ends = end_names(table)
    if not starts or table.is_graph:
        return table
    rows = [*zip(starts, ends, *(column.texts for column in table.having(*REACTANCE_ROLES)), strict=True)]
    counts = Counter(rows)
    if len(counts) <= 4 or any(row[0] == row[1] or counts[row[1], row[0], *row[2:]] != n for row, n in counts.items()):
        return table
    first: dict[frozenset[str], str] = {}
    table.warnings.append("Every line is listed in both directions, and counts once.")
    return table.only_rows([first.setdefault(frozenset(row[:2]), row[0]) == row[0] for row in rows])


def _with_possible_roles(table: Table) -> Table:
    """An answer is refused if this kind of table has no such role, or if another column was given it too."""
    seen: dict[str, str] = {}
    for column in table.columns if table.kind in _ALL else ():
        role, label = column.role, quoted(column.label)
        if role and role not in roles_of(table.kind):
            remedy = f"Give it another role, or say what the table holds with {option(f'{table.name}:', 'KIND')}"
            table.faults.append((f"{label} cannot be {role} in a table of {table.kind}", remedy, ""))
            table = table.knowing([column.read_as(IGNORE, strength=Strength.ANSWER)])
        elif role in seen and role not in ("", IGNORE, *POWER_ROLES) and not rivals.complement(table, role):
            remedy = f"Remove one, or leave it out with {table.option(column, IGNORE)}"
            table.faults.append((f"the columns {seen[role]} and {label} both give {role}", remedy, ""))
        seen[role] = label
    return table
