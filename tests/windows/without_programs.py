"""A pytest plugin that skips each test as soon as it asks for a program that the trial under Wine lacks."""

import os
import subprocess
import sys
import types

import pytest

_PROGRAMS = ("gs", "mutool", "qpdf", "pdftoppm", "pdftops", "jbig2dec", "scribus", "openssl", "cupsfilter", "pstops")
#: The test modules that need one of these are left out.
_LIBRARIES = ("cv2", "dask", "distributed", "Cython", "httpx", "pypdfium2")
_LACKS_GHOSTSCRIPT = "this needs Ghostscript"
_start = subprocess.Popen.__init__


def _start_unless_lacking(self, command, *arguments, **options):
    self._child_created = False
    if not isinstance(command, str) and os.path.basename(command[0]) in _PROGRAMS:
        pytest.skip(f"it needs {command[0]}")
    _start(self, command, *arguments, **options)


subprocess.Popen.__init__ = _start_unless_lacking
del sys.modules["_winapi"].CopyFile2  # Wine 8 lacks it, and `shutil` can do without
sys.modules["playwright.sync_api"] = types.SimpleNamespace(sync_playwright=lambda: pytest.skip("it needs Chromium"))


def _lacks_something(report):
    text = report.longreprtext
    return _LACKS_GHOSTSCRIPT in text or any(f"No module named '{name}'" in text for name in _LIBRARIES)


def _skipped_if_lacking(report):
    if report.failed and _lacks_something(report):
        report.outcome, report.longrepr = "skipped", ("", 0, "it needs another program or library")
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _skipped_if_lacking((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _skipped_if_lacking((yield))
