"""The table of RIPs: a small page for each row, trapped for a standard RIP and for each release of Ghostscript."""

import io

import pytest
from support.pages import C, Y, document, pair
from support.promises import harm_in, trial
from support.random_pages import as_pdf, flat

import vectortrap
from vectortrap.rips.ghostscript import program
from vectortrap.rips.quirks import DISPUTED, GS_10_00, GS_10_08, QUIRKS

GROUND, DARK, BOX = flat([2, 2, 44, 44], [0, 0, 0.8, 0]), flat([14, 14, 28, 26], [1, 0, 0, 0.3]), [8, 18, 30, 24]
KNOCKOUT, MAGENTA = {"knockout": True, "isolated": True}, [0, 1, 0, 0]
GREY = {"space": "Gray", "items": [flat([4, 16, 40, 28], [0.8], space="Gray")]}
FADE = {"space": "CMYK", "to": [[0, 0.8, 0, 0], [0, 0.8, 0, 0], [0, 0.6, 0, 0]], "type": 2, "fills": True}
MESH = FADE | {"type": 4}
PHOTO = {"space": "CMYK", "to": [[0, 0.8, 0, 0], [0, 0.4, 0, 0], [0, 1, 0, 0]], "pixels": 5}
BLACK = {"space": "CMYK", "tints": [0, 0, 0, 1]}
NAVY_FADE = {"space": "Navy", "to": [[0.3], [0.4], [0.3]], "type": 2, "fills": False}
NAVY = {"space": "Navy", "tints": [1]}


def on_ground(*items):
    return {"items": [GROUND, DARK, *items], "group": {"space": "CMYK"}}


def in_knockout(item, **more):
    return {"items": [GROUND, {"items": [DARK, item], "group": KNOCKOUT, **more}], "group": {"space": "CMYK"}}


PAGES = {
    "overprint in a page's knockout group, with no transparency": {
        "items": [GROUND, DARK, flat(BOX, MAGENTA, overprint=1)],
        "group": KNOCKOUT,
    },
    "overprinting text in a page's knockout group": {
        "items": [GROUND, DARK | {"alpha": 0.5}, flat([6, 16, 30, 40], MAGENTA, text="Boxes", overprint=1)],
        "group": KNOCKOUT,
    },
    "opacity that counts as shape in a knockout group": in_knockout(flat(BOX, MAGENTA, alpha=0.5, shape_is_alpha=True)),
    "a wholly clear object in a group in a knockout group": in_knockout(
        {"items": [flat(BOX, MAGENTA, alpha=0)], "group": {}}
    ),
    "an overprinting outline in a knockout group": in_knockout(
        flat(BOX, [0.7], space="Coral", outline=BLACK, only="/OP")
    ),
    # It is small, since Ghostscript 10.00 prints stray pixels along such a gradient, and others each time.
    "an object of no ink in a knockout group": in_knockout(
        flat([13, 18, 2, 2], [1], space="None", shading=NAVY_FADE | {"space": "None"}, alpha=0.5)
    ),
    "a blend mode on a pattern whose objects overlap": on_ground(
        flat(BOX, MAGENTA, pattern={"step": 30, "ground": NAVY}, mode="Screen")
    ),
    "a blend mode on a pattern over masked artwork": {
        "items": [
            flat([6, 12, 16, 28], [0.6, 0, 0.9, 0], mask=GREY),
            flat(BOX, [0, 0.6, 0, 0.8], pattern={"step": 30}, mode="Overlay"),
        ]
    },
    "an alpha mask with both a backdrop and a curve": on_ground(
        flat(BOX, MAGENTA, mask=GREY | {"alpha": True, "inverted": True, "backdrop": [1], "items": []})
    ),
    "a blended hairline on a knockout page": {
        "items": [GROUND, flat(BOX, [1], space="Navy", mode="Overlay", line=0)],
        "group": KNOCKOUT,
    },
    "masks, images and blend modes that together lose an ink": {
        "items": [
            flat(BOX, MAGENTA, mask={"space": "CMYK", "items": [flat([4, 16, 40, 28], MAGENTA, image=PHOTO)]}),
            flat([2, 2, 44, 44], [0.3], space="Navy", shading=NAVY_FADE, overprint=1),
            DARK,
        ]
    },
    "a masked mesh on see-through objects of its group": on_ground(
        {
            "items": [flat(BOX, MAGENTA, alpha=0.3), {"items": [flat(BOX, MAGENTA, shading=MESH)], "mask": GREY}],
            "group": {"isolated": True},
        }
    ),
    "overprint in a knockout group": in_knockout(flat(BOX, MAGENTA, overprint=1)),
    "an overprinting image or gradient with a blend mode": on_ground(
        flat(BOX, MAGENTA, image=PHOTO, overprint=1, mode="Screen")
    ),
    "an overprinting image or gradient with transparency": on_ground(
        flat(BOX, [1], space="Navy", image=PHOTO | {"space": "Navy", "to": [[1], [1], [0.5]]}, overprint=1, alpha=0.5)
    ),
    "overprint with a blend mode and other transparency": on_ground(
        flat(BOX, MAGENTA, overprint=1, mode="Screen", mask=GREY)
    ),
    "overprinting text on see-through artwork": {
        "items": [DARK | {"alpha": 0.6}, flat([6, 16, 30, 40], MAGENTA, text="Boxes", overprint=1)]
    },
    "an overprinting outline on its own fill": on_ground(flat(BOX, MAGENTA, outline=BLACK, only="/OP", alpha=0.8)),
    "an outlined object in spot inks in a soft mask": on_ground(
        flat(
            BOX, MAGENTA, mask={"space": "CMYK", "items": [flat([10, 20, 20, 16], [0.3], space="Lemon", outline=NAVY)]}
        )
    ),
    "a fill after a clear, overprinting outline": on_ground(
        flat([3, 3, 6, 6], MAGENTA, outline=BLACK, overprint=1, alpha=0), flat(BOX, [1], space="Navy", only="/OP")
    ),
    "a see-through pattern": on_ground(flat(BOX, MAGENTA, pattern={"step": 9}, alpha=0.5)),
    "a soft mask in a knockout group": in_knockout(flat(BOX, MAGENTA, mask=GREY)),
    "a soft-edged image in a knockout group": in_knockout(flat(BOX, MAGENTA, image=PHOTO | {"soft": 0.5})),
    "a see-through gradient in a knockout group": in_knockout(
        flat(BOX, MAGENTA, shading=FADE, alpha=0.5), mode="Screen"
    ),
    "wholly clear text or hairlines in a knockout group": in_knockout(
        flat([8, 16, 30, 24], MAGENTA, text="Boxes", alpha=0)
    ),
    "a blend mode such as Hue in a knockout group": in_knockout(flat(BOX, MAGENTA, mode="Hue")),
    "spot inks under a blend mode such as Hue": on_ground(flat(BOX, [1], space="Navy", mode="Difference")),
    "a soft mask that has had another used inside it": on_ground(
        {"items": [flat([4, 20, 6, 6], MAGENTA, mask=GREY), flat(BOX, MAGENTA)], "mask": GREY}
    ),
    "an alpha mask with a backdrop or curve": on_ground(
        flat(BOX, MAGENTA, mask=GREY | {"alpha": True, "inverted": True, "items": [flat([4, 16, 20, 28], MAGENTA)]})
    ),
}


def rows_reported(report):
    """The rows of the table that the report names on their own pages."""
    names = list(PAGES)
    return {names[left.page - 1] for left in report.untrapped if f" {names[left.page - 1]}" in left.reason}


def test_every_row_has_a_page():
    assert PAGES.keys() == {quirk.artwork for quirk in QUIRKS}


def test_for_a_standard_rip_only_what_is_disputed_is_left_alone(tmp_path):
    report, verdicts = trial(list(PAGES.values()), tmp_path)
    assert rows_reported(report) == {quirk.artwork for quirk in DISPUTED}
    assert harm_in(verdicts, PAGES) == {} and sum(map(bool, report.pages.values())) > 0.8 * len(PAGES)


@pytest.mark.parametrize(("installed", "as_tried"), [((10, 0), GS_10_00), ((10, 5), GS_10_00), ((10, 8), GS_10_08)])
def test_for_ghostscript_the_faults_of_the_installed_release_are_left_alone(monkeypatch, installed, as_tried):
    monkeypatch.setattr(program, "release", lambda: installed)
    as_pdf(list(PAGES.values())).save(job := io.BytesIO())
    report = vectortrap.trap(job.getvalue(), io.BytesIO(), rip="ghostscript")
    assert rows_reported(report) == {
        quirk.artwork for quirk in QUIRKS if as_tried in quirk.wrong_in or quirk in DISPUTED
    }
    assert any(left.reason.startswith(f"Ghostscript 10.0{installed[1]} does not print") for left in report.untrapped)


def test_a_release_can_be_named_without_being_installed(cli, tmp_path):
    as_pdf([PAGES["overprint in a knockout group"]]).save(tmp_path / "job.pdf")
    done = cli("trap", "job.pdf", "-o", "out.pdf", "--rip", "ghostscript-10.00", env={"PATH": ""})
    assert done.returncode == 0 and "Ghostscript 10.00 does not print overprint in a knockout group" in done.text


def test_an_unknown_rip_is_refused():
    document(pair(Y, C)).save(job := io.BytesIO())
    with pytest.raises(vectortrap.OptionError, match="is not known"):
        vectortrap.trap(job.getvalue(), io.BytesIO(), rip="laser")
