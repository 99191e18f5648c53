"""A server started as a user starts it, and a page driven by real pointer events."""

import re
import subprocess
import sys
from urllib.parse import parse_qsl, urlsplit

_PLACE = """(target) => {
  const { map, session } = window.lodfViz;
  const line = session.grid.geometry.line_ids.indexOf(target);
  const place = map.placeOf(line < 0 ? target : { line });
  const box = map.surface.getBoundingClientRect();
  return [box.left + place.x, box.top + place.y];
}"""
_SETTLED = """() => document.body.dataset.shown !== undefined && !window.lodfViz.session.isBusy
  && !window.lodfViz.side?.isBusy
  && new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))"""
_PIXEL = """([x, y]) => {
  const canvas = document.querySelector("#map canvas");
  const box = canvas.getBoundingClientRect();
  const copy = new OffscreenCanvas(1, 1).getContext("2d");
  copy.drawImage(canvas, Math.round(box.left - x), Math.round(box.top - y));
  return [...copy.getImageData(0, 0, 1, 1).data];
}"""


class Server:
    """``checkout`` is a folder with another version of the package."""

    def __init__(self, *arguments, checkout=None):
        command = [sys.executable, "-m", "lodf_viz", "--no-browser", *arguments]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=checkout)
        self.url = re.search(r"http://\S+", self.process.stdout.readline())[0]
        self.port = urlsplit(self.url).port

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate()


class Visitor:
    """Collects the console's complaints, and any request that leaves the app's own address."""

    def __init__(self, page, url):
        self.page, self.url, self.complaints = page, url, []
        page.on("console", lambda entry: entry.type in ("error", "warning") and self.complaints.append(entry.text))
        page.on("pageerror", lambda error: self.complaints.append(error.stack))
        page.on(
            "request",
            lambda request: request.url.startswith((url, "data:", "blob:")) or self.complaints.append(request.url),
        )

    def open(self, query=""):
        self.page.goto(self.url + (query and f"?{query}"))
        return self.settle()

    def settle(self):
        self.page.wait_for_function(_SETTLED)
        return self

    @property
    def chart(self):
        """Its description, once it is drawn."""
        self.settle().page.wait_for_function("!lodfViz.chart.isBusy")
        return self.page.get_attribute("#chart", "aria-label")

    @property
    def state(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    @property
    def summary(self):
        return self.page.inner_text("#summary")

    def place(self, target):
        """The window's pixel for a line's id, or for ``{"face": index}``."""
        return self.page.evaluate(_PLACE, target)

    def colour(self, place):
        return self.page.evaluate(_PIXEL, place)

    def click(self, line, shift=False):
        if shift:
            self.page.keyboard.down("Shift")
        self.page.mouse.click(*self.place(line))
        self.page.keyboard.up("Shift")
        return self.settle()

    def press(self, name, menu=None):
        if menu:
            self.page.click(f"summary:text-is('{menu}')")
        self.page.locator("button, a").filter(visible=True).get_by_text(name).first.click()
        return self.settle()
