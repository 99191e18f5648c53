from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from lodf_viz.app.serving.jobs import Jobs, Pending, Workers
from tests.app.client import waiting

WORKERS = Workers(2)


def finished(jobs, key, work, workers=WORKERS):
    return waiting(lambda: jobs.result(workers, key, "Working", work))


def test_slow_work_reports_its_progress_and_runs_once_for_everyone():
    jobs, release, runs = Jobs(4), Event(), []

    def work(progress):
        runs.append(progress(0.5, "Halfway"))
        release.wait()
        return 42

    with pytest.raises(Pending, match="Halfway"):
        jobs.result(WORKERS, "key", "Working", work)
    release.set()
    with ThreadPoolExecutor(8) as users:
        assert list(users.map(lambda _: finished(jobs, "key", work), range(8))) == [42] * 8
    assert len(runs) == 1


def test_work_that_nobody_asks_about_stops():
    jobs, stopped = Jobs(4, forgotten_after=0.5), Event()

    def endless(progress):
        try:
            while not stopped.wait(0.01):
                progress(0, "Still going")
        finally:
            stopped.set()

    with pytest.raises(Pending):
        jobs.result(WORKERS, "key", "Working", endless)
    assert stopped.wait(30)
    assert finished(jobs, "key", lambda _: "afresh") == "afresh"


def test_work_beyond_the_workers_waits_its_turn():
    jobs, one, release = Jobs(4), Workers(1), Event()
    with pytest.raises(Pending):
        jobs.result(one, "first", "Working", lambda _: release.wait())
    with pytest.raises(Pending, match="Waiting"):
        jobs.result(one, "second", "Working", lambda _: 2)
    release.set()
    assert finished(jobs, "second", lambda _: 2, one) == 2


def test_the_least_recently_used_result_is_dropped():
    jobs, runs = Jobs(2), []
    for key in "abacab":
        finished(jobs, key, lambda _, key=key: runs.append(key))
    assert runs == list("abcb")


def test_a_failure_is_raised_and_not_kept():
    jobs = Jobs(2)
    with pytest.raises(ZeroDivisionError):
        finished(jobs, "key", lambda _: 1 / 0)
    assert finished(jobs, "key", lambda _: 1) == 1
