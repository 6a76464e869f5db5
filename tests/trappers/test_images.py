import io
import struct
import zlib

import imagecodecs
import numpy as np
import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name
from PIL import Image
from support.checks import assert_yellow_is_trapped
from support.pages import ACROSS, GROUND, SPREAD, UNTRAPPED, C, K, Y, separation

LEFT, RIGHT = "q 40 0 0 80 10 10 cm /Photo Do Q", f"{C} 50 10 40 80 re f"
YELLOW = np.full((16, 16, 4), (0, 0, 255, 0), np.uint8)
#: An L, so that a flip or a turn would show.
ELL = np.zeros((16, 16), bool)
ELL[2:14, 3:7] = ELL[10:14, 3:13] = True
AROUND, CENTRED, CHOKED = (48.4, 49.4, 50.6, 51.6), ["Y", "CY", "CY", "C"], ["CY", "CY", "C", "C"]


def image(pdf, data, size=(16, 16), **entries):
    entries = {"ColorSpace": Name.DeviceCMYK, "BitsPerComponent": 8} | entries
    entries = {key: value for key, value in entries.items() if value is not None}
    return pdf.make_stream(bytes(data), Subtype=Name.Image, Width=size[0], Height=size[1], **entries)


def stencil(pdf, data, **entries):
    return image(pdf, data, ImageMask=True, ColorSpace=None, BitsPerComponent=1, **entries)


@pytest.mark.parametrize(
    ("params", "inks"),
    [
        ({}, CENTRED),
        ({"ImageTrapPlacement": "Choke"}, CHOKED),
        ({"ImageTrapPlacement": "Spread"}, ["Y", "Y", "CY", "CY"]),
        ({"ImageTrapPlacement": "Normal"}, ["Y", "Y", "CY", "CY"]),
        ({"ImageToObjectTrapping": False}, ["Y", "Y", "C", "C"]),
        ({"ImageResolution": 100}, CENTRED),
    ],
)
def test_placement(shop, params, inks):
    shop.page(f"{LEFT} {RIGHT}", XObject={"Photo": image(shop.pdf, YELLOW)})
    assert shop.trap(**params).row(*AROUND) == inks


def test_black_does_not_grow_into_an_image(shop):
    shop.page(f"{LEFT} {K} 50 10 40 80 re f", XObject={"Photo": image(shop.pdf, YELLOW)})
    assert shop.trap().row(49.6, 53.6, 54.4) == ["Y", "YK", "K"]


@pytest.mark.parametrize(
    ("params", "inks"),
    [
        ({}, ["Y", "Y", "C", "C"]),
        ({"ImageToImageTrapping": True, "ImageTrapPlacement": "Choke"}, CENTRED),
        ({"ImageToImageTrapping": True, "ImageTrapPlacement": "Normal"}, ["Y", "Y", "CY", "CY"]),
        ({"ImageToImageTrapping": True, "ImageInternalTrapping": True}, ["Y", "Y", "CY", "CY"]),
    ],
)
def test_between_two_images(shop, params, inks):
    pictures = {"Photo": image(shop.pdf, YELLOW), "Other": image(shop.pdf, np.roll(YELLOW, 2, 2))}
    shop.page(f"{LEFT} 40 0 0 80 50 10 cm /Other Do", XObject=pictures)
    assert shop.trap(**params).row(*AROUND) == inks


@pytest.mark.parametrize(("switch", "inks"), [(False, UNTRAPPED), (True, SPREAD)])
def test_inside_an_image(shop, switch, inks):
    picture = image(shop.pdf, np.hstack((YELLOW, np.roll(YELLOW, 2, 2))), (32, 16))
    shop.page("80 0 0 80 10 10 cm /Photo Do", XObject={"Photo": picture})
    assert shop.trap(ImageInternalTrapping=switch).row(*ACROSS) == inks


@pytest.mark.parametrize(("between", "inks"), [((128, 0, 128, 0), "CY"), ((0, 0, 0, 0), "C")], ids=["blend", "paper"])
def test_an_anti_aliased_edge_inside_an_image(shop, between, inks):
    pixels = np.array([[(0, 0, 255, 0)] * 40 + [between] + [(255, 0, 0, 0)] * 39] * 4, np.uint8)
    shop.page("80 0 0 80 10 10 cm /Photo Do", XObject={"Photo": image(shop.pdf, pixels, (80, 4))})
    assert shop.trap(ImageInternalTrapping=True).row(49.5, 51.5, 53.5) == ["Y", inks, "C"]


def test_a_trap_follows_the_image_lowers_no_ink_and_leaves_its_data(shop):
    pixels = np.random.default_rng(1).integers(0, 256, (16, 16, 4), np.uint8)
    pixels[..., 1] = 255
    data = zlib.compress(pixels.tobytes(), 1)
    shop.page(f"{LEFT} .5 0 .5 0 k 50 10 40 80 re f", XObject={"Photo": image(shop.pdf, data, Filter=Name.FlateDecode)})
    after, before = shop.trap(ImageTrapPlacement="Choke"), shop.before()
    assert all((after[ink] >= before[ink] - 0.01).all() for ink in "CMYK")
    rows = np.arange(125, 900, 50)
    assert after["C"][rows, 490] == pytest.approx(np.maximum(before["C"][rows, 490], 0.5), abs=0.05)
    with pikepdf.open(shop.target) as pdf:
        assert pdf.pages[0].Resources.XObject.Photo.read_raw_bytes() == data
        assert not any("/SMask" in obj or "/Group" in obj for obj in pdf.objects if isinstance(obj, pikepdf.Stream))


def encodings(pdf):
    adobe = io.BytesIO()
    Image.frombytes("CMYK", (16, 16), YELLOW.tobytes()).save(adobe, "JPEG")
    ycck = imagecodecs.jpeg8_encode(YELLOW, colorspace="CMYK", outcolorspace="YCCK")
    palette = Array([Name.Indexed, Name.DeviceCMYK, 2, bytes(8) + b"\0\0\xff\0"])
    transform = pdf.make_stream(b"{exch 0 0 4 2 roll}", FunctionType=4, Domain=[0, 1] * 2, Range=[0, 1] * 4)
    return {
        "Adobe JPEG": image(pdf, adobe.getvalue(), Filter=Name.DCTDecode, Decode=[1, 0] * 4),
        "YCCK in Flate": image(pdf, zlib.compress(ycck), Filter=[Name.FlateDecode, Name.DCTDecode]),
        "JPEG 2000": image(pdf, imagecodecs.jpeg2k_encode(YELLOW, codecformat="jp2"), Filter=Name.JPXDecode),
        "16 bits": image(pdf, np.repeat(YELLOW, 2, 2), BitsPerComponent=16),
        "2-bit palette": image(pdf, b"\xaa" * 64, BitsPerComponent=2, ColorSpace=palette),
        "1-bit inverted": image(
            pdf, bytes(32), BitsPerComponent=1, ColorSpace=separation("Yellow", [0, 0, 1, 0]), Decode=[1, 0]
        ),
        "duotone": image(
            pdf,
            b"\x0f" * 256,
            BitsPerComponent=4,
            ColorSpace=[Name.DeviceN, [Name.Black, Name.Yellow], Name.DeviceCMYK, transform],
        ),
    }


@pytest.mark.parametrize("kind", list(encodings(SCRATCH := pikepdf.new())))
def test_each_encoding(shop, kind):
    shop.page(f"{LEFT} {RIGHT}", XObject={"Photo": encodings(shop.pdf)[kind]})
    assert shop.trap(ImageTrapPlacement="Normal").at(51) == {"C": 1, "Y": 1}


def group_4(bits):
    Image.fromarray(bits).save(file := io.BytesIO(), "TIFF", compression="group4")
    with Image.open(file) as tiff:
        return file.getvalue()[tiff.tag_v2[273][0] :][: tiff.tag_v2[279][0]]


def jbig2(bits):
    def segment(number, kind, data):
        return struct.pack(">IBBBI", number, kind, 0, 1, len(data)) + data

    page = segment(0, 48, struct.pack(">IIIIBH", 16, 16, 0, 0, 0, 0))
    return page + segment(1, 38, struct.pack(">IIIIBB", 16, 16, 0, 0, 0, 1) + group_4(bits))


def cut_outs(pdf):
    keyed = YELLOW * ELL[..., None]
    fax = Dictionary(K=-1, Columns=16)
    return {
        "stencil": stencil(pdf, np.packbits(~ELL)),
        "inverted stencil": stencil(pdf, np.packbits(ELL), Decode=[1, 0]),
        "CCITT": stencil(pdf, group_4(ELL), Filter=Name.CCITTFaxDecode, DecodeParms=fax),
        "JBIG2": stencil(pdf, jbig2(ELL), Filter=Name.JBIG2Decode),
        "explicit mask": image(pdf, YELLOW, Mask=stencil(pdf, np.packbits(~ELL))),
        "colour key": image(pdf, keyed, Mask=[0, 9] * 4),
        "soft mask": image(pdf, YELLOW, SMask=image(pdf, ELL * np.uint8(255), ColorSpace=Name.DeviceGray)),
    }


@pytest.mark.parametrize("kind", list(cut_outs(SCRATCH)))
def test_a_turned_cut_out_traps_along_its_visible_edge(shop, kind):
    shop.page(f"{GROUND} {Y} 40 30 -30 40 45 15 cm /Photo Do", XObject={"Photo": cut_outs(shop.pdf)[kind]})
    assert_yellow_is_trapped(shop, ImageTrapPlacement="Normal")


def test_stencils_can_be_left(shop):
    shop.page(f"{GROUND} {Y} 60 0 0 60 20 20 cm /Photo Do", XObject={"Photo": cut_outs(shop.pdf)["stencil"]})
    assert shop.run(ImagemaskTrapping=False).traps == 0


def test_an_inline_image_in_a_clip(shop):
    shop.page(
        f"{GROUND} 30 30 m 70 40 l 50 70 l W n 100 0 0 100 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /CMYK /F /AHx ID 0000ff00> EI"
    )
    assert_yellow_is_trapped(shop, ImageTrapPlacement="Normal")


def test_an_image_that_cannot_be_decoded_is_reported(shop):
    shop.page(
        f"{LEFT} {RIGHT} {Y} 60 40 10 10 re f", XObject={"Photo": image(shop.pdf, b"junk", Filter=Name.DCTDecode)}
    )
    report = shop.run()
    assert report.traps == 1
    assert "an image cannot be decoded" in report.untrapped[0].reason
