"""Records the README's animation from real clicks in the running app: ``make screenshots``."""

import io
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.driving import Server, Visitor

WINDOW = {"width": 1366, "height": 768}
SHRINK = 0.75
POINTER = np.array([(0, 0), (0, 22), (6, 17), (10, 26), (14, 24), (10, 16), (17, 16)])


class Film:
    def __init__(self, user):
        self.user, self.frames, self.durations = user, [], []
        self.pointer = np.array([820.0, 620.0])

    def shoot(self, milliseconds):
        assert self.user.chart
        frame = Image.open(io.BytesIO(self.user.page.screenshot())).convert("RGB")
        # Screenshots leave the pointer out.
        ImageDraw.Draw(frame).polygon([*map(tuple, POINTER + self.pointer)], fill="white", outline="black", width=2)
        frame = frame.resize([round(SHRINK * side) for side in frame.size], Image.Resampling.LANCZOS)
        self.frames.append(frame.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE))
        self.durations.append(milliseconds)

    def click(self, place):
        for pointer in np.linspace(self.pointer, place, 6)[1:]:
            self.pointer = pointer
            self.shoot(60)
        self.user.page.mouse.move(*place)
        self.shoot(450)
        self.user.page.mouse.click(*place)
        self.user.settle().page.mouse.move(0, 0)
        self.shoot(1700)

    def click_line(self, line):
        self.click(self.user.place(line))

    def click_view(self, name):
        box = self.user.page.get_by_role("button", name=name, exact=True).bounding_box()
        self.click((box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))

    def open(self, query):
        self.user.open(query)
        self.shoot(900)


def main():
    with sync_playwright() as playwright, Server("--port", "0") as server:
        page = chromium.launch(playwright).new_page(viewport=WINDOW, reduced_motion="reduce")
        film = Film(Visitor(page, server.url))
        film.open("")
        film.click_line("7")
        film.click_line("28")
        film.open("grid=square:20")
        film.click_line("370")
        film.click_view("Field")
        film.open("grid=germany&view=field")
        film.click_line("446")
    first, *rest = film.frames
    first.save(
        Path(__file__).with_name("clicks.gif"), save_all=True, append_images=rest, duration=film.durations, loop=0
    )


if __name__ == "__main__":
    main()
