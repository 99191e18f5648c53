"""The text of events: ``VERB SUBJECT: VALUE, VALUE``, with a semicolon between actions.

A name that holds one of those signs stands in double quotes, and a quote within it is doubled, as in CSV.
"""

import re
from collections.abc import Iterator

from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError

_NEEDS_QUOTES = re.compile(r'[;:,"\r\n]|^\s|\s$|^$')
_VERB = re.compile(r"[\s;]*+([\w-]++)")
_WORD = re.compile(r'\s*+(?:"((?:[^"]|"")*+)"\s*+|([^;:,"]++))([;:,]|\Z)')


def action_text(verb: str, subject: str | float, *values: str | float) -> str:
    text = f"{verb} {_word(subject)}"
    return f"{text}: {', '.join(map(_word, values))}" if values else text


def split_actions(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each action's verb in lower case, and its subject and values without their quotes."""
    text, place = text.rstrip("; \t\r\n"), 0
    while place < len(text):
        if not (verb := _VERB.match(text, place)):
            raise _unreadable(text[place:])
        words: list[str] = []
        place = verb.end()
        while True:
            word = _WORD.match(text, place)
            # A colon follows the subject, and a comma follows a value.
            if not word or word[3] == (":" if words else ","):
                raise _unreadable(text[verb.start(1) :])
            words.append(word[2].strip() if word[1] is None else word[1].replace('""', '"'))
            place = word.end()
            if word[3] in ("", ";"):
                break
        yield verb[1].lower(), words


def _word(value: str | float) -> str:
    if not isinstance(value, str):
        return repr(value).removesuffix(".0")
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value


def _unreadable(rest: str) -> GridError:
    return GridError(
        f"The event cannot be read from {shortened(rest)!r} on. Write it like 'fail 9; scale 7: 0.4', "
        "with double quotes round a name that holds a colon, a comma or a semicolon."
    )
