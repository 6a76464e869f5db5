"""The print filter, in Debian's real chain of CUPS filters."""

import io
import os
import shutil
import subprocess
import sys

import numpy as np
import pikepdf
import pytest
from support.pages import ACROSS, SPREAD, UNTRAPPED, C, M, Y, document, pair, spot
from support.plates import Plates
from support.processes import BIN

from vectortrap.pdf.header_comments import with_header_comments
from vectortrap.workflow.cups import filtered

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs the Linux CUPS filters")
PPD = """*PPD-Adobe: "4.3"
*FormatVersion: "4.3"
*Manufacturer: "Test"
*Product: "(RIP)"
*ModelName: "RIP"
*NickName: "RIP"
*ColorDevice: True
*LanguageLevel: "3"
*cupsManualCopies: True
*cupsFilter: "application/vnd.cups-{language} 0 -"
{filters}*OpenUI *PageSize: PickOne
*DefaultPageSize: Square
*PageSize Square: "<</PageSize[100 100]>>setpagedevice"
*CloseUI: *PageSize
*DefaultImageableArea: Square
*ImageableArea Square: "0 0 100 100"
*DefaultPaperDimension: Square
*PaperDimension Square: "100 100"
"""


FILTERS = "".join(
    f'*cupsPreFilter: "application/{kind} 0 {BIN / "vectortrap-cups"}"\n' for kind in ("vnd.cups-pdf", "postscript")
)
PAGES = [pair(Y, C), pair(M, C), pair(spot("Lemon"), C), pair(C, Y)]
HALVES = "0 0 1 0 setcmykcolor 10 10 40 80 rectfill {} setcmykcolor 50 10 40 80 rectfill showpage\n"
JOB = "%!PS-Adobe-3.0\n%%Pages: 2\n%%EndComments\n<< /PageSize [100 100] >> setpagedevice\n"
JOB += f"%%Page: 1 1\n{HALVES.format('1 0 0 0')}%%Page: 2 2\n{HALVES.format('0 1 0 0')}%%EOF\n"


@pytest.fixture
def print_job(tmp_path):
    document(*PAGES).save(tmp_path / "job.pdf")
    (tmp_path / "job.ps").write_text(JOB)
    cupsfilter = shutil.which("cupsfilter", path=f"{os.environ['PATH']}:/usr/sbin")

    def run(options, language="postscript", job="job.pdf", ours=True, copies=1):
        (tmp_path / "rip.ppd").write_text(PPD.format(language=language, filters=FILTERS * ours))
        options = f"print-scaling=none {options}"
        command = [cupsfilter, "-p", "rip.ppd", "-m", "printer/rip", "-e", "-n", str(copies), "-o", options, job]
        run.done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=60)
        (printed := tmp_path / f"printed-{ours}").write_bytes(run.done.stdout)
        return printed

    return run


def coverage(file):
    """Of each process ink, for each page."""
    printed = subprocess.check_output(["gs", "-q", "-sDEVICE=inkcov", "-r72", "-o", "-", file], text=True)
    return np.array([line.split()[:4] for line in printed.splitlines() if "CMYK OK" in line], float)


@pytest.mark.parametrize(
    ("options", "copies", "count"),
    [("page-ranges=3-4", 1, 2), ("page-set=even outputorder=reverse", 1, 2), ("number-up=2", 1, 2), ("collate", 3, 12)],
)
def test_page_options_and_copies_give_what_they_give_without_us(print_job, options, copies, count):
    with_us, without = (coverage(print_job(options, ours=ours, copies=copies)) for ours in (True, False))
    assert len(with_us) == len(without) == count
    assert with_us == pytest.approx(without, abs=0.03)


@pytest.mark.parametrize("language", ["pdf", "postscript"])
def test_the_traps_reach_the_plates(print_job, language):
    printed = print_job("trapwidth=2pt TrapMode=Auto Trapping=On TrapVerify", language)
    assert [Plates(printed).at(x) for x in (49.6, 51)] == [{"Y": 1}, {"C": 1, "Y": 1}]
    assert Plates(printed, page=3).row(49.6, 51) == ["Lemon", "CLemon"]


def test_a_postscript_job_is_trapped(print_job):
    assert Plates(print_job("TrapWidth=2 page-ranges=2", job="job.ps")).row(*ACROSS) == ["Y", "MY", "MY", "M"]


def test_a_wrong_value_stops_the_job(print_job):
    assert print_job("StepLimit=25").read_bytes() == b""
    assert (print_job.done.returncode, b"not a percentage" in print_job.done.stderr) == (1, True)


@pytest.mark.parametrize(
    ("options", "row", "words"),
    [
        ("Trapping=Off", UNTRAPPED, "trapping is off"),
        ("Trapping=no", UNTRAPPED, "trapping is off"),
        ("noTrapping", UNTRAPPED, "trapping is off"),
        ("Trapping=Application Enabled=false", SPREAD, "neither on nor off"),
        ("TrapWidht=1", SPREAD, "did you mean TrapWidth"),
        ("TrapWidth=0,003", UNTRAPPED, "too narrow to print"),
        ("TrapConvertRGB=yes", ["CY", "CY", "CY", "C"], "traps added"),
    ],
)
def test_options_as_people_type_them(tmp_path, capsys, options, row, words):
    document(pair("1 1 0 rg" if "RGB" in options else Y, C)).save(job := io.BytesIO())
    (tmp_path / "out.pdf").write_bytes(filtered(job.getvalue(), f"TrapWidth=2 job-name='a b' {options}"))
    assert (Plates(tmp_path / "out.pdf").row(*ACROSS), words in capsys.readouterr().err) == (row, True)


def test_what_earlier_filters_put_round_a_pdf_is_kept():
    document(pair(Y, C)).save(job := io.BytesIO(), object_stream_mode=pikepdf.ObjectStreamMode.generate)
    before, after = b"\x1b%-12345X@PJL\n@PJL ENTER LANGUAGE = PDF\n", b"\x1b%-12345X@PJL EOJ\n"
    commented = with_header_comments(job.getvalue(), b"%%PDFTOPDFNumCopies : 1\n")
    printed = filtered(before + commented + after, "")
    assert printed.startswith(before + b"%PDF-") and printed.endswith(after) and b"NumCopies : 1" in printed[:120]
    with pikepdf.open(io.BytesIO(printed[len(before) : -len(after)])) as pdf:
        assert (pdf.docinfo.Trapped, pdf.check_pdf_syntax(), pdf.get_warnings()) == ("/True", [], [])
