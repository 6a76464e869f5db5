"""The command `plates`. Its files are read with Pillow, and its PDFs through MuPDF."""

import io
import os
import subprocess

import numpy as np
import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from support.pages import C, K, Y, add_page, document, pair, separation, spot

import vectortrap
from vectortrap.films.screening import screened

ART = f"{pair(Y, spot('Navy', 0.4))} {K} 10 90 20 5 re f"


def ink(path):
    """From 0 to 1, with y up."""
    with Image.open(path) as image:
        return 1 - np.asarray(image.convert("L"))[::-1] / 255


@pytest.fixture
def films(tmp_path):
    def run(pdf, **options):
        pdf.save(data := io.BytesIO())
        run.result = vectortrap.plates(data.getvalue(), tmp_path / "films", **{"dpi": 144} | options)
        return {plate.path.name: plate.path for plate in run.result.plates}

    return run


def test_each_ink_that_prints_gets_a_grey_tiff_with_its_traps(cli, tmp_path):
    document(ART).save(tmp_path / "job.pdf")
    assert "not trapped" in cli("plates", "job.pdf", "-o", "films", "--dpi", "72").text
    cli("trap", "job.pdf", "-o", "trapped.pdf", "--set", "TrapWidth=2", "--set", "SlidingTrapLimit=1")
    done = cli("plates", "trapped.pdf", "-o", "films")
    assert done.returncode == 0 and "Warning" not in done.text
    assert sorted(os.listdir(tmp_path / "films")) == ["Black.tif", "Navy.tif", "Yellow.tif"]
    with Image.open(tmp_path / "films" / "Navy.tif") as image:
        assert (image.mode, image.size, image.info["dpi"]) == ("L", (833, 833), (600, 600))
    yellow, navy = (ink(tmp_path / "films" / f"{name}.tif")[400] for name in ("Yellow", "Navy"))
    assert (yellow[425], yellow[442], round(navy[425], 1), navy[410]) == (1, 0, 0.4, 0)


def test_a_screen_has_its_ruling_its_angle_and_its_tint(films):
    files = films(document(".3 .5 .7 .2 k 0 0 100 100 re f"), dpi=720, lpi=45)
    for name, tint, angle in (("Cyan", 0.3, 15), ("Magenta", 0.5, 75), ("Yellow", 0.7, 0), ("Black", 0.2, 45)):
        with Image.open(files[f"{name}.tif"]) as image:
            assert image.mode == "1"
        dots = ink(files[f"{name}.tif"])
        spectrum = np.abs(np.fft.fft2(dots - dots.mean()))
        up, across = (np.fft.fftfreq(1000, 1 / 720)[at] for at in np.unravel_index(spectrum.argmax(), spectrum.shape))
        assert dots.mean() == pytest.approx(tint, abs=0.015) and np.hypot(up, across) == pytest.approx(45, abs=1)
        assert abs((np.degrees(np.arctan2(up, across)) - angle + 45) % 90 - 45) < 1


@given(st.integers(0, 255), st.floats(6, 20), st.floats(5, 40))
def test_screening_keeps_every_tint(tint, cell, angle):
    dots = screened(np.full((400, 400), tint, np.uint8), cell, angle)
    assert set(np.unique(dots)) <= {0, 255} and abs(dots.mean() - tint) <= (6 if 0 < tint < 255 else 0)


def test_a_spot_takes_a_free_angle_unless_one_is_given(films):
    art = document(f"{pair('0 0 0 .5 k', spot('Navy', 0.4))} {spot('Lemon')} 0 0 5 5 re f")
    for options, angles in (({}, [45, None, 75]), ({"angle": 22.5, "angles": {"Navy": 52.5}}, [22.5, None, 52.5])):
        films(art, lpi=20, **options)
        assert [plate.angle for plate in films.result.plates] == angles


def test_mirror_negative_and_marks(films):
    plain = ink(films(document(ART))["Black.tif"])
    assert np.array_equal(ink(films(document(ART), mirror=True, negative=True)["Black.tif"]), 1 - plain[:, ::-1])
    marked = {name: ink(path) for name, path in films(document(ART), marks=True).items()}
    black, navy = marked["Black.tif"], marked["Navy.tif"]
    assert np.array_equal(black[72:-72, 72:-72], plain)
    assert (
        black[-36, 36] == 1 and np.array_equal(black[-72:], navy[-72:]) and np.array_equal(black[:, :72], navy[:, :72])
    )
    assert black[:72, 72:130].any() and not np.array_equal(black[:72], navy[:72])


@pytest.mark.parametrize("lpi", [None, 20])
def test_a_pdf_film_is_the_same_picture_at_its_true_size(films, tmp_path, lpi):
    wanted = ink(films(document(ART), lpi=lpi, mirror=True)["Navy.tif"])
    for _ in range(2):  # it may replace itself
        path = films(document(ART), lpi=lpi, mirror=True, format="pdf")["Navy.pdf"]
    subprocess.run(["mutool", "draw", "-q", "-r", "144", "-c", "gray", "-o", tmp_path / "p.png", path], check=True)
    assert np.abs(ink(tmp_path / "p.png") - wanted).max() < 0.02


def test_pages_odd_names_and_registration_marks(films, tmp_path):
    pdf = document(f"{C} 0 0 9 9 re f", "")
    names = ["../Red/2", "aux", "Gold", "gold", "All"]
    spaces = {f"S{at}": separation(name, [0, 1, 0, 0]) for at, name in enumerate(names)}
    add_page(pdf, " ".join(f"/S{at} cs 1 scn {10 * at} 0 9 9 re f" for at in range(len(names))), ColorSpace=spaces)
    told = []
    files = films(pdf, pages="2-3", progress=lambda *figures: told.append(figures))
    assert (
        sorted(os.listdir(tmp_path / "films"))
        == sorted(files)
        == ["Gold-p3.tif", "_._Red_2-p3.tif", "_aux-p3.tif", "gold (2)-p3.tif"]
    )
    assert told == sorted(told) and told[-1] == (2, 2) and len(told) > 4
    assert "page 2 prints nothing, and has no plates" in films.result.warnings
    films(pdf, pages="1")
    assert "not of this run: Gold-p3.tif" in films.result.warnings[-1]


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ("--dpi 0", 2, "--dpi is"),
        ("--lpi nan", 2, "--lpi is"),
        ("--lpi 150 --dpi 300", 2, "needs --dpi 600"),
        ("--angle 45", 2, "add --lpi"),
        ("--lpi 40 --angle Black=x", 2, "takes degrees"),
        ("--pages 3", 2, "1 to 1"),
        ("--dpi 9000 --max-memory-mb 100", 3, "--max-memory-mb"),
        ("--format pdf", 2, "is a PDF job"),
        ("-o Black.pdf", 2, "need a folder"),
    ],
)
def test_what_is_refused_leaves_nothing(cli, tmp_path, options, code, words):
    document(ART).save(tmp_path / "Black.pdf")
    done = cli("plates", "Black.pdf", "-o", ".", *options.split())
    assert (done.returncode, os.listdir(tmp_path)) == (code, ["Black.pdf"]) and words in done.text


def test_an_encrypted_job_gives_no_open_pdf_unasked(tmp_path):
    document(ART).save(job := tmp_path / "job.pdf", encryption=pikepdf.Encryption(owner="o", user="u"))
    with pytest.raises(vectortrap.OptionError, match="--remove-encryption"):
        vectortrap.plates(job, tmp_path / "films", format="pdf", password="u")
    assert "not encrypted" in vectortrap.plates(job, tmp_path / "films", dpi=72, password="u").warnings[-1]
