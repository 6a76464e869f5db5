import io
import json
import os

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.pages import (
    GROUND,
    WHITE,
    C,
    K,
    M,
    Y,
    add_page,
    document,
    picture,
    ramp,
    separation,
    spot,
)

import psparams
import vectortrap

FLEXO = psparams.preset("flexo")
BLUE, RICH = "1 .7 0 0 k 1 .7 0 0 K", ".6 .5 .5 1 k"
PANEL = "0 0 100 100 re f"
LINES = " ".join(f"20 {y} 60 .8 re f" for y in (30, 40))


def text(size):
    return f"BT /Helvetica {size} Tf 15 50 Td (Sample) Tj ET"


def checked(pdf, params=FLEXO, **options):
    pdf.save(data := io.BytesIO())
    return vectortrap.preflight(data.getvalue(), params, **options)


def found(content, params=FLEXO, **options):
    result = checked(document(content), params, **options)
    return [(each.check, each.size) for each in result.findings]


@pytest.mark.parametrize(
    ("content", "check", "size"),
    [
        (f"{BLUE} {text(7)}", "small-type", 7),
        (f"{Y} {PANEL} {BLUE} {text(7)}", "small-type", 7),
        (f"{BLUE} {PANEL} {WHITE} {text(7)}", "small-reverse", 7),
        (f"{BLUE} {PANEL} {Y} {LINES}", "small-reverse", 0.8),
        (f"{BLUE} 0 0 100 100 re 20 30 60 .8 re f*", "small-reverse", 0.8),
        (f"{BLUE} {LINES}", "thin-line", 0.8),
        (f"{BLUE} .3 w 10 10 m 50 90 90 90 90 10 c S", "thin-line", 0.3),
        (f"{C} {LINES} /Overprint gs {M} {LINES}", "thin-line", 0.8),
        (f"{GROUND} /Overprint gs {WHITE} 20 20 30 10 re f", "white-overprint", 30),
        (f"{spot('Navy')} {PANEL} /Overprint gs 1 g 20 20 30 10 re f", "white-overprint", 30),
        ("1 1 1 1 k 10 10 20 20 re f", "total-ink", 400),
        (f"1 1 .5 0 k {PANEL} /Overprint gs {K} 10 10 20 20 re f", "total-ink", 350),
        (".02 0 1 0 k 10 10 50 50 re f", "minimum-dot", 2),
        ("1 0 0 rg 10 10 20 20 re f", "rgb", 1),
        (f"{GROUND} /CutContour CS 1 SCN 20 20 60 60 re S", "finishing-knockout", pytest.approx(62, abs=9)),
        (f"{GROUND} {spot('Navy')} 0 0 2 2 re f", "surplus-ink", 1),
    ],
)
def test_each_fault_is_found_alone_with_its_size(content, check, size):
    assert found(content) == [(check, pytest.approx(size, abs=0.07) if isinstance(size, float) else size)]


@pytest.mark.parametrize(
    "content",
    [
        f"{K} {text(5)} {LINES}",
        f"{BLUE} {text(18)} 10 10 80 3 re f",
        f"{BLUE} {PANEL} {K} {text(6)}",  # the ground runs under the black
        f"{RICH} {PANEL} {WHITE} {text(6)} {LINES}",  # a keepaway cures it
        f"{spot('Navy')} {PANEL} {WHITE} {text(6)}",
        f"{BLUE} {text(7)} {LINES} {Y} {PANEL}",  # hidden
        f"1 1 1 1 k 10 10 20 20 re f .02 0 0 0 k 40 40 20 20 re f {Y} {PANEL}",
        f"1 .1 0 0 k {LINES}",
        f"/Overprint gs {WHITE} 20 20 30 10 re f",  # on bare paper
        f"{GROUND} /OverprintAll gs {WHITE} 20 20 30 10 re f",  # it still clears the process plates
        f"{GROUND} /CutContour CS 1 SCN 5 5 90 90 re S",  # round the artwork, not over it
        f"{GROUND} /Overprint gs /CutContour CS 1 SCN 20 20 60 60 re S",
        "1 1 1 rg 10 10 20 20 re f",
    ],
)
def test_what_prints_well_or_is_cured_by_a_trap_is_no_finding(content):
    assert found(content) == []


def test_the_press_sets_the_limits_and_a_zone_has_its_own():
    content = f"{BLUE} {text(9)} 20 10 60 .8 re f 1 1 1 .2 k 80 80 15 15 re f"
    assert found(content, psparams.preset("sheetfed")) == []
    assert [check for check, _ in found(content)] == ["total-ink", "small-type", "thin-line"]
    zone = psparams.validate('{"Zones": [{"TrapZone": "0 0 100 30 re", "TrapWidth": 1}]}').setup
    assert [check for check, _ in found(content, zone)] == ["thin-line"]


def test_with_no_keepaway_a_reverse_in_rich_black_is_a_finding():
    assert found(f"{RICH} {PANEL} {WHITE} {text(6)}", FLEXO.with_values({"Keepaway": "Off"})) == [("small-reverse", 6)]


SHEETFED = psparams.preset("sheetfed")
SKY, FOUR_PLATES = ".7 .4 0 0 k", ".9 .2 .2 .2 k"
#: Outlined letters of small type: bars 4 pt high and 0.65 pt wide.
OUTLINED = " ".join(f"{20 + 3 * at} 50 .65 4 re f" for at in range(6))


def with_unembedded_font(content):
    pdf = pikepdf.new()
    font = Dictionary(Type=Name.Font, Subtype=Name.TrueType, BaseFont=Name.Elsewhere, Widths=[600] * 96, FirstChar=32)
    add_page(pdf, content, Font={"Elsewhere": font})
    return pdf


@pytest.mark.parametrize(
    ("job", "params", "keys"),
    [
        (document(f"{FOUR_PLATES} {PANEL} {WHITE} 20 20 1.3 12 re f"), FLEXO, {}),
        (document(f"{SKY} 0 0 100 100 re 20 30 60 .8 re f*"), FLEXO, {}),
        (document(f"{SKY} {PANEL} {spot('White')} {LINES}"), FLEXO, {}),
        (document(f"{SKY} {PANEL} {WHITE} {text(14)}"), FLEXO, {}),
        (with_unembedded_font(f"{SKY} {PANEL} {WHITE} BT /Elsewhere 14 Tf 15 50 Td (Sample) Tj ET"), FLEXO, {}),
        (document(f"{SKY} {PANEL} {WHITE} {OUTLINED}"), SHEETFED, {"TrapWidth": 0.36}),
    ],
    ids=["weak inks", "a hole", "white ink", "the stems of larger type", "live text", "outlined small type"],
)
def test_a_small_reverse_names_the_keys_that_give_it_a_keyline(job, params, keys):
    [finding] = checked(job, params).findings
    keys = {"ReverseKeyline": params.params.trap_width} | keys
    assert (finding.check, finding.parameters) == ("small-reverse", keys)
    assert all(f"--set {key}={value}" in finding.cure for key, value in keys.items())
    assert checked(job, params.with_values(keys)).findings == []
    job.save(data := io.BytesIO())
    report = vectortrap.trap(data.getvalue(), io.BytesIO(), params.with_values(keys))
    assert "keyline" in {pair.kind for pair in report.pairs}


@pytest.mark.parametrize(
    "content",
    [f"{BLUE} {PANEL} {Y} {LINES}", f"{BLUE} {PANEL} {WHITE} 20 30 50 .8 re f 70 20 20 20 re f"],
    ids=["in a colour", "joined to a large reverse"],
)
def test_a_reverse_that_gets_no_keyline_stays_and_is_not_promised_one(content):
    for params in (FLEXO, FLEXO.with_values({"ReverseKeyline": 0.72})):
        [finding] = checked(document(content), params).findings
        assert (finding.check, finding.parameters, "eyline" in finding.cure) == ("small-reverse", {}, False)


def test_a_long_line_or_larger_type_is_not_taken_for_small_reversed_type():
    assert found(f"{BLUE} {PANEL} {WHITE} 20 20 60 .65 re f {text(12)}", SHEETFED) == []
    assert found(f"{BLUE} {text(14)} 1 .1 0 0 k 0 0 100 30 re f {WHITE} 20 20 1.3 8 re f") == []


def test_pictures_and_gradients_are_sampled_and_marks_outside_the_bleed_are_not():
    pdf = pikepdf.new()
    fade = Dictionary(ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[0, 0, 100, 0])
    fade.Function = ramp([0, 0, 0, 0], [0, 0.3, 0, 0])
    content = f"q 0 0 100 40 re W n /Fade sh Q {BLUE} 10 95 60 .5 re f q 50 0 0 20 0 60 cm /Photo Do Q"
    page = add_page(pdf, content, Shading={"Fade": fade}, XObject={"Photo": picture(pdf, [230] * 4)})
    page.BleedBox = [0, 0, 100, 90]
    heavy, light = checked(pdf).findings
    assert (heavy.size, heavy.box) == (361, pytest.approx((0, 60, 50, 80), abs=1.3))
    assert (light.check, light.box) == ("minimum-dot", pytest.approx((1.7, 0, 9.2, 40), abs=1.3))


def with_spots(*names, unused=()):
    pdf = pikepdf.new()
    spaces = {f"S{at}": separation(name, [at / 20, 1, 0, 0]) for at, name in enumerate((*names, *unused))}
    content = " ".join(f"/S{at} cs 1 scn {10 * at} 0 8 {90 - at} re f" for at in range(len(names)))
    add_page(pdf, content, ColorSpace=spaces)
    return pdf


def test_twin_unused_and_surplus_inks():
    twin, unused = checked(with_spots("PANTONE 267 C2", "PANTONE 267 C", unused=["Old"])).findings
    assert twin.cure == "Add --alias 'PANTONE 267 C2=PANTONE 267 C'"
    assert (unused.check, unused.description.split()[0]) == ("unused-ink", "Old")
    merged = checked(with_spots("PANTONE 267 C2", "PANTONE 267 C"), aliases=twin.preparation["Aliases"])
    assert merged.findings == []
    [surplus] = checked(with_spots("Red", "Green", "Rose"), press_units=2).findings
    assert surplus.description == "Rose is among the least used of 3 inks, and the press has 2 units"


def test_like_places_are_one_finding_and_the_worst_come_first():
    type_twice = f"{BLUE} BT /Helvetica 9 Tf 5 90 Td (one) Tj /Helvetica 6 Tf 60 -80 Td (two) Tj ET"
    result = checked(document(type_twice, "1 1 1 1 k 0 0 50 50 re f"))
    assert [(each.check, each.page, each.size, len(each.other_places)) for each in result.findings] == [
        ("total-ink", 2, 400, 0),
        ("small-type", 1, 6, 1),
    ]
    assert checked(document(type_twice, "1 1 1 1 k 0 0 50 50 re f"), jobs=2) == result


def test_what_cannot_be_checked_is_said():
    result = checked(document(f"{GROUND} /Missing Do"))
    assert result.findings == [] and "page 1 is not checked in full" in result.warnings[0]


def test_the_command_needs_no_ghostscript_and_its_comments_do_not_print(cli, tmp_path):
    document(f"{GROUND} /CutContour CS 1 SCN 20 20 60 60 re S").save(tmp_path / "job.pdf")
    done = cli("preflight", "job.pdf", "--json", "-o", "notes.pdf", env=os.environ | {"PATH": ""})
    [group] = json.loads(done.stdout)["groups"]
    assert (done.returncode, group["findings"][0]["cure"]) == (1, "Add --overprint-finishing")
    with pikepdf.open(tmp_path / "notes.pdf") as pdf:
        assert "CutContour knocks out" in str(pdf.pages[0].Annots[0].Contents)
    assert vectortrap.trap(tmp_path / "notes.pdf", io.BytesIO()).untrapped == []
    done = cli("preflight", "job.pdf", "--overprint-finishing")
    assert (done.returncode, done.text) == (0, "job.pdf: no findings on 1 page\n")
    assert cli("preflight", "job.pdf", "-o", "job.pdf").returncode == 2


def test_bad_arguments_are_refused(tmp_path):
    document(GROUND).save(job := tmp_path / "job.pdf")
    for options in ({"press_units": 0}, {"comments": job}, {"pages": "2"}):
        with pytest.raises(vectortrap.OptionError):
            vectortrap.preflight(job, **options)
