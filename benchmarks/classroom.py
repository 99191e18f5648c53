"""Fifty users on loopback, each clicking once a second on case118. Every answer is checked against its own event.

In the first lesson most clicks repeat an earlier one, as in a class. In the second none does, so no cache helps.
``python -m benchmarks.classroom FOLDER`` measures another checkout too.
"""

import json
import sys
from base64 import b64decode
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from time import perf_counter, sleep

import numpy as np

import lodf_viz as lv
from benchmarks.report import print_table
from tests.browser.driving import Server

USERS, SECONDS = 50, 60
# Half of the clicks are in the Field view, which costs the server most.
VIEWS = ("cycle", "field", "field", "after")


def ask(connection, query):
    while True:
        connection.request("GET", f"/api/scene?{query}")
        answer = json.load(connection.getresponse())
        if "pending" not in answer:
            return answer
        sleep(0.15)


def attend(port, user, start, expected, repeats):
    """One user's answer times, and how many answers failed or were another event's."""
    rng, connection = np.random.default_rng(user), HTTPConnection("127.0.0.1", port, timeout=30)
    phase, times, faults = rng.random(), [], 0
    for second in range(SECONDS):
        due, line = start + phase + second, str(rng.choice(list(expected)))
        sleep(max(0.0, due - perf_counter()))
        try:
            # A margin changes no flow, and makes each link a new one.
            margin = "" if repeats else f"&margin={0.5 + 1e-6 * (user * SECONDS + second)}"
            answer = ask(connection, f"grid=case118&fail={line}&view={rng.choice(VIEWS)}{margin}")
            delta = np.frombuffer(b64decode(answer["scene"]["readout"]["delta_flows"]["base64"]), "<f4")
            faults += not np.allclose(delta, expected[line], atol=1e-3)
        except (OSError, KeyError, ValueError):
            faults += 1
        # Timed from when the click was due, so that a backlog cannot hide.
        times.append(perf_counter() - due)
    return times, faults


def lesson(expected, repeats, checkout):
    with Server("--port", "0", checkout=checkout) as server, ThreadPoolExecutor(USERS) as pool:
        start = perf_counter()
        results = list(pool.map(lambda user: attend(server.port, user, start, expected, repeats), range(USERS)))
    times = 1000 * np.concatenate([times for times, _ in results])
    return (
        "other" if checkout else "this",
        "repeat" if repeats else "all differ",
        sum(faults for _, faults in results),
        *(f"{time:,.0f}" for time in np.quantile(times, [0.5, 0.95])),
    )


def main(others):
    solver = lv.Solver(lv.load("case118"))
    expected = {line: solver.outage([line]).delta_flows for line in solver.grid.line_ids}
    print_table(
        f"A full classroom, {USERS * SECONDS:,} clicks",
        ("Checkout", "Clicks", "Errors or wrong answers", "Median (ms)", "95 % (ms)"),
        (lesson(expected, repeats, folder) for repeats in (True, False) for folder in (None, *others)),
    )


if __name__ == "__main__":
    main(sys.argv[1:])
