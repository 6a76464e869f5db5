"""In Chromium: what is typed, clicked and saved is what the ticket gets, and the editor says so in the user's terms."""

import json
import os

import pikepdf
import pytest
from support.editing import editing
from support.pages import C, K, M, Y, add_page, document, pair, separation, spot

WIDE = ("--set", "TrapWidth=2", "--set", "SlidingTrapLimit=1")
SQUARES = f"{C} 0 0 100 100 re f {Y} 15 60 25 25 re 60 60 25 25 re f {M} 15 25 70 20 re f .5 0 0 0 k 15 5 70 9 re f"
#: In milliseconds.
A_KEYSTROKE = 120


@pytest.fixture
def job(tmp_path):
    document(SQUARES).save(tmp_path / "job.pdf")
    return tmp_path / "job.pdf"


def saved(editor, job):
    editor.key("Control+s")
    return json.loads(job.with_name("job.pdf.json").read_text())


def field(editor, name):
    return editor.tab.get_by_role("textbox", name=name, exact=True)


def type_while_a_retrap_ends(editor, first, second):
    """Type into the field in hand, with the server's answer to the last change held back until half way."""
    editor.tab.keyboard.type(first, delay=A_KEYSTROKE)
    while not editor.held:
        editor.tab.wait_for_timeout(20)
    editor.held.pop().continue_()
    editor.settle()
    editor.tab.keyboard.type(second, delay=A_KEYSTROKE)


def hold_the_next_retrap(editor):
    editor.held = []
    editor.tab.route(lambda url: "/pages/1?" in url, lambda route: editor.held.append(route), times=1)


def test_typing_survives_the_end_of_a_retrap_and_the_keys_act_on_it(browser, job):
    with editing(browser, job, "--preset", "flexo") as editor:
        keyboard = editor.tab.keyboard
        editor.press("Inks")
        hold_the_next_retrap(editor)
        field(editor, "Density of Cyan").fill("0.7")
        field(editor, "Density of Magenta").click()
        type_while_a_retrap_ends(editor, "0.8", "5")
        inks = saved(editor, job)["TrappingDetails"]["ColorantDetails"]
        assert inks == {"Cyan": {"NeutralDensity": 0.7}, "Magenta": {"NeutralDensity": 0.85}}

        editor.press("Rules")
        hold_the_next_retrap(editor)
        field(editor, "Share of the spreading ink").fill("0.9")
        keyboard.press("Tab")
        keyboard.press("Tab")
        type_while_a_retrap_ends(editor, "2", "80")
        editor.key("Enter")
        keyboard.type("9")
        editor.key("Control+z")
        ticket = saved(editor, job)
        assert (ticket["TrapColorScaling"], ticket["TrapInkLimit"]) == (0.9, 280)

        editor.click(15, 70)
        hold_the_next_retrap(editor)
        field(editor, "Tint").fill("50")
        field(editor, "Width").click()
        type_while_a_retrap_ends(editor, "1.", "25")
        [edit] = saved(editor, job)["ColorPairs"]
        assert (edit["TrapColorScaling"], edit["TrapWidth"]) == (0.5, 1.25)


def test_the_newest_work_opens_and_the_user_settles_a_disagreement(browser, job):
    ticket = job.with_name("job.pdf.json")
    with editing(browser, job, "--preset", "flexo") as editor:
        editor.click(15, 70)
        editor.press("No trap")
        editor.press("Export PDF")
    ticket.rename(newer := job.with_name("job.pdf-2.json"))
    ticket.write_text('{"TrapWidth": 3}')
    os.utime(ticket, (0, 0))
    with editing(browser, job, "--preset", "flexo") as editor:
        assert "Your saved work is open, from job.pdf-2.json" in editor.tab.inner_text("#notices")
        assert (editor.tab.inner_text("#offers"), editor.inks(14.6, 70)) == ("", "Cyan 100%")
        editor.press("Rules")
        editor.type("Trap width", "1.5")
    with editing(browser, job, "--preset", "screen") as editor:
        question = editor.tab.inner_text("#disagreement")
        assert "Preset: flexo in your work, screen on the command line" in question
        assert "Trap width: 1.5 pt in your work, 1 pt on the command line" in question
        editor.press("Use the command line")
        editor.key("Control+s")
        assert editor.tab.inner_text("#offers") == ""
    now = json.loads(newer.read_text())
    assert (now["TrapSetName"], now["TrapWidth"], len(now["ColorPairs"])) == ("screen", 1, 1)
    assert ticket.read_text() == '{"TrapWidth": 3}'


def test_a_cure_shows_its_figures_and_every_place_of_its_row_can_be_reached(browser, tmp_path):
    document(f"{C} 0 0 100 100 re f {M} 10 10 3 3 re 40 10 3 3 re 40 40 3 3 re f").save(job := tmp_path / "job.pdf")
    with editing(browser, job, *WIDE, "--set", "ThinObjectShare=0.4") as editor:
        tab = editor.tab
        editor.press("Check")
        editor.checked()
        row = tab.locator(".work .gap").first
        assert "This gap: " in row.inner_text() and "All on the page: " in row.inner_text()
        seen = set()
        for _ in range(int(row.inner_text().split(" places")[0].split()[-1])):
            row.locator("button").first.click()
            editor.settle()
            editor.inks(50, 50)
            seen.add(tuple(round(float(each) / 30) for each in tab.inner_text("#readout small")[:-3].split(",")))
        assert seen == {(0, 0), (1, 0), (1, 1)}
        editor.press("Let traps fill thin objects")
        editor.press("Zones")
        assert "Let traps fill thin objects" in tab.inner_text("#zones-panel")


def test_clicks_do_what_they_say(browser, job):
    with editing(browser, job, *WIDE) as editor:
        tab = editor.tab
        editor.click(15, 70)
        editor.press("This edge")
        editor.type("Width", "3")
        editor.key("Escape")
        editor.click(50, 25)
        editor.press("Whole pair")
        editor.press("No trap")
        editor.click(15, 70)
        editor.press("Flip")
        assert [editor.inks(x, 70) for x in (16, 61)] == ["Cyan 100%, Yellow 100%", "Yellow 100%"]

        tab.click("#edits summary")
        assert "C100 spreads, 3 pt wide" in tab.inner_text("#edits") and ": no trap" in tab.inner_text("#edits")
        whole = tab.inner_text("#zoom")
        tab.click("#edits .place")
        editor.settle()
        assert tab.inner_text("#zoom") != whole
        editor.key("0")
        tab.locator("#edits button").first.dblclick(delay=300)
        editor.settle()
        assert len(saved(editor, job)["ColorPairs"]) == 1

        editor.press("Inks")
        tab.get_by_role("button", name="Print Black earlier").click(click_count=3, delay=150)
        editor.settle()
        assert saved(editor, job)["TrappingDetails"]["TrappingOrder"] == ["Black", "Cyan", "Magenta", "Yellow"]

        editor.press("Draw a trap")
        editor.drag((30, 5), (50, 5))
        assert "would put no ink on the plates" in tab.inner_text("#notices .fault")
        assert len(saved(editor, job)["ColorPairs"]) == 1


def test_messages_and_lists_are_in_the_users_terms(browser, tmp_path):
    pdf = pikepdf.new()
    crop_marks = "/Marks CS 1 SCN .25 w 0 5 m 100 5 l 5 0 m 5 100 l 0 95 m 100 95 l S"
    inks = {"Red": separation("Brand Red", [0, 1, 1, 0]), "Marks": separation("All", [1, 1, 1, 1])}
    add_page(pdf, f"{pair(spot('Red'), C)} {K} 70 70 5 5 re f 1 0 0 rg 60 20 9 9 re f {crop_marks}", ColorSpace=inks)
    pdf.save(job := tmp_path / "job.pdf")
    with editing(browser, job, "--preset", "flexo") as editor:
        tab = editor.tab

        def refusal():
            return tab.inner_text("#notices .fault")

        editor.press("Check")
        editor.checked()
        assert "--" not in tab.inner_text("#check-panel")
        assert int(tab.inner_text("#checked").split("reaches ")[1].split("%")[0]) < 310
        editor.press("Leave it")
        tab.reload()
        editor.settle()
        assert tab.inner_text("#offers") == ""

        tab.get_by_label("Unit").select_option("mm")
        editor.click(50, 50)
        editor.type("Width", "-0.1")
        assert refusal() == "Width cannot be “-0.1”. Give a length of 0 mm or more."
        editor.type("Tint", "150")
        assert refusal() == "Tint cannot be “150”. Give a tint from 0 to 100%."
        editor.type("Width", "25")
        assert "25 mm is implausibly wide" in refusal()
        editor.press("Undo")
        editor.key("z")
        editor.drag((20, 50), (80, 50))
        assert "has no area" in refusal()

        editor.press("Inks")
        editor.press("Add a white")
        editor.type("Ink", "Brand Red")
        assert "one of the job's colours" in refusal() and field(editor, "Ink").input_value() == "White"
        editor.type("Ink", "Base 1")
        assert tab.get_by_label("Type of Base 1").input_value() == "Underprint"
        assert tab.locator("#plates li").all_inner_texts()[:2] == ["Base 1", "Cyan"]
        assert "Zones" not in saved(editor, job)
