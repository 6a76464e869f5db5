"""A signature that our change would break is taken out and reported, and a signed file is never replaced."""

import io

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.pages import C, K, Y, document, form, pair
from support.plates import Plates

import vectortrap

PRINTS = 4
pytestmark = pytest.mark.filterwarnings("ignore:This document has 1 form widget")


def signature(pdf):
    return pdf.make_indirect(Dictionary(Type=Name.Sig, ByteRange=[0, 10, 20, 30], Contents=b"0\x82 the signer's"))


def widget(pdf, **entries):
    look = Dictionary(N=form(pdf, f"{K} 0 0 100 100 re f"))
    note = Dictionary(Type=Name.Annot, Subtype=Name.Widget, Rect=[0, 0, 8, 8], F=PRINTS, AP=look, **entries)
    pdf.pages[0].Annots = [note := pdf.make_indirect(note)]
    return note


def approved(pdf):
    field = widget(pdf, FT=Name.Sig, T="Approval", V=signature(pdf))
    pdf.Root.AcroForm = Dictionary(Fields=[field], SigFlags=3)
    return field


def certified(pdf):
    pdf.Root.Perms = Dictionary(DocMDP=approved(pdf).V)
    pdf.Root.DSS = Dictionary(Certs=[])


def in_a_field_that_only_the_page_knows(pdf):
    field = pdf.make_indirect(Dictionary(FT=Name.Sig, T="Approval", V=signature(pdf)))
    field.Kids = [widget(pdf, Parent=field)]


def with_usage_rights(pdf):
    pdf.Root.Perms = Dictionary(UR3=signature(pdf))


def signed(path, sign=approved, **saving):
    sign(pdf := document(pair(Y, C)))
    pdf.save(path, **saving)
    return path


def signatures_in(path):
    with pikepdf.open(path) as pdf:
        assert not {"/Perms", "/DSS"} & pdf.Root.keys() and "/SigFlags" not in pdf.Root.get("/AcroForm", ())
    return path.read_bytes().count(b"/ByteRange")


@pytest.mark.parametrize("sign", [approved, certified, in_a_field_that_only_the_page_knows, with_usage_rights])
@pytest.mark.parametrize("flattens", [False, True])
def test_trap_takes_it_out_and_says_so_once(tmp_path, sign, flattens):
    report = vectortrap.trap(signed(tmp_path / "job.pdf", sign), tmp_path / "out.pdf", flatten_annotations=flattens)
    assert sum("digital signature" in warning for warning in report.warnings) == 1
    assert signatures_in(tmp_path / "out.pdf") == 0


@pytest.mark.parametrize("command", ["untrap", "preflight"])
def test_so_do_the_other_commands(cli, tmp_path, command):
    done = cli(command, signed(tmp_path / "job.pdf"), "-o", "out.pdf")
    assert "the digital signature in the field Approval is taken out" in done.text
    assert signatures_in(tmp_path / "out.pdf") == 0


def test_what_the_field_prints_stays(tmp_path):
    job = signed(tmp_path / "job.pdf")
    with pytest.warns(UserWarning, match="digital signature"):
        vectortrap.untrap(job, tmp_path / "out.pdf")
    before, after = Plates(job), Plates(tmp_path / "out.pdf")
    assert before.inks(4, 4) == "K" and all(np.array_equal(before[ink], after[ink]) for ink in before)


def test_nothing_is_said_where_nothing_is_lost(tmp_path):
    assert vectortrap.preflight(signed(tmp_path / "job.pdf", with_usage_rights)).warnings == []
    unsigned = signed(tmp_path / "unsigned.pdf", lambda pdf: widget(pdf, FT=Name.Sig, T="Approval"))
    assert vectortrap.trap(unsigned, unsigned).warnings == []


@pytest.mark.parametrize(
    "saving", [{}, {"encryption": pikepdf.Encryption(user="u", owner="o")}], ids=["open", "locked"]
)
def test_a_signed_file_is_never_replaced(tmp_path, saving):
    job = signed(tmp_path / "job.pdf", **saving)
    original = job.read_bytes()
    document(pair(Y, C)).save(other := io.BytesIO())
    for write in (vectortrap.trap, vectortrap.untrap):
        for source in (job, original, other.getvalue()):
            with pytest.raises(vectortrap.OptionError, match="has a digital signature"):
                write(source, job, password="u")
    assert list(tmp_path.iterdir()) == [job] and job.read_bytes() == original


def test_a_batch_in_place_goes_on_past_it(cli, tmp_path):
    original = signed(tmp_path / "signed.pdf").read_bytes()
    document(pair(Y, C)).save(tmp_path / "plain.pdf")
    done = cli("trap", ".", "-o", ".")
    assert (done.returncode, "1 of 2 files trapped" in done.text) == (2, True)
    assert (tmp_path / "signed.pdf").read_bytes() == original
