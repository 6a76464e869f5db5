import json

import pikepdf
import pytest
from pikepdf import Name
from support.pages import ACROSS, LABEL, SPREAD, C, Y, document, pair
from support.plates import Plates


@pytest.fixture
def job(tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    return tmp_path / "job.pdf"


def test_the_label(cli, tmp_path):
    done = cli("trap", LABEL, "-o", "out.pdf", "--set", "TrapWidth=0.25mm", "--report", "r.json", "--strict")
    report = json.loads((tmp_path / "r.json").read_text())
    assert (done.returncode, report["version"], report["trapped"], report["untrapped"]) == (0, 1, True, [])
    assert "Leaf Green" in done.text and "spreads under" in done.text
    assert Plates(tmp_path / "out.pdf", 5).gaps(2) < 0.03 * Plates(LABEL, 5).gaps(2)


def test_pipes_and_a_parameter_file_overridden_by_set(cli, job, tmp_path):
    (tmp_path / "p.ps").write_text("<< /TrapWidth 9 >>")
    done = cli("trap", "-", "-o", "-", "--params", "p.ps", "--set", f"TrapWidth={2 / 72}in", input=job.read_bytes())
    job.write_bytes(done.stdout)
    assert Plates(job).row(*ACROSS) == SPREAD


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["job.pdf", "--set", "TrapWidht=1"], 2, "did you mean TrapWidth"),
        (["job.pdf", "--set", "StepLimit=25"], 2, "0.25"),
        (["job.pdf", "--pages", "3"], 2, "1 to 1"),
        (["job.pdf", "--params", "absent.ps"], 2, "absent.ps"),
        (["job.pdf", "--profile", "job.pdf"], 2, "not a CMYK ICC profile"),
        (["job.pdf", "--report", "job.pdf"], 2, "overwritten"),
        (["absent.pdf"], 3, "No such file"),
        (["empty.pdf"], 3, "empty"),
        (["text.pdf"], 3, "not a PDF"),
        (["cut.pdf"], 3, "damaged"),
        (["locked.pdf"], 3, "--password"),
        (["job.pdf", "--report", "absent/r.json"], 5, "cannot be written"),
        (["foreign.pdf"], 6, "--force"),
    ],
)
def test_a_failure_has_its_code_and_leaves_the_output_as_it_was(cli, job, tmp_path, arguments, code, words):
    for name, data in {
        "empty.pdf": b"",
        "text.pdf": b"hello",
        "cut.pdf": job.read_bytes()[:30],
        "out.pdf": b"old",
    }.items():
        (tmp_path / name).write_bytes(data)
    pdf = document(pair(Y, C))
    pdf.save(tmp_path / "locked.pdf", encryption=pikepdf.Encryption(user="secret", owner="secret"))
    pdf.docinfo.Trapped = Name("/True")
    pdf.save(tmp_path / "foreign.pdf")
    before = set(tmp_path.iterdir())
    done = cli("trap", *arguments, "-o", "out.pdf")
    assert (done.returncode, words in done.text) == (code, True), done.text
    assert (tmp_path / "out.pdf").read_bytes() == b"old"
    assert set(tmp_path.iterdir()) == before


def test_force_and_password(cli, tmp_path):
    pdf = document(pair(Y, C))
    pdf.docinfo.Trapped = Name("/True")
    pdf.save(tmp_path / "job.pdf", encryption=pikepdf.Encryption(user="secret", owner="secret"))
    done = cli("trap", "job.pdf", "-o", "out.pdf", "--force", "--password", "secret", "--set", "TrapWidth=2")
    assert done.returncode == 0
    pikepdf.open(tmp_path / "out.pdf", password="secret").save(tmp_path / "plain.pdf")
    assert Plates(tmp_path / "plain.pdf").row(*ACROSS) == SPREAD


def test_strict_exits_1_and_names_page_place_and_reason(cli, tmp_path):
    document(f"{pair(Y, C)} /Missing cs 1 scn 40 70 20 10 re f").save(tmp_path / "job.pdf")
    done = cli("trap", "job.pdf", "-o", "out.pdf", "--strict")
    assert done.returncode == 1
    assert "page 1, (40, 70) to (60, 80) pt: a colour cannot be read" in done.text


def test_untrap(cli, job):
    cli("trap", job, "-o", job, "--set", "TrapWidth=2")
    assert "1 page" in cli("untrap", job, "-o", job).text
    assert Plates(job).inks(51) == "C"
