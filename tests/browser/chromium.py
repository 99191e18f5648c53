"""Finds a Chromium for Playwright. Run as a module, it installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]
_REMEDY = "You can install Chromium or Chrome yourself, and give its path in the variable CHROMIUM."


def find(playwright):
    if (named := os.environ.get("CHROMIUM")) and not shutil.which(named):
        raise FileNotFoundError(f"CHROMIUM is {named!r}, which is no program. Correct it, or unset it.")
    candidates = (*map(shutil.which, [named] if named else _NAMES), playwright.chromium.executable_path)
    return next((path for path in candidates if path and Path(path).exists()), None)


def launch(playwright):
    if not (path := find(playwright)):
        raise FileNotFoundError(f"There is no Chromium. Try `python -m tests.browser.chromium`. {_REMEDY}")
    return playwright.chromium.launch(executable_path=path, args=_QUIET)


def install():
    with sync_playwright() as playwright:
        if find(playwright):
            return
    if shutil.which("apt-get") and os.geteuid() == 0:
        packages = "apt-get update -qq && apt-get install -y -qq chromium fonts-dejavu-core"
        if subprocess.call(packages, shell=True) == 0:
            return
    if subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"]):
        print(f"No Chromium could be installed, so the browser tests will fail. {_REMEDY}", file=sys.stderr)


if __name__ == "__main__":
    install()
