"""Known damage of every kind, planted among many false alarms and beside artwork that Ghostscript cannot judge."""

import io
import json

import pytest
from pikepdf import Dictionary
from support.pages import C, K, M, Y, add_page, document, form, group, pair, spot
from support.plates import Plates

import vectortrap
from vectortrap.cli import run
from vectortrap.verify import close_looks

#: Yellow shows through twelve slits. A coarse plate loses them, so their right traps look like invented ink.
SLITS = f"{Y} 4 4 62 30 re f 1 1 0 0 k " + " ".join(f"{0.205 + 5.04 * n:.3f} 2 4.84 34 re f" for n in range(14))
ARTWORK = f"{SLITS} {C} 10 50 30 20 re f {spot('Navy')} 50 50 30 20 re f /Overprint gs {K} 50 50 30 20 re f"
#: By kind: where, which tint of which ink, and whether it is declared to take ink away.
PLANTED = {
    "stray": ((20, 58, 22, 60), "Magenta", 1, False),
    "ink_on_paper": ((20, 70.2, 24, 70.5), "Cyan", 1, False),
    "invented": ((10.1, 55, 10.4, 59), "Yellow", 1, False),
    "lowered": ((39.6, 55, 39.9, 59), "Cyan", 0, False),
    "wrong_ink": ((60, 50, 64, 50.4), "Black", 0, True),
}


@pytest.fixture
def job(tmp_path):
    add_page(pdf := document(), ARTWORK, size=(90, 80))
    pdf.save(tmp_path / "job.pdf")
    return tmp_path / "job.pdf"


def damage_by_proof(job, capsys, **params):
    vectortrap.trap(job, trapped := job.with_name("out.pdf"), params)
    run(["proof", str(job), str(trapped), "--json"])
    return json.loads(capsys.readouterr().out)["pages"][0]["damage"]


def test_the_proof_finds_each_kind_and_none_of_the_false_alarms(job, plant, capsys):
    plant(PLANTED.values())
    damage = damage_by_proof(job, capsys)
    assert sorted(place["kind"] for place in damage["places"]) == sorted(PLANTED)
    assert damage["area_pt2"] > 50 and not damage["unjudged"]  # the false alarms are there, and far larger


def test_repair_takes_out_each_kind_and_leaves_the_false_alarms(job, plant):
    plant(PLANTED.values())
    report = vectortrap.trap(job, repaired := job.with_name("out.pdf"), repair=True)
    assert len(report.untrapped) == len(PLANTED) and all(place.box[1] > 45 for place in report.untrapped)
    before, after = Plates(job), Plates(repaired)
    for (left, bottom, right, top), ink, _, _ in PLANTED.values():
        middle, plate = ((left + right) / 2, (bottom + top) / 2), "K" if ink == "Black" else ink[0]
        assert after.at(*middle).get(plate) == before.at(*middle).get(plate)


def test_what_there_is_no_time_to_look_at_is_called_unjudged(job, monkeypatch):
    monkeypatch.setattr(close_looks, "MOST_LOOKS", 0)
    report = vectortrap.trap(job, io.BytesIO(), verify=True)
    assert report.unjudged and all("too many doubtful places" in place.reason for place in report.unjudged)


def test_only_the_pixels_that_ghostscript_cannot_judge_are_passed_over(tmp_path, plant, capsys):
    pdf = document(f"{C} 5 5 90 90 re f /Art Do")
    corner = f"{Y} 10 10 30 30 re f /Overprint gs {M} 20 20 m 80 20 l 80 24 l 24 24 l 24 80 l 20 80 l f"
    pdf.pages[0].Resources.XObject = Dictionary(Art=form(pdf, corner, Group=group(K=True, I=True)))
    pdf.pages[0].Resources.ExtGState = Dictionary(Overprint=Dictionary(OP=True, op=True, OPM=1))
    pdf.save(job := tmp_path / "job.pdf")
    plant([((22, 60, 30, 61), "Black", 1, False)])  # it starts on the misprinted corner, and runs on inside its box
    damage = damage_by_proof(job, capsys)
    assert [place["ink"] for place in damage["places"]] == ["Black"]
    assert "does not print overprint in a knockout group" in damage["unjudged"][0]["reason"]
    run(["proof", str(job), str(job.with_name("out.pdf"))])
    assert "Not verified, since Ghostscript cannot judge it" in capsys.readouterr().out


def test_a_reverse_trap_may_cut_back_any_ink():
    document(pair(M, K)).save(job := io.BytesIO())
    reverse = {"InkPairs": [{"Inks": ["Magenta", "Black"], "Reverse": True, "Spread": "Black", "TrapWidth": 1}]}
    report = vectortrap.trap(job.getvalue(), io.BytesIO(), reverse, verify=True)
    assert [(each.kind, each.into) for each in report.pairs] == [("reverse", "K100")]
