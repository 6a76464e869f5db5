"""`trap --verify` and the proof find damage. Each test spoils a file on purpose."""

import io
import json
import re
import sys

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image
from support.pages import LABEL, C, M, Y, document, pair
from support.profiles import intents
from support.spoiling import SPOILS

import vectortrap
from vectortrap.cli import run
from vectortrap.workflow import cups


@pytest.mark.parametrize("kind", SPOILS)
def test_the_proof_counts_lists_and_fails_on_damage(job, spoil, capsys, kind):
    spoil(kind)
    vectortrap.trap(job, trapped := job.with_name("out.pdf"))
    assert run(["proof", str(job), str(trapped), "--strict", "--json"]) == 1
    figures, ((left, bottom, right, top), ink, _) = json.loads(capsys.readouterr().out), SPOILS[kind]
    [place] = figures["pages"][0]["damage"]["places"]
    assert (figures["damaged"], figures["damage"]["count"], place["kind"], place["ink"]) == (True, 1, kind, ink)
    assert left - 0.2 < place["x"] < right + 0.2 and bottom < place["y"] < top + 0.2


def test_the_proof_draws_damage_done_by_any_tool(job, capsys):
    document(f"{pair(Y, C)} {M} 20 60 4 4 re f").save(other := job.with_name("other.pdf"))
    assert run(["proof", str(job), str(other), "-o", str(job.with_name("proof.png"))]) == 0
    assert "page 1, (2" in capsys.readouterr().out
    assert (np.abs(np.asarray(Image.open(job.with_name("proof.png")), int) - (40, 90, 255)).max(axis=2) < 9).sum() > 300


@pytest.mark.parametrize("entries", [{"/Rotate": 90, "/MediaBox": [-30, 5, 100, 100]}, {"/Rotate": 270}])
def test_verify_writes_nothing_and_names_the_place(tmp_path, spoil, capsys, entries):
    pdf = document(f"{Y} 10 10 80 80 re f", pair(Y, C))
    for key, value in entries.items():
        pdf.pages[1].obj[key] = value
    pdf.save(job := tmp_path / "job.pdf")
    (output := tmp_path / "out.pdf").write_bytes(b"old")
    spoil("stray")
    assert run(["trap", str(job), "-o", str(output), "--verify", "--pages", "2", "--jobs", "1"]) == 1
    place = re.search(r"page 2 at \((\d+), (\d+)\) pt, Magenta changes far", capsys.readouterr().err)
    assert 20 <= int(place[1]) <= 24 and 60 <= int(place[2]) <= 64
    assert output.read_bytes() == b"old"


def test_verify_knows_which_loss_of_ink_was_meant(job, spoil, monkeypatch):
    document(pair(Y, "1 0 0 1 k")).save(job)
    spoil("lowered", lowers=True)
    assert vectortrap.trap(job, io.BytesIO(), {"Keepaway": "Off"}, verify=True).verified
    monkeypatch.undo()
    document(pair(Y, C)).save(job)
    spoil("lowered")
    with pytest.raises(vectortrap.DamageError, match=r"Cyan is lost.*--repair takes those traps out"):
        vectortrap.trap(job, io.BytesIO(), verify=True, write_as="trapnet")


def test_good_traps_pass(shop):
    assert vectortrap.trap(LABEL, io.BytesIO(), {"Keepaway": "All"}, verify=True).verified
    shop.pdf.Root.OutputIntents = intents(shop.pdf)
    report = shop.run(pair("1 .9 .2 rg", "0 .4 .7 rg"), options={"verify": True})
    assert report.verified and report.traps
    (ramps := shop.source.with_name("ramps.json")).write_text('{"white-yellow": [[0, 0, 0, 0], [0, 0.2, 1, 0]]}')
    assert shop.run(options={"verify": True, "ramps": ramps}).verified


def test_every_version_is_verified(shop, spoil):
    layer = shop.pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Sticker"))
    shop.pdf.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(), Configs=[Dictionary(OFF=[layer])])
    shop.page(f"{pair(Y, C)} {M} /OC /Sticker BDC 40 20 20 20 re f EMC", Properties={"Sticker": layer})
    spoil("stray")
    with pytest.raises(vectortrap.DamageError, match="version 2"):
        shop.run(options={"verify": True})


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the spoilt engine")
def test_batches_and_the_hot_folder_publish_nothing_damaged(job, spoil, through_hot_folder, tmp_path):
    spoil("stray")
    assert run(["trap", str(job), "-o", f"{tmp_path}/batch/", "--verify"]) == 1
    assert through_hot_folder("--verify") == 1
    assert [*(tmp_path / "batch").iterdir(), *(tmp_path / "out").iterdir()] == []
    assert "would damage" in (tmp_path / "in/failed/job/reason.txt").read_text()


def test_the_print_filter_verifies_when_asked(job, spoil):
    spoil("stray")
    assert pikepdf.open(io.BytesIO(cups.filtered(job.read_bytes(), "noTrapVerify"))).docinfo.Trapped == "/True"
    with pytest.raises(vectortrap.DamageError):
        cups.filtered(job.read_bytes(), "TrapVerify=yes")


def test_verify_needs_ghostscript(job, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert run(["trap", str(job), "-o", str(job.with_name("out.pdf")), "--verify"]) == 4
