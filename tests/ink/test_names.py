import pytest

from vectortrap.ink.inks import type_named
from vectortrap.ink.names import nearest_name, says_it_does_not_print, stem
from vectortrap.ink.order import printing_order

FINISHING = (
    "DIECUT|Die_Line|CutContour|Kiss-cut|Thru-cut|Cut 2|Knife|crease 2|Perf|Spot Varnish|RDG_GLOSS|Gold Foil|Emboss"
    "|Glue|Dimensions|White Varnish|Stanze|Stanzkontur|Rille|UV-Lack|Lack|Drucklack|Heißfolie|Prägung|Bemaßung"
    "|Stans|Stansvorm|Rillijn|Lak|Découpe|Rainage|Vernis sélectif|Dorure|Troquel|Hendido|Barniz UVI"
    "|Fustella|Cordonatura|Cutkontur|kontur|Schneidekontur|TOLERANCE|*glue_assist|technical ink G|Template"
    "|Artios_Outside coating|Non-printing|Safe Area|Bleed|Anschnitt|Gabarit"
)
UNDERPRINTS = (
    "White|WHITE 2|Opaque White|White_Ink|HPI-White|RDG_WHITE|Underbase|Primer|Weiss|Weiß|Deckweiss|Wit|Dekwit|Blanc"
    "|Blanc de soutien|Blanco opaco|Bianco coprente"
)
COLOURS = (
    "Snow White|Off White|Cutlass Blue|Cut Grass|Nut Brown|Die Hard Red|Trefoil Green|Stanza Blue|UV Black|Slack"
    "|MuddyBlack|Process Black C|Walnut|Diesel Red|PANTONE 330 U|Perfect Pink|Coca Cola Red|Clear Sky|Mont Blanc|Gold"
    "|Spot 1|Base|特色|Tech Blue|Contour Red|Blue Note|Bleeding Heart"
)


@pytest.mark.parametrize(
    ("names", "kind"), [(FINISHING, "Transparent"), (UNDERPRINTS, "Underprint"), (COLOURS, "Normal")], ids=range(3)
)
def test_a_name_tells_the_type(names, kind):
    assert [name for name in names.split("|") if type_named(name) != kind] == []


def test_twins_have_one_stem():
    twins = ["PANTONE 485 C", "Pantone 485 CV", "PANTONE 485CVC", "PANTONE 485 C.", "pantone_485", "PMS 485 U"]
    assert len(set(map(stem, twins))) == 1
    others = ["PANTONE 485 C", "PANTONE 4850 C", "PANTONE 486 C", "Lilac", "Lila", "Spot 1", "Spot 2"]
    assert len(set(map(stem, others))) == len(others)
    assert len(set(map(stem, ["PANTONE 267 C", "PANTONE 267 C2", "PANTONE 267 C2 2", "PANTONE 267 C copy 3"]))) == 1
    assert {*map(stem, ["Pantone Process Cyan", "PANTONE Process Cyan C", "ProcessCyan", "Cian"])} == {stem("Cyan")}
    assert {*map(stem, ["Solid Black", "100% Black", "Schwarz", "CMYK_Black"])} == {stem("Black")}
    assert stem("Black") not in map(stem, ["Rich Black", "PANTONE Black 6 C", "Line Black"])
    assert nearest_name("Pantone 877", ["PANTONE 485 C", "PANTONE 877 C", "Silver"]) == "PANTONE 877 C"


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ("", "White Cyan Black Silver Lack"),
        ("Black Cyan", "White Black Cyan Silver Lack"),
        ("White", "White Cyan Black Silver Lack"),
        ("Silver", "White Cyan Black Silver Lack"),
        ("Silver Black", "White Silver Black Cyan Lack"),
        ("Black Cyan White Unknown", "Black Cyan Silver White Lack"),
    ],
)
def test_the_order_of_inks_that_are_not_stated(stated, expected):
    types = {"Cyan": "Normal", "Black": "Normal", "Lack": "Transparent", "Silver": "Opaque", "White": "Opaque"}
    assert printing_order(types, stated.split()) == expected.split()


def test_a_layer_name_can_say_that_it_does_not_print():
    saying = "Panel-DOES NOT PRINT|Don't print|NonPrinting|not for print|FPO|Nicht drucken|Ne pas imprimer|No imprimir"
    assert all(map(says_it_does_not_print, saying.split("|")))
    assert not any(map(says_it_does_not_print, ["Print", "Canon print", "Blueprint", "Notes in print", "Knot print"]))
