"""The app as a user feels it, in headless Chromium without a GPU: clicks, frame rates and the start."""

import subprocess
import sys
from statistics import median
from time import perf_counter, sleep

import numpy as np
from playwright.sync_api import sync_playwright

import lodf_viz as lv
from benchmarks.report import print_table
from tests.browser import chromium
from tests.browser.driving import Server, Visitor

CLICK_TARGETS_MS = {"case30": 100, "square:20": 100, "germany": 100, "texas": 150, "square:100": 400}
CLICKS = 30
GESTURE_SECONDS = 3

# From the button's release to the end of the first frame that has the new map, chart and words.
# Reading a pixel back makes the browser finish the drawing that it has only queued.
_TIME_CLICKS = """() => {
  let released;
  addEventListener("pointerup", (event) => (released = event.timeStamp), true);
  lodfViz.session.on("shown", () => requestAnimationFrame(() => setTimeout(() => {
    const copy = new OffscreenCanvas(1, 1).getContext("2d");
    for (const canvas of document.querySelectorAll("#map canvas, #chart canvas")) copy.drawImage(canvas, 0, 0);
    copy.getImageData(0, 0, 1, 1);
    window.report(performance.now() - released);
  })));
}"""
_AWAIT_REPORT = """() => {
  window.elapsed = new Promise((done, fail) => {
    window.report = done;
    setTimeout(() => fail(new Error("The click gave no picture.")), 20000);
  });
}"""
_COUNT_FRAMES = """() => {
  const frames = (window.frames_ = []);
  const tick = (now) => frames === window.frames_ && frames.push(now) && requestAnimationFrame(tick);
  requestAnimationFrame(tick);
}"""


def visitor(browser, server, query):
    return Visitor(browser.new_page(viewport={"width": 1366, "height": 768}), server.url).open(query)


def click_times(browser, server, name, view):
    grid = lv.load(name)
    # A line of no length cannot be clicked until the map is zoomed in.
    has_length = np.ptp(lv.embed(grid).positions[[grid.from_bus, grid.to_bus]], axis=0).any(axis=1)
    in_loops = np.array(grid.line_ids)[has_length & ~lv.Solver(grid).topology.is_bridge]
    user = visitor(browser, server, f"grid={name}&view={view}&suggest=1")
    user.page.evaluate(_TIME_CLICKS)
    times = []
    for line in np.random.default_rng(0).choice(in_loops, CLICKS, replace=False).tolist():
        user.page.mouse.move(*user.place(line))
        user.page.evaluate(_AWAIT_REPORT)
        user.page.mouse.down()
        # The driver sleeps round the release, so that it does not compete with the page for the cores.
        sleep(0.15)
        user.page.mouse.up()
        sleep(0.3)
        times.append(user.page.evaluate("window.elapsed"))
    user.page.close()
    return f"{median(times):.0f} / {np.quantile(times, 0.95):.0f}"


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
            clicks = [
                (f"`{name}`", *(click_times(browser, server, name, view) for view in ("cycle", "field")), target)
                for name, target in CLICK_TARGETS_MS.items()
            ]
            print_table(
                "Click to finished picture (ms, median / 95 %)", ("Grid", "Cycle flows", "Field", "Target"), clicks
            )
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
