"""Encoders for the filters of a stream."""

import base64
import zlib

import imagecodecs

_CLEAR, _END = 256, 257


def lzw_codes(codes, early_change=1):
    """Pack LZW codes, each as wide as the table is by then."""
    digits, free = [], _END
    for code in codes:
        digits.append(f"{code:0{(free + early_change).bit_length()}b}")
        free = _END if code == _CLEAR else free + 1
    text = "".join(digits)
    text += "0" * (-len(text) % 8)
    return int(text, 2).to_bytes(len(text) // 8)


def lzw_spaces(tables, early_change=1):
    """Give 7.2 MB of spaces for each of these tables, in 5 kB."""
    return lzw_codes([_CLEAR, ord(" "), *range(258, 4050)] * tables + [_END], early_change)


def _run_length(data):
    pieces = (data[at : at + 128] for at in range(0, len(data), 128))
    runs = (
        bytes([257 - len(piece), piece[0]])
        if len(piece) > 1 and len(set(piece)) == 1
        else bytes([len(piece) - 1]) + piece
        for piece in pieces
    )
    return b"".join(runs) + b"\x80"


ENCODERS = {
    "/FlateDecode": zlib.compress,
    "/LZWDecode": imagecodecs.lzw_encode,
    "/RunLengthDecode": _run_length,
    "/ASCII85Decode": lambda data: base64.a85encode(data) + b"~>",
    "/ASCIIHexDecode": lambda data: data.hex().encode() + b">",
}


def encoded(data, filters):
    for name in reversed(filters):
        data = ENCODERS[name](data)
    return data
