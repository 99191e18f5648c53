"""The records of an EPC file. A record names its buses before a colon, and has its values after it."""

import re
from collections import defaultdict
from collections.abc import Iterator

from lodf_viz.readers.problems import Problems
from lodf_viz.readers.record import Record

_WORD = re.compile(r'"[^"]*"|:|[^\s":]+')
_HEADING = re.compile(r"\s*([a-z][a-z ]*?)\s+data\b", re.IGNORECASE)
_FREE_TEXT = ("title", "comments")
_OWNERS = " _" * 16
#: The fields before and after the colon, up to the last that a DC flow needs.
_LAYOUTS = {
    "bus": ("bus name kv", "type _ _ angle" + " _" * 10 + " latitude longitude"),
    "branch": ("from _ _ to _ _ ck section", "st _ x _ rate1" + " _" * 19 + _OWNERS + " ohms"),
    "transformer": (
        "from _ _ to _ _ ck",
        "st _ _ _ _ table star _ _ tertiary _ _ _ _ tbase _ xps _ xpt _ xts vnomp vnoms vnomt anglp _ _ ratep"
        + " _" * 9
        + " tapp tapfp tapfs tapft"
        + " _" * 8
        + _OWNERS
        + " ohms tbasept tbasets angls anglt rates _ _ ratet",
    ),
    "generator": ("bus", "st _ _ _ _ _ _ _ pgen pmax"),
    "load": ("bus", "st mw _ mw_i _ mw_z"),
    "shunt": ("bus", "st _ _ pu_mw"),
}


def read_sections(text: str, problems: Problems) -> dict[str, list[Record]]:
    """Records by section, such as ``bus``. ``solution`` has one record of all parameters, ``heading`` one of titles."""
    sections: dict[str, list[Record]] = defaultdict(list)
    sections["solution"] = [Record({}, "solution parameters", problems)]
    sections["heading"] = [Record({}, "", problems)]
    section = ""
    for number, line in _joined_lines(text):
        word = line.strip().lower()
        if section in _FREE_TEXT:
            section = "" if word.startswith("!") else section
        elif word in (*_FREE_TEXT, "solution parameters"):
            section = word
        elif word == "end":
            return sections
        elif heading := _HEADING.match(line):
            section = heading[1].lower()
            sections["heading"][0].fields[section] = word
        elif not word or word.startswith(("#", "!")):
            continue
        elif section == "solution parameters":
            name, value, *_ = (*word.split(), "")
            sections["solution"][0].fields[name] = value
        else:
            sections[section].append(_record(line, section, f"line {number} ({section})", problems))
    problems.add("there is no line 'end', so the file may be cut short", "Save or download it again")
    return sections


def _joined_lines(text: str) -> Iterator[tuple[int, str]]:
    """A slash at the end of a line continues its record."""
    parts: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            parts.append(line.rstrip().removesuffix("/"))
            if not line.rstrip().endswith("/") or line.lstrip().startswith("#"):
                yield number - len(parts) + 1, " ".join(parts)
                parts = []


def _record(line: str, section: str, place: str, problems: Problems) -> Record:
    row = Record({}, place, problems)
    words = _WORD.findall(line)
    if section in _LAYOUTS and (":" not in words or line.count('"') % 2):
        row.fault("", "the record has no colon, or a quote is not closed", "Save the case again")
    elif section in _LAYOUTS:
        colon = words.index(":")
        for names, values in zip(_LAYOUTS[section], (words[:colon], words[colon + 1 :]), strict=True):
            row.fields.update(zip(names.split(), (value.strip('"') for value in values), strict=False))
    return row
