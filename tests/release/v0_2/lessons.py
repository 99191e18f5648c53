"""Observes the lessons in ``inputs/course`` by the lecturer's own words, since the app's wording is free."""

import re

from tests.release import page

WITH_NUMBERS = (
    "lesson=9",
    "lesson=9&lesson_step=2&reveal=1",
    "lesson=9&lesson_step=6&reveal=1",
    "lesson=9&lesson_step=7&reveal=1",
    "lesson=9&lesson_step=8",
    "lesson=12",
)


def numbers(browser, url, link):
    """The lessons write each placeholder as ``name=<{name}>``."""
    with page.opened(browser, url, link) as shown:
        text = page.text_of_panel(shown, "is explained")
    return {name: float(digits) for name, digits in re.findall(r"(\w+)=<(\d+\.?\d*)", text)}
