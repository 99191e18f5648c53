"""The responses that were sent last. A class clicks the same few lines, so most need no work."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from threading import Lock


class SceneCache:
    """Keeps the most recently used responses, up to ``budget`` bytes in all."""

    def __init__(self, budget: int) -> None:
        self._room = budget
        self._responses: OrderedDict[Hashable, bytes] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable, make: Callable[[], Iterable[bytes]]) -> Iterable[bytes]:
        """The response in pieces. A new one is kept once all of its pieces have been taken."""
        with self._lock:
            if key in self._responses:
                self._responses.move_to_end(key)
                return [self._responses[key]]
        return self._kept(key, make())

    def _kept(self, key: Hashable, pieces: Iterable[bytes]) -> Iterator[bytes]:
        response = b""
        for piece in pieces:
            response += piece
            yield piece
        with self._lock:
            self._room += len(self._responses.pop(key, b"")) - len(response)
            self._responses[key] = response
            while self._room < 0:
                self._room += len(self._responses.popitem(last=False)[1])
