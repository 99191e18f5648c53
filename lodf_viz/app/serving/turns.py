"""Requests compute one after another. Threads that compete for the interpreter take nearly twice as long in all."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Lock
from time import monotonic


class Turns:
    """A turn that lasts over ``longest`` seconds goes on beside the next, so a large grid holds nobody up."""

    def __init__(self, longest: float) -> None:
        self._longest = longest
        self._queue = Lock()
        self._finished, self._deadline = Event(), monotonic()

    @contextmanager
    def turn(self) -> Iterator[None]:
        finished = Event()
        with self._queue:
            self._finished.wait(self._deadline - monotonic())
            self._finished, self._deadline = finished, monotonic() + self._longest
        try:
            yield
        finally:
            finished.set()
