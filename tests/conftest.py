import gc
import io
import os
import shutil

import pikepdf
import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright
from support.command import afresh, forked
from support.pages import K, M, add_page, document, pair
from support.plates import Plates

import psparams
import vectortrap

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """All that is loaded by now stays to the end, so the garbage collector need not go through it again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


class Shop:
    """Traps one page, 2 pt wide and with no sliding unless told otherwise."""

    def __init__(self, folder):
        self.pdf = pikepdf.new()
        self.source, self.target = folder / "in.pdf", folder / "out.pdf"
        self.report = None

    def page(self, content, **resources):
        return add_page(self.pdf, content, **resources)

    def run(self, content=None, setup="", options=None, **params):
        if content is not None:
            self.page(content)
        self.pdf.save(self.source)
        parsed = psparams.validate(f"<< /TrapWidth 2 /SlidingTrapLimit 1 >> settrapparams {setup}")
        assert parsed.valid, parsed.diagnostics
        self.report = vectortrap.trap(self.source, self.target, parsed.setup.with_values(params), **options or {})
        if not self.report.traps:
            # That no trap was made says something only if the same set-up does trap a plain edge.
            document(pair(M, K)).save(control := io.BytesIO())
            assert vectortrap.page_traps(control.getvalue(), params=parsed.setup).traps
        return self.report

    def trap(self, content=None, setup="", scale=10, **params):
        self.run(content, setup, **params)
        return Plates(self.target, scale)

    def before(self, scale=10):
        return Plates(self.source, scale)


@pytest.fixture
def shop(tmp_path):
    return Shop(tmp_path)


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in a scratch folder, and insists that it shows no traceback.

    With any of the options of `subprocess.run`, it starts in a new interpreter.
    """

    def run(*arguments, **options):
        done = (afresh if options else forked)(list(map(str, arguments)), tmp_path, **options)
        done.text = (done.stdout + done.stderr).decode(errors="replace").replace(os.linesep, "\n")
        assert "Traceback" not in done.text, done.text
        return done

    return run


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))
