"""The proof as the job's record."""

import json

import pikepdf
from support.barcodes import drawing_of, drawn, modules_of
from support.pages import C, K, Y, add_page, document, pair, separation
from support.viewer import HOSTILE

import psparams
import vectortrap

FLEXO = psparams.preset("flexo")


def test_it_has_all_of_the_job_agrees_with_verify_and_prints_without_the_viewer(cli, browser, tmp_path):
    pdf = pikepdf.new()
    code = drawn(pdf, "EAN13", "rectangles", 0, (80, 130))[0]
    code += " " + drawing_of(pdf, modules_of("QRCode", HOSTILE), module=0.6, centre=(146, 130))[0]
    content = (
        f"{pair(Y, C)} 0.9 0.3 0.1 rg 100 10 50 40 re f /Ink cs 1 scn 100 50 50 40 re f "
        f"1 1 0 0 k 10 95 140 .5 re f 1 1 1 1 k 2 2 .3 .3 re f {K} {code}"
    )
    add_page(pdf, content, (160, 160), ColorSpace={"Ink": separation(HOSTILE, [0.9, 0.6, 0, 0])})
    pdf.save(tmp_path / "job.pdf")
    setup = FLEXO.with_values({"BarWidthReduction": 0.3})
    assert vectortrap.trap(tmp_path / "job.pdf", tmp_path / "out.pdf", setup, convert_rgb=True, verify=True).verified
    figures = json.loads(cli("proof", tmp_path / "job.pdf", "out.pdf", "-o", "proof.html", "--json").stdout)
    [page] = figures["pages"]
    assert (figures["damaged"], figures["preparation"], page["slip_pt"]) == (False, {"ConvertRGB": True}, 0.72)
    assert 1900 < page["artwork_change"]["area_pt2"] < 2200 and 0 < page["artwork_change"]["mean_delta_e"] < 20
    assert figures["before"]["max_ink_coverage"] == 200, "the speck of 400% does not count"

    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto((tmp_path / "proof.html").as_uri())
        tab.emulate_media(media="print")
        text = tab.inner_text("#record")
        assert not tab.is_visible("#viewer") and str(tmp_path) not in text
        assert "EAN-13\t4006381333931" in text and f"QR Code\t{HOSTILE}" in text
        for words in (HOSTILE, "Trap width\t0.72 pt", "RGB was converted", "0.3 pt", "lines of 0.5"):
            assert words in text
        pictures = tab.locator(".pair", has_text="C100").filter(has_text="Y100").first.locator("image")
        assert len({pictures.nth(at).get_attribute("href") for at in range(4)}) == 4
        assert tab.locator("img").count() == 0


def test_damage_by_the_traps_is_still_found_after_a_conversion(cli, tmp_path):
    document(f"{pair(Y, C)} 1 0 0 rg 0 92 50 8 re f").save(tmp_path / "job.pdf")
    vectortrap.trap(tmp_path / "job.pdf", tmp_path / "out.pdf", convert_rgb=True)
    with pikepdf.open(tmp_path / "out.pdf", allow_overwriting_input=True) as pdf:
        traps = pdf.pages[0].Resources.XObject.VTRP0
        traps.write(b"0 1 0 0 k 20 20 9 9 re f " + traps.read_bytes())
        pdf.save()
    done = cli("proof", "job.pdf", "out.pdf", "--dpi", 200)
    assert "The traps damage 1 place" in done.text and "changed before trapping" in done.text
