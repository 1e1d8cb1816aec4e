"""Finds a Chromium for the browser tests. Run as a script, it fetches one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

# Without a graphics card, drawing through an emulated one takes most of the time. Only WebGL needs it.
FLAGS = [
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
    "--disable-background-networking",
    "--disable-component-update",
    "--enable-unsafe-swiftshader",
]
ADVICE = (
    "The browser tests need Chromium. Install it (Debian: apt install chromium-headless-shell; "
    "macOS: brew install chromium), or set CHROMIUM to the path of Chrome or Edge."
)


def find(playwright):
    # The headless shell draws no window around the page, and so takes a third less processor time.
    names = [os.environ.get("CHROMIUM"), "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    own = playwright.chromium.executable_path
    return next(filter(None, map(shutil.which, filter(None, names))), own if Path(own).exists() else None)


def launch(playwright, *flags):
    return playwright.chromium.launch(executable_path=find(playwright), args=[*FLAGS, *flags])


if __name__ == "__main__":
    with sync_playwright() as playwright:
        found = find(playwright)
    if not found and subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"]):
        sys.exit(ADVICE)
