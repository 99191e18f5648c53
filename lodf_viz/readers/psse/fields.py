"""The fields on one line of a RAW file."""

import re

# A field is text in quotes or a bare word. It ends at a comma or at blanks; a slash starts a comment.
_FIELD = re.compile(r"""\s*(?:'((?:''|[^']|'(?!'))*?)'(?=[\s,/]|$)(?!\s+[A-Za-z])|"([^"]*)"|([^\s,/'"]*))\s*(,?)""")
# A name may hold a foot mark. Before a letter, as in '40' TOWER', it closes nothing. This reads it elsewhere.
_FIELD_WITH_INNER_QUOTE = re.compile(r"""\s*(?:'([^,]*?)'(?=\s*(?:[,/]|$))|"([^"]*)"|([^\s,/'"]*))\s*(,?)""")
SECTION_END = re.compile(r"\s*0(?=[\s,/]|$)")
DATA_END = re.compile(r"\s*[Qq](?=[\s,/]|$)")


class Quoted(str):
    """A field that stood in quotes. Where these are tells one revision's records from another's."""


def fields_of(line: str) -> list[str] | None:
    """A line's fields, or None if a quote is left open."""
    fields = _split(line, _FIELD)
    return _split(line, _FIELD_WITH_INNER_QUOTE) if fields is None else fields


def _split(line: str, field: re.Pattern[str]) -> list[str] | None:
    fields: list[str] = []
    at = 0
    while (match := field.match(line, at)) and match.end() > at:
        if match[1] is not None or match[2] is not None:
            fields.append(Quoted((match[1] or "").replace("''", "'") or match[2] or ""))
        elif match[3] or match[4]:
            fields.append(match[3])
        at = match.end()
    return fields if line[at : at + 1] in ("", "/") else None


def is_blank(line: str) -> bool:
    """Whether the line is empty or only a comment."""
    return line.strip()[:1] in ("", "/")
