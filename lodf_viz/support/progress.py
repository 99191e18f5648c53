"""How long work reports to whoever waits for it."""

from collections.abc import Callable

#: Called with the share done (0 to 1) and what is being done. It cancels the work by raising.
Progress = Callable[[float, str], None]


def silent(share: float, task: str) -> None:
    """The progress report for callers that want none."""


def between(progress: Progress, start: float, end: float) -> Progress:
    """The report for a stage that takes the whole work from one share to another."""
    return lambda share, task: progress(start + share * (end - start), task)
