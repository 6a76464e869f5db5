import json
import struct

import numpy as np
import pytest
from pikepdf import Dictionary, Name
from support.pages import ACROSS, LABEL, SPREAD, C, M, Y, document, form, pair
from support.plates import Plates

import vectortrap

ART = "0 0 1 0 setcmykcolor 10 10 40 80 rectfill 1 0 0 0 setcmykcolor 50 10 40 80 rectfill\n"
HEAD = "%!PS-Adobe-3.0\n<< /PageSize [100 100] >> setpagedevice\n/Trapping /ProcSet findresource begin\n"
EPS = f"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 200 300 300 400\n%%EndComments\n200 300 translate {ART}showpage\n"
SPOT = "[/Separation (Lemon Peel) /DeviceCMYK {0 0 3 -1 roll 0}] setcolorspace 1 setcolor"


@pytest.fixture
def trap(tmp_path):
    def run(code, suffix=".pdf", params=None, **options):
        (tmp_path / "job").write_bytes(code.encode() if isinstance(code, str) else code)
        run.report = vectortrap.trap(tmp_path / "job", tmp_path / f"out{suffix}", params, **options)
        return tmp_path / f"out{suffix}"

    return run


PAGES = f"""{HEAD}<< /TrapWidth 2 >> settrapparams
save << /TrapWidth 4 >> settrapparams {ART} showpage restore
{ART} showpage
<< /EndPage {{ exch pop 2 ne }} >> setpagedevice
gsave 2 2 scale 0 0 moveto 50 0 lineto 50 15 lineto 0 15 lineto settrapzone grestore {ART} showpage
"""


@pytest.mark.parametrize("suffix", [".pdf", ".ps"])
def test_a_job_is_trapped_page_by_page_as_it_asks(trap, suffix):
    out = trap(PAGES, suffix)
    assert [Plates(out, page=page).row(51, 53) for page in (1, 2, 3)] == [["CY", "CY"], ["CY", "C"], ["C", "C"]]
    assert Plates(out, page=3).row(51, 53, y=20) == ["CY", "C"]


def test_the_callers_parameters_override_the_jobs(trap):
    assert Plates(trap(PAGES, params={"TrapWidth": 6})).inks(55) == "CY"


@pytest.mark.parametrize("suffix", [".pdf", ".ps", ".eps"])
def test_spots_their_details_overprint_and_images_survive(trap, suffix):
    details = "<< /TrappingDetails << /ColorantDetails << (Lemon Peel) << /NeutralDensity 1.5 >> >> >> >> setpagedevice"
    photo = "gsave 10 70 translate 40 20 scale 1 1 8 [1 0 0 1 0 0] <00ff3300> false 4 colorimage grestore"
    code = f"{HEAD}{details} {ART} {SPOT} 10 10 40 40 rectfill {photo} true setoverprint 80 10 10 10 rectfill showpage"
    plates = Plates(trap(code, suffix, {"TrapWidth": 2}))
    assert plates.row(47, 49, 51, y=30) == ["Lemon Peel", "CLemon Peel", "C"]
    assert plates.inks(85, 15) == "CLemon Peel"
    assert (plates.at(30, 80), plates.at(50.5, 80)) == ({"M": 1, "Y": 0.2}, {"C": 1, "M": 1, "Y": 0.2})


@pytest.mark.parametrize("suffix", [".pdf", ".ps", ".eps"])
def test_an_eps_with_a_preview_header(trap, suffix):
    header = b"\xc5\xd0\xd3\xc6" + struct.pack("<6IH", 40, len(EPS), 0, 0, 30, 10, 0xFFFF) + b"preview..."
    assert Plates(trap(header + EPS.encode(), suffix, {"TrapWidth": 2})).row(*ACROSS) == SPREAD


def test_a_job_that_an_editor_saved_as_utf_16(trap):
    code = f"{HEAD}<< /TrapWidth 2 >> settrapparams {ART} showpage"
    assert Plates(trap(code.encode("utf-16"))).row(*ACROSS) == SPREAD


def test_postscript_output_has_the_plates_of_the_pdf(trap):
    cell = "<< /PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 9 9] /XStep 9 /YStep 9"
    cell += " /PaintProc { pop 0 0 1 0 setcmykcolor 2 2 4 4 rectfill } >>"
    cell += " matrix makepattern setpattern 55 15 30 30 rectfill"
    fade = "<< /ShadingType 2 /ColorSpace /DeviceCMYK /Coords [0 10 0 90] /BBox [30 10 50 90]"
    fade += " /Function << /FunctionType 2 /Domain [0 1] /N 1 /C0 [0 .2 0 0] /C1 [0 1 0 0] >> >> shfill"
    words = "/Helvetica 9 selectfont 0 0 1 0 setcmykcolor 53 70 moveto (l  l  l  l  l) show"
    code = f"{HEAD}{ART}{cell} {fade} {words} showpage"
    as_pdf, as_postscript = (Plates(trap(code, suffix, {"TrapWidth": 1})) for suffix in (".pdf", ".ps"))
    assert all((np.abs(as_pdf[ink] - as_postscript[ink]) > 0.1).mean() < 0.003 for ink in "CMYK")
    assert as_postscript.gaps(4) < 1500


def test_a_pdf_can_be_written_as_postscript(tmp_path):
    vectortrap.trap(LABEL, tmp_path / "label.ps", {"TrapWidth": 0.8})
    after, before = Plates(tmp_path / "label.ps", 5), Plates(LABEL, 5)
    assert after.keys() == before.keys()
    assert after.gaps(2) < 0.05 * before.gaps(2)


def test_a_hidden_layer_stays_out_of_postscript(tmp_path):
    pdf = document(f"{pair(Y, C)} /Art Do")
    draft = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Draft"))
    pdf.Root.OCProperties = Dictionary(OCGs=[draft], D=Dictionary(OFF=[draft]))
    pdf.pages[0].Resources.XObject = Dictionary(Art=form(pdf, f"{M} 30 30 40 40 re f", OC=draft))
    pdf.save(tmp_path / "job.pdf")
    report = vectortrap.trap(tmp_path / "job.pdf", tmp_path / "out.ps", {"TrapWidth": 2})
    assert Plates(tmp_path / "out.ps").row(*ACROSS) == SPREAD and report.trapped


def test_what_postscript_cannot_hold_is_refused(tmp_path):
    document(f"/Half gs {pair(Y, C)}").save(tmp_path / "job.pdf")
    with pytest.raises(vectortrap.OptionError, match="transparency"):
        vectortrap.trap(tmp_path / "job.pdf", tmp_path / "out.ps")


def test_our_postscript_can_be_trapped_again_and_untrapped(trap, tmp_path):
    again = trap(trap(EPS, ".eps", {"TrapWidth": 6}).read_bytes(), ".eps", {"TrapWidth": 2})
    assert Plates(again).row(*ACROSS) == SPREAD
    vectortrap.untrap(again, tmp_path / "plain.eps")
    assert (tmp_path / "plain.eps").read_text() == EPS


def test_the_same_job_gives_the_same_bytes(trap):
    first = trap(PAGES).read_bytes()
    assert b"/VTRP0" in first
    assert trap(PAGES).read_bytes() == first


def test_a_missing_font_is_not_passed_over(trap):
    trap(f"{HEAD}/NoSuchFace 20 selectfont 10 10 moveto (a) show showpage")
    assert "NoSuchFace" in trap.report.warnings[0]


@pytest.mark.parametrize(
    ("code", "options", "exit_code", "words"),
    [
        ("nonsense showpage", [], 3, "/undefined in nonsense"),
        ("", [], 3, "prints no page"),
        ("{} loop", ["--max-ghostscript-seconds", "1"], 3, "--max-ghostscript-seconds"),
        ("(FOLDER/stolen) (w) file showpage", [], 3, "invalidfileaccess"),
        ("<< /StepLimit 25 >> settrapparams showpage", [], 2, "job.ps:4:4"),
        ("<< /StepLimit 25 >> settrapparams showpage", ["--ignore-job-params"], 0, "0 traps"),
    ],
)
def test_jobs_that_go_wrong(cli, tmp_path, code, options, exit_code, words):
    (tmp_path / "job.ps").write_text(HEAD + code.replace("FOLDER", str(tmp_path)))
    done = cli("trap", "job.ps", "-o", "out.pdf", *options)
    assert (done.returncode, words in done.text) == (exit_code, True), done.text
    assert not (tmp_path / "stolen").exists()


def test_without_ghostscript_only_postscript_is_refused(cli, tmp_path):
    (tmp_path / "job.eps").write_text(EPS)
    done = cli("trap", "job.eps", "-o", "out.pdf", env={"PATH": ""})
    assert (done.returncode, "apt install ghostscript" in done.text) == (4, True)
    assert cli("trap", LABEL, "-o", "out.pdf", env={"PATH": ""}).returncode == 0


def test_validate_reads_a_whole_job(cli, tmp_path):
    (tmp_path / "job.ps").write_text(PAGES)
    result = json.loads(cli("validate", "job.ps", "--json").stdout)
    assert (result["valid"], result["params"]["TrapWidth"]) == (True, 4)
