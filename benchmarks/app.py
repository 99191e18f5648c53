"""The app as a user feels it, in headless Chromium without a GPU: frame rates and the start."""

import subprocess
import sys
from statistics import median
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


def first_picture(browser):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    start = perf_counter()
    with Server("--port", "0") as server:
        Visitor(page, server.url).open()
        elapsed = perf_counter() - start
        page.close()
    return elapsed


def python_seconds(code):
    start = perf_counter()
    subprocess.run([sys.executable, "-c", code], check=True)
    return perf_counter() - start


def main():
    with sync_playwright() as playwright:
        browser = chromium.launch(playwright)
        with Server("--port", "0") as server:
            rates = [(view, *frame_rates(browser, server, view), 30) for view in ("cycle", "field", "before")]
            print_table("Frames a second on `texas`", ("View", "Pan", "Zoom", "Animation", "Target"), rates)
        starts = {
            "Command to first picture": (lambda: first_picture(browser), 3),
            "`import lodf_viz`": (lambda: python_seconds("import lodf_viz"), 0.6),
            "The same, then load and solve `case30`": (
                lambda: python_seconds("import lodf_viz as lv; lv.Solver(lv.load('case30'))"),
                "",
            ),
        }
        rows = [(name, f"{median(run() for _ in range(5)):.2f}", target) for name, (run, target) in starts.items()]
        print_table("Starting (s, median of 5)", ("Work", "Measured", "Target"), rows)


if __name__ == "__main__":
    main()
