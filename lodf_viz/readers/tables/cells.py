"""What one cell holds: text, nothing, yes or no, or a quantity as a textbook prints it."""

import re
import unicodedata
from math import isnan
from numbers import Number
from typing import NamedTuple

from lodf_viz.readers.tables.headings import parse_heading, squeezed
from lodf_viz.readers.tables.numerals import readings
from lodf_viz.readers.tables.vocabulary import NO, UNIT_LETTERS, YES

UNKNOWN = ("na", "n/a", "n.a.", "nan", "?", "??", "unknown", "tbd")
_NOTHING = re.compile(r"[-–—―−‒_.…·/\s]*|null|none|nil")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
_FLAGS = {squeezed(word) or word: value for words, value in ((YES, True), (NO, False)) for word in words.split()}
_WHOLE_NUMBER = re.compile(r"'?0*(\d+)(?:[.,]0{1,2})?")
_FOOTNOTE = re.compile(r"(?<=[^\s*])\s*([*†‡§¹²³⁴⁵ᵃᵇᶜ]+\)?|\[\w\]|\([a-z*]\))$")
_REMARK = re.compile(r"(.*\S)\s*[(\[]([^\d()]+)[)\]]")
_UNSIGNED = r"(?:\d[\d.,'’ ]*\d|\d)[.,]?(?:[eE][+-]?\d+)?|[.,]\d+(?:[eE][+-]?\d+)?"
_QUANTITY = re.compile(
    rf"""[~≈]?\(?(?:(?P<real>[+-]?\ ?(?:{_UNSIGNED}))\ ?)??
    (?:(?P<sign>[+-]?)\ ?(?:[ji]\ ?[*·]?\ ?(?P<after>-?(?:{_UNSIGNED}))|(?P<before>{_UNSIGNED})\ ?[*·]?[ji](?![a-z]))
      |[∠<]\ ?(?P<angle>-?(?:{_UNSIGNED}))\ ?°?
      |/\ ?(?P<divisor>{_UNSIGNED})
    )?\)?\ ?(?P<unit>[^\d\s.,+-][^\d]*)?""",
    re.VERBOSE,
)
_POWER_OF_TEN = re.compile(r"\s*[×x·*]\s*10\^?\(?(-?\d+)\)?")
_SUPERSCRIPT_POWER = re.compile(r"(?<=10)[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LONGEST_QUANTITY = 80


class Percent(float):
    """A workbook's number that is shown in per cent: 10.0 for a stored 0.1."""


class Quantity(NamedTuple):
    """The parts of ``0.02 + j0.06 pu``, ``0.063∠72°`` or ``1/3``, each as typed."""

    real: str
    imaginary: str
    angle: str
    divisor: str
    unit: str


def text_of(cell: object) -> str:
    """A cell as an id or a name. A spreadsheet's 7.0 is ``7``."""
    if isinstance(cell, str) and cell.isalnum() and cell.isascii():
        return cell
    if isinstance(cell, float) and (isnan(cell) or cell.is_integer()):
        return "" if isnan(cell) else str(int(cell))
    text = "" if cell is None else str(cell)
    return " ".join((text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).split())


def is_missing(text: str) -> bool:
    return text.casefold() in UNKNOWN or bool(_NOTHING.fullmatch(text.casefold()))


def plain_integer(text: str) -> str:
    """``7`` for ``007`` or ``7.0``; any other text as it is."""
    if not (found := _WHOLE_NUMBER.fullmatch(text)):
        return text
    return found[1] if text.isascii() else "".join(str(unicodedata.decimal(digit)) for digit in found[1])


def flag_of(text: str) -> bool | None:
    return _FLAGS.get(squeezed(plain_integer(text)) or text) if not text.startswith("-") else None


def without_remark(text: str) -> tuple[str, str]:
    """The text, and the footnote mark or the words in brackets that follow it."""
    if found := _FOOTNOTE.search(text):
        return text[: found.start()], found[1]
    if found := _REMARK.fullmatch(text):
        return found[1], found[2]
    return text, ""


def quantity_of(text: str) -> Quantity | None:
    """None unless the text is a number, perhaps complex, with a known unit or none."""
    if len(text) > _LONGEST_QUANTITY:
        return None
    if not text.isascii():
        text = _SUPERSCRIPT_POWER.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text)
        text = text.translate(str.maketrans("−–", "--"))
    text, remark = without_remark(_POWER_OF_TEN.sub(r"e\1", text).removeprefix("'"))
    if not (found := _QUANTITY.fullmatch(text)):
        return None
    real, imaginary = (found["real"] or "").replace("- ", "-").replace("+ ", ""), found["after"] or found["before"]
    if not (real or imaginary) or (real and imaginary and not found["sign"]):
        return None
    unit = unit_of(found["unit"] or "")
    if found["unit"] and not unit:
        return None
    parts = (real, (found["sign"].strip("+") + imaginary) if imaginary else "", found["angle"], found["divisor"])
    if not all(readings(part) for part in parts if part):
        return None
    return Quantity(parts[0], parts[1], parts[2] or "", parts[3] or "", unit or unit_of(remark) * (len(remark) > 1))


def unit_of(text: str) -> str:
    """Empty unless the text is nothing but a unit."""
    heading = parse_heading(text)
    if text.strip() in ("A", "m", "S", "V", "W"):
        return UNIT_LETTERS[text.strip().lower()]
    return "" if heading.meanings or heading.unknown else heading.unit


def is_number(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Number) and not isinstance(cell, bool) and cell == cell
    text = cell.strip()
    return text.replace(".", "", 1).isdecimal() or (any(map(str.isdecimal, text)) and bool(quantity_of(text_of(text))))
