"""An image stream to its samples."""

from __future__ import annotations

import io
import struct
from typing import Any

import numpy as np
import pikepdf

from vectortrap.limits import Limits, check_room
from vectortrap.pdf.objects import entry, listed, stream_bytes, unpack_samples

_JPEG, _JPEG_2000, _FAX, _JBIG2 = "/DCTDecode", "/JPXDecode", "/CCITTFaxDecode", "/JBIG2Decode"
_ABBREVIATIONS = {"/DCT": _JPEG, "/CCF": _FAX}


def check_size(width: float, height: float, limits: Limits) -> None:
    limits.check("max_image_megapixels", width * height / 1e6, f"an image of {width} x {height} pixels")


def decoded_samples(image: Any, components: int, limits: Limits) -> tuple[np.ndarray, int]:
    """Decode an image. Returns its samples by row, column and component, and the bits to each."""
    width, height = int(image.Width), int(image.Height)
    bits = 1 if image.get("/ImageMask") else int(image.get("/BitsPerComponent", 8))
    filters, settings = listed(image.get("/Filter")), listed(image.get("/DecodeParms"))
    settings += [None] * (len(filters) - len(settings))
    codec = _ABBREVIATIONS.get(str(filters[-1]), str(filters[-1])) if filters else None
    if codec not in (_JPEG, _JPEG_2000, _FAX, _JBIG2):
        data = stream_bytes(image, limits)
        limits.check("max_stream_mb", width * height * components * bits / 8e6, "an image's decompressed size")
        if len(data) < (height - 1) * ((width * components * bits + 7) // 8):
            raise ValueError("its data is cut short")
        return unpack_samples(data, bits, height, width * components).reshape(height, width, components), bits
    data = image.read_raw_bytes()
    if len(filters) > 1:
        with pikepdf.new() as scratch:
            outer = [pikepdf.Object.parse(each.unparse(True)) if each is not None else None for each in settings[:-1]]
            data = stream_bytes(scratch.make_stream(data, Filter=filters[:-1], DecodeParms=outer), limits)
    if codec == _JPEG:
        return np.atleast_3d(_jpeg(data, limits)), 8
    if codec == _JPEG_2000:
        return _jpeg_2000(data, limits)
    if codec == _FAX:
        return _fax(data, settings[-1], height, limits)[:, :width, None], 1
    return _jbig2(data, settings[-1], width, height, limits)[:, :width, None], 1


def _jpeg(data: bytes, limits: Limits) -> np.ndarray:
    from PIL.JpegImagePlugin import JpegImageFile

    picture = JpegImageFile(io.BytesIO(data))
    check_size(*picture.size, limits)
    check_room(picture.width * picture.height * len(picture.getbands()))
    # Pillow inverts CMYK, as Photoshop stores it. In a PDF that is left to the Decode array.
    return ~np.asarray(picture) if picture.mode == "CMYK" else np.asarray(picture)


def jpeg_2000_header(data: bytes) -> tuple[int, int, int, int]:
    """Read the width, height, components and bits of a JPEG 2000 image."""
    width, height, components, depth = struct.unpack_from(">II24xHB", data, data.index(b"\xff\x4f\xff\x51") + 8)
    return width, height, components, (depth & 127) + 1


def jpeg_2000_components(image: Any) -> int:
    """Count the colour components of an image that states no colour space."""
    return jpeg_2000_header(image.read_raw_bytes())[2] - bool(image.get("/SMaskInData"))


def _jpeg_2000(data: bytes, limits: Limits) -> tuple[np.ndarray, int]:
    import imagecodecs

    width, height, components, bits = jpeg_2000_header(data)
    check_size(width, height, limits)
    check_room(width * height * components * bits / 8)
    # The bare codestream: the PDF's colour space overrides whatever the wrapper says, palette included.
    return np.atleast_3d(imagecodecs.jpeg2k_decode(data[data.index(b"\xff\x4f\xff\x51") :])), bits


def _fax(data: bytes, settings: Any, height: int, limits: Limits) -> np.ndarray:
    import imagecodecs

    scheme, columns = int(entry(settings, "/K") or 0), int(entry(settings, "/Columns") or 1728)
    check_size(columns, height, limits)
    if scheme < 0 and entry(settings, "/EncodedByteAlign"):
        from playa.ccitt import ccittfaxdecode

        packed = ccittfaxdecode(data, {"K": -1, "Columns": columns, "EncodedByteAlign": True, "BlackIs1": True})
        black = unpack_samples(packed, 1, height, columns)
    elif scheme < 0:
        black = imagecodecs.ccittfax4_decode(data, height, columns)
    else:
        black = imagecodecs.ccittfax3_decode(data, height, columns, t4options=int(scheme > 0))
    return ((black != 0) == bool(entry(settings, "/BlackIs1"))).astype(np.uint8)


def _jbig2(data: bytes, settings: Any, width: int, height: int, limits: Limits) -> np.ndarray:
    from pikepdf import jbig2

    if not jbig2.get_decoder().available():
        raise ValueError("JBIG2 needs the program jbig2dec; install it")
    shared = entry(settings, "/JBIG2Globals")
    packed = jbig2.get_decoder().decode_jbig2(data, b"" if shared is None else stream_bytes(shared, limits))
    return unpack_samples(packed, 1, height, width)
