"""A claim to PDF/X, PDF/A or PDF/UA stays only while it is true."""

import io

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.pages import C, Y, document, form, pair, spot
from support.profiles import PRESS, SRGB, intents

import vectortrap

PACKET = (
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
    '<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" '
    'xmlns:pdfuaid="http://www.aiim.org/pdfua/ns/id/" xmlns:pdfxid="http://www.npes.org/pdfx/ns/id/" {}/>'
    "</rdf:RDF></x:xmpmeta>"
)
#: The PDF version of each, and its claim in the XMP.
STANDARDS = {
    "PDF/A-1": ("1.4", 'pdfaid:part="1"'),
    "PDF/A-2": ("1.7", 'pdfaid:part="2"'),
    "PDF/A-4": ("2.0", 'pdfaid:part="4"'),
    "PDF/UA-1": ("1.7", 'pdfuaid:part="1"'),
    "PDF/X-1:2001": ("1.3", 'pdfxid:GTS_PDFXVersion="PDF/X-1:2001"'),
    "PDF/X-4": ("1.6", 'pdfxid:GTS_PDFXVersion="PDF/X-4"'),
    "PDF/X-6": ("2.0", 'pdfxid:GTS_PDFXVersion="PDF/X-6"'),
}
RGB = pair("1 1 0 rg", "0 1 1 rg")


def claiming(standard, pdf, press=PRESS, page_presses=(), packet=PACKET):
    version, claim = STANDARDS[standard]
    subtype = Name.GTS_PDFX if "X" in standard else Name.GTS_PDFA1
    pdf.Root.Metadata = pdf.make_stream(packet.format(claim).encode())
    if "X" in standard:
        pdf.docinfo.GTS_PDFXVersion = standard
    for holder, own in zip((pdf.Root, *pdf.pages), (press, *page_presses), strict=False):
        if own:
            holder.OutputIntents = intents(pdf, own, subtype)
    pdf.save(file := io.BytesIO(), force_version=version, fix_metadata_version=False)
    return file.getvalue()


def has_claim(file):
    with pikepdf.open(file) as pdf:
        said = pdf.Root.Metadata.read_bytes() + pdf.docinfo.unparse(resolved=True)
    return b":part=" in said or b"GTS_PDFXVersion" in said


@pytest.mark.parametrize("standard", STANDARDS)
def test_a_trapnet_is_written_only_where_it_is_allowed(standard):
    report = vectortrap.trap(claiming(standard, document(pair(Y, C))), out := io.BytesIO(), write_as="trapnet")
    is_allowed = standard in ("PDF/X-1:2001", "PDF/X-4")
    with pikepdf.open(out) as pdf:
        assert ("/Annots" in pdf.pages[0], "/XObject" in pdf.pages[0].Resources) == (is_allowed, not is_allowed)
    assert has_claim(out) and any("allows no TrapNet" in each for each in report.warnings) != is_allowed


@pytest.mark.parametrize("standard", STANDARDS)
@pytest.mark.parametrize(("content", "has_findings"), [(RGB, True), (pair(Y, C), False)])
def test_comments_withdraw_it(standard, content, has_findings):
    result = vectortrap.preflight(claiming(standard, document(content)), comments=(out := io.BytesIO()))
    assert has_claim(out) != has_findings
    assert any(f"no longer claims {standard.partition('-')[0]}" in each for each in result.warnings) == has_findings


def test_it_is_withdrawn_from_damaged_metadata_too():
    job = claiming("PDF/A-2", document(RGB), packet=PACKET.removesuffix("</x:xmpmeta>"))
    vectortrap.preflight(job, comments=(out := io.BytesIO()))
    assert has_claim(io.BytesIO(job)) and not has_claim(out)


def test_comments_come_before_a_trapnet_and_leave_it_valid():
    document(f"{pair(Y, C)} 1 0 0 rg 0 95 5 5 re f").save(job := io.BytesIO())
    vectortrap.trap(job.getvalue(), trapped := io.BytesIO(), write_as="trapnet")
    vectortrap.preflight(trapped.getvalue(), comments=(out := io.BytesIO()))
    with pikepdf.open(out) as pdf:
        *comments, last = pdf.pages[0].Annots
        assert comments and last.Subtype == "/TrapNet" and list(last.AnnotStates) == [None] * len(comments)


@pytest.mark.parametrize(
    ("standard", "press", "page_presses", "second_page", "stays"),
    [
        ("PDF/A-4", None, (PRESS, PRESS), RGB, True),
        ("PDF/A-4", SRGB, (PRESS, PRESS), RGB, True),
        ("PDF/A-4", PRESS, (None, SRGB), RGB, False),
        ("PDF/A-4", PRESS, (None, SRGB), pair(spot("Lemon"), spot("Navy")), True),
        ("PDF/A-2", SRGB, (PRESS, PRESS), RGB, False),
        ("PDF/X-4", SRGB, (), RGB, False),
        ("PDF/X-4", PRESS, (), RGB, True),
    ],
)
def test_converting_keeps_it_if_every_converted_page_is_for_cmyk(standard, press, page_presses, second_page, stays):
    job = claiming(standard, document(RGB, second_page), press, page_presses)
    report = vectortrap.trap(job, out := io.BytesIO(), convert_rgb=True)
    assert has_claim(out) == stays
    assert any("no longer claims" in each for each in report.warnings) != stays


def test_flattening_withdraws_pdfua():
    pdf = document(pair(Y, C))
    look = Dictionary(N=form(pdf, "0 0 100 100 re f"))
    pdf.pages[0].Annots = [Dictionary(Subtype=Name.Stamp, F=4, Rect=[0, 0, 5, 5], AP=look)]
    report = vectortrap.trap(claiming("PDF/UA-1", pdf), out := io.BytesIO(), flatten_annotations=True)
    assert not has_claim(out) and "no longer claims PDF/UA" in report.warnings[1]
