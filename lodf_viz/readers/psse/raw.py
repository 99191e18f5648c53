"""The records of a PSS/E case, from RAW text of revisions 23 to 35."""

from collections.abc import Iterator
from itertools import islice

from lodf_viz.model.errors import GridError
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.psse.case import Case, bus_number
from lodf_viz.readers.psse.fields import DATA_END, SECTION_END, Quoted, fields_of, is_blank
from lodf_viz.readers.psse.revisions import IN_SUBSTATION, NEWEST, OLDEST, layouts, revision_shown_by
from lodf_viz.readers.record import Record

_TITLES = 2
#: A file that ends in one of these lacks part of the AC grid.
_REQUIRED = ("header", "bus", "load", "fixshunt", "generator", "acline", "sysswd", "transformer")
#: A file that ends before the last of these may lack its DC lines.
_UP_TO_DC_LINES = ("adjustment", "area", "twotermdc", "vscdc")
#: Some writers omit these sections altogether, and only the comment on the section before tells.
_SKIPPED_IF = {"sysswd": "BEGIN TRANSFORMER", "vscdc": "BEGIN SWITCHED SHUNT"}


class _EndOfFile(Exception):
    pass


class _Cursor:
    """Takes a file's lines in order, and turns them into records."""

    def __init__(self, text: str, problems: Problems) -> None:
        numbered = enumerate(text.split("\n"), 1)
        self._lines = [(number, line) for number, line in numbered if not line.lstrip().startswith("@!")]
        self._at = 0
        self._problems = problems
        self._finished = False
        self._last_end = ""
        self.revision = NEWEST
        self.section = "header"
        self.section_is_begun = False

    def rest(self) -> Iterator[str]:
        return (line for _, line in islice(self._lines, self._at, None))

    def _next(self) -> tuple[int, str]:
        while self._at < len(self._lines):
            self._at += 1
            if not is_blank(self._lines[self._at - 1][1]):
                return self._lines[self._at - 1]
        raise _EndOfFile

    def _fields(self, number: int, line: str) -> list[str]:
        fields = fields_of(line)
        if fields is None:
            self._problems.add("a quote is not closed", "Close it", row=f"line {number}")
        return fields or []

    def _fill(self, record: Record, layout: str, number: int, line: str) -> None:
        if layout:
            record.fields.update(zip(layout.split(), self._fields(number, line), strict=False))

    def header(self) -> Record:
        number, line = self._next()
        header = Record({}, f"line {number}", self._problems)
        self._fill(header, "ic sbase rev", number, line)
        if header.text("ic", "0") not in ("0", "1"):
            raise GridError(
                f"{self._problems.file}, line {number}: {quoted(line)} is not a PSS/E header. "
                "A RAW file starts with IC, SBASE, REV, such as 0, 100.0, 33."
            )
        return header

    def skip_titles(self) -> int:
        """Pass the titles, which are free text and may be empty, and count them. Some files lack one or both."""
        rows = [fields_of(line) or [] for line in islice(self.rest(), _TITLES + 1)]
        titles = _TITLES
        while titles and len(rows) > _TITLES and _is_bus_before(rows[titles - 1], rows[titles]):
            titles -= 1
        self._at += titles
        return titles

    def skip_system_wide_data(self) -> None:
        while (line := self._next()[1]).lstrip()[0].isalpha():
            pass
        self._at -= not SECTION_END.match(line)

    def _is_omitted(self, section: str) -> bool:
        if section in _SKIPPED_IF and _SKIPPED_IF[section] in self._last_end.upper():
            return True
        if section != "vscdc" or self.revision > 30:
            return False
        # Revisions 27 and 28 look like 30, but go on with switched shunts: a bus and its mode, not a name.
        row = fields_of(next((line for line in self.rest() if not is_blank(line)), "")) or []
        return len(row) > 2 and row[0] != "0" and not isinstance(row[0], Quoted) and "VSC" not in self._last_end.upper()

    def records(self, section: str, lines: list[str]) -> Iterator[Record]:
        if self._is_omitted(section):
            return
        self.section, self.section_is_begun = section, False
        while not self._finished:
            number, line = self._next()
            self._finished = bool(DATA_END.match(line))
            if self._finished or SECTION_END.match(line):
                self._last_end = line
                return
            self.section_is_begun = True
            record = Record({}, f"line {number} ({section})", self._problems)
            if section == "impcor":
                yield from self._correction_points(record.place, self._fields(number, line))
                continue
            self._fill(record, lines[0], number, line)
            further = lines[1:-1] if section == "transformer" and record.key("kbus") in ("", "0") else lines[1:]
            for layout in further:
                self._fill(record, layout, *self._next())
            if section == "ntermdc":
                for _ in range(sum(int(record.number(size, 0.0)) for size in ("nconv", "ndcbs", "ndcln"))):
                    self._next()
            yield record

    def _correction_points(self, place: str, fields: list[str]) -> Iterator[Record]:
        """A record for each point of an impedance correction table. A factor of 0 ends the table."""
        table, values = fields[:1], fields[1:]
        # Complex factors came during revision 34, and their imaginary parts are as good as always 0.
        is_complex = self.revision > 34 or (self.revision == 34 and all(map(_is_zero, values[2:6:3])))
        names = ("itable", "tap", "refact", "imfact") if is_complex else ("itable", "tap", "refact")
        step = len(names) - 1
        while True:
            for at in range(0, len(values), step):
                if all(map(_is_zero, values[at + 1 : at + step])):
                    return
                yield Record(dict(zip(names, table + values[at : at + step], strict=False)), place, self._problems)
            if not is_complex or len(values) != 6 * step:  # Only a full line of six points is continued.
                return
            number, line = self._next()
            values = self._fields(number, line)
            if not values or len(values) % step:
                self._at -= 1
                return


def _is_zero(field: str) -> bool:
    return not field.upper().partition("E")[0].strip("+-0.")


def _is_bus_before(row: list[str], bus: list[str]) -> bool:
    """Whether a line in a title's place is another bus, written like the one that follows it."""
    shapes = [[isinstance(field, Quoted) for field in fields] for fields in (row, bus)]
    alike = min(len(row), len(bus)) >= 4 and any(shapes[0]) and all(a == b for a, b in zip(*shapes, strict=False))
    return alike and row[0].isdecimal() and not _is_zero(row[0]) and row[0] != bus[0]


def read_raw(text: str, problems: Problems) -> Case:
    cursor, case = _Cursor(text, problems), Case()
    try:
        case["caseid"].append(cursor.header())
        if (titles := cursor.skip_titles()) < _TITLES:
            case.warnings.append(
                f"The file has {titles} of its 2 title lines: what stands in a title's place is read as a bus."
            )
        cursor.revision = _revision(cursor, case, problems)
        if cursor.revision >= 34:
            cursor.skip_system_wide_data()
        _read_sections(cursor, case)
    except _EndOfFile:
        if cursor.section in _REQUIRED or (cursor.section_is_begun and cursor.section not in ("swshunt", "gne")):
            cause = f"the file is cut short in its {cursor.section} data"
            problems.add(cause, "Save or download it again; if nothing is missing, end it with a line Q")
        elif cursor.section in _UP_TO_DC_LINES:
            case.warnings.append(
                "The file ends before its DC lines, and may be cut short. If nothing is missing, end it with a line Q."
            )
        elif cursor.section in ("impcor", "ntermdc"):
            case.notes.append("The file ends before its multi-terminal DC lines and FACTS devices.")
    problems.check()
    _modernise(case, cursor.revision)
    return case


def _revision(cursor: _Cursor, case: Case, problems: Problems) -> int:
    header = case["caseid"][0]
    stated = int(header.number("rev", 0.0))
    if stated > NEWEST:
        cause = f"the header gives revision {stated}"
        problems.add(cause, f"Save the case as revision {OLDEST} to {NEWEST}, or as RAWX", row=header.place)
    problems.check()
    revision = revision_shown_by(cursor.rest(), stated)
    if not stated:
        case.notes.append(f"The header gives no revision. The records are laid out as in revision {revision}.")
    elif revision != stated:
        case.warnings.append(f"The header gives revision {stated}, but the records are read as those of {revision}.")
    return revision


def _read_sections(cursor: _Cursor, case: Case) -> None:
    for section, lines in layouts(cursor.revision).items():
        for record in cursor.records(section, lines):
            case[section].append(record)
            for part, layout in IN_SUBSTATION.items() if section == "sub" else ():
                for member in cursor.records(part, [layout]):
                    member.fields["isub"] = record.key("isub")
                    case[part].append(member)
        if case["gne"]:  # Its records have no fixed length, so what follows cannot be found.
            return


def _modernise(case: Case, revision: int) -> None:
    """Give what older revisions keep in their bus and branch records the records of its own that it has now."""

    def circuit(row: Record) -> tuple[frozenset[str], str]:
        return frozenset(bus_number(row, end) for end in ("ibus", "jbus")), row.text("ckt", "1")

    if revision < 24:
        case["load"].extend(case["bus"])
    if revision < 31:
        case["fixshunt"].extend(case["bus"])
    if revision < 27:
        tables = {circuit(row): row.text("tab1") for row in case["adjustment"]}
        branches, case.sections["acline"] = case["acline"], []
        for row in branches:
            ratio = row.number("windv1", 0.0)
            case["transformer" if ratio or row.number("ang1", 0.0) else "acline"].append(row)
            row.fields.update(
                windv1=ratio or 1, x1_2=row.text("xpu"), wdg1rate1=row.text("rate1"), tab1=tables.get(circuit(row))
            )
