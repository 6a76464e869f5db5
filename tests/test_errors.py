"""A fault is blamed on whoever made it, and can be traced."""

import ast
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support.fonts import font_of_kind
from support.pages import GROUND, C, Y, document, pair

import vectortrap
from vectortrap.read.fonts.font_program import FontProgram
from vectortrap.write.assembly import Assembly

PACKAGE = Path(vectortrap.__file__).parent


def raising(fault):
    def fail(*_):
        raise fault

    return fail


@pytest.mark.parametrize("fault", [ValueError("stop"), KeyError("stop"), BrokenPipeError("stop")])
def test_what_progress_raises_comes_out_unchanged(shop, fault):
    with pytest.raises(type(fault)) as caught:
        shop.run(pair(Y, C), options={"progress": raising(fault)})
    assert caught.value is fault
    assert list(shop.target.parent.iterdir()) == [shop.source]


def test_a_bug_of_ours_is_not_blamed_on_the_file(shop, monkeypatch):
    monkeypatch.setattr(Assembly, "finish", raising(TypeError("our mistake")))
    with pytest.raises(vectortrap.InternalError, match=r"in vectortrap itself.*TypeError: our mistake") as caught:
        shop.run(pair(Y, C))
    assert "is damaged" not in str(caught.value)
    assert not shop.target.exists()


def swallowing_sleep(*_, real=FontProgram.outline):
    """As a C library does with what its callback raises."""
    try:
        time.sleep(60)
    except vectortrap.LimitError:
        return real(*_)


@pytest.mark.parametrize("stall", [lambda *_: time.sleep(60), swallowing_sleep])
def test_a_time_out_is_no_missing_glyph(shop, monkeypatch, stall):
    monkeypatch.setattr(FontProgram, "outline", stall)
    shop.page(f"{C} BT /Ell 20 Tf 20 40 Td (L) Tj ET", Font={"Ell": font_of_kind(shop.pdf, "TrueType")[0]})
    with pytest.raises(vectortrap.LimitError, match=r"page 1: .* --max-page-seconds"):
        shop.run(options={"limits": vectortrap.Limits(max_page_seconds=0.2)})


def test_every_catch_all_goes_through_the_guard():
    handlers = [
        (file.name, ast.unparse(node))
        for file in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.ExceptHandler) and (node.type is None or ast.unparse(node.type) == "Exception")
    ]
    assert len(handlers) > 20
    assert [each for each in handlers if not re.search(r"(contained|unforeseen|_FromCaller)\(fault", each[1])] == []


def test_the_log_shows_stages_and_then_tracebacks(tmp_path):
    document(pair(Y, C), f"{GROUND} /Missing cs 1 scn 40 70 20 10 re f").save(tmp_path / "job.pdf")

    def log(*flags):
        command = [sys.executable, "-m", "vectortrap", *flags, "job.pdf", "-o", "out.pdf", "--jobs", "2"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr

    assert log("trap") == ""
    stages = log("-v", "trap")
    assert re.search(r"job.pdf: page 1, 1 traps: read [\d.]+ s, .*regions [\d.]+ s, .*draw [\d.]+ s", stages)
    assert ("page 2" in stages, "Traceback" in stages) == (True, False)
    assert re.search(r"Traceback.*space_reader.py.*Missing is not defined", log("trap", "-vv"), re.DOTALL)
