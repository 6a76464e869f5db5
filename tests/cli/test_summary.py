"""The summary says only what is true: why nothing was trapped, and why a file is not marked as trapped."""

import json

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.pages import GROUND, C, K, Y, document, pair, picture

from vectortrap.cli import run


@pytest.fixture
def trap(tmp_path, capsys):
    def summary_and_report(pdf, *options):
        pdf.save(job := tmp_path / "job.pdf")
        report = tmp_path / "report.json"
        assert run(["trap", str(job), "-o", str(tmp_path / "out.pdf"), "--report", str(report), *options]) == 0
        printed = capsys.readouterr()
        return " ".join((printed.out + printed.err).split()), json.loads(report.read_text())

    return summary_and_report


def test_it_says_when_no_trap_was_needed(trap):
    summary, report = trap(document(GROUND))
    assert "No trap was needed" in summary and report["trapped"]


def test_it_does_not_say_so_when_an_edge_was_left_alone(trap):
    summary, report = trap(document(pair("1 .7 .2 rg", C)))
    assert "No trap was needed" not in summary
    assert "not marked as trapped, because some of it is left untrapped" in summary and not report["trapped"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["--pages", "1"], "--pages chose only 1 of its 2 pages"), (["--set", "Enabled=false"], "switch trapping off")],
)
def test_it_says_why_a_file_is_not_marked(trap, options, cause):
    summary, report = trap(document(pair(Y, C), pair(Y, C)), *options)
    assert cause in summary and cause in report["unmarked_because"]


def test_a_pair_with_a_soft_effect_has_colours_and_a_place(trap):
    pdf = document(f"{pair(Y, C)} /Multiply gs 100 0 0 100 0 0 cm /Shade Do")
    pdf.pages[0].Resources.XObject = Dictionary(Shade=picture(pdf, [250, 230, 210, 190], Name.DeviceGray, width=4))
    summary, report = trap(pdf)
    example = report["pairs"][0]["example"]
    assert abs(example["x"] - 50) < 1 and example["colour"].startswith("Y100") and example["into"].startswith("C100")
    assert "spreads under C100 K" in summary and "as at (50, " in summary


def test_a_preseparated_file_is_said_to_be_so_and_is_not_marked(trap, tmp_path):
    pdf = document(*[f"{K} 10 10 40 80 re f"] * 2)
    for page, ink in zip(pdf.pages, (Name.Cyan, Name.Yellow), strict=True):
        page.SeparationInfo = Dictionary(Pages=[each.obj for each in pdf.pages], DeviceColorant=ink)
    summary, report = trap(pdf)
    assert "separated already" in summary and not report["trapped"]
    with pikepdf.open(tmp_path / "out.pdf") as written:
        assert written.docinfo.get("/Trapped") != "/True"
