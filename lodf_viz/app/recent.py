"""The answers that were given last. A class clicks the same few lines, so most need no work."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock


class Recent:
    """Keeps the most recently used answers, up to ``budget`` bytes in all."""

    def __init__(self, budget: int) -> None:
        self._room = budget
        self._answers: OrderedDict[Hashable, bytes] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable, make: Callable[[], bytes]) -> bytes:
        with self._lock:
            if key in self._answers:
                self._answers.move_to_end(key)
                return self._answers[key]
        answer = make()
        with self._lock:
            self._room += len(self._answers.pop(key, b"")) - len(answer)
            self._answers[key] = answer
            while self._room < 0:
                self._room += len(self._answers.popitem(last=False)[1])
        return answer
