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


def find(playwright):
    candidates = (os.environ.get("CHROMIUM"), *map(shutil.which, _NAMES), playwright.chromium.executable_path)
    return next((path for path in candidates if path and Path(path).exists()), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=find(playwright), args=_QUIET)


def install():
    with sync_playwright() as playwright:
        if find(playwright):
            return
    if shutil.which("apt-get") and os.geteuid() == 0:
        packages = "apt-get update -qq && apt-get install -y -qq chromium fonts-dejavu-core"
        if subprocess.call(packages, shell=True) == 0:
            return
    if subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"]):
        print("No Chromium could be installed. Install one, or name yours in CHROMIUM.", file=sys.stderr)


if __name__ == "__main__":
    install()
