"""The records of a PSS/E case, from RAW text of revisions 31 to 35 or from RAWX.

Fields have the names that RAWX gives them. A layout ends with the last field that a DC flow needs.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from lodf_viz.errors import GridError
from lodf_viz.readers.json_file import read_json
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.record import Record
from lodf_viz.readers.text import read_text

#: Records by the name of their RAWX table.
Case = dict[str, list[Record]]

_REVISIONS = range(31, 36)
# A field is text in quotes or a bare word. It ends at a comma or at blanks; a slash starts a comment.
_FIELD = re.compile(r"""\s*(?:'((?:''|[^']|'(?!'))*?)'(?=[\s,/]|$)|"([^"]*)"|([^\s,/'"]*))\s*(,?)""")
_SECTION_END = re.compile(r"\s*0(?=[\s,/]|$)")
_DATA_END = re.compile(r"\s*[Qq](?=[\s,/]|$)")
# Many writers stop before these.
_OPTIONAL = ("swshunt", "gne", "indmach", "sub")
_IN_SUBSTATION = {"subnode": "inode name ibus", "subswd": "inode jnode swdid name _ stat", "subterm": ""}


class _CutShort(Exception):
    pass


def _layouts(revision: int) -> dict[str, list[str]]:
    """Each section in file order, with the fields of each line of a record."""
    new = revision >= 34
    rates = "rate1" + " _" * (11 if new else 2)
    node = " _" if revision >= 35 else ""
    windings = [f"windv{n} nomv{n} ang{n} wdg{n}{rates} cod{n} _{node} _ _ _ _ _ tab{n}" for n in (1, 2, 3)]
    layouts = {
        "bus": ["ibus name baskv ide _ _ _ _ va"],
        "load": ["ibus loadid stat _ _ pl _ ip _ yp" + (" _ _ _ _ dgenp _ dgenm" if new else "")],
        "fixshunt": ["ibus shntid stat gl"],
        "generator": [f"ibus machid pg _ _ _ _ _{node} _ _ _ _ _ _ stat _ pt"],
        "acline": [f"ibus jbus ckt _ xpu _ {'_ ' if new else ''}{rates} _ _ _ _ stat"],
        "sysswd": [f"ibus jbus ckt xpu {rates} stat"],
        "transformer": [
            "ibus jbus kbus ckt cw cz _ _ _ _ name stat",
            "r1_2 x1_2 sbase1_2 r2_3 x2_3 sbase2_3 r3_1 x3_1 sbase3_1",
            *windings,
        ],
        "area": [""],
        "twotermdc": ["name mdc rdc setvl vschd", "ipr", "ipi"],
        "vscdc": ["name mdc rdc", "ibus1 type1 _ dcset1", "ibus2 type2 _ dcset2"],
        "impcor": [""],
        "ntermdc": ["name nconv ndcbs ndcln mdc"],
        "msline": [""],
        "zone": [""],
        "iatrans": [""],
        "owner": [""],
        "facts": ["name ibus jbus mode"],
        "swshunt": [""],
        "gne": [""],
        "indmach": [""],
        "sub": ["isub name lati long"],
    }
    return {section: lines for section, lines in layouts.items() if new or section != "sysswd"}


def _fields(line: str) -> list[str] | None:
    """A line's fields, or None if a quote is left open."""
    fields, at = [], 0
    while (match := _FIELD.match(line, at)) and match.end() > at:
        if match[1] is not None or match[2] is not None or match[3] or match[4]:
            fields.append((match[1] or "").replace("''", "'") or match[2] or match[3] or "")
        at = match.end()
    return fields if line[at : at + 1] in ("", "/") else None


class _Raw:
    def __init__(self, text: str, problems: Problems) -> None:
        lines = enumerate(text.split("\n"), 1)
        self._lines = ((number, line) for number, line in lines if not line.lstrip().startswith("@!"))
        self._problems = problems
        self._held: tuple[int, str] | None = None
        self._finished = False
        self._last_end = ""
        self.section = "header"

    def _next(self) -> tuple[int, str]:
        held, self._held = self._held, None
        for number, line in [held] if held else self._lines:
            if line.strip()[:1] not in ("", "/"):
                return number, line
        raise _CutShort

    def _fill(self, record: Record, layout: str, number: int, line: str) -> None:
        fields = _fields(line)
        if fields is None:
            self._problems.add("a quote is not closed", "Close it", row=f"line {number}")
        record.fields.update(zip(layout.split(), fields or (), strict=False))

    def header(self) -> Record:
        number, line = self._next()
        header = Record({}, f"line {number}", self._problems)
        self._fill(header, "ic sbase rev", number, line)
        if header.text("ic", "0") not in ("0", "1"):
            raise GridError(
                f"{self._problems.file}, line {number}: {quoted(line)} is not a PSS/E header. "
                "A RAW file starts with IC, SBASE, REV, such as 0, 100.0, 33."
            )
        for _ in range(2):  # The titles are free text, and may be empty.
            next(self._lines, None)
        return header

    def skip_system_wide_data(self) -> None:
        while (entry := self._next())[1].lstrip()[0].isalpha():
            pass
        self._held = None if _SECTION_END.match(entry[1]) else entry

    def records(self, section: str, layouts: list[str]) -> Iterator[Record]:
        # Some writers omit the switching devices altogether, and only their comment tells.
        if section == "sysswd" and "BEGIN TRANSFORMER" in self._last_end.upper():
            return
        self.section = section
        while not self._finished:
            number, line = self._next()
            self._finished = bool(_DATA_END.match(line))
            if self._finished or _SECTION_END.match(line):
                self._last_end = line
                return
            record = Record({}, f"line {number} ({section})", self._problems)
            self._fill(record, layouts[0], number, line)
            further = layouts[1:-1] if section == "transformer" and record.key("kbus") in ("", "0") else layouts[1:]
            for layout in further:
                self._fill(record, layout, *self._next())
            if section == "ntermdc":
                for _ in range(sum(int(record.number(size, 0.0)) for size in ("nconv", "ndcbs", "ndcln"))):
                    self._next()
            yield record


def read_raw(path: Path, problems: Problems) -> Case:
    raw = _Raw(read_text(path), problems)
    case: Case = defaultdict(list)
    try:
        header = raw.header()
        case["caseid"] = [header]
        revision = header.number("rev", 0.0)
        problems.check()
        if int(revision) not in _REVISIONS:
            found = f"revision {revision:g}" if revision else "no revision, as in revision 30 and older"
            raise GridError(f"{path}, {header.place}: the header gives {found}. Save the case as revision 31 to 35.")
        if revision >= 34:
            raw.skip_system_wide_data()
        for section, layouts in _layouts(int(revision)).items():
            for record in raw.records(section, layouts):
                case[section].append(record)
                for part, layout in _IN_SUBSTATION.items() if section == "sub" else ():
                    for member in raw.records(part, [layout]):
                        member.fields["isub"] = record.key("isub")
                        case[part].append(member)
            if case["gne"]:  # Its records have no fixed length, so what follows cannot be found.
                break
    except _CutShort:
        if raw.section not in _OPTIONAL:
            cause = f"the file is cut short in its {raw.section} data"
            problems.add(cause, "Save or download it again; if nothing is missing, end it with a line Q")
    problems.check()
    return case


def read_rawx(path: Path, problems: Problems) -> Case:
    content = read_json(path)
    network = content.get("network") if isinstance(content, dict) else None
    if not isinstance(network, dict) or "caseid" not in network:
        raise GridError(f"{path} has no network with a caseid. Give a file that PSS/E saved as RAWX.")
    case: Case = defaultdict(list)
    for section in ("caseid", *_layouts(_REVISIONS[-1]), *_IN_SUBSTATION):
        if (table := network.get(section)) is None:
            continue
        try:
            names = [name.lower() for name in table["fields"]]
            for number, cells in enumerate([table["data"]] if section == "caseid" else table["data"], 1):
                fields = dict(zip(names, cells, strict=len(cells) > len(names)))
                case[section].append(Record(fields, f"{section} row {number}", problems))
        except (TypeError, KeyError, AttributeError, ValueError):
            problems.add("the table's data do not fit its fields", "Save the case again", row=section)
    problems.check()
    return case
