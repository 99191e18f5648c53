"""Numbers as people type them: with a decimal point or comma, and with groups of thousands."""

import re
from collections.abc import Iterable

_SIGNS = str.maketrans("−–", "--")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
#: A number in each convention, by its decimal mark.
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def readings(text: str) -> dict[str, float]:
    """What the text is worth under each decimal mark that it fits.

    Examples
    --------
    >>> readings("0,5"), readings("1,500")
    ({',': 0.5}, {'.': 1500.0, ',': 1.5})
    """
    plain = _SPACED_THOUSANDS.sub("", text.translate(_SIGNS).removeprefix("'"))
    return {
        mark: float(plain.replace(group, "").replace(mark, "."))
        for mark, group in (".,", ",.")
        if _NUMBER[mark].fullmatch(plain)
    }


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The marks that some cell proves to be decimal, because it fits no other."""
    marked = (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
    return {mark for found in map(readings, marked) if len(found) == 1 for mark in found}
