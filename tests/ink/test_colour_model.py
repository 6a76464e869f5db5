"""The colour model and its inverse, against a coated press's profile that played no part in making them."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageCms
from support.profiles import OTHER_PRESS, PRESS, profile_path

from vectortrap.ink.cie import srgb_to_lab
from vectortrap.ink.colour_model import assumed_model, model_for
from vectortrap.ink.separation import INK_LIMIT, separated

TINTS = np.random.default_rng(7).random((1500, 4)) ** (1, 1, 1, 3)
share = st.floats(0, 1)


def on_press(tints, profile=PRESS):
    """In sRGB, by Little CMS."""
    source = io.BytesIO(profile_path(profile).read_bytes())
    flags = ImageCms.Flags.BLACKPOINTCOMPENSATION
    transform = ImageCms.buildTransform(source, ImageCms.createProfile("sRGB"), "CMYK", "RGB", 1, flags)
    pixels = Image.frombytes("CMYK", (len(tints), 1), np.rint(tints * 255).astype(np.uint8).tobytes())
    return np.asarray(transform.apply(pixels))[0] / 255


def differences(first, second):
    return np.linalg.norm(srgb_to_lab(first) - srgb_to_lab(second), axis=1)


def shown(model, tints):
    return model.srgb(model.process_light(tints))


def test_the_assumed_press_is_close_to_a_coated_one():
    assert differences(shown(assumed_model(), TINTS), on_press(TINTS)).mean() < 4.5


@pytest.mark.parametrize("profile", [PRESS, OTHER_PRESS])
def test_a_profile_takes_the_place_of_the_assumed_press(profile):
    model, wanted = model_for(profile_path(profile).read_bytes()), on_press(TINTS, profile)
    own, assumed = (differences(shown(each, TINTS), wanted).mean() for each in (model, assumed_model()))
    assert own < min(2, assumed / 2)


def test_a_broken_profile_leaves_the_assumed_press():
    assert model_for(bytes(200)) is assumed_model()


@given(st.tuples(share, share, share, share), share)
def test_a_spot_alone_looks_like_its_cmyk_and_only_ever_darkens(look, tint):
    model, looks = assumed_model(), np.array([look])
    solid, blue, on_blue = model.light(np.array([[0, 0, 0, 0, 1], [0.6, 0.3, 0, 0, 0], [0.6, 0.3, 0, 0, tint]]), looks)
    assert solid == pytest.approx(model.process_light(looks)[0])
    assert (on_blue <= blue + 1e-9).all()


def test_separating_keeps_the_colour():
    wanted = on_press(TINTS)
    errors = differences(on_press(separated(wanted)), wanted)
    assert (errors.mean() < 5, np.percentile(errors, 95) < 10) == (True, True)


def test_mint_stays_a_pale_green():
    cyan, magenta, yellow, black = separated(np.array([[152, 255, 200]]) / 255)[0]
    assert (magenta, black) == (0, 0)
    assert 0.2 < yellow < 0.45 and abs(cyan - yellow) < 0.1


@given(st.floats(0.13, 1))
def test_greys_print_in_black_alone_and_as_dark_as_they_were(grey):
    wanted = np.full((1, 3), grey)
    assert not separated(wanted)[0, :3].any()
    assert differences(on_press(separated(wanted)), wanted)[0] < 4


def test_the_usual_rgb_for_black_ink_is_black_ink_and_a_dark_brown_is_not():
    black, brown = separated(np.array([[35, 31, 32], [58, 42, 34]]) / 255)
    assert black.tolist() == [0, 0, 0, 1]
    assert 0.6 < brown[3] < 0.85


@given(st.tuples(share, share, share), st.integers(0, 2))
def test_any_colour_keeps_to_the_ink_limit_and_is_close_to_its_neighbour(colour, channel):
    own, beside = separated(np.clip([colour, np.add(colour, np.eye(3)[channel] / 255)], 0, 1))
    assert own.min() >= 0 and own.max() <= 1 and own.sum() <= INK_LIMIT
    assert np.abs(own - beside).max() < 0.12
