"""A job from opening to export in Chromium, with no command line: its artwork, its objects and its list."""

import json

import pikepdf
from pikepdf import Dictionary, Name
from support.editing import editing
from support.pages import C, M, Y, add_page, picture, separation
from support.plates import Plates
from support.viewer import HOSTILE

WIDE = ("--set", "TrapWidth=2", "--set", "SlidingTrapLimit=1")
NOTES = f"{HOSTILE} DOES NOT PRINT"
_HAS_PIXELS = "(canvas) => canvas.width > 1 && canvas.getContext('2d').getImageData(0, 0, 9, 9).data.some(Boolean)"
_SWATCH = "(swatch) => swatch.style.backgroundColor"


def layers(pdf, *names):
    made = [pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name)) for name in names]
    pdf.Root.OCProperties = Dictionary(OCGs=made, D=Dictionary())
    return made


def test_the_offers_finish_a_job_and_the_ticket_alone_repeats_it(browser, cli, tmp_path):
    pdf, long_name = pikepdf.new(), "PANTONE 267 C with a very long name that has to be read to its end"
    inks = {"A": separation(long_name, [0.8, 0.9, 0, 0]), "B": separation(f"{long_name} copy", [0.8, 0.9, 0, 0])}
    content = (
        f"{C} 0 0 100 100 re f 1 1 0 rg 10 60 30 30 re f /A cs 1 scn 60 60 30 30 re f /B cs 1 scn 60 10 30 30 re f "
        f"/CutContour cs 1 scn 46 0 8 100 re f /OC /Notes BDC {M} 10 10 30 30 re f EMC"
    )
    add_page(pdf, content, ColorSpace=inks, Properties={"Notes": layers(pdf, NOTES)[0]})
    pdf.save(job := tmp_path / "job.pdf")
    with editing(browser, job, *WIDE) as editor:
        tab = editor.tab
        assert NOTES in tab.inner_text("#offers") and tab.locator("#offers > div").count() == 4
        for cure in ("Convert to CMYK", "Overprint the finishing", "Hide the layer", "Merge the inks"):
            editor.press(cure)
        assert tab.inner_text("#offers") == ""
        assert [editor.inks(*place) for place in ((50, 50), (25, 25), (75, 25))] == [
            "Cyan 100%, CutContour 100%",
            "Cyan 100%",
            f"{long_name} 100%",
        ]
        row = tab.locator(".pairs button", has_text=long_name)
        assert row.locator(".names span").evaluate_all(
            "(all) => all.every((each) => each.scrollWidth <= each.clientWidth)"
        )
        swatches = [
            tab.locator(each, has_text=long_name).locator(".swatch")
            for each in ("#plates li", "#inks-panel .ink > .switch")
        ]
        assert len({each.evaluate(_SWATCH) for each in (*swatches, row.locator(".swatch").last)}) == 1

        tab.get_by_label("Unit").select_option("mm")
        assert "spreads 0.706 mm under" in editor.click(60, 75) and "0.706 mm" in row.inner_text()
        editor.press("Rules")
        assert "Trap width, in mm\nTrapWidth" in tab.inner_text("#rules-panel")
        editor.type("Trap width", "1")
        editor.press("Artwork")
        assert tab.get_by_role("checkbox", name=NOTES).is_checked() and tab.locator("img").count() == 1
        editor.press("Export PDF")
    exported, ticket = (tmp_path / "job-trapped.pdf").read_bytes(), json.loads((tmp_path / "job.pdf.json").read_text())
    assert (round(ticket["TrapWidth"], 2), len(ticket["Preparation"])) == (2.83, 4)
    assert cli("trap", job, "-o", "again.pdf", "--params", "job.pdf.json").returncode == 0
    (folder := tmp_path / "in").mkdir()
    for name in ("job.pdf", "job.pdf.json"):
        (tmp_path / name).rename(folder / name)
    assert cli("watch", "in", "out", "--once", "--settle", 0, "--interval", 0.05).returncode == 0
    assert exported == (tmp_path / "again.pdf").read_bytes() == (tmp_path / "out" / "job.pdf").read_bytes()


def test_objects_a_drawn_trap_real_widths_versions_and_the_list(browser, tmp_path):
    pdf = pikepdf.new()
    home, export = layers(pdf, "Home", "Export")
    pdf.Root.OCProperties.D = Dictionary(OFF=[export], RBGroups=[[home, export]])
    cell = pdf.make_stream(f"{Y} 0 0 5 5 re f".encode(), PatternType=1, PaintType=1, TilingType=2, Resources={})
    cell.BBox, cell.XStep, cell.YStep = [0, 0, 5, 5], 10, 10
    content = (
        f"{C} 0 0 95 100 re f {Y} 10 70 20 20 re f 40 70 20 20 re f 70 70 20 20 re f "
        f"{M} 10 58 40 3 re f 55 58 35 3 re f q 20 0 0 20 10 30 cm /Photo Do Q "
        "q /Pattern cs /Dots scn 0 0 90 18 re f Q "
        f"/OC /Home BDC {Y} 70 30 20 20 re f EMC /OC /Export BDC {M} 70 30 20 20 re f EMC"
    )
    resources = {"XObject": {"Photo": picture(pdf, [0, 0, 255, 0])}, "Pattern": {"Dots": cell}}
    add_page(pdf, content, Properties={"Home": home, "Export": export}, **resources)
    pdf.save(job := tmp_path / "job.pdf")
    with editing(browser, job, *WIDE, "--set", "ThinObjectShare=0.4") as editor:
        tab = editor.tab
        thin = editor.click(30, 58)
        assert "spreads 0.6 pt under M100" in thin and "(ThinObjectShare), and M100 is 3 pt wide here" in thin
        assert "0.6 pt" in tab.locator(".pairs button", has_text="M100").inner_text()
        assert "straddles" in editor.click(10, 40) and "spreads 2 pt" in editor.click(42, 10)
        assert editor.click(99, 50).startswith("Nothing to pick")

        editor.press("Check")
        editor.checked()
        row = tab.locator(".work .gap", has_text="M100")
        assert row.count() == 1 and "only a share of fine detail" in row.inner_text()
        assert row.locator("canvas").evaluate(_HAS_PIXELS)
        editor.press("Let traps fill thin objects")
        assert "Still checking" in tab.inner_text("#check-panel")

        editor.click(20, 80)
        assert tab.inner_text("#chosen-objects") == "A shape in Y100"
        editor.click(50, 80, shift=True)
        editor.press("No trap")
        editor.press("Objects")
        editor.drag((66, 94), (93, 66))
        editor.press("Overprint")
        assert [editor.inks(x, 80) for x in (9, 39, 80)] == ["Cyan 100%", "Cyan 100%", "Cyan 100%, Yellow 100%"]
        editor.press("Draw a trap")
        editor.drag((10, 74), (10, 82))
        assert [editor.inks(9, y) for y in (72, 78, 86)] == ["Cyan 100%", "Cyan 100%, Yellow 100%", "Cyan 100%"]

        tab.get_by_label("Version").select_option(label="Export")
        editor.settle()
        editor.press("Edges")
        assert (editor.inks(80, 40), "under M100" in editor.click(70, 40)) == ("Magenta 100%", True)
        editor.press("Export PDF")
    plates = Plates(tmp_path / "job-trapped.pdf")
    assert plates.row(9, 39, 80, y=78) + plates.row(9, y=86) == ["CY", "C", "CY", "C"]


def test_the_original_shows_with_progress_before_the_traps_and_findings_join_the_list(browser, tmp_path):
    pdf = pikepdf.new()
    add_page(pdf, f"{C} 0 0 50 100 re f 1 1 1 1 k 50 0 50 100 re f /CutContour cs 1 scn 20 0 4 100 re f")
    pdf.save(job := tmp_path / "job.pdf")
    with editing(browser, job) as editor:
        tab, held = editor.tab, []
        editor.checked()
        assert "400% in C100 M100 Y100 K100" in tab.locator(".work .error", has_text="Total ink").text_content()
        assert tab.locator(".work .error button", has_text="Overprint the finishing").count() == 1
        tab.route("**/panes?side=after*", lambda route: held.append(route))
        tab.route("**/progress", lambda route: route.fulfill(json={"text": "Trapping the page", "share": 0.5}))
        tab.reload()
        tab.wait_for_selector("#progress:visible")
        tab.wait_for_selector("body[data-seen=original]")
        assert (tab.inner_text("#progress"), tab.is_visible("#stand-in")) == ("Trapping the page…", True)
