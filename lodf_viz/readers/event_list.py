"""A user's list of events: a CSV file or a workbook with the columns ``name`` and ``action``."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any
from unicodedata import normalize

from lodf_viz.events import Event
from lodf_viz.model.display import count
from lodf_viz.model.errors import GridError
from lodf_viz.readers.tables.cells import text_of
from lodf_viz.readers.tables.delimited import text_rows
from lodf_viz.readers.tables.table import Row
from lodf_viz.readers.tables.workbook import workbook_rows
from lodf_viz.readers.text import decode

_DELIMITERS = ("\t", ";", "|", ",", "  ")
_HEADINGS = {"name": "name", "names": "name", "eventname": "name", "action": "action", "actions": "action"}
_MOST_FAULTS = 500


@dataclass(frozen=True)
class _Entry:
    """One row. ``fault`` says what is wrong with its cells, if anything is."""

    place: str
    name: str
    action: str
    fault: str = ""


def is_event_list(content: bytes) -> bool:
    with suppress(GridError):
        return _entries(content, "") is not None
    return False


def read_event_list(content: bytes, file: str, check: Callable[[Event], None]) -> list[Event]:
    """Rows of the same name, in any letter case, are one event. ``check`` raises GridError for one that cannot be used.

    Raises GridError with every faulty row and its cause.
    """
    entries = _entries(content, file)
    if entries is None:
        raise GridError(
            f"{file}: there are no columns 'name' and 'action'. Head the list so, with rows such as 'Storm,fail 9'."
        )
    events: dict[str, Event] = {}
    places: dict[str, str] = {}
    faults = []
    for entry in entries:
        key = normalize("NFKC", entry.name).casefold()
        try:
            # Each row is tried with those before it, so that a conflict is blamed on the row that brings it.
            event = events.get(key, Event(name=entry.name)) + _event_of(entry)
            check(event)
            events[key], places[key] = event, entry.place
        except GridError as error:
            faults.append(f"{entry.place}: {error}")
    faults += [f"{places[key]}: The event has no action." for key, event in events.items() if not event.actions]
    if len(faults) > _MOST_FAULTS:
        faults[_MOST_FAULTS:] = [f"… and {len(faults) - _MOST_FAULTS:,} more."]
    if faults:
        raise GridError("\n  ".join([f"{file} has faulty rows:", *faults]))
    if not events:
        raise GridError(f"{file} lists no event. Add rows such as 'Storm,fail 9' under its header.")
    return [*events.values()]


def _event_of(entry: _Entry) -> Event:
    if entry.fault:
        raise GridError(entry.fault)
    if not entry.name:
        raise GridError("The name is missing. Repeat an event's name in each of its rows.")
    event = Event.parse(entry.action)
    if event == Event() and "balance" not in entry.action.lower():
        raise GridError("The action is missing. Give one such as 'fail 9', or start a comment with #.")
    return event


def _entries(content: bytes, file: str) -> list[_Entry] | None:
    """None if there is no header. A workbook's sheets may each hold a part of the list."""
    if content.startswith(b"PK"):
        sheets = {f"sheet {title}, ": rows for title, rows in workbook_rows(content, file).items()}
        parts = [_under_header(rows, place, "") for place, rows in sheets.items()]
        return [entry for part in parts for entry in part or ()] if any(part is not None for part in parts) else None
    text, refusal = decode(content, file), None
    for delimiter in _DELIMITERS:
        try:
            if (entries := _under_header(text_rows(text, delimiter, file), "", delimiter)) is not None:
                return entries
        except GridError as error:  # A quotation mark may be open only because this is the wrong delimiter.
            refusal = error
    if refusal:
        raise refusal
    return None


def _under_header(rows: Sequence[Row], sheet: str, delimiter: str) -> list[_Entry] | None:
    """Titles above the header, empty rows, comments and repeats of the header are passed over."""
    header: list[str] = []
    width, entries = 0, []
    for number, cells in rows:
        texts = [*map(text_of, cells)]
        headings = [_HEADINGS.get("".join(filter(str.isalpha, text.lower())), "") for text in texts]
        filled = [text for text in texts if text]
        if "name" in headings and "action" in headings:
            header, width = headings, max(at for at, text in enumerate(texts, 1) if text)
        elif header and filled and not (filled[0].startswith("#") and not _has_action(texts, header)):
            entries.append(_entry(f"{sheet}row {number}", [*cells], header[:width], delimiter))
    return entries if header else None


def _has_action(texts: list[str], header: list[str]) -> bool:
    """A name may start with #, as in "#1", and a comment may hold the delimiter."""
    with suppress(GridError, IndexError):
        return bool(Event.parse(texts[header.index("action")]).actions)
    return False


def _entry(place: str, cells: list[Any], header: list[str], delimiter: str) -> _Entry:
    while cells and not text_of(cells[-1]):
        cells.pop()
    action, extra = header.index("action"), len(cells) - len(header)
    if extra > 0 and delimiter and action == len(header) - 1:
        # An action has commas and semicolons of its own, and people seldom put quotes round it.
        cells[action:], extra = [delimiter.join(cells[action:])], 0
    cells += [None] * -extra
    name = cells[header.index("name")]
    entry = _Entry(place, text_of(name), str(cells[action] or "").strip())
    if header.count("action") > 1 or header.count("name") > 1:
        return replace(entry, fault="The header has two columns of names or of actions. Give each action a row.")
    if extra > 0 and delimiter:
        cause = f"It has {count(len(cells), 'cell')} under a header of {len(header)}"
        return replace(entry, fault=f"{cause}. Put quotes round a cell that holds {delimiter!r}.")
    return entry
