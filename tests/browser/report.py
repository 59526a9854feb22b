"""Opens reports in Chromium, and checks what a reader sees. It needs `cargo build` and Playwright.

With `--picture`, it redraws the picture of docs/report.md in place of the checks.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parents[1]
BINARIES = PROJECT / "target" / "debug"
PHONE, DESKTOP = 380, 1200
SCREEN_HEIGHT = 700

MARKUP = "</td></pre><img src=x onerror=alert(1)><script>alert(2)</script>&amp;"
WITH_MARKUP = f"""\
input `<b>x</b>` in 0..9
output y, `<i>unused</i>`
# {MARKUP}
require y > `<b>x</b>` // 2
example `<b>x</b>` = 1  # <h1>REJECTED</h1>
"""
LONG = "_".join(["temperature"] * 12)
CROWDED = f"""\
input {LONG} in 0..10^30
input reading[40] in 0..99
output limit
require limit = {LONG} + {" + ".join(f"reading[{i}]" for i in range(40))}  # {LONG}
require reading[7] < 99
"""

LABELS_OUTSIDE_THEIR_DRAWING = """() => [...document.querySelectorAll('svg text')].filter(label => {
    const [own, drawing] = [label, label.closest('svg')].map(element => element.getBoundingClientRect());
    return own.left < drawing.left - 1 || own.right > drawing.right + 1
        || own.top < drawing.top - 1 || own.bottom > drawing.bottom + 1;
}).map(label => label.textContent)"""


def write_report(folder: Path, name: str, spec: str) -> Path:
    """Certifies a spec under the file name `name`, and writes its page."""
    (folder / name).write_text(spec, encoding="utf-8")
    page = folder / "report.html"
    for command, *arguments in (
        ["pfns-certify", name],
        ["pfns-check", "report", "cert.bin", "--spec", name, "-o", page.name],
    ):
        subprocess.run([BINARIES / command, *arguments], cwd=folder, check=True, capture_output=True)
    return page


@contextmanager
def opened(name: str, spec: str) -> Iterator[Page]:
    """The report of a spec, in a browser. Fails if the page loads anything, or logs a message as a blocked script does."""
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if not chromium:
        raise FileNotFoundError("install chromium, or name it in CHROMIUM")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        address = write_report(Path(folder), name, spec).as_uri()
        browser = playwright.chromium.launch(executable_path=chromium, args=["--host-resolver-rules=MAP * ~NOTFOUND"])
        page = browser.new_page(viewport={"width": DESKTOP, "height": SCREEN_HEIGHT})
        events: list[str] = []
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.goto(address)
        yield page
        browser.close()
        if events != [address]:
            raise AssertionError(f"the page does more than load itself: {events}")


def cooling() -> str:
    """A partial spec with arrays, comments and examples."""
    return (HERE / "cooling.pa").read_text(encoding="utf-8")


class Report(unittest.TestCase):
    def test_a_partial_controller_is_marked_on_the_first_screen(self) -> None:
        with opened("cooling.pa", cooling()) as page:
            self.assertIn("PARTIAL", page.title())
            alert = page.locator(".alert")
            self.assertRegex(alert.inner_text(), r"This controller is partial.*working = \[\w+, \w+, \w+\]")
            for width in (PHONE, DESKTOP):
                page.set_viewport_size({"width": width, "height": SCREEN_HEIGHT})
                self.assertLess(alert.evaluate("alert => alert.getBoundingClientRect().bottom"), SCREEN_HEIGHT)
            page.emulate_media(media="print")
            self.assertTrue(alert.is_visible())

    def test_requirements_examples_and_slices_are_shown(self) -> None:
        with opened("cooling.pa", cooling()) as page:
            row = page.locator(".trace tr", has_text="REQ-2").locator("td").all_inner_texts()
            self.assertEqual(row[0], "10")
            self.assertIn("A broken fan stays off.", row[1])
            self.assertEqual(row[2], "Proved where outputs exist")
            self.assertIn("speed = [", page.locator("section", has=page.locator("h2:text-is('Examples')")).inner_text())
            plots = page.locator("section", has=page.locator("h2:text-is('Plot')"))
            self.assertEqual(plots.locator("figure").count(), 3)
            self.assertIn("speed[2]", plots.locator("figcaption").last.inner_text())

    def test_the_users_text_stays_text(self) -> None:
        with opened("<u>name.pa", WITH_MARKUP) as page:
            self.assertEqual(page.locator("script, img, b, i, u").count(), 0)
            self.assertEqual(page.locator("h1").count(), 1)
            self.assertEqual(page.locator(".alert").count(), 0)
            text = page.inner_text("body")
            for written in (MARKUP, "`<b>x</b>`", "<h1>REJECTED</h1>", "<u>name.pa:4:"):
                self.assertIn(written, text)

    def test_nothing_sticks_out(self) -> None:
        for spec in (cooling(), CROWDED):
            with opened("spec.pa", spec) as page:
                for width in (PHONE, DESKTOP):
                    page.set_viewport_size({"width": width, "height": SCREEN_HEIGHT})
                    self.assertLessEqual(page.evaluate("document.documentElement.scrollWidth"), width)
                    self.assertEqual(page.evaluate(LABELS_OUTSIDE_THEIR_DRAWING), [])


def draw_picture() -> None:
    """The page from its top to the end of the first plot, without the sections of plain text."""
    with opened("cooling.pa", cooling()) as page:
        width = 880
        page.set_viewport_size({"width": width, "height": SCREEN_HEIGHT})
        for title in ("Theorem", "Spec", "Totality"):
            page.locator(f"section:has(h2:text-is('{title}'))").evaluate("section => section.remove()")
        height = page.locator("figure").first.evaluate("figure => figure.getBoundingClientRect().bottom") + 10
        picture = PROJECT / "docs" / "images" / "report.png"
        page.screenshot(path=picture, full_page=True, clip={"x": 0, "y": 0, "width": width, "height": height})


if __name__ == "__main__":
    if sys.argv[1:] == ["--picture"]:
        draw_picture()
    else:
        unittest.main()
