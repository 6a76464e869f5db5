import json

import pikepdf
import pytest
from PIL import Image
from support.pages import LABEL, C, Y, add_page, document, pair, separation
from support.viewer import HOSTILE, PAPER, TRAP, pixels

import psparams
import vectortrap


def opened(browser, path):
    tab, faults = browser.new_context(offline=True).new_page(), []
    tab.on("pageerror", faults.append)
    tab.goto(path.as_uri())
    tab.wait_for_selector("body[data-ready=true]")
    assert not faults
    return tab


def test_gaps_open_on_one_side_and_stay_shut_on_the_other(cli, browser, tmp_path):
    vectortrap.trap(LABEL, tmp_path / "out.pdf")
    assert cli("proof", LABEL, "out.pdf", "-o", "proof.html", "--strict").returncode == 0
    tab = opened(browser, tmp_path / "proof.html")
    assert (tab.inner_text("#verdict"), tab.locator("#gaps button").count()) == ("No gaps remain", 0)
    tab.click("#list-before")
    tab.locator("#gaps button").first.click()
    before, after = pixels(tab, PAPER)
    assert before > 500 and after == 0
    tab.click("#register")
    assert pixels(tab, PAPER) == [0, 0]
    tab.check("#show-traps")
    before, after = pixels(tab, TRAP)
    assert before == 0 and after > 500
    tab.uncheck("#show-traps")
    tab.get_by_role("checkbox", name="Yellow").uncheck()
    assert min(pixels(tab, PAPER)) > 10_000


def test_an_ink_name_stays_text(cli, browser, tmp_path):
    pdf, ink = pikepdf.new(), separation(HOSTILE, [0, 0.5, 1, 0])
    add_page(pdf, pair("/Ink cs 1 scn", C), ColorSpace={"Ink": ink})
    pdf.save(tmp_path / "<b>.pdf")
    assert cli("proof", "<b>.pdf", "-o", "proof.html").returncode == 0
    tab = opened(browser, tmp_path / "proof.html")
    assert HOSTILE in tab.inner_text("#plates")
    assert "<b>.pdf" in tab.title() and not tab.locator("img").count()


def test_one_file_is_a_preflight(cli, tmp_path):
    document(f"{Y} 10 10 80 80 re f", pair(Y, C)).save(tmp_path / "job.pdf")
    assert cli("proof", "job.pdf", "--strict", "--pages", "1").returncode == 0
    done = cli("proof", "job.pdf", "--strict", "--json", "-o", "proof.png")
    figures = json.loads(done.stdout)
    [gap] = figures["pages"][1]["before"]["gaps"]
    assert (done.returncode, figures["after"], figures["before"]["max_ink_coverage"]) == (1, None, 100)
    # Either plate can draw back from the edge, which is 80 pt long.
    assert (gap["x"], gap["area_pt2"]) == (pytest.approx(50, abs=0.5), pytest.approx(80 * 2 * 0.24, rel=0.05))
    assert Image.open(tmp_path / "proof.png").width > 500


def test_measured_offsets_move_the_plates_that_they_name(cli, tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    (tmp_path / "press.json").write_text('{"offsets_pt": {"Cyan": [0.6, 0], "Yellow": null}}')
    figures = json.loads(cli("proof", "job.pdf", "--offsets", "press.json", "--json").stdout)
    assert figures["before"]["gap_area_pt2"] == pytest.approx(80 * 0.6, rel=0.05)
    assert figures["inks_without_offset"] == ["Yellow"]


@pytest.mark.parametrize("trapped", ["out.ps", "out.eps"])
def test_trapped_postscript_is_judged_with_its_traps(cli, tmp_path, trapped):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    vectortrap.trap(tmp_path / "job.pdf", tmp_path / trapped, {"TrapWidth": 0.5})
    figures = json.loads(cli("proof", "job.pdf", trapped, "--json").stdout)
    assert (figures["before"]["gap_count"], figures["after"]["gap_count"]) == (1, 0)


def test_files_that_do_not_belong_together(cli, tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    done = cli("proof", "job.pdf", LABEL, "-o", "proof.html")
    assert (done.returncode, "another size" in done.text, (tmp_path / "proof.html").exists()) == (3, True, False)


def test_damage_is_listed_and_drawn(cli, browser, tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    document(f"{pair(Y, C)} 0 0 0 0 k 20 60 4 4 re f").save(tmp_path / "spoilt.pdf")
    assert cli("proof", "job.pdf", "spoilt.pdf", "-o", "proof.html").returncode == 0
    tab = opened(browser, tmp_path / "proof.html")
    assert (tab.inner_text("#verdict"), "Yellow" in tab.inner_text("#damage")) == ("The traps do damage", True)
    tab.locator("#damage button").click()
    before, after = pixels(tab, [40, 90, 255])
    assert before == 0 and after > 5000


def test_every_page_can_be_seen(cli, browser, tmp_path):
    document(f"{Y} 10 10 80 80 re f", pair(Y, C), f"{C} 0 0 100 100 re f").save(tmp_path / "job.pdf")
    assert cli("proof", "job.pdf", "job.pdf", "-o", "proof.html").returncode == 0
    tab = opened(browser, tmp_path / "proof.html")
    assert tab.locator("#page option").all_inner_texts() == ["Page 1: 0 gaps", "Page 2: 1 gap", "Page 3: 0 gaps"]
    assert (tab.input_value("#page"), tab.locator("#gaps button").count()) == ("Page 2: 1 gap", 1)
    assert min(pixels(tab, PAPER)) > 10_000
    tab.select_option("#page", index=2)
    assert (tab.inner_text("#plates").split(), max(pixels(tab, PAPER))) == (["Cyan"], 0)


def test_a_gap_that_traps_cut_into_pieces_is_still_one(cli, tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    patches = " ".join(f"49 {y} 2 10 re" for y in (20, 45, 70))
    document(f"{pair(Y, C)} /Overprint gs {Y} {patches} f").save(tmp_path / "partly.pdf")
    figures = json.loads(cli("proof", "job.pdf", "partly.pdf", "--json").stdout)
    before, after = figures["before"], figures["after"]
    assert (before["gap_count"], after["gap_count"]) == (1, 1)
    assert after["gap_area_pt2"] == pytest.approx(before["gap_area_pt2"] * 50 / 80, rel=0.05)


def test_a_keepaway_in_a_heavy_black_is_no_gap(cli, tmp_path):
    document(".9 .8 .6 .98 k 10 10 80 80 re f").save(tmp_path / "job.pdf")
    assert vectortrap.trap(tmp_path / "job.pdf", tmp_path / "out.pdf", psparams.preset("flexo")).traps
    figures = json.loads(cli("proof", "job.pdf", "out.pdf", "--json", "--dpi", 400).stdout)
    assert figures["after"]["gap_area_pt2"] == 0
