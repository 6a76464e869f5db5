"""Compress what is drawn, each size of it in the quickest way."""

from __future__ import annotations

import zlib

_LEVEL = 4
#: In bytes. Setting up zlib's usual tables takes longer than compressing a small inlay.
_SMALL = 4096
#: In bytes. From here on, libdeflate saves more time than loading it takes.
_LARGE = 2_000_000


def deflated(data: bytes) -> bytes:
    if len(data) > _LARGE:
        from imagecodecs import deflate_encode

        return bytes(deflate_encode(data, level=1))  # as small as zlib makes it at our level
    if len(data) > _SMALL:
        return zlib.compress(data, _LEVEL)
    packer = zlib.compressobj(_LEVEL, wbits=13, memLevel=5)
    return packer.compress(data) + packer.flush()
