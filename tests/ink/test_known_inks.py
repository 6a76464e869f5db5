"""What the file and the shop's library say of inks comes before any guess from a name."""

import json
import tomllib

import pytest
from pikepdf import Array, Dictionary, Name
from support.pages import GROUND, C, M, Y, document, pair, separation, spot, step_layer
from support.plates import Plates

import psparams
import vectortrap

XMP = """<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:g="http://ns.esko-graphics.com/grinfo/1.0/" xmlns:i="http://ns.esko-graphics.com/inkinfo/1.0/">
<g:inks><rdf:Seq>{}</rdf:Seq></g:inks></rdf:Description></rdf:RDF></x:xmpmeta>"""
AS_ELEMENTS = '<rdf:li rdf:parseType="Resource"><i:name>{}</i:name><i:attribute>{}</i:attribute></rdf:li>'
AS_ATTRIBUTES = '<rdf:li><rdf:Description i:name="{}" i:attribute="{}"/></rdf:li>'


def swatches(shop, *names, look=(0, 0.5, 0.5, 0)):
    spaces = {f"S{at}": separation(name, list(look)) for at, name in enumerate(names)}
    shop.page(
        C + " 0 50 9 9 re f " + " ".join(f"/S{at} cs 1 scn {10 * at} 0 9 9 re f" for at in range(len(names))),
        ColorSpace=spaces,
    )


@pytest.fixture
def listed(shop, cli):
    def run(*options):
        shop.pdf.save(shop.source)
        done = cli("inks", shop.source, "--json", *options)
        assert done.returncode == 0, done.text
        run.warnings = json.loads(done.stdout)["warnings"]
        return {ink["name"]: ink for ink in json.loads(done.stdout)["inks"]}

    return run


def types(inks):
    return {name: ink["type"] for name, ink in inks.items()}


@pytest.mark.parametrize("item", [AS_ELEMENTS, AS_ATTRIBUTES])
def test_eskos_types_and_order_are_believed(shop, listed, item):
    stated = {
        "White": "opaque",
        "877": "opaque",
        "cyan": "normal",
        "Top": "varnish",
        "Aid": "technical",
        "Cut": "normal",
    }
    swatches(shop, "Aid", "Top", "PANTONE 877 C", "White", "Cut")
    shop.pdf.Root.Metadata = shop.pdf.make_stream(
        XMP.format("".join(item.format(*each) for each in stated.items())).encode()
    )
    inks = listed()
    assert list(types(inks).items()) == [
        ("White", "Underprint"),
        ("PANTONE 877 C", "Opaque"),
        ("Cyan", "Normal"),
        ("Top", "Transparent"),
        ("Aid", "Transparent"),
        ("Cut", "Transparent"),
    ]
    assert "Esko" in inks["Top"]["note"] and not inks["PANTONE 877 C"]["doubts"]
    overruled = listed("--ink", "Top=normal", "--ink-order", "Top,Cyan")
    assert overruled["Top"]["type"] == "Normal" and overruled["Top"]["order"] < overruled["Cyan"]["order"]


def test_mixing_hints_make_an_ink_opaque_and_give_the_order(shop, listed):
    hints = Dictionary(Solidities=Dictionary(Steel=1, Rose=0.2), PrintingOrder=[Name.Steel, Name.Cyan, Name.Rose])
    mixing = shop.pdf.make_stream(b"{ 0 0 }", FunctionType=4, Domain=[0, 1] * 2, Range=[0, 1] * 4)
    space = Array([Name.DeviceN, [Name.Rose, Name.Steel], Name.DeviceCMYK, mixing, Dictionary(MixingHints=hints)])
    shop.page(f"{GROUND} /Mix cs 1 1 scn 0 0 9 9 re f", ColorSpace={"Mix": space})
    assert list(types(listed()).items()) == [("Steel", "Opaque"), ("Cyan", "Normal"), ("Rose", "Normal")]


def test_a_white_step_is_choked(shop):
    layers = {"L": step_layer(shop.pdf, "Base", "White")}
    shop.page(f"{GROUND} /OC /L BDC /Overprint gs {spot('Lemon')} 10 10 80 80 re f EMC", Properties=layers)
    assert shop.trap().row(11, 13) == ["C", "CLemon"]


@pytest.mark.parametrize("group", ["Dimensions", "Legend"])
def test_a_note_in_an_ink_of_the_artwork_leaves_it_a_colour(shop, group):
    note = f"/OC /L BDC {spot('Lemon')} 0 95 50 1 re f {spot('Navy')} 60 95 9 1 re f EMC"
    shop.page(f"{pair(spot('Lemon'), C)} {note}", Properties={"L": step_layer(shop.pdf, "Notes", group)})
    assert shop.trap().inks(51) == "CLemon"
    assert {ink.name: ink.type for ink in shop.report.inks}["Navy"] == "Transparent"


LIBRARY = """# The inks of the shop.
[TrappingDetails.ColorantDetails]
"pantone 87? *" = { ColorantType = "Opaque", NeutralDensity = 0.9 }
"PANTONE 871 C" = { NeutralDensity = 0.6 }
"Not in the job" = { ColorantType = "Transparent" }
"Lemon" = { Color = [1, 1, 0, 0.5] }
"Red [old]" = { NeutralDensity = 1.11 }

[Preparation.Aliases]
"House Blue*" = "House Blue"
"Absent" = "Cyan"
"""


def test_the_library_gives_types_and_densities_by_name_or_pattern_with_no_word_of_other_inks(shop, listed, tmp_path):
    (tmp_path / "inks.toml").write_text(LIBRARY)
    swatches(shop, "PANTONE 877 C", "PANTONE 871 C", "House Blue 2", "House Blue", "Red [old]")
    inks = listed("--ink-library", "inks.toml")
    assert [
        (inks[name]["type"], inks[name]["density"]) for name in ("PANTONE 877 C", "PANTONE 871 C", "Red [old]")
    ] == [
        ("Opaque", 0.9),
        ("Opaque", 0.6),
        ("Normal", 1.11),
    ]
    assert "House Blue 2" not in inks and listed.warnings == []
    assert listed("--ink-library", "inks.toml", "--ink", "PANTONE 877 C=0.5")["PANTONE 877 C"]["density"] == 0.5


def test_the_librarys_colour_turns_a_trap_round(cli, tmp_path, monkeypatch):
    (tmp_path / "inks.toml").write_text(LIBRARY)
    document(pair(spot("Lemon"), C)).save(tmp_path / "job.pdf")
    monkeypatch.setenv("VECTORTRAP_INK_LIBRARY", "inks.toml")
    done = cli("trap", "job.pdf", "-o", "out.pdf", "--set", "TrapWidth=2", "--set", "BlackWidth=1")
    assert Plates(tmp_path / "out.pdf").row(49, 51) == ["CLemon", "C"] and "merged" not in done.text


@pytest.mark.parametrize(("name", "read"), [("inks.toml", tomllib.loads), ("inks.json", json.loads)])
def test_a_jobs_inks_are_saved_but_a_doubt_stays(shop, listed, tmp_path, name, read):
    swatches(shop, 'Rosé "2"', "Gold", "Cut")
    listed("--ink-library", name, "--save")
    stored = read((tmp_path / name).read_text("utf-8"))["TrappingDetails"]["ColorantDetails"]
    assert stored['Rosé "2"'] == {"ColorantType": "Normal", "Color": [0, 0.5, 0.5, 0]} and "Cyan" not in stored
    assert listed("--ink-library", name)["Gold"]["doubts"]
    listed("--ink-library", name, "--save", "--ink", "Gold=opaque", "--alias", "Cut=Die")
    assert types(listed("--ink-library", name)) == {
        "Cyan": "Normal",
        'Rosé "2"': "Normal",
        "Gold": "Opaque",
        "Die": "Transparent",
    }


def test_saving_keeps_all_else_in_the_library(shop, listed, tmp_path):
    (tmp_path / "inks.toml").write_bytes(LIBRARY.replace("\n", "\r\n").encode("utf-16"))
    swatches(shop, "New", "PANTONE 877 C")
    listed("--ink-library", "inks.toml", "--save")
    text = (tmp_path / "inks.toml").read_text("utf-8")
    assert text.startswith("# The inks of the shop.")
    assert psparams.load(tmp_path / "inks.toml").inks.keys() == psparams.validate(
        LIBRARY, "a.toml"
    ).setup.inks.keys() | {"New"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--save"], "--ink-library"),
        (["--ink-library", "none.toml"], "cannot be read"),
        (["--ink-library", "inks.ps", "--save"], "TOML or JSON"),
        (["--ink-library", "wrong.json"], "four tints"),
    ],
)
def test_a_wrong_library_is_refused(cli, tmp_path, options, words):
    document(pair(Y, M)).save(tmp_path / "job.pdf")
    (tmp_path / "wrong.json").write_text('{"TrappingDetails": {"ColorantDetails": {"A": {"Color": [1, 0]}}}}')
    done = cli("inks", "job.pdf", *options)
    assert done.returncode == 2 and words in done.text


@pytest.mark.parametrize("to", ["ps", "json", "jdf"])
def test_the_new_keys_survive_every_format(to):
    steps = psparams.Preparation(to_process=("Ninth Ink",), clean_dots=True, prepare=True)
    setup = psparams.Setup(inks={"A b": psparams.InkDetails(color=(0, 0.25, 1, 0))}, preparation=steps)
    again = psparams.validate(psparams.dumps(setup, to))
    assert (again.diagnostics, again.setup) == ((), setup)


@pytest.mark.parametrize(
    ("name", "look", "doubt"),
    [
        ("C=0 M=0 Y=0 K=100", (0, 0, 0, 1), "--to-process"),
        ("R=10 G=20 B=200", (1, 0.7, 0, 0), "--to-process"),
        ("Midnight", (1, 1, 0.5, 0.8), "darker than black"),
        ("PANTONE Black C", (0.3, 0.3, 0.3, 1), None),
        ("Pantone Process Black C", (0, 0, 0, 1), "--alias"),
    ],
)
def test_the_doubts_about_a_spot(shop, listed, name, look, doubt):
    swatches(shop, name, look=look)
    doubts = listed()[name]["doubts"]
    assert [doubt in each for each in doubts] == [True] * bool(doubt)


def test_a_die_line_in_process_ink_and_one_that_is_buried_are_told(shop):
    layers = {"L": step_layer(shop.pdf, "CutContour"), "Art": step_layer(shop.pdf, "Artwork")}
    cut = "q /Overprint gs /CutContour CS 1 SCN 20 20 60 60 re S Q"
    shop.page(f"{cut} /OC /Art BDC {pair(Y, C)} EMC /OC /L BDC 0 1 0 0 K 5 5 90 90 re S EMC", Properties=layers)
    shop.page(f"{pair(Y, C)} {cut} {M} 30 30 40 40 re f")
    buried, in_process = shop.run().warnings
    assert buried.startswith("page 1: CutContour has a line that later artwork erases")
    assert in_process.startswith("page 1: the layer CutContour seems to be a die line, but prints in Magenta")
    checks = [(each.check, each.page) for each in vectortrap.preflight(shop.source).findings]
    assert checks == [("erased-die-line", 1), ("non-printing-layer", 1)]
