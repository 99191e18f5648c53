"""Reads a link from the parameters of a URL."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl

from lodf_viz.events import Event, Scale
from lodf_viz.events.differences import Difference
from lodf_viz.events.event import line_event
from lodf_viz.model.display import shortened
from lodf_viz.model.errors import GridError
from lodf_viz.report.link import Link, names_in
from lodf_viz.report.parameters import Reader, choice, declared, number, split
from lodf_viz.report.studies import STUDIES

#: A link without ``v`` has version 1.
LINK_VERSION = 1


def _scalings(text: str) -> Event:
    pairs = [item.rpartition(":") for item in split(text)]
    if not all(line for line, _, _ in pairs):
        raise ValueError("LINE:FACTOR, such as 7:0.4")
    try:
        return Event([Scale(line, number(0, 1e9)(factor)) for line, _, factor in pairs])
    except ValueError:
        raise ValueError("a number above 0 and up to 1e9 for each line") from None


def _actions(text: str) -> Event:
    try:
        event = Event.parse(text)
    except GridError as error:
        raise ValueError(f"an event's text. {error}".removesuffix(".")) from None
    if any(isinstance(action, Difference) for action in event.actions):
        raise ValueError("an event that leaves the grid's buses and lines as they are. Put edits into edit=")
    return event


#: The parameters that add up to a link's event.
EVENT_READERS: dict[str, Reader] = {"fail": lambda text: line_event(split(text)), "scale": _scalings, "event": _actions}


@lru_cache
def readers(study: str) -> dict[str, Reader]:
    """Those of every parameter that a link with this study may have."""
    entries = {**declared(Link), **(declared(STUDIES[study]) if study in STUDIES else {})}
    return {"study": choice(*STUDIES), **EVENT_READERS} | {
        name: entry.metadata["read"] for name, entry in entries.items()
    }


def link_from(values: Mapping[str, Any]) -> Link:
    """From values that the readers gave."""
    own = dict(values)
    event = sum((own.pop(name) for name in values if name in EVENT_READERS), Event())
    return Link(event=event, study=STUDIES[own.pop("study")]() if "study" in own else None).with_values(**own)


def parse(parameters: Mapping[str, str]) -> tuple[Link, list[str]]:
    """The link, with defaults in place of whatever cannot be read, and a message for each of those."""
    values, problems, known = {}, [], readers(parameters.get("study", ""))
    for name, text in parameters.items():
        if name == "v" and text != str(LINK_VERSION):
            problems.append(
                f"This link has version {shortened(text)}, but this lodf-viz knows {LINK_VERSION}. Update it."
            )
        # Other names are let pass: mail programs and course pages add their own.
        if name in known and text:
            try:
                values[name] = known[name](text)
            except ValueError as error:
                problems.append(f"The link's {name}={shortened(text)} is left out: it must be {error}.")
    return link_from(values), problems


def with_study_opened(link: Link, name: str) -> Link:
    """Where a study's entry in the menu leads from this link."""
    if name not in STUDIES:
        raise GridError(f"There is no study {shortened(name)!r}. Choose one of {', '.join(STUDIES)}.")
    study = STUDIES[name]()
    return study.opened(
        link.without("part", "step", *names_in("editor", "lesson", "choosing")).with_values(study=study)
    )


def split_query(query: str) -> dict[str, str]:
    """The parameters of a query. A repeated part of the event is joined, not overwritten."""
    parameters: dict[str, str] = {}
    for name, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        joins = name in EVENT_READERS and parameters.get(name)
        parameters[name] = f"{parameters[name]}{';' if name == 'event' else ','}{text}" if joins else text
    return parameters
