"""A table: columns of cells, each with the evidence on its role."""

import json
import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from lodf_viz.model.arrays import Bools
from lodf_viz.model.caching import cached_property
from lodf_viz.model.display import listing
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.cells import Percent, flag_of, is_missing, is_number, quantity_of, text_of, without_remark
from lodf_viz.readers.tables.evidence import Evidence, Strength, weigh
from lodf_viz.readers.tables.headings import Heading, parse_heading
from lodf_viz.readers.tables.roles import LINE_KINDS, MEGAWATTS, POSITION_ROLES, POWER_ROLES

#: A row's place, for messages, and its cells.
Row = tuple[int | str, Sequence[Any]]

_FLOAT_OR_EMPTY = re.compile(r"(\d+[.,]0)?")
#: So many rows are enough to judge a column by.
SAMPLE_ROWS = 300
#: So many columns that differ only in a number are hours, and no parts of one sum.
LEAST_HOURS = 24


class CellSeries(NamedTuple):
    """A column's cells in every snapshot. Each snapshot's are joined to one text, which takes a tenth of the memory.

    ``rows`` says which of those cells the column still has.
    """

    labels: tuple[str, ...]
    texts: tuple[str, ...]
    rows: tuple[int, ...]

    @classmethod
    def of(cls, labels: Sequence[str], snapshots: Iterable[Sequence[Any]]) -> "CellSeries":
        texts = tuple("\0".join(cell if type(cell) is str else text_of(cell) for cell in cells) for cells in snapshots)
        return cls(tuple(labels), texts, tuple(range(texts[0].count("\0") + 1)))

    def cells(self, position: int) -> list[str]:
        cells = self.texts[position].split("\0")
        return [cells[row] for row in self.rows]


@dataclass(frozen=True, eq=False)
class Column:
    """Its role, unit and doubt follow from its evidence. The role is empty until there is any."""

    number: int
    heading: str
    cells: list[Any]
    evidence: tuple[Evidence, ...] = ()
    series: CellSeries | None = None

    @cached_property
    def verdict(self) -> Evidence:
        return weigh(self.evidence or [Evidence(self.number)])

    @property
    def role(self) -> str:
        return self.verdict.role

    @property
    def unit(self) -> str:
        return self.verdict.unit or self.words.unit

    @property
    def base_mva(self) -> float:
        return self.verdict.base_mva or self.words.base_mva

    @property
    def answered(self) -> bool:
        return self.verdict.strength == Strength.ANSWER

    @cached_property
    def words(self) -> Heading:
        return parse_heading(self.heading)

    @property
    def label(self) -> str:
        return self.heading or f"#{self.number}"

    @cached_property
    def texts(self) -> list[str]:
        texts = [text_of(cell) for cell in self.cells]
        # pandas writes a column of whole numbers as floats once a cell is empty.
        return [text[:-2] for text in texts] if all(map(_FLOAT_OR_EMPTY.fullmatch, texts)) else texts

    @cached_property
    def filled(self) -> list[str]:
        """The texts that are no dash or other sign for nothing."""
        missing = {text for text in set(self.texts) if len(text) < 8 and is_missing(text)}
        return [text for text in self.texts if text not in missing]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of the filled cells are numbers."""
        sample = self.filled[:SAMPLE_ROWS]
        return bool(sample) and 2 * sum(map(is_number, sample)) >= len(sample)

    @cached_property
    def is_blank(self) -> bool:
        """Whether it holds nothing but zeros."""
        return not any(text.strip("0.,") for text in self.filled)

    @cached_property
    def is_flags(self) -> bool:
        return all(flag_of(text) is not None for text in set(self.filled))

    @property
    def is_unique(self) -> bool:
        return len(set(self.filled)) == len(self.cells)

    @property
    def counts_rows(self) -> bool:
        texts = self.texts[:SAMPLE_ROWS]
        return len(texts) > 1 and any(texts == [str(first + row) for row in range(len(texts))] for first in (0, 1))

    @property
    def is_unexplained(self) -> bool:
        """Whether it has content, and its heading leaves open whether that is a power or a reactance."""
        is_vague = self.words.says_only("variant", "power", "active", "load", "generation")
        return not self.role and not self.is_blank and is_vague and self.unit in ("", "pu", "%", *MEGAWATTS)

    @property
    def lacks_unit(self) -> bool:
        """Whether neither the user, the heading, the cells nor any evidence gives one."""
        if self.answered or self.unit or self.verdict.row_units or self.is_percent:
            return False
        return not any(found and found.unit for found in map(quantity_of, self.filled[:9]))

    @property
    def is_percent(self) -> bool:
        """By its heading, its text, or a workbook's format."""
        cells = self.cells[:SAMPLE_ROWS]
        return self.unit == "%" or any(isinstance(cell, Percent) or str(cell).endswith("%") for cell in cells)

    def read_as(self, role: str, reason: str = "", alternative: str = "", **details: Any) -> Evidence:
        """Evidence on this column, with the strength ``CHECKED`` unless another is given."""
        return Evidence(self.number, role, Strength.CHECKED, reason, alternative)._replace(**details)

    def only_rows(self, kept: Sequence[bool]) -> "Column":
        series = self.series and self.series._replace(rows=tuple(compress(self.series.rows, kept)))
        return replace(self, cells=[*compress(self.cells, kept)], series=series)

    def knowing(self, evidence: Sequence[Evidence]) -> "Column":
        """A copy with more evidence. It shares what was worked out about the cells."""
        copy = replace(self, evidence=(*self.evidence, *evidence))
        vars(copy).update({name: value for name, value in vars(self).items() if name not in ("evidence", "verdict")})
        return copy


@dataclass(frozen=True, eq=False)
class Table:
    """What is wrong with its cells goes to ``problems``, and what is assumed to ``notes`` or ``warnings``.

    Attributes
    ----------
    file, name
        Its place for messages, and its short name for answers: a file's name or a sheet's title.
    titles
        What may say its kind, the nearest first.
    remarks
        The text above and below it.
    usual_mark
        The decimal mark to go by if no cell proves one; empty if there is no telling.
    is_graph
        Whether it holds a graph's attributes, which may be anything. Then no role is guessed from content.
    """

    file: str
    name: str
    columns: tuple[Column, ...]
    places: list[int | str]
    problems: Problems
    titles: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    usual_mark: str = "."
    is_graph: bool = False
    is_hidden: bool = False
    kind: str = ""
    kind_answered: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: Faults of its rows, as cause, remedy and row. They count only if the table is used.
    faults: list[tuple[str, str, int | str]] = field(default_factory=list)
    #: Its file's place in a list of files, where a later one corrects an earlier one.
    order: int = 0
    #: Each row's buses, if a join found them: in one column, or in a table that has its lines' ids.
    joined_ends: tuple[list[str], list[str]] | None = None

    @classmethod
    def of(
        cls, file: str, name: str, header: Sequence[Any], rows: Iterable[Row], problems: Problems, **details: Any
    ) -> "Table":
        body = list(rows)
        columns: list[Column] = []
        for at, heading in enumerate(header):
            column = Column(len(columns) + 1, text_of(heading), [row[at] if at < len(row) else None for _, row in body])
            if column.heading or any(column.texts):
                columns.append(column)
        return cls(file, name, tuple(columns), [place for place, _ in body], problems, **details)

    def __len__(self) -> int:
        return len(self.places)

    def __contains__(self, role: str) -> bool:
        return any(column.role == role for column in self.columns)

    def knowing(self, evidence: Iterable[Evidence]) -> "Table":
        """A copy whose columns have more evidence."""
        found = defaultdict(list)
        for one in evidence:
            found[one.number].append(one)
        if not found:
            return self
        columns = (c.knowing(found[c.number]) if c.number in found else c for c in self.columns)
        return replace(self, columns=tuple(columns))

    def with_roles(self, roles: Iterable[str]) -> "Table":
        """A copy whose first columns have the roles that the source's format gives them."""
        return self.knowing(Evidence(number, role, Strength.ANSWER) for number, role in enumerate(roles, 1))

    def with_column(self, heading: str, cells: list[Any]) -> "Table":
        return replace(self, columns=(*self.columns, Column(self.columns[-1].number + 1, heading, cells)))

    def only_rows(self, kept: Sequence[bool]) -> "Table":
        ends = self.joined_ends and ([*compress(self.joined_ends[0], kept)], [*compress(self.joined_ends[1], kept)])
        columns = tuple(column.only_rows(kept) for column in self.columns)
        return replace(self, columns=columns, places=[*compress(self.places, kept)], joined_ends=ends)

    def fresh(self, problems: Problems) -> "Table":
        """A copy that can be read without a trace in this one."""
        return replace(self, problems=problems, notes=[*self.notes], warnings=[*self.warnings], faults=[*self.faults])

    def says(self, *meanings: str) -> bool:
        """Whether any heading has one of these meanings."""
        return any(column.words.says(*meanings) for column in self.columns)

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def column(self, role: str) -> Column | None:
        return next(iter(self.having(role)), None)

    @property
    def holds_lines(self) -> bool:
        return self.kind in LINE_KINDS

    @property
    def holds_power(self) -> bool:
        return bool(self.having(*POWER_ROLES))

    @property
    def holds_positions(self) -> bool:
        return not self.holds_lines and bool(self.having(*POSITION_ROLES))

    @property
    def headings(self) -> str:
        return listing([quoted(column.label) for column in self.columns], most=30)

    @cached_property
    def _heading_counts(self) -> Counter[str]:
        return Counter(column.heading for column in self.columns)

    def key(self, column: Column) -> str:
        """What names this column, and no other, in an answer."""
        is_plain = column.heading and self._heading_counts[column.heading] == 1
        return f"{self.name}:{column.heading if is_plain else f'#{column.number}'}"

    def option(self, column: Column, role: str = "ROLE") -> str:
        return option(self.key(column), role)

    def complain(self, row: int, column: Column, cause: str, remedy: str) -> None:
        self.problems.add(cause, remedy, file=self.file, row=self.places[row], field=column.label)

    def require(self, *roles: str) -> bool:
        for role in roles:
            if role not in self:
                remedy = f"Add it, or name it with {option(f'{self.name}:HEADING', role)}"
                self.problems.add(f"there is no column {role!r} among {self.headings}", remedy, file=self.file)
        return all(role in self for role in roles)

    def texts(self, role: str) -> list[str]:
        if not (column := self.column(role)):
            return [""] * len(self)
        for row, cell in enumerate(column.cells):
            if isinstance(cell, date | time):
                self.complain(row, column, *complaint_about(cell))
        return column.texts

    def flags(self, role: str, default: bool) -> Bools:
        """Yes or no per row; ``default`` where the cell is empty. Of several columns, all must say yes."""
        found = [self._flags(column, default) for column in self.having(role)]
        return np.logical_and.reduce(found) if found else np.full(len(self), default)

    def _flags(self, column: Column, default: bool) -> Bools:
        role = column.role
        values: dict[str, bool | None] = {}
        for text in set(column.texts):
            values[text] = default if is_missing(text) else flag_of(without_remark(text)[0])
            if role == "reference" and values[text] is None and (text == "*" or parse_heading(text).says("slack")):
                values[text] = True
            if role == "dc" and values[text] is None:  # A column of types, such as AC and HVDC.
                values[text] = parse_heading(text).says("dc")
        for row, text in enumerate(column.texts):
            if values[text] is None:
                remedy = f"Write 1 or 0, or leave the column out with {self.option(column, 'ignore')}"
                self.complain(row, column, f"{quoted(text)} is neither yes nor no", remedy)
        return np.array([bool(values[text]) for text in column.texts], bool)

    def in_service(self) -> Bools:
        return self.flags("status", default=True) & ~self.flags("out of service", default=False)


class Question(NamedTuple):
    """A column that the user should look at, with a sentence that says why."""

    table: Table
    column: Column
    text: str


def option(key: str, answer: str) -> str:
    """What to type on the command line, quoted so that any shell takes it, and in Python."""
    text = f"{key}={answer}"
    word = shlex.quote(text) if re.search(r'["$`!]', text) else f'"{text}"'
    return f"--column {word} (in Python, columns={json.dumps({key: answer}, ensure_ascii=False)})"


def complaint_about(cell: object) -> tuple[str, str]:
    if isinstance(cell, date | time):
        return f"the spreadsheet made a date of it ({cell})", "Format the column as text and type it again"
    if str(cell).startswith("="):
        return f"the formula {quoted(cell)} has no saved value", "Open the file in a spreadsheet and save it"
    return f"{quoted(cell)} is not a number", "Correct it"
