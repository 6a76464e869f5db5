"""Bytes to text, however the file was saved."""

from __future__ import annotations

import codecs
import math
import re

_WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
#: In bytes. Every format starts in ASCII, to which the wide encodings give zero bytes.
_HEAD = 200


def decode_file(data: bytes | str) -> str:
    """The text of a file, with Unix line ends and none of the marks that editors and spoolers add."""
    text = data if isinstance(data, str) else _decoded(data)
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff\x04").rstrip("\x1a\x04\x00")


def _decoded(data: bytes) -> str:
    from charset_normalizer import from_bytes, utils

    # A few names are too little text to guess a code page by, so only a declared one is offered.
    is_wide = b"\0" in data.rstrip(b"\0")[:_HEAD]
    encodings = _WIDE if is_wide else [utils.any_specified_encoding(data) or "utf_8"]
    found = from_bytes(data, cp_isolation=encodings, threshold=math.inf).best()
    return decode_name(data) if found is None else str(found)


def _western(fault: UnicodeError) -> tuple[str, int]:
    assert isinstance(fault, UnicodeDecodeError)
    byte = fault.object[fault.start : fault.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), fault.start + 1


codecs.register_error("psparams.western", _western)


def decode_name(data: bytes) -> str:
    """UTF-8, with any byte that is not taken from the Western code page."""
    return data.decode("utf-8", "psparams.western")


def is_doubtful(data: bytes, text: str) -> bool:
    """Whether a file that was read as this `text` seems to be in a code page that is neither Western nor declared."""
    has_foreign_word = re.search("[\udc80-\udcff]{2}", data.decode("utf-8", "surrogateescape")) is not None
    return has_foreign_word and text == decode_file(decode_name(data))
