"""`--repair` takes out only the traps that do damage, says where, and writes the job."""

import io
import sys

import pikepdf
import pytest
from support.pages import ACROSS, SPREAD
from support.plates import Plates
from support.spoiling import SPOILS

import vectortrap
from vectortrap.cli import run
from vectortrap.workflow import cups


def test_the_damage_goes_and_the_other_traps_stay(job, spoil):
    spoil("invented")
    report = vectortrap.trap(job, repaired := job.with_name("out.pdf"), {"TrapWidth": 2}, repair=True)
    (left, bottom, right, top), ink, _ = SPOILS["invented"]
    middle, plates = ((left + right) / 2, (bottom + top) / 2), Plates(repaired)
    assert plates.at(*middle).get(ink[0]) == Plates(job).at(*middle).get(ink[0])
    assert plates.row(*ACROSS, y=30) == SPREAD
    [place] = report.untrapped
    assert place.reason.startswith("the traps were taken out") and report.verified and not report.trapped
    assert place.box == pytest.approx((left, bottom, right, top), abs=1)


def test_a_sound_job_is_written_whole(job):
    report = vectortrap.trap(job, io.BytesIO(), repair=True)
    assert report.verified and report.trapped and report.traps


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the spoilt engine")
def test_batches_and_the_hot_folder_repair(job, spoil, through_hot_folder, tmp_path):
    spoil("stray")
    assert run(["trap", str(job), "-o", f"{tmp_path}/batch/", "--repair"]) == 0
    assert through_hot_folder("--repair") == 0
    for folder in ("batch", "out"):
        [written] = (tmp_path / folder).rglob("*.pdf")
        assert Plates(written).inks(22, 62) == "Y"


def test_the_print_filter_repairs(job, spoil, capsys):
    spoil("stray")
    printed = cups.filtered(job.read_bytes(), "TrapRepair=yes")
    assert pikepdf.open(io.BytesIO(printed)).docinfo.get("/Trapped") != "/True"
    assert "the traps were taken out" in capsys.readouterr().err
