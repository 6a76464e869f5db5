"""A pytest plugin that skips each test as soon as it asks for a program that the trial under Wine lacks."""

import os
import subprocess
import sys
import types

import pytest

import vectortrap

_PROGRAMS = (
    *("gs", "mutool", "qpdf", "pdftoppm", "pdftops", "pdftotext", "jbig2dec"),
    *("scribus", "openssl", "cupsfilter", "pstops"),
)
#: The test modules that need one of these are left out.
_LIBRARIES = ("cv2", "dask", "distributed", "Cython", "pypdfium2")
_LACKS_GHOSTSCRIPT = "this needs Ghostscript"
_WINE_LISTS_NO_SOCKETS = "GetExtendedTcpTable failed"


def _before(owner, check):
    """Have `check` look at the arguments whenever an object of this class is made."""
    make = owner.__init__

    def checked(self, *arguments, **options):
        check(self, *arguments, **options)
        make(self, *arguments, **options)

    owner.__init__ = checked


def _skip_a_lacking_program(process, command, *_, **__):
    process._child_created = False
    words = command.split() if isinstance(command, str) else list(map(str, command))
    if os.path.basename(words[0]) in _PROGRAMS:
        pytest.skip(f"it needs {words[0]}")
    if words[1:3] == ["-m", "pip"]:
        pytest.skip("Wine 8 cannot build a package")
    if "--no-browser" in words:
        pytest.skip("the editor needs Ghostscript")


def _skip_if_told_of_ghostscript(_, *told, **__):
    if _LACKS_GHOSTSCRIPT in str(told):
        pytest.skip("it needs Ghostscript")


_before(subprocess.Popen, _skip_a_lacking_program)
_before(subprocess.CompletedProcess, _skip_if_told_of_ghostscript)
_before(vectortrap.DependencyError, _skip_if_told_of_ghostscript)
del sys.modules["_winapi"].CopyFile2  # Wine 8 lacks it, and `shutil` can do without
sys.modules["playwright.sync_api"] = types.SimpleNamespace(sync_playwright=lambda: pytest.skip("it needs Chromium"))


def _lacks_something(report):
    text = report.longreprtext
    signs = (_LACKS_GHOSTSCRIPT, _WINE_LISTS_NO_SOCKETS, *(f"No module named '{name}'" for name in _LIBRARIES))
    return any(sign in text for sign in signs)


def _skipped_if_lacking(report):
    if report.failed and _lacks_something(report):
        report.outcome, report.longrepr = "skipped", ("", 0, "it needs something that Wine lacks")
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _skipped_if_lacking((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _skipped_if_lacking((yield))
