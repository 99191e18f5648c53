from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event
from time import sleep

from lodf_viz.app.serving.turns import Turns


def test_short_turns_never_overlap():
    turns, log = Turns(longest=60), []

    def take(_):
        with suppress(ValueError), turns.turn():
            log.append("start")
            sleep(0.002)
            log.append("end")
            raise ValueError

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(take, range(24)))
    assert log == ["start", "end"] * 24


def test_a_long_turn_goes_on_beside_the_next():
    turns, was_taken = Turns(longest=0.01), Event()

    def take():
        with turns.turn():
            was_taken.set()

    with ThreadPoolExecutor(1) as pool, turns.turn():
        pool.submit(take)
        assert was_taken.wait(20)
