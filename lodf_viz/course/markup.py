"""The markup of a lesson's texts: paragraphs, subscripts and placeholders.

Only what the author typed is read as markup. What a placeholder gives, such as a bus's name, stays plain text.
"""

import re
from collections.abc import Callable

from lodf_viz.report.panel import Piece, Span, Subscript

PLACEHOLDER = re.compile(r"\{(?P<name>\w+)(?::(?P<subject>[^{}]+))?\}")
_LITERAL = r"\{literal:(?P<literal>(?:[^{}]|\{[^{}]*\})*)\}"
_SUBSCRIPT = r"_\[(?P<subscript>(?:\{[^{}]*\}|[^]])*+)\]"
_IN_BRACES = re.compile(f"{_LITERAL}|{PLACEHOLDER.pattern}")
_MARKUP = re.compile(f"{_LITERAL}|{PLACEHOLDER.pattern}|{_SUBSCRIPT}")

#: Gives the text of a placeholder, from its name and its subject.
Filler = Callable[[str, str | None], str]


def paragraphs(text: str, fill: Filler | None = None) -> list[Span]:
    return [marked_up(paragraph, fill) for paragraph in text.strip().split("\n\n") if paragraph]


def marked_up(text: str, fill: Filler | None = None) -> Span:
    """Without ``fill``, as in an equation, braces mean nothing."""

    def filled(match: re.Match[str]) -> str:
        if fill is None:
            return match[0]
        return fill(match["name"], match["subject"]) if match["name"] else match["literal"]

    pieces: list[Piece] = []
    plain, end = "", 0
    for match in _MARKUP.finditer(text):
        plain += text[end : match.start()]
        if match["subscript"] is None:
            plain += filled(match)
        else:
            pieces += [plain, Subscript(_IN_BRACES.sub(filled, match["subscript"]))]
            plain = ""
        end = match.end()
    return Span([*pieces, plain + text[end:]])
