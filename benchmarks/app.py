"""The app as a user feels it, in headless Chromium without a GPU: frame rates and the start.

``python -m benchmarks.app FOLDER`` starts another checkout too, in turns with this one.
"""

import subprocess
import sys
from functools import partial
from time import perf_counter

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.clicks import visitor
from benchmarks.report import print_table
from tests.browser import chromium
from tests.browser.driving import Server, Visitor

GESTURE_SECONDS = 3

_COUNT_FRAMES = """() => {
  const frames = (window.frames_ = []);
  const tick = (now) => frames === window.frames_ && frames.push(now) && requestAnimationFrame(tick);
  requestAnimationFrame(tick);
}"""


def frame_rates(browser, server, view):
    user = visitor(browser, server, f"grid=texas&view={view}&suggest=1")
    mouse = user.page.mouse

    def rate(gesture):
        user.page.wait_for_timeout(500)
        user.page.evaluate(_COUNT_FRAMES)
        start, step = perf_counter(), 0
        while perf_counter() - start < GESTURE_SECONDS:
            gesture(step := step + 1)
        frames = user.page.evaluate("window.frames_")
        return f"{1000 * (len(frames) - 1) / (frames[-1] - frames[0]):.0f}"

    animation = rate(lambda _: user.page.wait_for_timeout(100))
    mouse.move(600, 420)
    mouse.down()
    pan = rate(lambda step: mouse.move(500 + 100 * np.cos(step / 10), 420 + 100 * np.sin(step / 10)))
    mouse.up()
    zoom = rate(lambda step: mouse.wheel(0, -40 if step % 60 < 30 else 40))
    user.page.close()
    return pan, zoom, animation


def first_picture(browser, checkout):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    start = perf_counter()
    with Server("--port", "0", checkout=checkout) as server:
        Visitor(page, server.url).open()
        elapsed = perf_counter() - start
        page.close()
    return elapsed


def python_seconds(code, checkout):
    start = perf_counter()
    subprocess.run([sys.executable, "-c", code], check=True, cwd=checkout)
    return perf_counter() - start


def main(others):
    with sync_playwright() as playwright:
        browser = chromium.launch(playwright)
        with Server("--port", "0") as server:
            rates = [(view, *frame_rates(browser, server, view)) for view in ("cycle", "field", "before")]
            print_table("Frames a second on `texas`", ("View", "Pan", "Zoom", "Animation"), rates)
        starts = {
            "Command to first picture": partial(first_picture, browser),
            "`import lodf_viz`": partial(python_seconds, "import lodf_viz"),
            "The same, then load and solve `case30`": partial(
                python_seconds, "import lodf_viz as lv; lv.Solver(lv.load('case30'))"
            ),
        }

        def medians(run):
            rounds = [[run(folder) for folder in (None, *others)] for _ in range(5)]
            return (f"{seconds:.2f}" for seconds in np.median(rounds, axis=0))

        header = ("Work", "This checkout", *["Other checkout"] * len(others))
        print_table("Starting (s, median of 5)", header, [(name, *medians(run)) for name, run in starts.items()])


if __name__ == "__main__":
    main(sys.argv[1:])
