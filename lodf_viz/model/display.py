"""Numbers, counts and tables as people read them."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from math import floor, isfinite, log10

import numpy as np

_NOTEBOOK_ROWS = 20
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_WHOLE_MINUTE = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:00)?")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def number(value: float, signed: bool = False) -> str:
    """One decimal, none from 1,000 up, and two significant digits below 1. assets/js/format.js does the same."""
    if not isfinite(value):
        return "–"
    size = _past_ties(abs(float(value)))
    if size < 1e-9:
        return "0"
    if not 1e-4 <= size < 1e15:
        digits = f"{size:.1e}".replace("e-0", "e-")
    else:
        decimals = 0 if size >= 999.95 else max(1, 1 - floor(log10(size)))
        digits = f"{size:,.{decimals}f}"
    return ("−" if value < 0 else "+" if signed else "") + digits


def _past_ties(size: float) -> float:
    """A shade larger, so that 93.75 rounds up whatever a solve, or the page's single precision, has made of it."""
    return size + min(3e-7 * size, 1e-3)


def significant(value: float) -> str:
    """An input as its file has it, to four digits."""
    return np.format_float_positional(value * (1 + 3e-7) + 0.0, 4, fractional=False, trim="-").replace("-", "−")


def before_and_after(before: float, after: float) -> str:
    """An input that an event may have changed: ``0.04 → 0.08``, or ``0.04`` if it has not."""
    return " → ".join(dict.fromkeys(map(significant, (before, after))))


def megawatts(value: float, signed: bool = False) -> str:
    return f"{number(value, signed)} MW"


def percent(share: float) -> str:
    """Whole per cent, but with a decimal below 10, and where it tells an overload from a full line."""
    size = _past_ties(100 * abs(share))
    if not isfinite(size):
        return "–"
    if size >= 1e15:
        return f"{number(100 * share)} %"
    has_decimal = size < 9.95 or 100.1 < size < 100.95
    return f"{'−' if share < 0 and size >= 0.05 else ''}{size:,.{int(has_decimal)}f} %"


def count(amount: int, noun: str, plural: str = "") -> str:
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


def listing(items: Sequence[str], most: int = 4) -> str:
    """``a, b and c``; a long list ends in ``and 7 others``, which nobody takes for one more id."""
    shown = [*items] if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1:,} others"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def shortened(text: str) -> str:
    """A user's text, cut to fit into a message."""
    return text if len(text) <= 60 else text[:60] + "…"


def short_labels(labels: Sequence[str]) -> list[str]:
    """Snapshots' labels for a narrow place. Times lose their seconds, and their year or date if all have the same."""
    if not all(map(_WHOLE_MINUTE.fullmatch, labels)):
        return [*labels]
    start = next(len(part) for part in (labels[0][:11], labels[0][:5], "") if all(t.startswith(part) for t in labels))
    return [label[start:16] for label in labels]


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]], total: int) -> str:
    """The first of ``total`` rows, for a ``_repr_html_``. Every cell is escaped."""

    def row(tag: str, cells: Iterable[object]) -> str:
        texts = (number(cell) if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    body = "".join(row("td", cells) for cells in islice(rows, _NOTEBOOK_ROWS))
    if total > _NOTEBOOK_ROWS:
        body += f'<tr><td colspan="{len(header)}">… and {total - _NOTEBOOK_ROWS:,} more</td></tr>'
    head = f"<caption>{escape(caption)}</caption><thead>{row('th', header)}</thead>"
    return f"<table>{head}<tbody>{body}</tbody></table>"


def inert(text: str) -> str:
    """Text for a CSV cell. What a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text
