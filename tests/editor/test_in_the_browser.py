import json

import pikepdf
from support.editing import editing
from support.pages import WHITE, C, K, M, Y, add_page, document, pair, separation, spot
from support.plates import Plates
from support.viewer import HOSTILE, TRAP, pixels

import vectortrap

WIDE = ("--set", "TrapWidth=2", "--set", "SlidingTrapLimit=1")
BOTH = "Cyan 100%, Yellow 100%"
LIT = [255, 61, 240]


def tags(words):
    """On cyan, two yellow squares above a magenta bar, and a line of text."""
    squares = f"{Y} 15 60 25 25 re 60 60 25 25 re f"
    return f"{C} 0 0 100 100 re f {squares} {M} 15 25 70 20 re f {K} BT /Helvetica 9 Tf 15 8 Td ({words}) Tj ET"


def assert_edited(plates):
    assert plates.row(14, 16, 59, 61, y=70) == ["C", "CY", "C", "Y"], "yellow is choked, but for the right square"
    assert plates.row(30, 70, y=26) == ["M", "CM"], "magenta is trapped, but not in the zone"


def test_flip_switch_off_draw_undo_save_and_export(browser, cli, tmp_path):
    document(tags("Plum jam")).save(job := tmp_path / "job.pdf")
    original = job.read_bytes()
    with editing(browser, job, *WIDE) as editor:
        tab = editor.tab
        assert (editor.inks(14, 70), editor.inks(16, 70)) == (BOTH, "Yellow 100%")
        tab.locator(".pairs button", has_text="Y100").click()
        editor.settle()
        assert "because it is the lighter" in tab.inner_text(".why") and pixels(tab, LIT, ["after"]) > [100]
        editor.press("Flip")
        assert (editor.inks(14, 70), editor.inks(16, 70)) == ("Cyan 100%", BOTH)

        assert editor.click(60, 70) == "C100 spreads 2 pt under Y100, because you chose so."
        editor.press("This edge")
        editor.press("No trap")
        assert tab.inner_text(".why") == (
            "No trap: you switched it off. A slip opens a gap here. "
            "Your edit of the edge wins over your edit of the pair."
        )
        assert (editor.inks(16, 70), editor.inks(61, 70)) == (BOTH, "Yellow 100%")

        editor.key("z")
        editor.drag((5, 50), (50, 20))
        tab.get_by_label("Trap here").uncheck()
        editor.settle()
        assert (editor.inks(30, 26), editor.inks(70, 26)) == ("Magenta 100%", "Cyan 100%, Magenta 100%")

        editor.click(70, 25)
        editor.press("No trap")
        assert editor.inks(70, 26) == "Magenta 100%"
        editor.press("Undo")
        editor.press("Redo")
        assert editor.inks(70, 26) == "Magenta 100%"
        editor.key("Control+z")
        editor.press("Save ticket")
        assert "no unsaved changes" in tab.inner_text("#status")
        assert json.loads((tmp_path / "job.pdf.json").read_text())["FormatVersion"] == 1
        editor.press("Export PDF")

    assert_edited(Plates(exported := tmp_path / "job-trapped.pdf"))
    assert job.read_bytes() == original
    assert json.loads(cli("validate", "job.pdf.json", "--json").stdout)["diagnostics"] == []
    assert cli("trap", job, "-o", "again.pdf", "--params", "job.pdf.json").returncode == 0
    assert (tmp_path / "again.pdf").read_bytes() == exported.read_bytes()

    (folder := tmp_path / "in").mkdir()
    document(tags("Damson jam, 340 g")).save(folder / "job.pdf")
    (tmp_path / "job.pdf.json").rename(folder / "job.pdf.json")
    done = cli("watch", "in", "out", "--once", "--settle", 0, "--interval", 0.05)
    assert (done.returncode, "matches no edge" in done.text) == (0, False)
    assert_edited(Plates(tmp_path / "out" / "job.pdf"))


def test_forcing_the_work_list_and_unsaved_work_on_a_turned_page(browser, tmp_path):
    pdf = document(f"{Y} 10 10 80 80 re f", pair("0.5 0 0.46 0 k", "0.46 0 0.5 0 k"), pair(Y, C))
    pdf.pages[2].Rotate = 90
    pdf.save(job := tmp_path / "job.pdf")
    with editing(browser, job, *WIDE) as editor:
        tab = editor.tab
        editor.key("PageDown")
        assert "differ by too little" in editor.click(50, 50)
        editor.press("Force")
        editor.type("Width", "2 mm")
        assert editor.inks(52, 50) == editor.inks(48, 50) == "Cyan 50%, Yellow 50%"
        editor.type("Width", "wide")
        assert "Width cannot be “wide”" in tab.inner_text("#notices .fault")

        tab.select_option("#page", index=2)
        editor.settle()
        editor.click(30, 50)
        editor.press("This edge")
        editor.press("No trap")
        editor.checked()
        editor.key("n")
        assert "The trial confirms it: a gap opens if" in tab.inner_text(".work [aria-pressed=true]")
        assert pixels(tab, [255, 255, 255], ["after"]) > [1000]

    assert not (tmp_path / "job.pdf.json").exists()
    with editing(browser, job, *WIDE) as editor:
        assert "unsaved work on this job is back" in editor.tab.inner_text("#notices")
        editor.tab.select_option("#page", index=2)
        editor.settle()
        assert editor.inks(30, 49) == "Cyan 100%"
        editor.press("Undo")
        assert editor.inks(30, 49) == BOTH
        editor.key("t")
        assert pixels(editor.tab, TRAP, ["after"]) > [1000]


def test_inks_presets_and_added_plates_with_names_that_stay_text(browser, tmp_path):
    pdf, inks = pikepdf.new(), {"Ink": separation(HOSTILE, [0, 0.1, 1, 0]), "Own": separation("__proto__", [1] * 4)}
    add_page(pdf, f"{pair(spot('Ink'), C)} {spot('Own')} 0 0 5 5 re f", ColorSpace=inks)
    pdf.save(job := tmp_path / "<b>.pdf")
    with editing(browser, job) as editor:
        tab = editor.tab
        assert editor.click(50, 50).startswith(f"{HOSTILE} 100% spreads 0.25 pt under C100")
        editor.press("Rules")
        tab.get_by_label("Preset").select_option("screen")
        editor.press("Inks")
        editor.type(f"Density of {HOSTILE}", "1,2")
        tab.get_by_label("Type of __proto__").select_option("Opaque")
        editor.press("Print Yellow earlier")
        editor.press("Add a white")
        assert editor.inks(30, 50) == f"White 100%, {HOSTILE} 100%"
        editor.press("Remove")
        assert "White" not in tab.inner_text("#plates")
        assert editor.click(50, 50).startswith(f"C100 spreads 1 pt under {HOSTILE} 100%")
        editor.press("Save ticket")
        assert (tab.title(), tab.locator("img").count()) == ("<b>.pdf · Trap editor", 1)
    report = vectortrap.trap(job, tmp_path / "out.pdf", tmp_path / "<b>.pdf.json")
    inks = {ink["name"]: ink for ink in report.as_dict()["inks"]}
    assert (inks[HOSTILE]["density"], inks["__proto__"]["type"]) == (1.2, "Opaque")
    order = json.loads((tmp_path / "<b>.pdf.json").read_text())["TrappingDetails"]["TrappingOrder"]
    assert order.index("Yellow") < order.index("Magenta")


def test_real_widths_tints_effects_and_the_protected_share_before_any_trial(browser, tmp_path):
    white_bar, thin_line, halftone = f"{WHITE} 15 5 70 10 re f", f"{M} 15 50 70 1.5 re f", "0 0 .5 0 k 0 95 5 5 re f"
    document(f"{tags('')} {white_bar} {thin_line} {halftone}").save(job := tmp_path / "job.pdf")
    with editing(browser, job, "--preset", "flexo", "--set", "TrapWidth=0.4mm", "--set", "SolidTraps=false") as editor:
        tab = editor.tab
        tab.route("**/check*", lambda route: None)
        tab.reload()
        editor.settle()
        assert "% protected" in tab.inner_text("#status") and "100% protected" not in tab.inner_text("#status")
        editor.press("Check")
        assert "pt of the 1.13 pt that a slip needs" in tab.locator(".work .gap").first.inner_text()

        tab.get_by_label("Unit").select_option("mm")
        assert "Y100 spreads 0.4 mm under C100" in editor.click(15, 70)
        tint = tab.get_by_role("textbox", name="Tint").get_attribute("placeholder")
        assert int(tint) < 90 and editor.inks(14.4, 70) == f"Cyan 100%, Yellow {tint}%"

        editor.click(50, 10)
        editor.press("Choke")
        assert tab.inner_text(".why").startswith("This edit makes no trap.")
        editor.click(27, 72)
        editor.press("Choke")
        assert tab.inner_text(".why") == "The colours round it spread under it."
