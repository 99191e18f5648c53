"""From an edit to its picture, and the pace at which a dragged bus follows the pointer."""

import numpy as np
from playwright.sync_api import sync_playwright

import lodf_viz as lv
from benchmarks.clicks import visitor
from benchmarks.report import print_table
from tests.browser import chromium
from tests.browser.driving import Server

TIMES = 8
DRAG_STEPS = 120

_TIME_STEP = """async (step) => {
  const start = performance.now();
  lodfViz.session.change({ do: step });
  await new Promise((done) => lodfViz.session.addEventListener("shown", done, { once: true }));
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const copy = new OffscreenCanvas(1, 1).getContext("2d");
  copy.drawImage(document.querySelector("#map canvas"), 0, 0);
  copy.getImageData(0, 0, 1, 1);
  return performance.now() - start;
}"""
_COUNT_FRAMES = """() => {
  const frames = (window.frames_ = []);
  const tick = (now) => frames.push(now) && requestAnimationFrame(tick);
  requestAnimationFrame(tick);
}"""


def steps_of(name):
    """For each kind of edit, steps at random places. A new line or a move is about as long as a line."""
    grid, rng = lv.load(name), np.random.default_rng(0)
    places = lv.embed(grid).positions
    buses, lines = rng.choice(grid.bus_count, TIMES), rng.choice(grid.line_ids, TIMES, replace=False)
    nearby = [np.argsort(np.hypot(*(places - places[bus]).T))[12] for bus in buses]
    ids, pairs = grid.bus_ids, list(zip(buses, nearby, strict=True))
    return {
        "reactance": [f"l:{line}:x0.2" for line in lines],
        "load": [f"b:{ids[bus]}:d123" for bus in buses],
        "line": [f"L::f{ids[bus]}:t{ids[other]}" for bus, other in pairs],
        "move": ["b:{}:x{}:y{}".format(ids[bus], *(0.8 * places[bus] + 0.2 * places[other])) for bus, other in pairs],
    }


def row(browser, server, name):
    cells = []
    for steps in steps_of(name).values():
        user, times = visitor(browser, server, f"grid={name}&mode=edit"), []
        for step in steps:
            times.append(user.page.evaluate(_TIME_STEP, step))
            assert user.chart and user.page.is_hidden("#message")
        cells.append(f"{np.median(times):.0f}")
        user.page.close()
    user = visitor(browser, server, f"grid={name}&mode=edit")
    x, y = user.place({"bus": 0})
    user.page.mouse.move(x, y)
    user.page.mouse.down()
    user.page.evaluate(_COUNT_FRAMES)
    user.page.mouse.move(x + 150, y + 100, steps=DRAG_STEPS)
    frames = user.page.evaluate("window.frames_")
    user.page.close()
    return f"`{name}`", *cells, f"{1000 * (len(frames) - 1) / (frames[-1] - frames[0]):.0f}"


def main():
    with sync_playwright() as playwright, Server("--port", "0") as server:
        browser = chromium.launch(playwright)
        print_table(
            "Edit to picture (ms, median)",
            ("Grid", "Reactance", "Load", "New line", "Moved bus", "Dragging a bus (frames a second)"),
            (row(browser, server, name) for name in ("case118", "texas")),
        )


if __name__ == "__main__":
    main()
