"""Which rows above the numbers are the header, and the one heading that they give each column."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Any

from lodf_viz.readers.tables.cells import is_missing, text_of, unit_of
from lodf_viz.readers.tables.headings import parse_heading

# A spreadsheet's errors, such as #REF! and #N/A, are no comments.
COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|%|//|```)")
_KEYS = ("bus", "line", "id", "name", "from", "to")
#: Words that follow another in one heading, as in "From bus" or "Bus type".
_FOLLOWERS = ("bus", "end", "id", "name", "type")
_MOST_WORDS = 60


def is_comment(cells: Sequence[Any]) -> bool:
    first = cells[0] if cells else None
    return isinstance(first, str) and bool(COMMENT.match(first))


def known_headings(cells: Sequence[Any]) -> int:
    """How many different things the cells would say as headings."""
    headings = (parse_heading(text) for text in map(text_of, cells) if text)
    return len({(found.meanings, found.unit) for found in headings if found.is_known and len(found.unknown) < 3})


def continues(header: Sequence[str], cells: Sequence[Any]) -> bool:
    """Whether a row of text under the header is more of it, such as units, and no bus or line."""
    texts = [text_of(cell) for cell in cells]
    if sum(len(text) > 1 and bool(unit_of(text)) for text in texts) > 1:
        return True
    for heading, text in zip(header, texts, strict=False):
        words = parse_heading(text)
        is_blank = is_missing(text) or text[0] in "(["
        if parse_heading(heading).says(*_KEYS) and parse_heading(heading).says_only(*_KEYS, "end") and not is_blank:
            is_pair = re.fullmatch(r"\(?[ipk]\W+[jqkm]\)?", text)
            if not is_pair and not (words.says(*_KEYS, "type", "end") and not words.unknown and not words.marks):
                return False
    filled = [text for text in texts if not is_missing(text)]
    return not filled or 2 * sum(parse_heading(text).is_known for text in filled) >= len(filled) or not texts[0]


def needs_row_above(header: Sequence[str], above: Sequence[Any], width: int) -> bool:
    """Whether the headings are incomplete without the labels of their groups."""
    labels = [text_of(cell) for cell in above]
    filled = [text for text in header if text]
    if len(set(filter(None, labels))) < 2 and (not any(labels) or labels[0]):
        return False
    padded = [*header, *[""] * width][:width]
    has_gaps = any(label and not text for label, text in zip(labels, padded, strict=False))
    is_bare = any(parse_heading(text).says_only("power", "reactive", "id") for text in filled if _is_known(text))
    return has_gaps or is_bare or len(set(filled)) < len(filled)


def _is_known(text: str) -> bool:
    return parse_heading(text).is_known and not parse_heading(text).unknown


def joined(upper: Sequence[Any], lower: Sequence[Any]) -> list[str]:
    """One heading per column. An upper cell also heads the empty ones to its right, if they need it."""
    width = max(len(upper), len(lower))
    tops, bottoms = ([*map(text_of, row), *[""] * (width - len(row))] for row in (upper, lower))
    headings, group, counts = [], "", Counter(bottoms)
    for top, bottom in zip(tops, bottoms, strict=True):
        bottom = "" if is_missing(bottom) else bottom
        words = parse_heading(bottom)
        needs_group = counts[bottom] > 1 or words.says_only("power", "reactive", "min", "max", "angle", "active")
        group = top or (group if bottom else "")
        top = top or group * needs_group
        if words.unit and not words.meanings and top and bottom[0] not in "([":
            bottom = f"({bottom})"
        headings.append(top if top == bottom else f"{top} {bottom}".strip())
    return headings


def under_groups(upper: Sequence[str], lower: Sequence[str], width: int) -> list[str]:
    """The headings of ``Bus Load Generation`` over ``MW Mvar MW Mvar``, with only spaces between. Else none."""
    lower = re.sub(r"(?<![^ ])([PQ]) (?=[(\[])", "\\1\t", " ".join(lower)).split(" ")  # A symbol keeps its unit.
    groups = [at for at, word in enumerate(upper) if parse_heading(word).says("generation", "load")]
    starts = [at for at, word in enumerate(lower) if _is_bare_power(word)]
    if len(groups) != len(starts) or len(groups) < 2 or len(lower) > width:
        return []
    above, below = upper[: groups[0]], lower[: starts[0]]
    count = width - len(lower) + starts[0]
    if len(below) == count:
        headings = joined(above, below) if len(above) == count else [*below]
    elif len(headings := regrouped(above, count)) != count:
        return []
    for group, start, stop in zip(groups, starts, [*starts[1:], len(lower)], strict=True):
        headings += [f"{upper[group].strip('-')} {word}" for word in lower[start:stop]]
    return headings


def _is_bare_power(word: str) -> bool:
    words = parse_heading(word)
    return not words.unknown and (words.meanings == ("power",) or (not words.meanings and words.unit in ("MW", "kW")))


def regrouped(words: Sequence[str], width: int) -> list[str]:
    """The words of a header that spaces part, as so many headings. None if they do not come to that."""
    if len(words) == width:
        return [*words]
    if not width < len(words) <= _MOST_WORDS:
        return []

    @cache
    def best(start: int, left: int) -> tuple[float, tuple[str, ...]]:
        if not left:
            return (0 if start == len(words) else -1e9), ()
        options = [(-1e9, ())] + [
            (_coherence(words[start:stop]) + (rest := best(stop, left - 1))[0], (" ".join(words[start:stop]), *rest[1]))
            for stop in range(start + 1, min(start + 5, len(words) - left + 1) + 1)
        ]
        return max(options, key=lambda option: option[0])

    score, headings = best(0, width)
    return [*headings] if score > -1 else []


def _coherence(words: Sequence[str]) -> float:
    """Below 0 as far as these words are unlikely to be one heading."""
    text = " ".join(words)
    first, whole = parse_heading(words[0]), parse_heading(text)
    if text.count("(") != text.count(")") or text[0] in "([":
        return -9
    if re.search(r"[)\]] \w", text):  # A unit in brackets ends its heading.
        return -2
    if len(words) == 1:
        return -0.2 * (not first.meanings)
    subjects = [meaning for meaning in whole.meanings if meaning not in (*_FOLLOWERS, "line", "power", "active")]
    has_two = len(subjects) > 1 and not whole.says("max", "min", "shunt", "variant", "ratio", "angle", "rating")
    leads_with_bus = first.says("bus") and bool(subjects)
    return -2 * has_two - 0.3 * leads_with_bus - 0.1 * (not first.meanings) - 0.1 * len(whole.unknown)
