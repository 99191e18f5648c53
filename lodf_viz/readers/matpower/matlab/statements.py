"""Cut MATLAB source into statements, without comments."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lodf_viz.model.errors import GridError

#: Stands for ``...`` and its line end: a space to the parser, and a line to whoever counts them.
CONTINUED = "\v"
STRING = re.compile(r"""'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+\"""")

_MARKS_INSIDE = re.compile(r"""[%#'"()\[\]{}]|\.\.\.""")
_MARKS_OUTSIDE = re.compile(_MARKS_INSIDE.pattern + r"|[;,\n]")
_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
_OTHER_SPACES = re.compile("[\v\f\xa0\u2009\u202f]")
_ENDS_A_VALUE = re.compile(r"[\w)\]}.']")


class Statement(NamedTuple):
    line: int
    text: str

    def line_at(self, offset: int) -> int:
        return self.line + self.text.count("\n", 0, offset) + self.text.count(CONTINUED, 0, offset)


def statements(source: str, file: str) -> Iterator[Statement]:
    """The statements in order, each with the number of its first line."""
    text = _without_block_comments(_OTHER_SPACES.sub(" ", source)) + "\n"
    pieces: list[str] = []
    line, start, at, depth = 1, 0, 0, 0
    while mark := (_MARKS_INSIDE if depth else _MARKS_OUTSIDE).search(text, at):
        pieces.append(text[at : mark.start()])
        sign, at = mark.group(), mark.end()
        if sign in "%#":
            at = text.index("\n", at)
        elif sign == "...":
            pieces.append(CONTINUED)
            at = text.index("\n", at) + 1
        elif sign in ";,\n":
            if statement := "".join(pieces).strip():
                yield Statement(line, statement)
            line += text.count("\n", start, at)
            pieces, start = [], at
        elif string := _string_at(text, mark.start()):
            pieces.append(string)
            at = mark.start() + len(string)
        else:
            pieces.append(sign)
            depth = max(0, depth + (sign in "([{") - (sign in ")]}"))
    if depth:
        raise GridError(
            f"{file}, line {line}: a bracket opens here and never closes, so the file may be cut short. "
            "Close the bracket, or save the file again."
        )
    if statement := "".join(pieces).strip():
        yield Statement(line, statement)


def _string_at(text: str, at: int) -> str:
    is_transpose = text[at] == "'" and at > 0 and _ENDS_A_VALUE.match(text, at - 1)
    string = None if is_transpose else STRING.match(text, at)
    return string.group() if string else ""


def _without_block_comments(text: str) -> str:
    kept, at, depth = [], 0, 0
    for mark in _BLOCK_COMMENT.finditer(text):
        part, at = text[at : mark.end()], mark.end()
        kept.append("\n" * part.count("\n") if depth else part)
        depth = depth + 1 if mark[1] == "{" else max(0, depth - 1)
    return "".join(kept) + ("" if depth else text[at:])
