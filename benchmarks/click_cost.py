"""The server's CPU time for a click that it has not seen before, with the chart, the table and HTTP.

``python -m benchmarks.click_cost FOLDER`` measures another checkout too, in turns with this one.
"""

import sys
from contextlib import ExitStack
from http.client import HTTPConnection

import numpy as np
import psutil

import lodf_viz as lv
from benchmarks.classroom import ask
from benchmarks.report import print_table
from tests.browser.driving import Server

ROUNDS, CLICKS = 7, 300
CASES = (("germany", "cycle"), ("germany", "field"), ("case118", "cycle"), ("case118", "field"))


def milliseconds_per_click(server, queries):
    connection, process = HTTPConnection("127.0.0.1", server.port), psutil.Process(server.process.pid)
    start = sum(process.cpu_times()[:2])
    for query in queries:
        assert "updates" in ask(connection, query)
    return 1000 * (sum(process.cpu_times()[:2]) - start) / len(queries)


def measure(servers, name, view):
    lines, rounds = np.random.default_rng(0).choice(lv.load(name).line_ids, (ROUNDS + 1, CLICKS)), []
    for round_, clicked in enumerate(lines):
        # The chart's distance and axis make each round's links new ones, and a line is clicked once in a round.
        look = f"distance={('dual', 'hops')[round_ % 2]}&axis={('log', 'linear')[round_ // 2 % 2]}&dual={round_ // 4}"
        queries = [f"grid={name}&fail={line}&view={view}&{look}" for line in dict.fromkeys(clicked)]
        rounds.append([milliseconds_per_click(server, queries) for server in servers])
    # The first round opens the grid.
    own, *others = np.median(rounds[1:], axis=0)
    return f"`{name}`", view, f"{own:.1f}", *(f"{other:.1f} ({own / other:.2f})" for other in others)


def main(others):
    with ExitStack() as stack:
        servers = [stack.enter_context(Server("--port", "0", checkout=folder)) for folder in (None, *others)]
        header = ("Grid", "View", "This checkout", *["Other checkout (ratio)"] * len(others))
        print_table(
            f"Server CPU per click (ms, median of {ROUNDS} rounds)", header, (measure(servers, *case) for case in CASES)
        )


if __name__ == "__main__":
    main(sys.argv[1:])
