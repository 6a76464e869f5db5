"""psparams: PostScript, tickets, diagnostics and round trips."""

import io
import json
import zipfile

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import psparams
from psparams import KEYS, InkDetails, Setup, Zone, validate
from psparams.formats.jdf import NAMESPACE

PROCSET = "/Trapping /ProcSet findresource"


def width(source, file=None):
    result = validate(source, file)
    assert result.valid, "\n".join(map(str, result.diagnostics))
    return result.setup.params.trap_width


@pytest.mark.parametrize(
    "source",
    [
        "<< /TrapWidth .5 >>",
        f"{PROCSET} begin << /TrapWidth 5e-1 >> settrapparams end",
        f"<</TrapWidth 16#1 2#10 div>>{PROCSET}/settrapparams get exec",
        f"/stp {{ {PROCSET} /settrapparams get exec }} bind def 3 dict begin /TrapWidth .5 def currentdict end stp",
        "/Trapping /ProcSet resourcestatus { pop pop << /TrapWidth .5 >> settrapparams } if",
        "/settrapparams where { pop languagelevel 3 ge { << (TrapWidth) cvn .5 >> settrapparams } if } if",
        "[{ << /TrapWidth .5 >> settrapparams vendoroperator } stopped cleartomark",
        "<< /TrapWidth .5 >> settrapparams save << /TrapWidth 9 >> settrapparams restore",
        "<< /TrapWidth .25 >> settrapparams currenttrapparams dup /TrapWidth 2 copy get 2 mul put settrapparams",
        "/mm { 72 mul 25.4 div } def << <5472617057696474 68> 25.4 144 div mm /TrapSetName (a (b) \\051 % c) >>",
        "0 1 1 5 { pop .1 add } for << /TrapWidth 3 -1 roll >>",
    ],
)
def test_the_ways_that_set_ups_are_written(source):
    assert width(source) == pytest.approx(0.5)


def test_spellings_seen_in_the_wild():
    setup = validate(
        "<< /TrappingDetails << /ColorDetails << (PANTONE 330 U) << /ColorantType /Neutral >> >> >> >> setpagedevice"
        "<< /TrappingEnabled false /ImageMaskTrapping false /ColorantZoneDetails << /Cyan << /TrapWidth 1 >> >> >>"
        " settrapparams"
    ).setup
    assert (setup.params.enabled, setup.params.imagemask_trapping) == (False, False)
    assert setup.inks == {"PANTONE 330 U": InkDetails(None, "Normal")}


def test_every_problem_is_reported_with_its_place_and_fix():
    result = validate(
        "<< /StepLimit 25\n/TrapJoinStyle /Mitre\n /TrapWidth 0,25 /Enabled (yes) >> settrapparams", "p.ps"
    )
    assert [(each.line, each.column, each.error) for each in result.diagnostics] == [
        (1, 15, "rangecheck"),
        (2, 16, "rangecheck"),
        (3, 13, "undefined"),
        (3, 27, "typecheck"),
    ]
    assert all(
        word in each.fix for word, each in zip(("0.25", "/Miter", "decimal comma"), result.diagnostics, strict=False)
    )
    assert (result.diagnostics[1].file, result.diagnostics[1].source) == ("p.ps", "/TrapJoinStyle /Mitre")


def test_a_failed_call_changes_nothing():
    assert validate("<< /TrapWidth 1 /StepLimit 2 >> settrapparams").setup.params.trap_width == 0.25


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("<< /TrapWidth 1 settrapparams", "syntaxerror"),
        ("<< /TrapWidth /StepLimit .1 >>", "rangecheck"),
        ("<< /TrapJoinStyle Round >>", "undefined"),
        ("(never closed", "syntaxerror"),
        ("{ } loop", "timeout"),
        ("{ { } loop } stopped", "timeout"),
        ("/f { f } def f", "execstackoverflow"),
        ("{ 1 } loop", "stackoverflow"),
        ("2000000000 array", "timeout"),
        ("{" * 5000, "limitcheck"),
        ("1 dict dup dup /a exch put settrapparams", "limitcheck"),
        ("(p.ps) (w) file", "undefined"),
        ("1 0 div", "undefinedresult"),
        ("", "undefined"),
        ('{"TrapWidth": "wide"}', "typecheck"),
        ('{"TrapWidth": NaN}', "rangecheck"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><JDF/>', "limitcheck"),
        ("<JDF/>", "undefined"),
    ],
)
def test_errors(source, error):
    assert error in [each.error for each in validate(source).diagnostics]


@pytest.mark.parametrize(
    ("entries", "engine", "words"),
    [
        ("/TrapWidht 1", None, "unknown key"),
        ("/TrapWidth 25", None, "implausibly wide"),
        ("/TrapWidth .003", None, "too narrow"),
        ("/MinimumBlackWidth .1", None, "no effect"),
        ("/ImageToObjectTrapping false /ImageTrapPlacement /Choke", None, "no effect"),
        ("/BlackWidth 0", 304, "rejects"),
        ("/TrapEndStyle /Overlap", 304, "does not know"),
    ],
)
def test_warnings(entries, engine, words):
    result = validate(f"<< {entries} >>", engine_version=engine)
    assert result.valid
    assert [words in each.message for each in result.diagnostics] == [True]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "text",
    [
        "% é\n<< /TrapSetName (Grün) >>",
        '{\n"TrapSetName": "Grün"}',
        '<?xml version="1.0"?>\n<TrappingParams TrapSetName="Grün"/>',
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(text, encoding, line_end):
    assert validate(text.replace("\n", line_end).encode(encoding)).setup.params.trap_set_name == "Grün"


def test_toml():
    assert width("# flexo\nTrapWidth = 0.5\n[ColorantZoneDetails.Cyan]\nStepLimit = 0.2", "p.toml") == 0.5


TICKET = """<JDF xmlns="http://www.CIP4.org/JDFSchema_1_1" xmlns:HDM="urn:h"><ResourcePool>
<TrappingDetails Trapping="false"/>
<TrappingParams ID="P" TrapWidth="0.5" ImageResolution="900.0" HDM:Keepaway="false"/>
<TrappingDetails DefaultTrapping="true"><TrappingParamsRef rRef="P"/>
<TrappingOrder><SeparationSpec Name="Gold"/></TrappingOrder>
<TrapRegion Pages="0 2 ~ -1" TrapZone="0 0 10 20 re"><TrappingParams StepLimit="0.3"/></TrapRegion></TrappingDetails>
<ColorPool><Color Name="Cut" ColorType="DieLine"/><Color Name="Gold" NeutralDensity="0.4"/></ColorPool>
</ResourcePool></JDF>"""


def test_a_jdf_ticket():
    setup = validate(TICKET).setup
    assert (setup.params.trap_width, setup.params.image_resolution, setup.trapping_order) == (0.5, 900, ("Gold",))
    assert setup.inks == {"Cut": InkDetails(None, "Transparent"), "Gold": InkDetails(0.4)}
    everywhere, region = setup.zones
    assert (everywhere.path, region.params.trap_width, region.params.step_limit) == (None, 0.5, 0.3)
    assert [region.covers_page(index, 4) for index in range(4)] == [True, False, True, True]


def idml(width):
    def preset(name, width):
        return (
            f'<TrapPreset Self="{name}" Name="{name}" DefaultTrapWidth="{width}" BlackWidth="0.75" StepThreshold="20"'
            ' TrapJoin="RoundEndJoin" TrapEnd="OverlapTrapEnds" ImagePlacement="ImagesOverSpread"/>'
        )

    with zipfile.ZipFile(file := io.BytesIO(), "w") as package:
        package.writestr("Resources/Styles.xml", f"<S>{preset('$ID/k[No Trap Preset]', 1)}{preset('Mine', width)}</S>")
        package.writestr("Resources/Graphic.xml", '<G><Ink Name="$ID/Process Cyan" NeutralDensity="0.5"/></G>')
    return file.getvalue()


def test_an_idml_package():
    setup = validate(idml(0.5)).setup
    params = setup.params
    assert (params.enabled, params.black_width, params.step_limit, setup.inks["Cyan"].neutral_density) == (
        True,
        1.5,
        0.2,
        0.5,
    )
    assert (params.trap_join_style, params.trap_end_style, params.image_trap_placement) == (
        "Round",
        "Overlap",
        "Spread",
    )
    assert validate(idml(0)).setup.params.minimum_black_width == 0.75
    assert not validate(idml(0.5), idml_preset="[No Trap Preset]").setup.params.enabled


@pytest.mark.parametrize("name", psparams.PRESETS)
def test_presets_are_valid_without_warnings(name):
    result = validate(psparams.dumps(psparams.preset(name)))
    assert (result.diagnostics, result.setup.params.trap_set_name) == ((), name)


names = st.text(st.characters(exclude_categories=("Cc", "Cs", "Cn")), max_size=8)
lengths = st.floats(0, 50, allow_subnormal=False)
pairs = st.lists(names, min_size=2, max_size=2, unique=True).flatmap(
    lambda inks: st.fixed_dictionaries(
        {"Inks": st.just(inks)},
        optional={
            "Enabled": st.booleans(),
            "TrapWidth": lengths,
            "Spread": st.sampled_from(inks),
            "Reverse": st.booleans(),
        },
    )
)
plates = st.fixed_dictionaries(
    {"Ink": names.map("Spot {}".format).filter(str.isprintable)},
    optional={"Choke": st.floats(-5, 5, allow_subnormal=False), "Except": st.lists(names, max_size=2)},
)
colours = st.dictionaries(names, st.floats(0, 1), max_size=2) | st.just("Gradient")
edits = st.builds(
    dict.__or__,
    st.fixed_dictionaries(
        {"First": colours, "Second": colours},
        optional={"Spread": st.just("Both"), "TrapWidth": lengths, "Enabled": st.booleans()},
    ),
    st.sampled_from([{}, {"Page": 2, "Edge": "0 -1.5 m 3 4 l 5 5 m 6 7.25 l"}]),
)
objects = st.fixed_dictionaries(
    {"Page": st.integers(1, 9), "Box": st.just("0 -1 2.5 3"), "Treatment": st.sampled_from(["Spread", "Overprint"])},
    optional={"Color": st.just("Image") | st.dictionaries(names, st.floats(0, 1), max_size=2), "Text": st.booleans()},
)


def values_of(key):
    return {
        "boolean": st.booleans(),
        "number": st.floats(0.001, key.maximum or 2000),
        "length": lengths,
        "choice": st.sampled_from(key.choices or [""]),
        "label": st.none() | names,
        "inks": st.dictionaries(names, st.fixed_dictionaries({}, optional={"StepLimit": st.floats(0, 1)}), max_size=2),
        "pairs": st.lists(pairs, max_size=2),
        "edits": st.lists(edits, max_size=2),
        "objects": st.lists(objects, max_size=2),
        "plates": st.lists(plates, max_size=2, unique_by=lambda plate: plate["Ink"].strip()),
    }[key.kind]


values = st.fixed_dictionaries({}, optional={name: values_of(key) for name, key in KEYS.items()})
params = values.map(lambda chosen: Setup().with_values(chosen).params)
coordinate = st.floats(-2000, 2000)
paths = st.tuples(
    *(st.tuples(st.just(verb), *[coordinate] * count) for verb, count in (("m", 2), ("l", 2), ("c", 6), ("h", 0)))
)
zones = st.builds(
    Zone, params, st.none() | paths, st.none() | st.tuples(st.tuples(st.integers(-3, 9), st.integers(-3, 9)))
)
inks = st.builds(
    InkDetails, st.none() | st.floats(0.01, 4), st.sampled_from([None, "Opaque", "Transparent", "Underprint"])
)
setups = st.builds(
    Setup,
    params,
    st.dictionaries(names, inks, max_size=2),
    st.lists(names, max_size=3).map(tuple),
    st.lists(zones, max_size=2).map(tuple),
)


@pytest.mark.parametrize("to", ["ps", "json", "jdf"])
@given(setup=setups)
def test_writing_and_reading_back_is_the_identity(setup, to):
    result = validate(psparams.dumps(setup, to))
    assert result.valid, result.diagnostics
    assert result.setup == setup


WORDS = "<< >> [ ] { } ( ) /TrapWidth /a 0 1 -1 1e30"
WORDS += " def dup roll copy put get for loop exec cvx save restore settrapzone arc"
soup = st.lists(st.sampled_from([*WORDS.split(), "settrapparams"]), max_size=25).map(" ".join).map(str.encode)
openings = st.sampled_from([b"", b"PK\3\4", b"<JDF ", b'{"', b"\xff\xfe", b"%!"])


@settings(max_examples=400)
@given(st.builds(bytes.__add__, openings, st.binary(max_size=60)) | soup)
@example(b"<~" + b"u" * 5 + b"~>")
def test_any_bytes_give_parameters_that_can_be_saved_or_an_error(data):
    result = validate(data)
    if result.valid:
        assert psparams.dumps(validate(psparams.dumps(result.setup)).setup) == psparams.dumps(result.setup)
    else:
        assert all(each.message and "\n" not in each.in_one_line() for each in result.diagnostics)
    assert json.loads(json.dumps(result.as_dict(), allow_nan=False))["valid"] == result.valid


def test_the_validate_command(cli, tmp_path):
    (tmp_path / "good.ps").write_text("<< /TrapJoinStyle /Round /Wrong 1 >>")
    (tmp_path / "bad.json").write_text('{"StepLimit": 25}')
    one = cli("validate", "good.ps", "--json", env={"PATH": ""})
    result = json.loads(one.stdout)
    assert (one.returncode, list(result)) == (0, ["valid", "params", "diagnostics"])
    assert (result["params"]["TrapJoinStyle"], result["params"]["BlackWidth"]) == ("Round", 2)
    both = cli("validate", "good.ps", "bad.json", "--json")
    lines = [json.loads(line) for line in both.stdout.splitlines()]
    assert (both.returncode, [(line["file"], line["valid"]) for line in lines]) == (
        1,
        [("good.ps", True), ("bad.json", False)],
    )
    assert "bad.json:1:15: error: rangecheck" in cli("validate", "bad.json").text
    assert cli("validate", "absent.ps").returncode == 3


def test_the_params_command(cli):
    ticket = cli("params", "--preset", "flexo", "--set", "StepLimit=0.2", "--to", "jdf").stdout
    values = json.loads(cli("params", "-", "--to", "json", input=ticket).stdout)
    assert (values["FormatVersion"], values["TrapWidth"], values["StepLimit"], values["Keepaway"]) == (
        1,
        0.72,
        0.2,
        "Black",
    )


def test_a_stray_byte_spoils_no_name_and_another_code_page_is_pointed_out():
    assert validate("<< /TrapSetName (Grün) >> % ".encode() + b"\xe9").setup.params.trap_set_name == "Grün"
    assert "not UTF-8" in validate("<< /TrapSetName (红色) >>".encode("gbk")).diagnostics[0].message


@pytest.mark.parametrize(
    ("stated", "valid", "words"),
    [
        ("/TrapInkLimit 2.6", True, "it is in per cent"),
        ("/MinimumDot 3", False, "write 0.03"),
        ("/ThinObjects /Middle", False, "Center, Edge"),
        ("/AddedPlates [<< /Choke 1 >>]", False, "needs a spot Ink"),
        ("/AddedPlates [<< /Ink /Black >>]", False, "needs a spot Ink"),
        ("/AddedPlates [<< /Ink /White >> << /Ink /White >>]", False, "added twice"),
        ("/AddedPlates [<< /Ink /White /Chocke 1 >>]", True, "did you mean Choke?"),
        ("/SolidTraps 1", False, "true or false"),
        ("/TrapDirection /Backwards", False, "Density, Order, Reverse"),
        ("/TrapDirection /Order /SlidingTrapLimit 0.5", True, "TrapDirection is not Density"),
        ("/ReverseKeyline -1", False, "0 or more"),
        ("/ReverseKeyline 40", True, "implausibly wide"),
        ("/KeylineInk /Black", True, "ReverseKeyline is 0"),
    ],
)
def test_packaging_keys_that_are_not_what_was_meant(stated, valid, words):
    result = validate(f"<< {stated} >>")
    assert (result.valid, words in str(result.diagnostics[0])) == (valid, True)


PACKAGING = {"SolidTraps": True, "TrapDirection": "Order", "ReverseKeyline": 0.5, "KeylineInk": "PANTONE 288 C"}
ATTRIBUTES = 'v:SolidTraps="true" v:TrapDirection="Order" v:ReverseKeyline="0.5" v:KeylineInk="PANTONE 288 C"'
RESOURCE = f'<TrappingParams xmlns:v="{NAMESPACE}" {ATTRIBUTES}/>'


@pytest.mark.parametrize(
    "source",
    [
        "<< /SolidTraps true /TrapDirection /Order /ReverseKeyline 0.5 /KeylineInk (PANTONE 288 C) >>",
        json.dumps(PACKAGING),
        'SolidTraps = true\nTrapDirection = "Order"\nReverseKeyline = 0.5\nKeylineInk = "PANTONE 288 C"',
        f"<JDF><ResourcePool><TrappingDetails>{RESOURCE}</TrappingDetails></ResourcePool></JDF>",
        f'<XJDF><ResourceSet Name="TrappingParams"><Resource>{RESOURCE}</Resource></ResourceSet></XJDF>',
    ],
    ids=["ps", "json", "toml", "jdf", "xjdf"],
)
def test_keylines_direction_and_solid_traps_can_be_stated_in_each_format(source):
    result = validate(source, "press.toml" if source.startswith("Solid") else None)
    assert not result.diagnostics
    assert result.setup.params.stated_values().items() >= PACKAGING.items()
