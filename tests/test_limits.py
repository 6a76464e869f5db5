"""Files that ask for too much are refused, under a cap on memory and on processor time."""

import os
import zlib
from importlib import import_module

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.filters import encoded, lzw_spaces
from support.pages import GROUND, LABEL, C, Y, add_page, form, pair

from vectortrap import LimitError, Limits, OptionError
from vectortrap.geometry.arrays import expand
from vectortrap.limits import timed_page

resource = import_module("resource") if os.name == "posix" else None


def capped(**limits):
    if resource is None:
        return None

    def apply():
        for name, amount in ({"RLIMIT_DATA": 1_500_000_000, "RLIMIT_CPU": 20} | limits).items():
            resource.setrlimit(getattr(resource, name), (amount, amount))

    return apply


def self_containing(pdf):
    loop = form(pdf, "/Loop Do")
    loop.Resources = Dictionary(XObject=Dictionary(Loop=loop))
    add_page(pdf, "/Loop Do", XObject={"Loop": loop})


def doubling(pdf):
    inner = form(pdf, "0 0 1 1 re f")
    for _ in range(40):
        inner = form(pdf, "/Inner Do /Inner Do", Resources=Dictionary(XObject=Dictionary(Inner=inner)))
    add_page(pdf, "/Inner Do", XObject={"Inner": inner})


def dashes(pdf):
    add_page(pdf, f"{GROUND} [.000001] 0 d 10 50 m 90 50 l S")


def absurd_image(pdf):
    photo = pdf.make_stream(b"\0", Subtype=Name.Image, Width=2_000_000_000, Height=2_000_000_000, BitsPerComponent=8)
    photo.ColorSpace = Name.DeviceCMYK
    add_page(pdf, f"{GROUND} 50 0 0 50 20 20 cm /Photo Do", XObject={"Photo": photo})


def fine_pattern(pdf):
    cell = pdf.make_stream(
        f"{Y} 0 0 1 1 re f".encode(), PatternType=1, PaintType=1, BBox=[0, 0, 1, 1], XStep=1e-4, YStep=1e-4
    )
    add_page(pdf, f"{GROUND} /Pattern cs /Cells scn 20 20 60 60 re f", Pattern={"Cells": cell})


def bomb(pdf):
    add_page(pdf, "").Contents.write(zlib.compress(zlib.compress(bytes(50_000_000))), filter=[Name.FlateDecode] * 2)


def lzw_bomb(pdf):
    add_page(pdf, "").Contents.write(lzw_spaces(300), filter=Name.LZWDecode)


def chained_inline_bomb(pdf):
    data = encoded(lzw_spaces(300), ["/ASCIIHexDecode", "/FlateDecode"]).decode()
    add_page(pdf, f"{GROUND} 50 0 0 50 20 20 cm BI /W 2 /H 2 /BPC 8 /CS /CMYK /F [/AHx /Fl /LZW] ID {data} EI")


def one_stream_many_times(pdf):
    add_page(pdf, "").Contents = [pdf.make_stream(zlib.compress(b" " * 9_000_000), Filter=Name.FlateDecode)] * 300


def huge_unit(pdf):
    add_page(pdf, pair(Y, C), size=(14400, 14400)).UserUnit = 75000


def huge_box(pdf):
    add_page(pdf, pair(Y, C)).MediaBox = [0, 0, 10**9, 100]


def far_box(pdf):
    add_page(pdf, pair(Y, C)).MediaBox = [10**12, 0, 10**12 + 100, 100]


def save_as_it_is(pdf, path):
    pdf.save(path, stream_decode_level=pikepdf.StreamDecodeLevel.none, compress_streams=False)


@pytest.mark.parametrize(
    ("build", "options", "named"),
    [
        (self_containing, [], "--max-nesting"),
        (doubling, [], "--max-objects"),
        (dashes, [], "--max-dashes"),
        (absurd_image, [], "--max-image-megapixels"),
        (fine_pattern, [], "--max-pattern-cells"),
        (bomb, ["--max-stream-mb", "10"], "--max-stream-mb"),
        (lzw_bomb, [], "--max-stream-mb"),
        (chained_inline_bomb, [], "--max-stream-mb"),
        (one_stream_many_times, ["--max-stream-mb", "10"], "--max-stream-mb"),
        (huge_unit, [], "--max-page-metres"),
    ],
)
def test_a_refusal_names_the_limit(cli, tmp_path, build, options, named):
    build(pdf := pikepdf.new())
    save_as_it_is(pdf, tmp_path / "job.pdf")
    done = cli("trap", "job.pdf", "-o", "out.pdf", *options, preexec_fn=capped())
    assert (done.returncode, named in done.text) == (3, True), done.text
    assert [path.name for path in tmp_path.iterdir()] == ["job.pdf"]


@pytest.mark.parametrize("command", ["preflight", "inks", "proof"])
@pytest.mark.parametrize(
    ("build", "option"),
    [(huge_box, "--max-page-metres"), (far_box, "--max-page-metres"), (lzw_bomb, "--max-stream-mb")],
)
def test_every_command_that_reads_pages_has_the_limits(cli, tmp_path, command, build, option):
    build(pdf := pikepdf.new())
    save_as_it_is(pdf, tmp_path / "job.pdf")
    done = cli(command, "job.pdf", option, "7")
    assert (done.returncode, f"{option} 7" in done.text) == (3, True), done.text


def test_a_huge_page_is_refused_before_any_other_is_trapped(shop):
    shop.page(pair(Y, C))
    huge_unit(shop.pdf)
    meetings = []
    with pytest.raises(LimitError, match=r"page 2: .* --max-page-metres"):
        shop.run(options={"on_pair": meetings.append})
    assert not meetings


def test_a_billboard_is_trapped_and_the_limit_can_be_raised_as_far_as_the_kernels_are_exact(shop):
    shop.page(pair(Y, C)).UserUnit = 5000
    assert shop.run(options={"limits": Limits(max_page_metres=200)}).trapped
    with pytest.raises(OptionError, match="350 at most"):
        Limits(max_page_metres=1000)


def test_one_array_cannot_take_more_than_the_memory_limit():
    with pytest.raises(LimitError, match=r"page 4: .*--max-memory-mb is 500"), timed_page(Limits(max_memory_mb=500), 4):
        expand(np.array([10_000_000]))


@pytest.mark.skipif(resource is None, reason="it caps the size of files")
def test_a_full_disk_leaves_the_old_output(cli, tmp_path):
    (tmp_path / "out.pdf").write_bytes(b"old")
    done = cli("trap", LABEL, "-o", "out.pdf", "--jobs", "1", preexec_fn=capped(RLIMIT_FSIZE=3000))
    assert (done.returncode, "cannot be written" in done.text) == (5, True)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"out.pdf": b"old"}
