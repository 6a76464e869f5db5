import json
import os
import struct
from functools import partial

import numpy as np
import pytest
from support.editing import opened
from support.pages import C, M, Y, add_page, document, pair, picture

import psparams
import vectortrap
from vectortrap.editor.earlier_work import ticket_for
from vectortrap.editor.inspecting.edge_account import EdgeAccount
from vectortrap.editor.plates import Block
from vectortrap.editor.session import View
from vectortrap.editor.ticket import ticket_from, with_edit
from vectortrap.viewer.plain_words import without_options


def plates(session, block, side="after"):
    data = session.panes(View(1), side, block)
    start = 4 + struct.unpack_from("<I", data)[0]
    header = json.loads(data[4:start])
    planes = np.frombuffer(data[start:], np.uint8).reshape(len(header["inks"]), -1, header["width"])
    return {ink["name"]: plane for ink, plane in zip(header["inks"], planes, strict=True)}


@pytest.fixture
def job(tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    return tmp_path / "job.pdf"


def test_the_closest_panes_are_plates_at_4800_dpi(job):
    close = plates(opened(job), Block(0, 13, 13, 1, 1))
    edge = 50 * 4800 / 72 - 13 * 256
    assert np.flatnonzero(close["Cyan"][9])[0] == pytest.approx(edge, abs=1)
    assert np.flatnonzero(close["Yellow"][9])[-1] == pytest.approx(edge + 4800 / 72, abs=1.5)


def test_a_change_retraps_only_the_tiles_that_it_touches(tmp_path, monkeypatch):
    monkeypatch.setattr("vectortrap.regions.tiles._MOST_VERTICES", 30)
    monkeypatch.setattr("vectortrap.regions.tiles.SMALLEST_IN_MARGINS", 2)
    places = [(x, y) for x in range(5, 100, 20) for y in range(5, 100, 20)]
    squares = " ".join(f"{M if x < 20 else Y} {x} {y} {8 + y / 20} {8 + x / 20} re f" for x, y in places)
    document(f"{C} 0 0 100 100 re f {squares}").save(job := tmp_path / "job.pdf")
    session = opened(job)
    done, tiles = session.facts(View(1))["tiles"]
    assert done == tiles > 3
    picked = session.edge(View(1), 5, 9, 1)
    for revision, (scope, values) in enumerate([("edge", {"TrapWidth": 0.5}), ("pair", {"Spread": "First"})]):
        session.change(revision, "", partial(with_edit, which=picked[scope]["which"], values=values))
        assert 0 < session.facts(View(1))["tiles"][0] <= tiles / 2
    whole = Block(3, 0, 0, 4, 4)
    afresh = plates(opened(job, session.history.ticket.setup), whole)
    assert all(np.array_equal(plate, afresh[ink]) for ink, plate in plates(session, whole).items())


def test_an_export_replaces_only_its_own_earlier_one(job):
    job.with_name("job-trapped.pdf").write_text("the customer's")
    session = opened(job)
    session.export()
    session.export()
    assert len(list(job.parent.glob("job-trapped*.pdf"))) == 2
    assert job.with_name("job-trapped.pdf").read_text() == "the customer's"
    document(pair(M, C)).save(job)
    with pytest.raises(vectortrap.InputError, match="has changed since it was opened"):
        session.export()


@pytest.mark.parametrize("text", ['{"version": 1, "tick', '{"version": 2, "ticket": {}}'])
def test_a_draft_that_cannot_be_read_is_kept(job, text):
    opened(job).change(0, "", lambda _: ticket_from({"TrapWidth": 3}))
    [draft] = (job.parent / "drafts").iterdir()
    draft.write_text(text)
    state = opened(job).state()
    assert (state["ticket"]["TrapWidth"], "cannot be read" in state["notices"][0]) == (1, True)
    assert [file.read_text() for file in draft.parent.iterdir()] == [text]


def test_a_draft_of_version_1_opens_whole(job):
    opened(job).change(0, "", lambda _: ticket_from({"TrapWidth": 3}))
    [draft] = (job.parent / "drafts").iterdir()
    ticket = {"TrapWidth": 3, "ColorPairs": [{"First": {"Yellow": 1}, "Second": {"Cyan": 1}, "Enabled": False}]}
    draft.write_text(json.dumps({"version": 1, "job": str(job), "ticket": ticket}))
    assert ticket.items() <= opened(job).state()["ticket"].items()


def test_postscript_pages_with_parameters_of_their_own_get_a_warning(tmp_path):
    pages = (f"<< /TrapWidth {width} >> settrapparams 0 0 9 9 rectfill showpage" for width in (2, 3))
    (job := tmp_path / "job.ps").write_text(f"%!PS\n/Trapping /ProcSet findresource begin {' '.join(pages)}")
    session = opened(job, psparams.Setup())
    assert session.state()["ticket"]["TrapWidth"] == 2
    assert any("those of the first page" in text for text in session.facts(View(2))["warnings"])


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_flip_decides_and_draws_on_the_geometry_that_was_kept(tmp_path, monkeypatch, jobs):
    monkeypatch.setattr("vectortrap.regions.tiles._MOST_VERTICES", 30)
    monkeypatch.setattr("vectortrap.regions.tiles.SMALLEST_IN_MARGINS", 2)
    squares = " ".join(f"{x} {y} {8 + y / 20} {8 + x / 20} re f" for x in (5, 35, 65) for y in (5, 35, 65))
    document(f"{C} 0 0 100 100 re f {Y} {squares}").save(job := tmp_path / "job.pdf")
    session = opened(job, jobs=jobs)
    before = plates(session, Block(3, 0, 0, 4, 4))
    which = session.edge(View(1), 5, 9, 1)["pair"]["which"]
    session.change(0, "", partial(with_edit, which=which, values={"Spread": "First"}))
    with monkeypatch.context() as patch:
        for home in ("regions.kept", "plan.tile"):
            patch.setattr(f"vectortrap.{home}.find_areas", None)
        after = plates(session, Block(3, 0, 0, 4, 4))
    afresh = plates(opened(job, session.history.ticket.setup), Block(3, 0, 0, 4, 4))
    assert all(np.array_equal(after[ink], afresh[ink]) for ink in afresh)
    assert (after["Cyan"] != before["Cyan"]).sum() > 1000


def test_a_tile_with_a_merged_blend_keeps_its_traps(tmp_path):
    blend = " ".join(f"{n / 80} {1 - n / 80} 0 0 k {20 + n / 4} 20 20 20 re f" for n in range(80))
    document(f"{Y} 0 0 100 100 re f {blend}").save(job := tmp_path / "job.pdf")
    session = opened(job)
    assert session.facts(View(1))["tiles"][0] > 0
    session._opened.engine.trapped(0, session.history.ticket.setup, (), lambda *_: True)
    assert session._opened.engine.done_anew == 0


def test_an_edit_that_changes_how_a_drawn_rim_is_widened_finds_the_geometry_anew(tmp_path):
    document(f"{pair(Y, C)} 1 0 1 0 k 50 20 0.3 60 re f {Y} 5 5 5 5 re f {C} 10 5 5 5 re f").save(
        job := tmp_path / "j.pdf"
    )
    session, whole = opened(job), Block(3, 0, 0, 4, 4)
    before = plates(session, whole)
    session.change(
        0, "", partial(with_edit, which=session.edge(View(1), 10, 7, 1)["pair"]["which"], values={"TrapWidth": 0})
    )
    after, afresh = plates(session, whole), plates(opened(job, session.history.ticket.setup), whole)
    assert all(np.array_equal(after[ink], afresh[ink]) for ink in afresh)
    assert (after["Yellow"] != before["Yellow"]).sum() > 1000


def test_every_simple_key_has_a_plain_label(job):
    simple = {key.name for key in psparams.KEYS.values() if key.kind not in (*psparams.keys.NESTED, "label")}
    assert {key["name"] for key in opened(job).about()["keys"]} == simple | {"KeylineInk"}


def test_a_trap_in_a_dense_pattern_can_be_clicked_and_the_server_says_what_it_is_doing(tmp_path, monkeypatch):
    pdf = document()
    cell = pdf.make_stream(f"{Y} 0 0 .8 .8 re f".encode(), PatternType=1, PaintType=1, TilingType=2, Resources={})
    cell.BBox, cell.XStep, cell.YStep = [0, 0, 0.8, 0.8], 1.6, 1.6
    add_page(pdf, f"{C} 0 0 100 100 re f /Pattern cs /Dots scn 0 0 100 100 re f", Pattern={"Dots": cell})
    pdf.save(job := tmp_path / "job.pdf")
    session, said = opened(job, psparams.Setup()), []
    monkeypatch.setattr(
        "vectortrap.editor.page.EdgeAccount", lambda *own: said.append(session.activity.now()) or EdgeAccount(*own)
    )
    edge = session.edge(View(1), 48.95, 48.4, 0.05)["edge"]
    assert (edge["isRepeated"], sum(edge["verdict"]["drawn"]), edge["verdict"]["kind"]) == (True, 0.25, "spread")
    assert "not on record" not in edge["verdict"]["sentence"]
    assert (said, session.activity.now()) == ([{"text": "Trapping the page", "share": 1}], None)


def test_a_cut_out_that_is_trapped_along_part_of_its_edge_is_not_listed_as_none(tmp_path):
    pdf = document()
    photo = picture(pdf, [0, 0, 255, 0] + [255, 0, 255, 0] * 29, width=30)
    add_page(pdf, f"{C} 0 0 100 100 re f 90 0 0 4 5 40 cm /Photo Do", XObject={"Photo": photo})
    pdf.save(job := tmp_path / "job.pdf")
    [row] = opened(job).pairs(View(1))["rows"]
    assert (row["verdict"]["kind"], row["drawn"][1]) == ("spread", pytest.approx(1, abs=0.5))


def test_a_small_view_is_trapped_alone_first_and_has_the_plates_of_the_whole(job):
    session, close = opened(job), Block(1, 6, 6, 1, 1)
    which = session.edge(View(1), 50, 50, 1)["pair"]["which"]
    before = plates(session, close)
    session.change(0, "", partial(with_edit, which=which, values={"Spread": "First"}))
    preview = plates(session, close, "preview")
    assert not session._page.is_trapped(session.history.ticket)
    whole = plates(session, close)
    assert all(np.array_equal(preview[ink], whole[ink]) for ink in whole)
    assert (preview["Cyan"] != before["Cyan"]).sum() > 1000


def test_a_report_or_a_broken_file_with_the_tickets_name_is_left_alone(job):
    job.with_name("job.pdf.json").write_text('{"version": 1, "params": {"TrapWidth": 3}}')
    job.with_name("job.pdf-2.json").write_text('{"TrapWidth": ')
    ticket, notices = ticket_for(job, None)
    assert (ticket.name, len(notices)) == ("job.pdf-3.json", 2)


def test_a_draft_that_is_older_than_the_ticket_is_one_undo_away(job):
    opened(job).change(0, "", lambda _: ticket_from({"TrapWidth": 3}))
    os.utime(next((job.parent / "drafts").iterdir()), (0, 0))
    job.with_suffix(".json").write_text('{"TrapWidth": 4}')
    session = opened(job)
    assert [session.state()["ticket"]["TrapWidth"], session.move(-1)["ticket"]["TrapWidth"]] == [4, 3]


@pytest.mark.parametrize(
    ("advice", "plain"),
    [
        ("Add --convert-rgb, with --profile for your press", "Convert the RGB to CMYK"),
        ("if so, add --ink 'A=B 2=opaque'", "if so, make A=B 2 opaque"),
        ("add --alias 'Sam'\"'\"'s red=Red', or not", "merge Sam's red into Red, or not"),
        ("Add --to-process Red, or merge it with --alias",
         "Turn Red into process colour, or merge it into another ink"),
        ("add --set ReverseKeyline=0.5 --set SolidTraps=true.",
         "set “Keyline round small reverses” to 0.5 pt "
         "and switch “Keep solid inks solid” on."),
    ],
)  # fmt: skip
def test_advice_names_no_option(advice, plain):
    assert without_options(advice) == plain
