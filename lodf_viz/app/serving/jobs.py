"""Slow work, shared by everyone who asks for the same thing, with a bounded cache of the results.

A request never waits long: it gets the result or a progress report, and asks again. Work that nobody has
asked about for a while stops. That is how a user cancels, with no per-user state and no harm to others.
"""

import atexit
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from functools import partial
from queue import SimpleQueue
from threading import BoundedSemaphore, Lock, Thread
from time import monotonic
from typing import Any, TypeVar

from lodf_viz.model.errors import GridError
from lodf_viz.support.progress import Progress

Value = TypeVar("Value")

_PATIENCE_SECONDS = 0.3


class Pending(Exception):
    """The work is under way. Ask again."""

    def __init__(self, share: float, task: str) -> None:
        super().__init__(task)
        self.share, self.task = share, task


class _Abandoned(Exception):
    pass


class _Job:
    def __init__(self, task: str) -> None:
        self.future: Future[Any] = Future()
        self.report = (0.0, task)
        self.started = self.asked = monotonic()
        self.weight = 0


class Workers:
    """Threads for up to ``count`` jobs at once.

    They live on, which SciPy needs: only the thread that made a factorisation can free it. Unlike those of a
    ``ThreadPoolExecutor``, they also go on working for a script that has ended.
    """

    def __init__(self, count: int) -> None:
        self.free, self._count = BoundedSemaphore(count), count
        self._tasks: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._are_started = Lock()

    def start(self) -> None:
        """The first job does this. A server that forks its workers must not have threads before that."""
        if self._are_started.acquire(blocking=False):
            threads = [Thread(target=self._work, daemon=True) for _ in range(self._count)]
            for thread in threads:
                thread.start()
            atexit.register(self._end, threads)

    def submit(self, task: Callable[[], None]) -> None:
        self.start()
        self._tasks.put(task)

    def close(self) -> None:
        for _ in range(self._count):
            self._tasks.put(None)

    def _end(self, threads: list[Thread]) -> None:
        # A thread that Python has to end while it holds a factorisation spoils the program's exit status.
        self.close()
        for thread in threads:
            thread.join()

    def _work(self) -> None:
        while task := self._tasks.get():
            task()
            del task  # It would keep its grid alive for as long as the thread is idle.


class Jobs:
    """Keeps the newest results while their weight fits ``budget``."""

    def __init__(self, budget: int, weigh: Callable[[Any], int] = lambda _: 1, forgotten_after: float = 3.0) -> None:
        self._budget, self._weigh, self._forgotten_after = budget, weigh, forgotten_after
        self._jobs: OrderedDict[Hashable, _Job] = OrderedDict()
        self._lock = Lock()

    def result(self, workers: Workers, key: Hashable, task: str, work: Callable[[Progress], Value]) -> Value:
        """The result of ``work``, or its exception. Raises :class:`Pending` until there is one."""
        job = self._find_or_start(workers, key, task, work)
        wait([job.future], max(0.0, job.started + _PATIENCE_SECONDS - monotonic()))
        if not job.future.done():
            raise Pending(*job.report)
        if job.future.exception():
            # A failure is told once and not kept: its cause may pass.
            with self._lock:
                if self._jobs.get(key) is job:
                    del self._jobs[key]
            if isinstance(job.future.exception(), _Abandoned):
                raise Pending(0.0, task)
        return job.future.result()

    def _find_or_start(self, workers: Workers, key: Hashable, task: str, work: Callable[[Progress], Any]) -> _Job:
        with self._lock:
            if key not in self._jobs:
                if not workers.free.acquire(blocking=False):
                    raise Pending(0.0, "Waiting for other work on the server")
                self._jobs[key] = _Job(task)
                workers.submit(partial(self._run, workers, self._jobs[key], work))
            self._jobs.move_to_end(key)
            self._jobs[key].asked = monotonic()
            return self._jobs[key]

    def _run(self, workers: Workers, job: _Job, work: Callable[[Progress], Any]) -> None:
        def progress(share: float, task: str) -> None:
            job.report = (share, task)
            if monotonic() - job.asked > self._forgotten_after:
                raise _Abandoned

        value = None
        failure: BaseException | None = None
        try:
            value = work(progress)
        except (_Abandoned, GridError) as error:
            # Its traceback would keep all that the work held, for as long as nobody asks.
            error.__context__ = error.__cause__ = None
            failure = error.with_traceback(None)
        except BaseException as error:  # Compiled readers panic with exceptions outside Exception.
            failure = error
        self._make_room(job, 1 if failure else self._weigh(value))
        workers.free.release()
        if failure:
            job.future.set_exception(failure)
        else:
            job.future.set_result(value)

    def _make_room(self, newest: _Job, weight: int) -> None:
        with self._lock:
            newest.weight = weight
            excess = sum(job.weight for job in self._jobs.values()) - self._budget
            for key, job in list(self._jobs.items()):
                if excess > 0 and job.future.done():
                    excess -= job.weight
                    del self._jobs[key]
