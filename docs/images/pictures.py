"""Takes the manual's pictures in the running app: ``make screenshots``. It follows the tutorial with real gestures."""

import io
import re
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.driving import Server, Visitor

HERE = Path(__file__).parent
WINDOW = {"width": 1366, "height": 768}
#: Each picture's link, and the element that it shows.
PICTURES = {
    "first-click": ("grid=case30&fail=4-6", "body"),
    "field": ("grid=square:20&suggest=1&view=field", "body"),
    "decay": ("grid=case118&suggest=1", "#decay"),
    "before": ("grid=case5&fail=2&view=before", "#map-column"),
    "after": ("grid=case5&fail=2&view=after", "#map-column"),
    "small-field": ("grid=case5&fail=2&view=field", "#map-column"),
    "inputs": ("grid=case5&view=inputs", "#map-column"),
    "sum": ("grid=case5&fail=2&view=sum", "#map-column"),
    "working": ("grid=case5&fail=2&study=working", "body"),
    "split": ("grid=case14&event=split 4: 4, 7&splitting=4", "body"),
    "transfer": ("grid=case30&event=transfer 1: 21, 10", "#map-column"),
    "relieve": ("grid=case39&fail=9&study=relieve&preview=1", "body"),
    "dual": ("grid=case30&fail=4-6&dual=1", "#map-column"),
    "crossings": ("grid=germany&fail=446", "#map-column"),
    "torus": ("grid=torus:8&fail=28-29&part=topological", "#map-column"),
    "lesson": ("lesson=2&lesson_step=2&guess=1", "body"),
}
UNCERTAIN_TABLES = "Town,Wind,Peak,Ref\nA,90,0,7\nB,0,30,8\nC,0,60,9\n\nLine,Z\nA-B,40\nB-C,40\nA-C,40\n"


def save(png, name, widest=WINDOW["width"]):
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image.thumbnail((widest, 2 * widest), Image.Resampling.LANCZOS)
    # A palette makes the files a third as large.
    image.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE).save(HERE / f"{name}.png")


def shoot(user, name, selector="body"):
    user.page.mouse.move(0, 0)
    user.settle().page.wait_for_function("!lodfViz.chart.isBusy")
    save(user.page.locator(selector).screenshot(), name)


def paste(user, text):
    user.open().press("Paste tables", menu="Open")
    user.page.fill("#pasted", text)
    user.page.click("[data-action=read-pasted]")


def follow_tutorial(user):
    page = user.page
    paste(user, re.search(r"```csv\n(.*?)```", (HERE.parent / "tutorial.md").read_text("utf-8"), re.S)[1])
    page.wait_for_url("**/?grid=upload:*")
    user.settle().press("Reset").press("After").click("1")
    shoot(user, "own-table")
    user.press("Edit")
    page.mouse.move(*user.place({"bus": 0}))
    page.mouse.down()
    page.mouse.move(*user.place({"bus": 3}), steps=5)
    page.mouse.up()
    page.wait_for_url("**edit=1,L**")
    shoot(user, "new-line")
    user.press("Edit").click("1")
    with page.expect_download() as download:
        user.press("Figure as PNG", menu="Share")
    save(Path(download.value.path()).read_bytes(), "figure", 840)


def main():
    with sync_playwright() as playwright, Server("--port", "0") as server:
        page = chromium.launch(playwright).new_page(viewport=WINDOW, reduced_motion="reduce")
        user = Visitor(page, server.url)
        for name, (link, selector) in PICTURES.items():
            shoot(user.open(link), name, selector)
        follow_tutorial(user)
        paste(user, UNCERTAIN_TABLES)
        page.wait_for_selector("#columns table")
        page.wait_for_selector("#columns-outcome p")
        shoot(user, "columns", "#columns")
    assert not user.complaints, user.complaints


if __name__ == "__main__":
    main()
