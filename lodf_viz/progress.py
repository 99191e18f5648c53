"""How long work reports to whoever waits for it."""

from collections.abc import Callable

#: Called with the share done (0 to 1) and what is being done. It cancels the work by raising.
Progress = Callable[[float, str], None]


def silent(share: float, task: str) -> None:
    """The progress report for callers that want none."""
