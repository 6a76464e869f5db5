"""Whatever a release has written still opens, and whatever its manual showed is still there."""

import json
import shutil
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from support import surface
from support.pages import ACROSS, SPREAD
from support.plates import Plates

import psparams
import vectortrap

RELEASED = Path(__file__).with_name("released") / "version-1"
#: A later version's folder holds only what differs.
SURFACE = {line for file in RELEASED.parent.glob("*/surface.txt") for line in file.read_text().splitlines()}
MEANINGS = json.loads((RELEASED / "meanings.json").read_text())
TRAPPED_FROM = {"trapped.pdf": "whole-job.pdf", "trapnet.pdf": "whole-job.pdf", "wrapped.pdf": "rgb-job.pdf"}
TRAPPED_FROM |= {f"../version-{n}/{name}.pdf": "whole-job.pdf" for n in (2, 3, 4, 5) for name in ("trapped", "trapnet")}


def is_json_key(line):
    return line.partition(".")[0] in surface.JSON_RUNS


def assert_same_plates(first, second):
    first, second = Plates(first), Plates(second)
    assert first.keys() == second.keys()
    assert all(np.array_equal(first[ink], second[ink]) for ink in first)


def test_commands_flags_names_and_arguments():
    wanted = {line for line in SURFACE if not is_json_key(line)}
    assert "vectortrap trap --preset VALUE" in wanted
    assert wanted - {*surface.command_line(), *surface.python_names()} == set()


@pytest.mark.parametrize("name", surface.JSON_RUNS)
def test_json_keys(cli, tmp_path, name):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    wanted = {line for line in SURFACE if line.startswith(f"{name}.")}
    assert wanted
    assert wanted - set(surface.json_keys(name, json.loads(cli(*surface.JSON_RUNS[name]).stdout))) == set()


def test_the_same_job_gives_the_same_report(tmp_path):
    stored = json.loads((RELEASED / "report.json").read_text())
    report = json.loads(json.dumps(vectortrap.trap(RELEASED / "job.pdf", tmp_path / "out.pdf").as_dict()))
    for key in ("version", "page_count", "pages", "traps", "trapped"):
        assert report[key] == stored[key]
    stored["untrapped"] = [{key: each[key] for key in ("page", "box")} for each in stored["untrapped"]]
    for key in ("inks", "pairs", "untrapped"):
        assert all(old.items() <= new.items() for old, new in zip(stored[key], report[key], strict=True))


@pytest.mark.parametrize("name", MEANINGS)
def test_parameters_keep_their_meaning(name):
    result = psparams.validate((RELEASED / name).read_bytes(), name)
    assert result.valid
    assert MEANINGS[name].items() <= json.loads(psparams.dumps(result.setup, "json")).items()


@pytest.mark.parametrize("name", TRAPPED_FROM)
def test_untrap_gives_the_job_back(tmp_path, name):
    assert vectortrap.untrap(RELEASED / name, tmp_path / "plain.pdf")
    with pikepdf.open(tmp_path / "plain.pdf") as plain, pikepdf.open(RELEASED / TRAPPED_FROM[name]) as job:
        assert (plain.Root.keys(), plain.pdf_version) == (job.Root.keys(), job.pdf_version)
        assert plain.docinfo.get("/Trapped") == job.docinfo.get("/Trapped")
        for restored, page in zip(plain.pages, job.pages, strict=True):
            assert (restored.obj.keys(), restored.Resources) == (page.obj.keys(), page.Resources)
            assert restored.Contents.read_bytes() == page.Contents.read_bytes()
    assert_same_plates(tmp_path / "plain.pdf", RELEASED / TRAPPED_FROM[name])


@pytest.mark.parametrize("name", TRAPPED_FROM)
def test_trapping_again_is_like_trapping_the_job(tmp_path, name):
    is_rgb = name == "wrapped.pdf"
    for source, target in ((name, "again.pdf"), (TRAPPED_FROM[name], "once.pdf")):
        assert vectortrap.trap(RELEASED / source, tmp_path / target, {"TrapWidth": 1}, convert_rgb=is_rgb).traps
    assert_same_plates(tmp_path / "again.pdf", tmp_path / "once.pdf")
    with pikepdf.open(tmp_path / "again.pdf") as pdf:
        assert "/Annots" not in pdf.pages[0]


@pytest.mark.parametrize("folder", [RELEASED, RELEASED.with_name("version-3")], ids=["wrapped", "page by page"])
def test_trapped_postscript(tmp_path, folder):
    assert Plates(folder / "trapped.ps").row(*ACROSS) == SPREAD
    assert vectortrap.untrap(folder / "trapped.ps", tmp_path / "plain.ps") == 1
    assert (tmp_path / "plain.ps").read_bytes() == (folder / "job.ps").read_bytes()
    vectortrap.trap(folder / "trapped.ps", tmp_path / "again.ps", {"TrapWidth": 1})
    assert Plates(tmp_path / "again.ps").row(*ACROSS) == ["Y", "CY", "C", "C"]


def test_a_ticket_from_the_editor(tmp_path):
    ticket = RELEASED.with_name("version-3") / "edits.json"
    assert vectortrap.trap(RELEASED / "whole-job.pdf", tmp_path / "out.pdf", ticket).warnings == []
    assert Plates(tmp_path / "out.pdf").row(47.6, 48.4, 50.4) == ["Y", "CY", "C"]


def test_a_ticket_with_objects_a_stretch_and_preparation(tmp_path):
    report = vectortrap.trap(
        RELEASED / "whole-job.pdf", tmp_path / "out.pdf", RELEASED.with_name("version-4") / "edits.json"
    )
    plates = Plates(tmp_path / "out.pdf")
    assert (plates.row(49, 51), plates.row(49, 51, y=25)) == (["CY", "C"], ["Y", "CY"])
    assert (report.warnings, "Lemon" in [ink.name for ink in report.inks]) == ([], False)


def test_a_proof_takes_its_slip_from_a_trapped_pdf_of_version_4(cli):
    trapped = RELEASED.with_name("version-4") / "trapped.pdf"
    figures = json.loads(cli("proof", RELEASED / "whole-job.pdf", trapped, "--json", "--dpi", 300, "--pages", 1).stdout)
    assert figures["pages"][0]["slip_pt"] == 1.92
