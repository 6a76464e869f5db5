import io
import json

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.pages import ACROSS, GROUND, SPREAD, C, M, Y, document, form, group, pair, picture, ramp, separation
from support.plates import Plates

import psparams
import vectortrap

CUT = "/CutContour cs 1 scn /CutContour CS 1 SCN"
BAND = "40 0 20 100 re f"
OVERPRINT = {"overprint_finishing": True}


def resources(pdf):
    cut = separation("CutContour", [0, 1, 0, 0])
    own = Dictionary(ColorSpace=Dictionary(Cut=cut))
    shading = Dictionary(ShadingType=2, ColorSpace=cut, Coords=[0, 0, 100, 0], Function=ramp([1], [1]))
    return {
        "XObject": {
            "Inheriting": form(pdf, BAND),
            "Mixed": form(pdf, f"{BAND} {M} 70 40 10 20 re f"),
            "Isolated": form(pdf, f"/Cut cs 1 scn {BAND}", Resources=own, Group=group(I=True)),
            "Picture": picture(pdf, [255], cut),
        },
        "Shading": {"Fade": shading},
    }


@pytest.mark.parametrize(
    "die_line",
    [
        BAND,
        "20 w 50 0 m 50 100 l S",
        "BT /Helvetica 200 Tf 22 0 Td (I) Tj ET",
        "/Inheriting Do",
        "/Mixed Do",
        "/Isolated Do",
        "q 20 0 0 100 40 0 cm /Picture Do Q",
        "q 40 0 20 100 re W n /Fade sh Q",
    ],
)
def test_a_die_line_no_longer_cuts_the_print_and_all_else_still_knocks_out(shop, die_line):
    shop.page(f"{GROUND} {CUT} {die_line} {M} 70 40 10 20 re f", **resources(shop.pdf))
    assert any("--overprint-finishing" in warning for warning in shop.run().warnings)
    report = shop.run(options=OVERPRINT)
    assert Plates(shop.target).row(30, 50, 75) == ["C", "CCutContour", "M"]
    assert report.warnings == ["the artwork is changed, so that these finishing inks overprint: CutContour"]


def test_an_ink_is_finishing_as_the_parameters_say(shop):
    shop.page(f"{GROUND} {CUT} {BAND} /Navy cs 1 scn 70 40 10 20 re f")
    types = "/CutContour << /ColorantType /Normal >> /Navy << /ColorantType /Transparent >>"
    shop.run(setup=f"<< /TrappingDetails << /ColorantDetails << {types} >> >> >> setpagedevice", options=OVERPRINT)
    assert Plates(shop.target).row(50, 75) == ["CutContour", "CNavy"]


def with_window(pdf, name="Window - DOES NOT PRINT"):
    layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name))
    layer.Usage = Dictionary(Print=Dictionary(PrintState=Name.ON))
    usage = Dictionary(Event=Name.Print, Category=[Name.Print], OCGs=[layer])
    pdf.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(ON=[layer], AS=[usage]), Configs=[Dictionary()])
    return {"Properties": {"Window": layer}}


def test_a_layer_that_says_it_does_not_print_is_told_of_and_can_be_hidden(shop):
    shop.page(f"{pair(Y, C)} /OC /Window BDC {M} 40 40 20 20 re f EMC", **with_window(shop.pdf))
    [warning] = shop.run().warnings
    assert warning.endswith("add --hide-layer 'Window - DOES NOT PRINT'")
    report = shop.run(options={"hide_layers": ["Window - DOES NOT PRINT"], "verify": True})
    assert Plates(shop.target).row(*ACROSS) == SPREAD
    assert report.warnings == ["the artwork is changed: the layer Window - DOES NOT PRINT is switched off"]
    with pytest.raises(vectortrap.OptionError, match="no layer Widow; its layers are Window - DOES NOT PRINT"):
        shop.run(options={"hide_layers": ["Widow"]})


def test_an_empty_layer_gets_no_warning(shop):
    shop.page(f"{pair(Y, C)} /OC /Window BDC EMC", **with_window(shop.pdf))
    assert shop.run().warnings == []


def test_changing_the_artwork_in_place_keeps_the_original_and_a_batch_puts_up_with_a_missing_layer(cli, tmp_path):
    document(f"{GROUND} {CUT} {BAND}").save(tmp_path / "job.pdf")
    original = (tmp_path / "job.pdf").read_bytes()
    done = cli("trap", "job.pdf", "-o", "out/", "--hide-layer", "Notes")
    assert done.returncode == 0 and "nothing is hidden, since the job has no layer Notes" in done.text
    assert "job.original.pdf" in cli("trap", "job.pdf", "-o", "job.pdf", "--overprint-finishing").text
    assert (tmp_path / "job.original.pdf").read_bytes() == original


STEPS = {"ConvertRGB": True, "OverprintFinishing": True, "HideLayers": ["A (b)"], "Aliases": {"Navy": "Cyan"}}


@pytest.mark.parametrize("kind", ["ps", "json", "jdf"])
def test_every_format_keeps_the_preparation(kind):
    setup = psparams.validate(json.dumps({"Preparation": STEPS})).setup
    again = psparams.validate(psparams.dumps(setup, kind))
    assert (again.setup.preparation.as_dict(), list(again.diagnostics)) == (STEPS, [])


@pytest.mark.parametrize("steps", [{"Aliases": {"Navy": 1}}, {"HideLayers": 3}, {"ConvertRGB": "perhaps"}, 7])
def test_a_wrong_preparation_is_an_error(steps):
    assert not psparams.validate(json.dumps({"Preparation": steps})).valid


def test_a_ticket_alone_gives_the_same_bytes_as_the_options():
    pdf = document(f"1 1 0 rg 0 0 50 100 re f /Navy cs 1 scn 50 0 50 100 re f {CUT} {BAND}")
    with_window(pdf, "A (b)")
    pdf.save(source := io.BytesIO())
    options = {"convert_rgb": True, "hide_layers": ["A (b)"], "aliases": {"Navy": "Cyan"}} | OVERPRINT
    vectortrap.trap(source.getvalue(), by_options := io.BytesIO(), **options)
    setup = psparams.validate(json.dumps({"Preparation": STEPS})).setup
    assert vectortrap.trap(source.getvalue(), by_ticket := io.BytesIO(), setup).traps
    assert by_ticket.getvalue() == by_options.getvalue()


@pytest.mark.parametrize("claim", [None, "PDF/X-4"])
def test_added_plates_are_processing_steps_and_keep_a_claim_valid(shop, claim):
    shop.pdf = pikepdf.open(io.BytesIO(_as_version_1_6(document(pair(Y, C)))))
    if claim:
        shop.pdf.docinfo.GTS_PDFXVersion = claim
    shop.run(AddedPlates=[{"Ink": "White"}, {"Ink": "UV Lack", "Choke": -1}, {"Ink": "Lemon"}])
    with pikepdf.open(shop.target) as pdf:
        tags = {
            str(each.Name): each.get("/GTS_Metadata", {}).get("/GTS_ProcStepsGroup")
            for each in pdf.Root.OCProperties.OCGs
        }
        assert tags == {"Traps": None, "White (added)": "/White", "UV Lack (added)": "/Varnish", "Lemon (added)": None}
        assert ("/AS" in pdf.Root.OCProperties.D) == (claim is None)


def _as_version_1_6(pdf):
    pdf.save(data := io.BytesIO(), min_version="1.6")
    return data.getvalue()
