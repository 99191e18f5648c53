"""From a click to the map and on to the chart, and the pace of a slider, in headless Chromium without a GPU.

``python -m benchmarks.clicks FOLDER`` measures another checkout too, in turns with this one. ``--grid`` names an
example to measure alone, or a file that both can read, with its ``--coords``.
"""

from argparse import ArgumentParser
from contextlib import ExitStack
from pathlib import Path
from time import sleep

import numpy as np
from playwright.sync_api import sync_playwright

import lodf_viz as lv
from benchmarks.report import print_table
from tests.browser import chromium
from tests.browser.driving import Server, Visitor

GRIDS = ("case30", "square:20", "germany", "texas", "square:100")
TURNS, CLICKS_PER_TURN = 3, 10
DRAG_SECONDS = 2

# From the button's release to the end of the first frame that has the new map, and then of the one with the chart.
# Reading a pixel back makes the browser finish the drawing that it has only queued.
_TIME_CLICKS = """() => {
  const frameEnd = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  let released;
  addEventListener("pointerup", (event) => (released = event.timeStamp), true);
  lodfViz.session.on("shown", async () => {
    await frameEnd();
    const copy = new OffscreenCanvas(1, 1).getContext("2d");
    for (const canvas of document.querySelectorAll("#map canvas, #chart canvas")) copy.drawImage(canvas, 0, 0);
    copy.getImageData(0, 0, 1, 1);
    const map = performance.now();
    while (lodfViz.side?.isBusy || lodfViz.chart.isBusy) await frameEnd();
    window.report([map - released, performance.now() - map]);
  });
}"""
_AWAIT_REPORT = """() => {
  window.elapsed = new Promise((done, fail) => {
    window.report = done;
    setTimeout(() => fail(new Error("The click gave no picture.")), 20000);
  });
}"""
# The page moves the slider itself, once a frame, so that the driver's pace is no limit.
_DRAG = """async (seconds) => {
  const slider = document.getElementById("reactance-slider");
  let pictures = 0;
  lodfViz.session.on("shown", () => pictures++);
  for (let step = 0, start = performance.now(); performance.now() - start < 1000 * seconds; step++) {
    slider.value = Math.abs((step % 68) - 34);
    slider.dispatchEvent(new Event("input"));
    await new Promise(requestAnimationFrame);
  }
  return pictures / seconds;
}"""


def visitor(browser, server, query):
    user = Visitor(browser.new_page(viewport={"width": 1366, "height": 768}), server.url).open(query)
    assert user.chart
    return user


def clickable_lines(name, coords=None):
    grid = lv.load(name, coords)
    # A line of no length cannot be clicked until the map is zoomed in.
    has_length = np.ptp(lv.embed(grid).positions[[grid.from_bus, grid.to_bus]], axis=0).any(axis=1)
    in_loops = np.array(grid.line_ids)[has_length & ~lv.Solver(grid).topology.is_bridge]
    return np.random.default_rng(0).choice(in_loops, (TURNS, CLICKS_PER_TURN), replace=False).tolist()


def click_times(browser, server, query, lines):
    user, times = visitor(browser, server, query), []
    user.page.evaluate(_TIME_CLICKS)
    for line in lines:
        user.page.mouse.move(*user.place(line))
        user.page.evaluate(_AWAIT_REPORT)
        user.page.mouse.down()
        # The driver sleeps round the release, so that it does not compete with the page for the cores.
        sleep(0.1)
        user.page.mouse.up()
        sleep(0.3)
        times.append(user.page.evaluate("window.elapsed"))
    user.page.close()
    return times


def click_row(browser, servers, name, view, coords):
    times, link = [[] for _ in servers], f"file:{Path(name).name}" if Path(name).exists() else name
    for lines in clickable_lines(name, coords):
        for own, server in zip(times, servers, strict=True):
            own += click_times(browser, server, f"grid={link}&view={view}&suggest=1", lines)
    columns = [*np.transpose(times[0]), *(np.transpose(other)[0] for other in times[1:])]
    cells = [f"{np.median(column):.0f} / {np.quantile(column, 0.95):.0f}" for column in columns]
    ratios = [f"{np.median(columns[0]) / np.median(other):.2f}" for other in columns[2:]]
    return f"`{Path(name).name}`", view, *cells, *ratios


def drag_row(browser, servers, name):
    rates = [[] for _ in servers]
    for lines in clickable_lines(name):
        for own, server in zip(rates, servers, strict=True):
            user = visitor(browser, server, f"grid={name}&fail={lines[0]}")
            own.append(user.page.evaluate(_DRAG, DRAG_SECONDS))
            user.page.close()
    return f"`{name}`", *(f"{np.median(own):.0f}" for own in rates)


def main(others, grid, coords):
    opened = [grid, *["--coords", coords] * bool(coords)] if grid and Path(grid).exists() else []
    compared = [heading for heading in ("To the map, other checkout", "Ratio") for _ in others]
    with sync_playwright() as playwright, ExitStack() as stack:
        browser = chromium.launch(playwright)
        servers = [stack.enter_context(Server("--port", "0", *opened, checkout=folder)) for folder in (None, *others)]
        names = [grid] if grid else GRIDS
        print_table(
            "Click (ms, median / 95 %)",
            ("Grid", "View", "To the map", "On to the chart", *compared),
            (click_row(browser, servers, name, view, coords) for name in names for view in ("cycle", "field")),
        )
        print_table(
            "Pictures a second while the slider is dragged",
            ("Grid", "This checkout", *["Other checkout"] * len(others)),
            (drag_row(browser, servers, name) for name in names if name in ("case30", "texas")),
        )


if __name__ == "__main__":
    parser = ArgumentParser()
    parser.add_argument("others", nargs="*")
    parser.add_argument("--grid")
    parser.add_argument("--coords")
    main(**vars(parser.parse_args()))
