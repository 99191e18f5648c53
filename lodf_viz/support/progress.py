"""How long work reports to whoever waits for it."""

from collections.abc import Callable

from lodf_viz.model.errors import GridError

#: Called with the share done (0 to 1) and what is being done. It cancels the work by raising.
Progress = Callable[[float, str], None]


def silent(share: float, task: str) -> None:
    """The progress report for callers that want none."""


def checked_progress(given: Progress | None) -> Progress:
    """What a user gave as ``progress``. None asks for no reports."""
    if given is not None and not callable(given):
        raise GridError(f"progress is {given!r}. Give a function of the share done and a label, or None.")
    return silent if given is None else given


def between(progress: Progress, start: float, end: float) -> Progress:
    """The report for a stage that takes the whole work from one share to another."""
    return lambda share, task: progress(start + share * (end - start), task)
