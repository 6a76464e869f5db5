"""A stream's size is known before it is decompressed, whatever its filters are."""

import zlib

import numpy as np
import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pikepdf import Dictionary, Name
from support.filters import ENCODERS, encoded, lzw_spaces

import vectortrap
from vectortrap import LimitError, Limits
from vectortrap.kernels.guards.expansion import lzw_size, run_length_size
from vectortrap.pdf.objects import stream_bytes
from vectortrap.pdf.stream_sizes import check_before_opening

chances = st.integers(0, 10**6).map(np.random.default_rng)
SMALL = Limits(max_stream_mb=10)


def some_data(chance):
    """Runs, and enough noise to fill an LZW table."""
    count = chance.integers(1, 6000)
    return np.repeat(chance.integers(0, 256, count, np.uint8), chance.choice([1, 1, 2, 40], count)).tobytes()


@given(chances)
def test_counting_gives_the_size_of_what_was_encoded(chance):
    data = some_data(chance)
    assert lzw_size(encoded(data, ["/LZWDecode"]), 1, 10**9) == len(data)
    assert run_length_size(encoded(data, ["/RunLengthDecode"]), 10**9) == len(data)


@given(st.binary(max_size=300))
def test_any_bytes_count_as_no_less_than_qpdf_makes_of_them(data):
    with pikepdf.new() as pdf:
        for name, size in (
            (Name.LZWDecode, lzw_size(data, 1, 10**9)),
            (Name.RunLengthDecode, run_length_size(data, 10**9)),
        ):
            try:
                decoded = pdf.make_stream(data, Filter=name).read_bytes(pikepdf.StreamDecodeLevel.specialized)
            except (pikepdf.PikepdfError, RuntimeError):
                decoded = b""
            assert size >= len(decoded)


@given(chances, st.lists(st.sampled_from(sorted(ENCODERS)), min_size=1, max_size=3))
def test_a_chain_of_filters_is_read_within_the_limit_and_refused_beyond_it(chance, filters):
    data = some_data(chance)
    largest = max(len(encoded(data, filters[at:])) for at in range(len(filters) + 1))
    with pikepdf.new() as pdf:
        stream = pdf.make_stream(encoded(data, filters), Filter=list(map(Name, filters)))
        assert stream_bytes(stream, Limits(max_stream_mb=2 * (largest + 9) / 1e6)) == data
        if filters != ["/ASCIIHexDecode"] * len(filters):  # that alone can only shrink
            with pytest.raises(LimitError, match="--max-stream-mb"):
                stream_bytes(stream, Limits(max_stream_mb=(len(data) - 0.5) / 1e6))


@pytest.mark.parametrize("early_change", [0, 1])
def test_lzw_is_counted_with_its_own_change_of_width(early_change):
    with pikepdf.new() as pdf:
        settings = Dictionary(EarlyChange=early_change)
        stream = pdf.make_stream(lzw_spaces(1, early_change), Filter=Name.LZWDecode, DecodeParms=settings)
        size = len(stream_bytes(stream, SMALL))
        with pytest.raises(LimitError):
            stream_bytes(stream, Limits(max_stream_mb=(size - 1) / 1e6))


def test_damage_in_one_filter_does_not_hide_the_size_behind_it():
    deflater = zlib.compressobj()
    damaged = deflater.compress(lzw_spaces(3)) + deflater.flush(zlib.Z_FULL_FLUSH) + b"\xff" * 20
    with pikepdf.new() as pdf, pytest.raises(LimitError, match="--max-stream-mb"):
        stream_bytes(pdf.make_stream(damaged, Filter=[Name.FlateDecode, Name.LZWDecode]), SMALL)


@pytest.mark.parametrize("name", [b"/LZWDecode", b"[/LZW]", b"/#4cZW#44ecode"])
def test_a_stream_that_qpdf_would_decode_unasked_is_refused_before_the_file_is_opened(tmp_path, name):
    head = b"%%PDF-1.5\n1 0 obj << /Type /XRef /Filter %b /W [1 2 1] /Root 2 0 R /Length 3 0 R >>\r\nstream\r\n" % name
    with pytest.raises(LimitError, match="--max-stream-mb"):
        vectortrap.trap(
            head + lzw_spaces(2) + b"\nendstream endobj startxref 9 %%EOF", tmp_path / "out.pdf", limits=SMALL
        )


def test_the_name_of_lzw_elsewhere_is_no_filter():
    check_before_opening(b"1 0 obj << /Title (/LZW) >> stream\n%b\nendstream" % lzw_spaces(2), SMALL)
    with pytest.raises(LimitError):
        check_before_opening(b"(/LZW) endobj 1 0 obj << /Filter /LZW >> stream\n%b\nendstream" % lzw_spaces(2), SMALL)
