"""The text of events: ``VERB SUBJECT: VALUE, VALUE``, with a semicolon between actions.

A name that holds one of those signs stands in double quotes, and a quote within it is doubled, as in CSV.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError

_NEEDS_QUOTES = re.compile(r'[;:,"\r\n]|^\s|\s$|^$')
_VERB = re.compile(r"[\s;]*+([\w-]++)")
_WORD = re.compile(r'\s*+(?:"((?:[^"]|"")*+)"\s*+|([^;:,"]++))([;:,]|\Z)')


class Quoted(str):
    """A word that stands in quotes. It is always a name, even if it is spelled like a keyword."""

    __slots__ = ()


class ActionText(NamedTuple):
    """One action as it was written. ``signs`` holds the colons and commas between its ``words``."""

    verb: str
    words: list[str]
    signs: str

    @property
    def has_one_subject(self) -> bool:
        return ":" not in self.signs[1:]

    def refusal(self, form: str) -> GridError:
        return GridError(f"The action '{self.verb} {shortened(self.words[0])}' must be written as '{form}'.")


def action_text(verb: str, subject: str | float, *values: str | float) -> str:
    return f"{verb} {subject_text(subject, *values)}"


def subject_text(subject: str | float, *values: str | float) -> str:
    return f"{_word(subject)}: {', '.join(map(_word, values))}" if values else _word(subject)


def split_actions(text: str) -> Iterator[ActionText]:
    """Each action, with its verb in lower case and its words without their quotes."""
    text, place = text.rstrip("; \t\r\n"), 0
    while place < len(text):
        if not (verb := _VERB.match(text, place)):
            raise _unreadable(text[place:])
        words: list[str] = []
        place, signs = verb.end(), ""
        while True:
            word = _WORD.match(text, place)
            # The subject ends with a colon, and not with a comma.
            if not word or (word[3] == "," and not words):
                raise _unreadable(text[verb.start(1) :])
            words.append(word[2].strip() if word[1] is None else Quoted(word[1].replace('""', '"')))
            place = word.end()
            if word[3] in ("", ";"):
                break
            signs += word[3]
        yield ActionText(verb[1].lower(), words, signs)


def _word(value: str | float) -> str:
    if not isinstance(value, str):
        return repr(value).removesuffix(".0")
    return '"' + value.replace('"', '""') + '"' if isinstance(value, Quoted) or _NEEDS_QUOTES.search(value) else value


def _unreadable(rest: str) -> GridError:
    return GridError(
        f"The event cannot be read from {shortened(rest)!r} on. Write it like 'fail 9; scale 7: 0.4', "
        "with double quotes round a name that holds a colon, a comma or a semicolon."
    )
