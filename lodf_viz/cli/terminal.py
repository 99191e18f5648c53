"""Everything that reaches the terminal: safe text, tables and progress."""

import re
import shutil
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from time import monotonic
from typing import TextIO

from lodf_viz.support.progress import Progress

# Control codes, line separators, and the marks that reverse the direction of writing.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_PLAIN = {"−": "-", "–": "-", "×": "x", "…": "...", "Δ": "d", "α": "a", "©": "(c)", "°": " deg"}

#: Work that ends within so many seconds shows no progress.
_PATIENCE = 1.0
_SECONDS_PER_REDRAW = 0.1
_SECONDS_PER_LOG_LINE = 5.0


class OutputLost(Exception):
    """Standard output takes no more: its reader has gone, or its disk is full."""


def say(*lines: str) -> None:
    _put("".join(_shown(line, sys.stdout) + "\n" for line in lines))


def say_json(document: object) -> None:
    import json

    # All but printable ASCII is escaped, so the text is the same on every terminal.
    _put(json.dumps(document, allow_nan=False) + "\n")


def warn(*lines: str) -> None:
    _put_aside("".join(_shown(line, sys.stderr) + "\n" for line in lines))


def table(header: Sequence[str], rows: Iterable[Sequence[object]], names: int) -> list[str]:
    """Aligned lines for :func:`say`. The first ``names`` columns are set left, and the numbers right."""
    cells = [[_shown(str(cell), sys.stdout) for cell in row] for row in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, text: str) -> str:
        padding = " " * (widths[column] - _width(text))
        return text + padding if column < names else padding + text

    return ["  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in cells]


@contextmanager
def progress() -> Iterator[Progress]:
    """Reports on stderr: one line that is redrawn and then wiped, or in a log a new line now and then."""
    redraws = sys.stderr is not None and sys.stderr.isatty()
    due, drawn = monotonic() + _PATIENCE, 0

    def report(share: float, task: str) -> None:
        nonlocal due, drawn
        if monotonic() < due:
            return
        due = monotonic() + (_SECONDS_PER_REDRAW if redraws else _SECONDS_PER_LOG_LINE)
        text = _shown(f"{100 * share:3.0f} %  {task}", sys.stderr)
        if redraws:
            text = text[: shutil.get_terminal_size().columns - 1].ljust(drawn)
            drawn = len(text)
        _put_aside(f"\r{text}" if redraws else f"{text}\n")

    try:
        yield report
    finally:
        if drawn:
            _put_aside(f"\r{' ' * drawn}\r")


def _put(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except OSError as error:
        raise OutputLost(error.strerror) from error


def _put_aside(text: str) -> None:
    """Work goes on if nobody reads stderr. Where that is closed, `print` would take stdout."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)


def _shown(text: str, stream: TextIO) -> str:
    """The text with nothing in it that could steer the terminal, or that the stream cannot encode."""
    text = _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)
    encoding = getattr(stream, "encoding", None) or "utf-8"
    for sign, plain in _PLAIN.items():
        if not sign.encode(encoding, "ignore"):
            text = text.replace(sign, plain)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _width(text: str) -> int:
    spacing = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in spacing)
