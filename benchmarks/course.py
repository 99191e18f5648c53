"""The static course: how long it takes to build, how large it is, and how soon a lesson shows."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.report import print_table
from tests.browser import chromium

TIMES = 5
_TIME_WHEN_SHOWN = """() => document.body.dataset.shown !== undefined && document.querySelector("#panel h2")
  && new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"""


def build(folder, *words):
    start = perf_counter()
    subprocess.run([sys.executable, "-m", "lodf_viz", "course", "-o", folder, *words], check=True, capture_output=True)
    sizes = [file.stat().st_size for file in folder.rglob("*") if file.is_file()]
    return f"{perf_counter() - start:.0f}", f"{sum(sizes) / 1e6:.1f}", len(sizes)


def opening(browser, site, lesson):
    """Each time in a new profile, from files."""
    times, loaded = [], set()
    for _ in range(TIMES):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.on("request", lambda request: loaded.add(request.url.partition("?")[0]))
        page.goto(f"{site.as_uri()}/index.html?lesson={lesson}", wait_until="commit")
        times.append(page.wait_for_function(f"() => document.body && ({_TIME_WHEN_SHOWN})()").json_value())
        page.close()
    size = sum(file.stat().st_size for file in site.rglob("*") if file.as_uri() in loaded)
    return f"`{lesson}`", f"{np.median(times):.0f}", f"{size / 1e3:.0f}"


def main():
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        site, homework = Path(scratch, "site"), Path(scratch, "homework")
        variants = "--homework", "120", "--key", Path(scratch, "key.csv")
        builds = [
            ("The whole course", *build(site)),
            ("120 variants of lessons 1, 2 and 6", *build(homework, "1", "2", "6", *variants)),
            ("120 variants of all lessons", *build(homework, *variants)),
        ]
        print_table("Building", ("Site", "Seconds", "MB", "Files"), builds)
        browser = chromium.launch(playwright)
        rows = (opening(browser, site, lesson) for lesson in ("1", "4", "7"))
        print_table("From opening to the map and its text", ("Lesson", "ms, median", "kB loaded"), rows)


if __name__ == "__main__":
    main()
