"""A file that conformed to PDF/X or PDF/A still does, and other programs are not misled by it."""

import io

import pikepdf
import pytest
from lxml import etree
from pikepdf import Array, Dictionary, Name
from pikepdf.models.metadata import decode_pdf_date
from support.pages import LOOKS, C, M, Y, pair, ramp, spot
from support.plates import Plates, viewed
from support.profiles import PRESS, SRGB, intents

import vectortrap
from vectortrap.pdf.objects import reachable

PDFA = "http://www.aiim.org/pdfa/ns/id/"
PACKET = (
    '<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">'
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">{}</rdf:RDF></x:xmpmeta><?xpacket end="w"?>'
)
AS_ATTRIBUTE = f'<rdf:Description rdf:about="" xmlns:pdfaid="{PDFA}" pdfaid:part="{{}}"/>'
AS_ELEMENT = f'<rdf:Description rdf:about=""><id:part xmlns:id="{PDFA}">{{}}</id:part></rdf:Description>'
DECLARED = "//*[local-name()='schemas']//*[*[local-name()='prefix']='pdf']//*[local-name()='name']/text()"


def trapped_as_pdfa(shop, part, claim=AS_ATTRIBUTE, press=PRESS, **options):
    shop.pdf.Root.Metadata = shop.pdf.make_stream(PACKET.format(claim.format(part)).encode())
    shop.pdf.Root.OutputIntents = intents(shop.pdf, press, Name.GTS_PDFA1)
    shop.pdf.save(shop.source, force_version={1: "1.4", 4: "2.0"}.get(part, "1.7"), fix_metadata_version=False)
    shop.report = vectortrap.trap(shop.source, shop.target, {"TrapWidth": 2}, **options)
    return pikepdf.open(shop.target)


def untrapped(shop):
    vectortrap.untrap(shop.target, plain := io.BytesIO())
    return pikepdf.open(plain)


def spaces(pdf, family):
    everything = reachable(Array([page.Resources for page in pdf.pages]))
    return [obj for obj in everything if isinstance(obj, Array) and len(obj) > 3 and obj[0] == Name(f"/{family}")]


def xml(pdf):
    return etree.fromstring(pdf.Root.Metadata.read_bytes())


@pytest.mark.parametrize("claim", [AS_ATTRIBUTE, AS_ELEMENT])
def test_pdfa_1_keeps_its_version_and_gets_no_layer(shop, claim):
    shop.page(pair(Y, C))
    pdf = trapped_as_pdfa(shop, 1, claim)
    assert (pdf.pdf_version, "/OCProperties" in pdf.Root, shop.report.traps) == ("1.4", False, 1)


def test_pdfa_1_has_at_most_eight_colorants(shop):
    inks = [Name.Cyan, Name.Magenta, Name.Yellow, Name.Black, Name.Lemon]
    look = shop.pdf.make_stream(b"{pop}", FunctionType=4, Domain=[0, 1] * 5, Range=[0, 1] * 4)
    five = Array([Name.DeviceN, inks, Name.DeviceCMYK, look])
    shop.page(pair("/Five cs .1 .1 .1 .1 .1 scn", spot("Navy")), ColorSpace={"Five": five})
    pdf = trapped_as_pdfa(shop, 1)
    assert max(len(space[1]) for space in spaces(pdf, "DeviceN")) == 8
    assert Plates(shop.target).at(51) == dict.fromkeys(("C", "M", "Y", "K", "Lemon"), 0.1) | {"Navy": 1}


def test_pdfa_2_declares_trapped_and_untrap_takes_that_back(shop):
    shop.page(pair(Y, C))
    assert xml(trapped_as_pdfa(shop, 2)).xpath(DECLARED) == ["Trapped"]
    vectortrap.trap(shop.target, shop.target)
    assert xml(pikepdf.open(shop.target)).xpath(DECLARED) == ["Trapped"]
    plain = untrapped(shop)
    assert etree.tostring(xml(plain)) == etree.tostring(xml(shop.pdf))
    assert "/Info" not in plain.trailer


def test_pdfa_4_gets_no_info_dictionary(shop):
    shop.page(pair(Y, C))
    pdf = trapped_as_pdfa(shop, 4)
    assert ("/Info" in pdf.trailer, pdf.open_metadata()["pdf:Trapped"], xml(pdf).xpath(DECLARED)) == (False, "True", [])


def test_pdfa_for_the_screen_gets_no_device_cmyk(shop):
    inks = {
        name: Array([Name.Separation, Name(f"/{name}"), Name.DeviceRGB, ramp([1, 1, 1], rgb)])
        for name, rgb in (("Sun", [1, 1, 0]), ("Sky", [0, 1, 1]))
    }
    shop.page(pair(spot("Sun"), spot("Sky")), ColorSpace=inks)
    pdf = trapped_as_pdfa(shop, 2, press=SRGB)
    assert [space[2][0] for space in spaces(pdf, "DeviceN")] == ["/CalRGB"]
    assert Plates(shop.target).inks(51) == "SkySun"
    assert viewed(shop.target)[200, 204].tolist() == pytest.approx([0, 255, 0], abs=40)


def test_converting_withdraws_a_claim_that_no_longer_holds(shop):
    shop.page(pair("1 1 0 rg", "0 1 1 rg"))
    pdf = trapped_as_pdfa(shop, 2, press=SRGB, convert_rgb=True)
    assert b"part=" not in pdf.Root.Metadata.read_bytes()
    assert "no longer claims PDF/A" in shop.report.warnings[0]


def test_a_spot_has_the_one_definition_that_the_document_gave_it(shop):
    look = shop.pdf.make_stream(b"{pop 0 0 3 -1 roll 0}", FunctionType=4, Domain=[0, 1] * 2, Range=[0, 1] * 4)
    duotone = Array([Name.DeviceN, [Name.Lemon, Name.Black], Name.DeviceCMYK, look])
    shop.page(pair("/Duotone cs 1 0 scn", M), ColorSpace={"Duotone": duotone})
    shop.run(pair(spot("Lemon"), M))
    with pikepdf.open(shop.target) as pdf:
        looks = [list(map(float, space[3].C1)) for space in spaces(pdf, "Separation")]
    assert len(looks) > 1 and all(each == LOOKS["Lemon"] for each in looks)


def test_pdfx_that_is_trapped_in_part_stays_false_with_a_warning(shop):
    shop.page(pair(Y, C))
    shop.pdf.docinfo.GTS_PDFXVersion, shop.pdf.docinfo.Trapped = "PDF/X-1:2001", Name("/False")
    [warning] = shop.run(pair(Y, C), options={"pages": "1"}).warnings
    assert "switch off the RIP's own trapping" in warning
    assert Plates(shop.target).inks(51) == "CY"
    with pikepdf.open(shop.target) as pdf:
        assert pdf.docinfo.Trapped == "/False"


def test_pdfx_that_is_trapped_in_part_gets_no_trapnet(shop):
    shop.pdf.docinfo.GTS_PDFXVersion, shop.pdf.docinfo.Trapped = "PDF/X-4", Name("/False")
    shop.page(pair(Y, C))
    shop.page(pair(Y, C))
    assert shop.trap(options={"write_as": "trapnet", "pages": [1]}).inks(51) == "CY"
    assert any("PDF/X allows a TrapNet only" in warning for warning in shop.report.warnings)
    with pikepdf.open(shop.target) as pdf:
        assert pdf.docinfo.Trapped == "/False" and not pdf.pages[0].get("/Annots")


@pytest.mark.parametrize("write_as", ["layer", "trapnet"])
def test_a_private_copy_of_the_artwork_is_shown_to_be_out_of_date(shop, write_as):
    page, date = shop.page(pair(Y, C)), "D:20240101120000-08'00'"
    page.LastModified, page.PieceInfo = date, Dictionary(Illustrator=Dictionary(LastModified=date))
    shop.run(options={"write_as": write_as})
    with pikepdf.open(shop.target) as pdf:
        assert decode_pdf_date(str(pdf.pages[0].LastModified)) > decode_pdf_date(date)
    plain = untrapped(shop)
    assert plain.pages[0].LastModified == date
