"""Looking at a page as a laptop and a tablet show it."""

import os
from itertools import combinations

from playwright.sync_api import expect

expect.set_options(timeout=180_000)  # a calibration takes a minute
SIZES = [{"width": 768, "height": 1024}, {"width": 1024, "height": 768}]
SIZES += [{"width": 1366, "height": 650}]
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def look(page, name, check=lambda: None):
    """At each size, `check` must pass and nothing may overflow sideways. Set SCREENSHOTS to a
    folder, to see the pages."""
    before = page.viewport_size
    for size in SIZES:
        _resize(page, size)
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}_{size['width']}.png")
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        check()
    _resize(page, before)


def picture(page, name):
    """Only when SCREENSHOTS is set, since each change of size costs a software renderer dearly."""
    if os.environ.get("SCREENSHOTS"):
        look(page, name)


def _resize(page, size):
    page.set_viewport_size(size)
    for _ in range(2):  # one observer lays out, and the next draws
        page.evaluate(TWO_FRAMES)


PARTS = """[...document.querySelectorAll(".option, .option span")]
  .filter((part) => part.checkVisibility({ visibilityProperty: true }) && part.textContent)
  .map((part) => ({
    of: part.closest(".option").ariaLabel, ...part.getBoundingClientRect().toJSON()
  }))"""


def assert_nothing_overlaps(tab):
    """No option or label covers another's, and all lie within the view."""
    parts, view = tab.evaluate(PARTS), tab.locator("#view").bounding_box()
    for part in parts:
        assert 0 <= part["left"] < part["right"] <= view["width"], part
        assert view["y"] <= part["top"] < part["bottom"] <= view["y"] + view["height"], part
    for a, b in combinations(parts, 2):
        beside = a["right"] <= b["left"] or b["right"] <= a["left"]
        above = a["bottom"] <= b["top"] or b["bottom"] <= a["top"]
        assert a["of"] == b["of"] or beside or above, (a, b)
