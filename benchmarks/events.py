"""Events at buses beside a line's failure: in the solver on a large grid, and as a click in the app.

Run ``python -m benchmarks.events``. The kinds take turns, so that a noisy machine slows them alike.
"""

from itertools import zip_longest
from statistics import median
from urllib.parse import urlencode

import numpy as np
from playwright.sync_api import sync_playwright

import lodf_viz as lv
from benchmarks import cases
from benchmarks.click_cost import milliseconds_per_click
from benchmarks.report import print_table
from lodf_viz.events import Event, Fail, LoseBus, Split, Transfer, Trip
from lodf_viz.model.grid_data import lines_at
from tests.browser import chromium
from tests.browser.driving import Server, Visitor

EVENTS, ROUNDS = 100, 7
UNTIL_PAINTED = """(event) => new Promise((done) => {
  const [{ session }, start] = [lodfViz, performance.now()];
  session.addEventListener("shown", () => done(performance.now() - start), { once: true });
  session.go({ grid: session.state.grid, event });
})"""


def random_events(solver):
    """Events of each kind. A split moves half the lines of a bus that has four or more."""
    grid, rng, is_bridge = solver.grid, np.random.default_rng(0), solver.topology.is_bridge
    buses, lines = np.array(grid.bus_ids), np.array(grid.line_ids)
    degrees = np.bincount(np.append(grid.from_bus, grid.to_bus))

    def some(values):
        return rng.permutation(values)[:EVENTS]

    splits = [Split(buses[bus], lines[some(lines_at(grid, bus))[::2]]) for bus in some(np.flatnonzero(degrees >= 4))]
    actions = {
        "Line": map(Fail, some(lines[~is_bridge])),
        "Bridge": map(Fail, some(lines[is_bridge])),
        "Trip": map(Trip, some(buses[solver.generation > 1])),
        "Split": splits,
        "Lost bus": map(LoseBus, some(buses)),
        "Transfer": [Transfer(*some(buses)[:2], 100) for _ in range(EVENTS)],
    }
    return {kind: [Event([action]) for action in listed] for kind, listed in actions.items()}


def solving(name):
    solver = lv.Solver(cases.grid(name))
    events = random_events(solver)

    def milliseconds(listed):
        return 1000 * median(cases.seconds(lambda event=event: solver.apply(event)) for event in listed)

    return row(name, events, [[*map(milliseconds, events.values())] for _ in range(ROUNDS)], "Bridge")


def clicking(server, name):
    events, rounds = random_events(lv.Solver(lv.load(name))), []
    for round_ in range(ROUNDS + 1):
        # The server keeps its answers, so each round's links have another margin.
        link = {"grid": name, "margin": 0.5 + round_ / 100}
        queries = ([urlencode(link | {"event": event}) for event in listed] for listed in events.values())
        rounds.append([milliseconds_per_click(server, each) for each in queries])
    # The first round opens the grid.
    return row(name, events, rounds[1:], "Line")


def painting(user, name):
    events = random_events(lv.Solver(lv.load(name)))
    times = {kind: [] for kind in events}
    user.open(f"grid={name}")
    for one_of_each in zip_longest(*(listed[:40] for listed in events.values())):
        for kind, event in zip(events, one_of_each, strict=True):
            if event:
                times[kind].append(user.page.evaluate(UNTIL_PAINTED, str(event)))
                user.settle().page.wait_for_function("!lodfViz.chart.isBusy")
    return row(name, events, [[*map(median, times.values())]], "Line")


def row(name, events, rounds, standard):
    times = dict(zip(events, np.median(rounds, axis=0), strict=True))
    return f"`{name}`", *(f"{time:.1f} ({time / times[standard]:.2f})" for time in times.values())


if __name__ == "__main__":
    header = ("Grid", *random_events(lv.Solver(lv.load("case30"))))
    print_table("Solving (ms, and the ratio to a bridge)", header, [solving("case_ACTIVSg70k")])
    with Server("--port", "0") as running, sync_playwright() as playwright:
        rows = (clicking(running, name) for name in ("germany", "texas"))
        print_table("Server CPU per click (ms, and the ratio to a line)", header, rows)
        page = chromium.launch(playwright).new_page(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
        rows = (painting(Visitor(page, running.url), name) for name in ("germany", "texas"))
        print_table("From the request to the painted map (ms, and the ratio to a line)", header, rows)
