"""The rows of a text: CSV with any delimiter, aligned columns, or a table in Markdown or LaTeX."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, groupby, pairwise, zip_longest

from lodf_viz.model.errors import GridError
from lodf_viz.readers.problems import Problems
from lodf_viz.readers.tables.cells import is_number
from lodf_viz.readers.tables.header_rows import COMMENT, regrouped, under_groups
from lodf_viz.readers.tables.headings import parse_heading
from lodf_viz.readers.tables.sheets import numbered, tables_on
from lodf_viz.readers.tables.table import Row, Table
from lodf_viz.readers.text import LEGACY_ENCODING, decode, encoding_of

#: On a tie the first wins. Two spaces stand for any wider gap, which lets a cell hold several words.
_DELIMITERS = ("\t", ";", "|", "&", ",", "  ", " ", "#")
#: What Excel saves CSV in. On a tie the first wins.
_CODE_PAGES = {
    LEGACY_ENCODING: "Western European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "gbk": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_SAMPLE_LINES = 300
_SENTINEL = "\uffff"
_EXCEL_TEXT = re.compile(r'="(.*)"')
_RULE = re.compile(r"(?=.*(?:---|===|:-|-:|──|══|--[ |]+--))[-=+|:\s─-╿]+|\s*\\(?:begin|end|centering|label)\b.*|sep=.")
_LATEX = re.compile(
    r"\\\\.*|\\(?:hline|num(?=\{)|\w+rule|cline\{.*?\}|text\w*|math\w*|caption)|[${}]|\\(?=[%_])|\\[,; ]"
)
_EMPHASIS = re.compile(r"(\*\*|__|`|\$)(.+)\1")
_MATLAB_ROW = re.compile(r"\s*[-+.\deE]+(?:\s+[-+.\deE]+){2,}\s*;\s*")
_SPACED_VALUE = re.compile(r"(?<=\d) ([+-]) ?([ji]) ?(?=[\d.])")
_SPACED_PAIR = re.compile(r"^\s*(\w+) [-–] (?=\w+ )")
_SAYS_ENDS = re.compile(r"(?i)\bfrom\b")
_FOREIGN_DELIMITER = re.compile(r"[;|].|(?<!\d),|,(?!\d)|,\d+,")


def text_tables(data: bytes, file: str, name: str, problems: Problems) -> list[Table]:
    """The tables in a text file."""
    text = decode(data, file)
    code_page = _code_page(data) if encoding_of(data) == LEGACY_ENCODING else ""
    if code_page not in ("", LEGACY_ENCODING):
        text = decode(data.decode(code_page).encode(), file)
    lines = _without_markup(text)
    if len(lines) <= _SAMPLE_LINES:
        lines = [line for _, block in groupby(lines, _is_aligned) for line in _with_gaps_filled([*block])]
    tables = []
    for start, stop, (delimiter, quote) in _stretches(lines):
        stretch = _with_pairs_closed(lines[start:stop]) if delimiter == " " else lines[start:stop]
        rows = list(_rows([""] * start + stretch, delimiter, quote, file))
        if delimiter.startswith(" "):
            rows = _with_whole_headings(_with_groups_joined(rows))
        last = "" if text.endswith("\n") or not rows or stop < len(lines) else rows[-1][0]
        for table in tables_on(rows, file, name, problems, delimiter[0], cut_row=last):
            tables.append(replace(table, usual_mark="" if delimiter == ";" else "."))
    if tables and code_page:
        tables[0].notes.append(
            f"The text is not Unicode, and is read as {_CODE_PAGES[code_page]} ({code_page}). "
            "If names look wrong, save it as UTF-8."
        )
    return numbered(tables, name)


def text_rows(text: str, delimiter: str, file: str) -> list[Row]:
    """Each row's number and cells, for a table whose delimiter is known."""
    return [*_rows(_without_markup(text), delimiter, '"', file)]


def _code_page(data: bytes) -> str:
    """The one in which most words of the headings are known."""

    def known_words(code_page: str) -> int:
        try:
            words = set(re.findall(r"[^\W\d_]{2,}", data.decode(code_page)[:2000]))
        except UnicodeDecodeError:
            return 0
        headings = (parse_heading(word) for word in words if min(word) >= "\u0370")  # Greek, and all that follows.
        return sum(heading.is_known and not heading.unknown for heading in headings)

    return max(_CODE_PAGES, key=known_words)


def _dialect(lines: list[str]) -> tuple[str, str]:
    sample = [line[:10_000] for line in lines[:_SAMPLE_LINES] if line.strip()]
    dialects = [(delimiter, quote) for delimiter in _DELIMITERS for quote in _quotes(sample, delimiter)]
    return max(dialects, key=lambda dialect: _regularity(sample, *dialect))


def _stretches(lines: list[str]) -> list[tuple[int, int, tuple[str, str]]]:
    """The lines' ranges with their delimiter and quote. Tables that were pasted together may differ in them."""
    whole = _dialect(lines)
    stretches = [(0, len(lines), whole)]
    gaps = [at for at, line in enumerate(lines) if not line.strip()]
    blocks = pairwise([0, *gaps, len(lines)]) if len(lines) <= _SAMPLE_LINES else ()
    done = 0
    for start, stop in blocks:
        block = [line for line in lines[start:stop] if line.strip()]
        if len(block) < 3 or sum(any(map(str.isdecimal, line)) for line in block) < 2:
            continue
        dialect = stretches[-1][2]
        own = _dialect(block)
        if _regularity(block, *dialect) < 1 and _regularity(block, *own) >= max(2, len(block) - 2):
            first = stretches.pop()[0]
            stretches += [(first, done, dialect)] * (done > first) + [(done, len(lines), own)]
        done = stop
    return stretches


def _is_aligned(line: str) -> bool:
    has_gap = "  " in line.strip() or bool(re.fullmatch(r"\s{2,}[(\[].*[)\]]\s*", line))  # Or a lone unit.
    return has_gap and len(line) < 1000 and not re.search(r"[\t;|&]|,\s|,.*,", line)


def _with_gaps_filled(block: list[str]) -> list[str]:
    """In columns that spaces align under their headings, an empty cell gets a dash."""
    if not _is_aligned(block[0]):
        return block
    used = "".join(" " if not "".join(letters).strip() else "x" for letters in zip_longest(*block, fillvalue=" "))
    rows = [[line[slice(*span.span())].strip() for span in re.finditer("x+(?: x+)*", used)] for line in block]
    if not all(rows[0]) or all(map(all, rows)) or any("  " in cell for row in rows for cell in row):
        return block
    return ["  ".join(cell or "-" for cell in row) for row in rows]


def _with_pairs_closed(lines: list[str]) -> list[str]:
    """Under "Line", ``1 - 2`` on every row is one cell. Elsewhere a dash between spaces is an empty one."""
    closed: list[str] = []
    for are_pairs, group in groupby(lines, lambda line: bool(_SPACED_PAIR.match(line))):
        block = [*group]
        above = parse_heading(closed[-1].strip().partition(" ")[0]) if closed else None
        if are_pairs and len(block) > 2 and above and above.says("line") and not _SAYS_ENDS.search(closed[-1]):
            block = [_SPACED_PAIR.sub(r"\1-", line) for line in block]
        closed += block
    return closed


def _without_markup(text: str) -> list[str]:
    """The lines, with rules left empty so that the others keep their numbers."""
    is_latex = "&" in text and "\\\\" in text
    lines = []
    for line in text.removesuffix("\n").split("\n"):
        if _RULE.fullmatch(line[:1000]):
            line = ""
        elif _MATLAB_ROW.fullmatch(line[:1000]):
            line = line.rstrip("; \t")
        elif is_latex:
            line = _LATEX.sub("", line.replace("\\Omega", "Ω"))
        elif line.lstrip()[:1] in ("|", "│", "║"):
            cells = re.split("[|│║]", line.strip())[1:]
            cells = cells if cells[-1].strip() else cells[:-1]
            line = "|".join(found[2] if (found := _EMPHASIS.fullmatch(cell.strip())) else cell for cell in cells)
        lines.append(line)
    return lines


def _quotes(sample: list[str], delimiter: str) -> str:
    """Apostrophes quote only if some cell is wrapped in them, and none in quotation marks."""
    edge = re.escape(delimiter[0])

    def wraps(mark: str) -> bool:
        return any(re.search(rf"(?:^|{edge}) *{mark}[^{mark}]+{mark} *(?:{edge}|$)", line) for line in sample)

    return "'\"" if wraps("'") and not wraps('"') else '"'


def _reader(lines: Iterable[str], delimiter: str, quote: str) -> "csv.Reader":  # type: ignore[name-defined]
    if delimiter == " ":
        lines = (_SPACED_VALUE.sub(r"\1\2", " ".join(line.split())) for line in lines)
    elif delimiter == "  ":
        lines, delimiter = (re.sub(r"\s{2,}", "\t", line.strip()) for line in lines), "\t"
    return csv.reader(lines, delimiter=delimiter, quotechar=quote, skipinitialspace=True)


def _regularity(sample: list[str], delimiter: str, quote: str) -> float:
    """How many lines have as many cells as the next. One with another number of cells counts half."""
    widths = []
    for line in sample:
        if not COMMENT.match(line) or len(sample) < 4:
            cells: list[str] = next(_reader([line], delimiter, quote), [])
            # Spaces would also part the words of a title, or the cells of a list with ", " in it.
            is_prose = delimiter.startswith(" ") and bool(_FOREIGN_DELIMITER.search(re.sub('".*?"', "", line[:-1])))
            widths.append((0 if is_prose else len(cells), delimiter != " " or any(map(is_number, cells))))
    return sum(
        1 if one == other else 0.5 for (one, _), (other, is_data) in pairwise(widths) if min(one, other) > 1 and is_data
    ) + 0.1 * any(width > 1 for width, _ in widths)


def _rows(lines: list[str], delimiter: str, quote: str, file: str) -> Iterator[Row]:
    # The last line is a sentinel: a quotation mark that never closes swallows it.
    reader = _reader(chain(io.StringIO("\n".join(lines) + "\n"), [_SENTINEL]), delimiter, quote)
    number = 1
    with suppress(csv.Error):
        for cells in reader:
            if cells == [_SENTINEL]:
                return
            if cells and cells[-1].endswith(_SENTINEL):
                break
            yield (
                number,
                [found[1] if cell[:1] == "=" and (found := _EXCEL_TEXT.fullmatch(cell)) else cell for cell in cells],
            )
            number = reader.line_num + 1
    raise GridError(
        f"{file}, row {number}: a quotation mark never closes, or a cell is far too long. "
        "Close the quotation, or save the file again."
    )


def _lacks_first_heading(cells: Sequence[str], below: Sequence[str]) -> bool:
    """pandas and GAMS print the rows' labels without one."""
    headings = [*map(parse_heading, cells)]
    are_values = all(found.meanings and not found.says("bus", "line", "from", "id", "name") for found in headings)
    return bool(below) and (below[0] == "0" or (are_values and len(cells) > 1 and not is_number(below[0])))


def _with_groups_joined(rows: list[Row]) -> list[Row]:
    """Two rows of headings become one, since spaces do not tell which columns the upper words span."""
    rows = [*rows]
    for at in range(min(len(rows), _SAMPLE_LINES) - 2):
        upper, lower, data = ([c for c in cells if not COMMENT.fullmatch(c)] for _, cells in rows[at : at + 3])
        is_header = len(upper) < len(data) and any(map(is_number, data)) and not any(map(is_number, [*upper, *lower]))
        if is_header and (headings := under_groups(upper, lower, len(data))):
            rows[at : at + 2] = (rows[at][0], []), (rows[at + 1][0], headings)
    return rows


def _with_whole_headings(rows: list[Row]) -> list[Row]:
    """Between spaces, a row of words has one heading for each cell of the numbers below, or else is a title."""
    whole: list[Row] = []
    width, has_header = 0, False
    for place, cells in reversed(rows):
        words = [*cells[1:]] if cells and COMMENT.fullmatch(cells[0]) and len(cells) > 1 else [*cells]
        text = " ".join(cells)
        is_comment = bool(COMMENT.match(text))
        if any(map(is_number, cells)) and not is_comment and not re.search(r"^(?:Table|Note|\*|†)|[=:]|\bis\b", text):
            headings = regrouped(words, width) if width and len(words) > width and not is_number(cells[0]) else []
            if headings and not any(map(is_number, headings)) and not has_header:
                cells, has_header = headings, True
            elif has_header and not is_number(cells[0]) and sum(map(is_number, cells)) == 1 and len(cells) > 3:
                cells = [text]
            else:
                width, has_header = len(cells), False
        elif cells and is_comment and has_header:
            cells = [text]
        elif cells and len(cells) == width - 1 and not has_header and _lacks_first_heading(cells, whole[-1][1]):
            cells, has_header = ["", *cells], True
        elif cells and width and (headings := regrouped(words, width)):
            cells, has_header = [f"# {headings[0]}", *headings[1:]] if len(words) < len(cells) else headings, True
        elif cells and (has_header or is_comment or any(map(is_number, cells)) or text[0] in "*†"):
            cells = [text]
        whole.append((place, cells))
    return whole[::-1]
