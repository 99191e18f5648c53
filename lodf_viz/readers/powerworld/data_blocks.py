"""The data blocks of an auxiliary file. Its scripts are passed over, and never run."""

import re
from collections import defaultdict
from collections.abc import Iterator

from lodf_viz.readers.problems import Problems
from lodf_viz.readers.record import Record

_WORD = re.compile(r'"(?:[^"]|"")*+"|//.*|[{}]|(?:[^\s,"{}/]|/(?!/))+')
# DATA (Bus, [BusNum, BusName]) in older files, and Bus (Number, Name) in newer ones.
# Either may give the block a name of its own before the bracket, as in Load Factory(BusNum, SMW).
_HEADINGS = (
    r"(?i)\bdata\b[^(]{0,99}\(\s*(\w+)\s*\[([^\]]*)\]",
    r"(?m)^ ?(\w{1,99})\b[^()\n]{0,99}\s*\(([^()]*)\)\s*\Z",
)

Words = tuple[int, list[str]]


def read_blocks(text: str, problems: Problems) -> dict[str, list[Record]]:
    """Records by object type, with types and fields in lower case."""
    objects: dict[str, list[Record]] = defaultdict(list)
    for heading, lines in _blocks(text, problems):
        found = next(filter(None, (re.search(pattern, heading) for pattern in _HEADINGS)), None)
        if found is None:
            objects["script"].append(Record({}, "", problems))
            continue
        kind, fields = found[1].lower(), found[2].lower().split()
        for number, values in _rows(lines, len(fields)):
            row = Record(dict(zip(fields, values, strict=False)), f"line {number} ({found[1]})", problems)
            row.fields["surplus"] = len(values) - len(fields)
            objects[kind].append(row)
    return objects


def _blocks(text: str, problems: Problems) -> Iterator[tuple[str, list[Words]]]:
    """Each block's heading, and the words on each of the lines between its braces."""
    heading: list[str] = []
    body: list[Words] | None = None
    for number, words in _lines(text):
        if body is not None:
            body.append((number, []))
        elif words:
            heading.append("\n")
        for word in words:
            if body is None and word == "{":
                body = [(number, [])]
            elif body is None:
                heading.append(word)
            elif word == "}":
                yield " ".join(heading), body
                heading, body = [], None
            else:
                body[-1][1].append(word[1:-1].replace('""', '"') if word.startswith('"') else word)
    if body is not None or "(" in " ".join(heading):
        problems.add("the last block is not closed, so the file may be cut short", "Save or download it again")


def _lines(text: str) -> Iterator[Words]:
    """Without comments, and without SUBDATA, which is free text."""
    is_subdata = False
    for number, line in enumerate(text.split("\n"), 1):
        tag = line.lstrip()[:9].upper()
        if tag.startswith(("<SUBDATA", "</SUBDATA")):
            is_subdata = "</SUBDATA" not in line.upper()
        elif not is_subdata:
            yield number, [word for word in _WORD.findall(line) if not word.startswith("//")]


def _rows(lines: list[Words], width: int) -> Iterator[Words]:
    """A row starts on a line of its own, and may go on over several."""
    start = 0
    values: list[str] = []
    for number, words in lines:
        start = start if values else number
        values += words
        if values and len(values) >= width:
            yield start, values
            values = []
    if values:
        yield start, values
