"""The time to the editor's first picture, and from a change to its plates on the screen, in Chromium at 1440 x 860.

Usage: python benchmarks/editor.py [PDF ...] [--checked PDF]    (each is timed after the label; needs the extra `test`)
"""

from __future__ import annotations

import argparse
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import loads
from playwright.sync_api import Browser, Page, sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.editing import served

_FLIPS, _STARTS = 3, 3
#: Presses F, and waits until the stage has asked for new plates and has drawn them.
_TIMED_FLIP = """() => new Promise((resolve) => {
  const start = performance.now();
  let hasBegun = false;
  const watch = new MutationObserver(() => {
    hasBegun ||= document.body.dataset.upToDate === "false";
    if (!hasBegun || document.body.dataset.upToDate !== "true") return;
    watch.disconnect();
    requestAnimationFrame(() => resolve(performance.now() - start));
  });
  watch.observe(document.body, { attributes: true });
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "f", bubbles: true }));
})"""


@contextmanager
def opened(browser: Browser, job: Path) -> Iterator[Page]:
    with tempfile.TemporaryDirectory() as folder, served(Path(shutil.copy(job, folder))) as address:
        tab = browser.new_page(viewport={"width": 1440, "height": 860})
        tab.set_default_timeout(300_000)
        tab.goto(address)
        yield tab
        tab.close()


def first_picture(browser: Browser, job: Path) -> str:
    """From the start of the command, with a browser that is running already."""
    seconds = []
    for _ in range(_STARTS):
        start = time.perf_counter()
        with opened(browser, job) as tab:
            tab.wait_for_selector("body[data-seen=original], body[data-seen=traps]")
            seconds.append(time.perf_counter() - start)
    return f"{statistics.median(seconds):.1f} s"


def settle(tab: Page) -> None:
    tab.wait_for_timeout(100)
    tab.wait_for_selector("body[data-ready=true][data-busy=false]")


def flips(tab: Page) -> str:
    seconds = []
    for _ in range(_FLIPS):
        settle(tab)
        seconds.append(tab.evaluate(_TIMED_FLIP) / 1000)
    return f"{statistics.median(seconds):.2f} s; at most {max(seconds):.2f} s"


def check(browser: Browser, job: Path) -> str:
    """From the traps on the screen, when Check starts by itself, to its whole list with the cures."""
    with opened(browser, job) as tab:
        settle(tab)
        start = time.perf_counter()
        tab.wait_for_selector("#checked", state="attached")
        return f"{time.perf_counter() - start:.0f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--checked", action="append", default=[], type=Path, metavar="PDF", help="time Check on it")
    asked = parser.parse_args()
    print("| Page | First picture | Flipping its longest trapped pair | Eight times as close |\n|---|---|---|---|")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for job in (loads.LABEL, *asked.files):
            first = first_picture(browser, job)
            with opened(browser, job) as tab:
                settle(tab)
                if not (trapped := tab.locator(".pairs button", has_text=re.compile("[→←↔]"))).count():
                    print(f"| {job.stem} | {first} | | |", flush=True)
                    continue
                trapped.first.click()
                whole = flips(tab)
                tab.click("#zoom-in", click_count=3)
                print(f"| {job.stem} | {first} | {whole} | {flips(tab)} |", flush=True)
        for job in asked.checked:
            print(f"\nCheck takes {check(browser, job)} on {job.stem}.")


if __name__ == "__main__":
    main()
