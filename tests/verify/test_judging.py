"""What Ghostscript can and cannot judge, and what happens when it has no room to work."""

import errno
import io
import json

import pytest
from pikepdf import Dictionary, Name
from support.pages import C, M, Y, add_page, document, form, group, pair, separation
from support.profiles import tagged

import vectortrap
from vectortrap.cli import run
from vectortrap.rips.ghostscript import program


def with_spots(path, count):
    spots = {f"S{n}": separation(f"Spot{n}", [n % 2, n / count, 1 - n % 2, 0]) for n in range(count)}
    stripes = " ".join(f"/S{n} cs 1 scn {n % 8 * 3} {n // 8 * 3} 3 3 re f" for n in range(count))
    add_page(pdf := document(), stripes, size=(24, 24), ColorSpace=spots)
    pdf.save(path)
    return path


def test_sixty_spots_are_verified_and_proofed(tmp_path, capsys):
    job, trapped = with_spots(tmp_path / "job.pdf", 60), tmp_path / "out.pdf"
    report = vectortrap.trap(job, trapped, verify=True)
    assert report.verified and report.traps and not report.unjudged
    assert run(["proof", str(job), str(trapped), "--json"]) == 0
    assert not json.loads(capsys.readouterr().out)["damaged"]


def test_with_more_spots_the_page_is_said_not_to_be_verified(tmp_path):
    report = vectortrap.trap(with_spots(tmp_path / "job.pdf", 61), io.BytesIO(), verify=True)
    assert [(each.page, "more than 60 spot inks" in each.reason) for each in report.unjudged] == [(1, True)]


def test_artwork_that_ghostscript_misprints_is_said_not_to_be_verified(tmp_path, capsys):
    pdf = document(f"{pair(Y, C)} /Art Do /Overprint gs")
    art = form(pdf, f"{Y} 20 20 30 30 re f /Overprint gs {M} 30 30 40 40 re f", Group=group(K=True, I=True))
    pdf.pages[0].Resources.XObject = Dictionary(Art=art)
    pdf.save(job := tmp_path / "job.pdf")
    assert run(["trap", str(job), "-o", str(tmp_path / "out.pdf"), "--verify"]) == 0
    summary = " ".join("".join(capsys.readouterr()).split())
    assert "verified in part" in summary and "does not print overprint in a knockout group" in summary


@pytest.fixture
def full_disk(monkeypatch):
    def no_room(folder):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(program, "_check_room", no_room)


def test_a_full_temporary_disk_is_exit_5(job, full_disk, capsys):
    assert run(["trap", str(job), "-o", str(output := job.with_name("out.pdf")), "--verify"]) == 5
    assert "TMPDIR" in capsys.readouterr().err and not output.exists()


def test_a_job_in_the_hot_folder_then_waits(job, full_disk, tmp_path, capsys):
    (tmp_path / "in").mkdir()
    job.rename(tmp_path / "in" / "job.pdf")
    assert (
        run(["watch", f"{tmp_path}/in", f"{tmp_path}/out", "--verify", "--once", "--settle", "0", "--interval", ".05"])
        == 1
    )
    assert "job.pdf waits: a temporary file cannot be written" in "".join(capsys.readouterr())
    assert list(tmp_path.glob("in/**/job.pdf")) and not list(tmp_path.glob("in/failed/*"))


def test_a_page_that_blends_in_tagged_cmyk_is_judged_at_face_value():
    pdf = document(f"{pair('0 1 .9 .2 k', '1 .9 .2 .1 k')} /Half gs {Y} 0 0 9 9 re f")
    pdf.pages[0].Group = Dictionary(S=Name.Transparency, CS=tagged(pdf, "ps_cmyk"))
    pdf.save(job := io.BytesIO())
    assert vectortrap.trap(job.getvalue(), io.BytesIO(), {"TrapWidth": 1}, verify=True).traps
