"""The editor: as a session, as a command, and as a tab in Chromium."""

import os
import subprocess
from contextlib import contextmanager

import psparams
import vectortrap
from support.processes import VECTORTRAP, running
from vectortrap.editor.session import Files, Session


def opened(job, setup=None, jobs=1):
    files = Files(job, job.with_suffix(".json"), job.parent / "drafts")
    arguments = {"profile": None, "jobs": jobs, "limits": vectortrap.Limits()}
    return Session(files, setup or psparams.Setup().with_values({"TrapWidth": 1}), arguments)


@contextmanager
def served(job, *options):
    """Gives its address. It is killed at the end, with no chance to tidy up."""
    own = dict.fromkeys(("XDG_CONFIG_HOME", "HOME", "APPDATA", "TMPDIR"), str(job.parent / "home"))
    (job.parent / "home").mkdir(exist_ok=True)
    command = [*VECTORTRAP, "edit", job, "--no-browser", *options]
    with running(*command, env=os.environ | own, stdout=subprocess.PIPE, text=True) as server, server.stdout:
        yield server.stdout.readline().strip()


class Editor:
    """Places are in points from the lower left corner of a page that is 100 pt square, as it is shown."""

    def __init__(self, tab):
        self.tab = tab

    def settle(self):
        self.tab.wait_for_selector("body[data-ready=true][data-busy=false]")

    def press(self, name):
        self.tab.get_by_role("button", name=name).first.click()
        self.settle()

    def checked(self):
        self.tab.wait_for_selector("#checked", state="attached", timeout=240_000)  # it gives way to all other work

    def key(self, key):
        self.tab.keyboard.press(key)
        self.settle()

    def type(self, field, text):
        self.tab.get_by_role("textbox", name=field, exact=True).fill(text)
        self.key("Enter")

    def _on_screen(self, x, y):
        box = self.tab.locator("#after").bounding_box()
        zoom = 0.92 * min(box["width"], box["height"]) / 100
        return box["x"] + box["width"] / 2 + (x - 50) * zoom, box["y"] + box["height"] / 2 - (y - 50) * zoom

    def click(self, x, y, shift=False):
        """Returns what the editor says of the edge or the object there."""
        if shift:
            self.tab.keyboard.down("Shift")
        self.tab.mouse.click(*self._on_screen(x, y))
        self.tab.keyboard.up("Shift")
        self.settle()
        return self.tab.inner_text(".why")

    def drag(self, start, end):
        self.tab.mouse.move(*self._on_screen(*start))
        self.tab.mouse.down()
        self.tab.mouse.move(*self._on_screen(*end), steps=2)
        self.tab.mouse.up()
        self.settle()

    def inks(self, x, y):
        """As they are read out under the pointer."""
        self.tab.mouse.move(*self._on_screen(x, y))
        return ", ".join(self.tab.locator("#readout span").all_inner_texts())


@contextmanager
def editing(browser, job, *options):
    with (
        served(job, *options) as address,
        browser.new_context(viewport={"width": 1100, "height": 600}, reduced_motion="reduce") as context,
    ):
        editor, faults, requests = Editor(context.new_page()), [], []
        editor.tab.on("pageerror", lambda fault: faults.append(fault))
        editor.tab.on("request", lambda request: requests.append(request.url))
        editor.tab.set_default_timeout(90_000)
        editor.tab.goto(address)
        editor.settle()
        yield editor
        assert (faults, [url for url in requests if not url.startswith(address)]) == ([], [])
