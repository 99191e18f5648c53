"""Find the tables among the rows of a sheet or a text: stacked, side by side, or turned on their side."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, takewhile
from pathlib import PurePath
from typing import Any

from lodf_viz.model.display import listing
from lodf_viz.readers.problems import Problems, quoted
from lodf_viz.readers.tables.cells import is_missing, is_number, text_of
from lodf_viz.readers.tables.header_rows import COMMENT, continues, is_comment, joined, known_headings, needs_row_above
from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.mixed_rows import by_component, with_voltage_column
from lodf_viz.readers.tables.table import LEAST_HOURS, Row, Table
from lodf_viz.readers.tables.vocabulary import TOTALS

_TOTALS = TOTALS.split()
_SUBTOTAL = re.compile(r"(?i)(?:sub|grand|sous)[\s-]?total\b|zwischensumme|小计")
_FOOTNOTE = re.compile(
    r"[*†‡¹²³]|\(?[a-z]\) |\[\d\]|.\d+ rows?\b|(?:notes?|source|table|tab\.)\b|.*[=:]|(?:\S+ ){3}", re.IGNORECASE
)
_LIKE_DATA = re.compile(r"[\w.-]+(?:[,;|\s]+-?[\d.]+(?![\d.])){2,}")
_SETTING = ("base", "slack")
_HEADER_WITHIN = 100


@dataclass
class _Part:
    """The rows of one table, with the lone texts above and below."""

    above: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    below: list[str] = field(default_factory=list)


def tables_on(
    rows: Sequence[Row], file: str, name: str, problems: Problems, delimiter: str = "", cut_row: int | str = ""
) -> list[Table]:
    """The tables in these rows. ``delimiter`` is that of a text, and ``cut_row`` its last row if that has no end."""
    parts = [part for strip in _side_by_side(rows) for part in _stacked(strip)]
    parts = [
        _Part(part.above if len(strips) == 1 else [], strip, part.below) if len(strips) == 1 else inner
        for part in parts
        for strips in [_side_by_side(part.rows)]
        for strip in strips
        for inner in (_stacked(strip) if len(strips) > 1 else [part])
    ]
    parts = [inner for part in parts for inner in _by_component(part)]
    return numbered([_table(part, file, name, problems, delimiter, cut_row) for part in parts], name)


def numbered(tables: list[Table], name: str) -> list[Table]:
    """Several tables in one file or sheet are named by their places in it."""
    return tables if len(tables) < 2 else [replace(t, name=f"{name}/{number}") for number, t in enumerate(tables, 1)]


def _by_component(part: _Part) -> list[_Part]:
    return [_Part([*part.above, word], rows, part.below) for word, rows in by_component(part.rows).items()] or [part]


def _width(cells: Sequence[Any]) -> int:
    return next((at + 1 for at in reversed(range(len(cells))) if text_of(cells[at])), 0)


def _texts(cells: Sequence[Any]) -> list[str]:
    return [text for text in map(text_of, cells) if text]


def _has_numbers(cells: Sequence[Any]) -> bool:
    return any(map(is_number, cells))


def _has_key(cells: Sequence[Any]) -> bool:
    """Whether these headings name a bus, as every table's must."""
    headings = [parse_heading(text) for text in _texts(cells)]
    return len(headings) > 1 and any(
        found.says("bus", "from", "line") and found.says_only("bus", "from", "line", "id", "end") for found in headings
    )


def _side_by_side(rows: Sequence[Row]) -> list[list[Row]]:
    """The rows, cut at each column where another table starts."""
    top = [cells for _, cells in rows[:_HEADER_WITHIN] if len(set(_texts(cells))) > 1 and not is_comment(cells)]
    used = sorted({at for cells in top for at, cell in enumerate(cells) if text_of(cell)})
    headers = [cells for cells in top if not _has_numbers(cells)]
    starts = [0]
    gaps = [right for left, right in pairwise(used) if right > left + 1]
    for start, stop in pairwise([*gaps, None]):
        left, right = ([cells[a:b] for cells in top] for a, b in ((starts[-1], start), (start, stop)))
        if _is_table(left) and _is_table(right) and _stands_alone(left, right):
            starts.append(start or 0)
    if len(starts) == 1 and headers and headers[0] is top[0]:
        starts += _touching(headers[0])
    if len(starts) == 1:
        return [[*rows]]
    return [[(place, cells[start:stop]) for place, cells in rows] for start, stop in pairwise([*starts, None])]


def _is_table(rows: list[Sequence[Any]]) -> bool:
    return sum(len(_texts(cells)) > 1 for cells in rows) > 1


def _stands_alone(left: list[Sequence[Any]], right: list[Sequence[Any]]) -> bool:
    """An empty column may also just set off some columns of one table."""
    header = next(cells for cells in right if len(_texts(cells)) > 1)
    if any(_has_key(cells) for cells in right if not _has_numbers(cells)):
        return True
    if any(_texts(other) and not _texts(one) for one, other in zip(left, right, strict=True)):
        return not any(parse_heading(text).says_only("power", "reactive") for text in _texts(header) if len(text) < 5)
    return not known_headings(header) and any(not _texts(cells) for cells in right)


def _touching(header: Sequence[Any]) -> list[int]:
    """Where buses with their power and lines meet under one header, without a gap."""
    headings = [parse_heading(text_of(cell)) for cell in header]

    def first(meaning: str) -> int:
        keys = (
            at for at, found in enumerate(headings) if found.says(meaning) and found.says_only(meaning, "bus", "id")
        )
        return next(keys, -1)

    start, end = first("from"), first("to")
    bus = next((at for at, found in enumerate(headings) if found.says("bus") and found.says_only("bus", "id")), -1)
    power = [at for at, found in enumerate(headings) if found.says("load", "generation", "injection")]
    if min(bus, start, end) < 0 or not power:
        return []
    if bus < power[0] <= power[-1] < start:
        return [start - headings[start - 1].says("line")]
    return [bus] if end < bus < power[0] else []


def _stacked(rows: Sequence[Row]) -> Iterator[_Part]:
    part = _Part()
    lone: list[Row] = []
    last_data: Sequence[Any] = ()
    after_gap = False
    for row in rows:
        cells = row[1]
        if not (texts := _texts(cells)) or texts == ["-999"]:  # The IEEE format ends its tables so.
            after_gap = True
            continue
        has_numbers = _has_numbers(cells)
        if _is_lone_text(cells, texts, has_numbers):
            lone.append(row)
            continue
        if not has_numbers and any(cells == other for _, other in part.rows[:3]) and not _names_a_kind(lone):
            continue  # The header, again on a new page.
        if last_data and _starts_table(cells, has_numbers, last_data, part, lone, after_gap):
            part.below = [_line(cells) for _, cells in lone[:-1]]
            yield part
            part, lone, last_data = _Part(), lone[-1:], ()
        if part.rows:
            _add_lone_rows(part, lone)
        else:
            part.above += [_line(cells) for _, cells in lone]
        part.rows.append(row)
        lone, after_gap = [], False
        if has_numbers or (len(part.rows) > 2 and not last_data):
            last_data = cells
    if part.rows:
        _add_lone_rows(part, lone)
    else:
        part.above += [_line(cells) for _, cells in lone]
    if part.rows or part.above:
        yield part


def _line(cells: Sequence[Any]) -> str:
    return " ".join(dict.fromkeys(_texts(cells)))


def _is_lone_text(cells: Sequence[Any], texts: list[str], has_numbers: bool) -> bool:
    """A title, a footnote, a comment, or a setting such as ``Base MVA, 100``."""
    if len(texts) == 1 or (len(set(texts)) == 1 and len(texts[0]) > 12):
        return not has_numbers and bool(text_of(cells[0]) or not parse_heading(texts[0]).says("impedance", "load"))
    if has_numbers and (len(texts) > 3 or any(map(str.isdecimal, texts[0]))):
        return False
    words = parse_heading(texts[0])
    if len(texts) <= 3 and words.says(*_SETTING) and words.says("base", "bus") and not words.marks and has_numbers:
        return len(texts) == 2 or not is_number(texts[2])
    is_sentence = len(texts[0].split()) > 3 and texts[0][0] in "*†‡#%" and not has_numbers
    return is_sentence and known_headings(cells) < 3


def _add_lone_rows(part: _Part, lone: list[Row]) -> None:
    """A lone text amid the rows is a bus without data, unless it reads like a remark."""
    for row in lone:
        text = _line(row[1])
        words = parse_heading(text)
        is_title = (" " in text or text.endswith("s")) and _names_a_kind([row]) and not words.marks
        if is_comment(row[1]) or _FOOTNOTE.match(text) or words.says(*_SETTING) or is_title:
            part.below.append(text)
        else:
            part.rows.append(row)


def _names_a_kind(lone: list[Row]) -> bool:
    kinds = ("bus", "line", "transformer", "generation", "load")
    return bool(lone) and parse_heading(_line(lone[-1][1])).says(*kinds)


def _starts_table(
    cells: Sequence[Any], has_numbers: bool, last: Sequence[Any], part: _Part, lone: list[Row], after_gap: bool
) -> bool:
    known = 0 if has_numbers and not after_gap else known_headings(cells)
    if has_numbers:
        is_turned = after_gap and _has_key([cells[0], "x"]) and not parse_heading(text_of(cells[0])).marks
        is_set_off = _names_a_kind(lone) or (after_gap and _width(cells) != _width(last))
        # The header is searched for numbers last, since that is slow in a table with a column for each bus.
        return is_turned or (is_set_off and _has_numbers(part.rows[0][1]) and not is_comment(cells))
    if is_comment(cells) and known < 2:
        return False
    # A header has words where the rows above have numbers.
    over_numbers = [text_of(cell) for cell, above in zip(cells, last, strict=False) if is_number(above)]
    replaces = [text for text in over_numbers if not is_missing(text)]
    if after_gap or lone or _has_numbers(part.rows[0][1]):
        return known > 1 or (len(replaces) == len(over_numbers) > 0)
    return known > 1 and _has_key(cells) and (len(replaces) > 1 or known > 2 or known_headings(replaces) > 0)


def _table(part: _Part, file: str, name: str, problems: Problems, delimiter: str, cut_row: int | str) -> Table:
    rows = _upright(part.rows)
    header, start, titles = _header(rows)
    body, skipped = _body(rows[start:])
    if delimiter == " " and len(header) > 2 and (pages := [row for row in body if _is_page_number(row[1])]):
        skipped["a page number"] = [str(place) for place, _ in pages]
        body = [row for row in body if not _is_page_number(row[1])]
    faults = [*_width_faults(header, body, delimiter, cut_row)] if delimiter and rows is part.rows else []
    header, body = with_voltage_column(*_unfolded(header, body))
    width = max([len(header), *(_width(cells) for _, cells in body if len(cells) > len(header))])
    titles = [*part.above, *titles]
    table = replace(
        Table.of(file, name, [*header, *[""] * (width - len(header))], body, problems),
        titles=[*reversed(titles), PurePath(name).stem if delimiter else name],
        remarks=[*titles, *part.below],
        faults=faults,
    )
    for reason, places in skipped.items():
        (table.notes if reason == "a total" else table.warnings).append(f"Skipped as {reason}: row {listing(places)}.")
    header_width = _width(header)
    if delimiter and (short := [str(place) for place, cells in body if len(cells) < header_width]):
        table.warnings.append(f"Shorter than the header, so its last cells count as empty: row {listing(short)}.")
    if like_data := [quoted(text) for text in table.remarks if _LIKE_DATA.fullmatch(text[:200])]:
        table.warnings.append(f"Taken as a remark, although it looks like data: {listing(like_data)}.")
    if footnotes := [quoted(text) for text in part.below if not COMMENT.match(text)]:
        table.notes.append(f"Taken as a remark: {listing(footnotes)}.")
    return table


def _is_page_number(cells: Sequence[Any]) -> bool:
    return len(cells) == 1 and text_of(cells[0]).isdecimal()


def _unfolded(header: list[str], body: list[Row]) -> tuple[list[str], list[Row]]:
    """To save space, a long table may be printed in several blocks under the same headings."""
    for size in range(2, len(header) // 2 + 1):
        if len(header) % size == 0 and header == header[:size] * (len(header) // size) and all(header):
            blocks = ((place, cells[at : at + size]) for at in range(0, len(header), size) for place, cells in body)
            return header[:size], [(place, [*cells, *[None] * size][:size]) for place, cells in blocks if _texts(cells)]
    return header, body


def _upright(rows: list[Row]) -> list[Row]:
    """A table with its headings down the first column is turned, and a square matrix listed by its entries."""
    if len(rows) < 2 or len(rows) > 1000:
        return rows
    firsts, top = [text_of(cells[0]) for _, cells in rows], [text_of(cell) for cell in rows[0][1][: _width(rows[0][1])]]
    if len(top) > 3 and firsts[1:] == top[1:]:
        return _entries(top, rows[1:])
    plain = [text for text in firsts if not is_number(text) and not re.search(r"\d$|\s\w$", text)]
    if _has_key(firsts[:1] * 2) and known_headings(plain) > max(1, len(rows) / 2) and known_headings(top[1:]) < 1:
        width = max(_width(cells) for _, cells in rows)
        return [
            (f"column {at + 1}", [cells[at] if at < len(cells) else None for _, cells in rows]) for at in range(width)
        ]
    return rows


def _entries(top: list[str], rows: list[Row]) -> list[Row]:
    """Each pair of buses once. An entry that differs from its mirror image stays, as a second line."""
    entries: dict[tuple[int, int, str], Row] = {}
    has_diagonal = False
    for one, (place, cells) in enumerate(rows, 1):
        for other, cell in enumerate(cells[1 : len(top)], 1):
            if not is_missing(text := text_of(cell)) and text.strip("0.,+j ") and squeezed(text) not in ("inf", ""):
                has_diagonal |= one == other
                if one != other:
                    entries.setdefault((min(one, other), max(one, other), text), (place, [top[one], top[other], cell]))
    return [(rows[0][0], ["from", "to", "matrix susceptance" if has_diagonal else "matrix entry"]), *entries.values()]


def _header(rows: list[Row]) -> tuple[list[str], int, list[str]]:
    """The headings, the index of the first row of data, and the rows above the header."""
    if len(rows) > 1 and _heads_series(top := [*map(text_of, rows[0][1])]):
        return top, 1, []
    count = next((at for at, (_, cells) in enumerate(rows) if _has_numbers(cells)), len(rows))
    leading = [cells for _, cells in rows[: min(count, _HEADER_WITHIN)]]
    if not leading:
        return [], 0, []
    width = _width(rows[count][1]) if count < len(rows) else 0
    scores = [known_headings(cells) - 0.5 * is_comment(cells) + _has_key(cells) for cells in leading]
    at = (
        scores.index(max(scores))
        if max(scores) > 1
        else next((at for at, c in enumerate(leading) if _width(c) >= width), 0)
    )
    header = [text_of(cell) for cell in leading[at]]
    if is_comment(header) and len(header[0]) > 1 and len(_texts(header)) > 1:
        header[0] = header[0].lstrip("#%/ ")
    first, stop = at, at + 1
    while first and not is_comment(leading[first - 1]) and needs_row_above(header, leading[first - 1], width):
        first -= 1
        header = joined(leading[first], header)
    while stop < len(leading) and not is_comment(leading[stop]) and continues(header, leading[stop]):
        header = joined(header, leading[stop])
        stop += 1
    return header, stop, [_line(cells) for cells in leading[:first]]


def _heads_series(texts: list[str]) -> bool:
    """Whether numbers are headings, as the buses in ``date, hour, 1, 2, 3`` or the hours in ``bus, 1, 2, …, 24``."""
    labels = [*map(parse_heading, takewhile(lambda text: not text.isdecimal(), texts))]
    numbers = texts[len(labels) :]
    subject = "bus" if len(numbers) >= LEAST_HOURS and labels and labels[0].says("bus") else "time"
    are_labels = any(words.says(subject) for words in labels) and not any(words.marks for words in labels)
    # Some of the buses may have names, but hours are all numbers.
    others = [text for text in numbers if not text.isdecimal()]
    are_names = subject == "time" and 2 * len(others) < len(numbers) and all(map(_is_name, others))
    return are_labels and len(numbers) > 1 and (are_names or not others)


def _is_name(text: str) -> bool:
    return not (is_missing(text) or is_number(text))


def _body(rows: list[Row]) -> tuple[list[Row], dict[str, list[str]]]:
    """The rows of data, and the places of the others by the reason for skipping them."""
    skipped: dict[str, list[str]] = {}
    comments = [row for row in rows if is_comment(row[1])]
    if comments and len(comments) < len(rows):  # Else they are ids such as #1.
        shapes = {_shape(text_of(cells[0])) for _, cells in rows if not is_comment(cells)}
        # "#4" under 1, 2, 3 is a row that was switched off. "#1 transformer" under L1, L2 is an id.
        ids = {
            place
            for place, cells in comments
            if re.match(r"#\d", cells[0]) and _shape(text_of(cells[0])[1:]) not in shapes and _has_numbers(cells[1:])
        }
        if like_data := [str(place) for place, cells in comments if place not in ids and _has_numbers(cells)]:
            skipped["a comment"] = like_data
        rows = [row for row in rows if row[0] in ids or not is_comment(row[1])]
    if sums := {place: None for place, cells in rows if _SUBTOTAL.match(_texts(cells)[0])}:
        skipped["a total"] = [*map(str, sums)]
        rows = [row for row in rows if row[0] not in sums]
    if rows and (words := _texts(rows[-1][1])[0].split()) and squeezed(words[0]) in _TOTALS and _is_total(words):
        skipped.setdefault("a total", []).append(str(rows[-1][0]))
        rows = rows[:-1]
    return rows, skipped


def _is_total(words: list[str]) -> bool:
    rest = parse_heading(" ".join(words[1:]))
    return not rest.unknown and not rest.marks


def _shape(text: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", text))


def _width_faults(
    header: Sequence[str], body: Sequence[Row], delimiter: str, cut_row: int | str
) -> Iterator[tuple[str, str, int | str]]:
    """A cell too many or too few shifts the others into the wrong columns."""
    width = _width(header) or (_width(body[0][1]) if body else 0)
    short = [place for place, cells in body if len(cells) < width]
    for place, cells in body:
        cause = f"it has {len(cells)} cells where the {'header' if header else 'first row'} has {width}"
        if len(cells) > width and text_of(cells[width]) and len(cells) > len(header) - bool(delimiter == ","):
            yield (
                cause,
                f"Put quotation marks round any cell that holds {delimiter!r}, or give the column a heading",
                place,
            )
        elif delimiter == " " and len(cells) < width:
            yield cause, "Write - for an empty cell", place
        elif short == [place] and place == cut_row:
            yield f"{cause}, so the file may be cut short", "Complete the row", place
