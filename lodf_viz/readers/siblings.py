"""The tables that belong to a CSV file, by their names: ``my_buses.csv`` and ``my_gen.csv`` to ``my_lines.csv``."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from lodf_viz.model.errors import GridError
from lodf_viz.readers.archives import is_hidden
from lodf_viz.readers.formats import Format, format_of
from lodf_viz.readers.tables.headings import parse_heading

_LINE_WORD = "lines?|branch(?:es)?|edges?"
_KIND_WORDS = (
    _LINE_WORD,
    "bus(?:s?es)?|nodes?",
    "gen(?:erators?|s)?|plants?",
    "loads?|demands?",
    "transformers?|trafos?",
)
_KIND_MEANINGS = ("line", "bus", "generation", "load", "transformer", "dc")


def entries(folder: str) -> list[str]:
    try:
        return sorted(entry.path for entry in os.scandir(folder) if not is_hidden(entry.name))
    except OSError as error:
        raise GridError(f"{folder}: {(error.strerror or 'unreadable').lower()}. Check the path.") from None


def siblings(path: str) -> list[str]:
    """The files whose names differ from this one's only in the word for a component."""
    file = Path(path)
    if format_of(path) is not Format.CSV:
        return []
    patterns = [
        re.escape(file.name[: word.start()]) + f"(?:{other})" + re.escape(file.name[word.end() :])
        for own in _KIND_WORDS
        for word in re.finditer(own, file.name, re.IGNORECASE)
        for other in _KIND_WORDS
        if other != own
    ]
    own_kind = _kind(file)
    if not (patterns or own_kind):
        return []
    return [
        str(file.with_name(other.name))
        for other in map(Path, entries(str(file.parent)))
        if any(re.fullmatch(pattern, other.name, re.IGNORECASE) for pattern in patterns)
        or (own_kind and _kind(other) not in ((), own_kind) and other.suffix.lower() == file.suffix.lower())
        if other.is_file()
    ]


def _kind(file: Path) -> tuple[str, ...]:
    """The meanings of a name that is nothing but a component's, in any language."""
    words = parse_heading(file.stem)
    return words.meanings if words.says_only(*_KIND_MEANINGS) and not (words.unknown or words.marks) else ()


def is_named_as_table(path: str) -> bool:
    return parse_heading(Path(path).stem).says(*_KIND_MEANINGS, "position")


def name_of_tables(paths: Sequence[str]) -> str:
    """A workbook's stem; for ``my_buses.csv`` and ``my_lines.csv``, the part that they share."""
    stems = [Path(path).stem for path in paths]
    workbooks = [stem for stem, path in zip(stems, paths, strict=True) if format_of(path) is Format.WORKBOOK]
    if workbooks or len(stems) == 1:
        return (workbooks or stems)[0]
    word = re.compile(_LINE_WORD, re.IGNORECASE)
    return next((word.sub("", stem).strip("_-. ") for stem in stems if word.search(stem)), "") or "tables"
