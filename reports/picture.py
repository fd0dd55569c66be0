"""Remake docs/page.png, the README's picture. It needs Chromium and every Scheme.

falderal-py run spec/ --external --html /tmp/matrix.html
python reports/picture.py /tmp/matrix.html
"""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

WIDTH = 1280
MARGIN = 12


def main(matrix: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": WIDTH, "height": 600})
        page.goto(Path(matrix).resolve().as_uri())
        # Times say more about the machine than about the Schemes.
        page.add_style_tag(content=".time { display: none }")
        # The picture ends below the first table.
        bottom = page.locator(".frame").first.evaluate("e => e.getBoundingClientRect().bottom")
        page.set_viewport_size({"width": WIDTH, "height": round(bottom) + MARGIN})
        page.screenshot(path="docs/page.png")


if __name__ == "__main__":
    main(sys.argv[1])
