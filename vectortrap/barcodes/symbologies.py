"""What each symbology asks of the print."""

from __future__ import annotations

from enum import StrEnum

from vectortrap.plain_data import plain_value

POINTS_PER_MM = 72 / 25.4


class Kind(StrEnum):
    """How a symbol is built. The values are those of the report."""

    LINEAR = "linear"
    STACKED = "stacked"
    QR = "QR"
    DATA_MATRIX = "Data Matrix"
    #: Aztec, MaxiCode, and any field of modules that is not read.
    MATRIX = "matrix"

    @property
    def has_bars(self) -> bool:
        """Whether only widths carry its data, so that heights do not matter."""
        return self in (Kind.LINEAR, Kind.STACKED)


@plain_value
class Symbology:
    kind: Kind
    #: In modules, before its start and after its end. Any but a linear code needs the first above and below too.
    quiet_zones: tuple[float, float]
    #: The least module that is usual for it, in millimetres.
    least_module: float
    #: For an EAN or a UPC, which may have an add-on: the length of the code itself, in modules.
    retail_length: int = 0


_INDUSTRIAL = Symbology(Kind.LINEAR, (10, 10), 0.19)
_DATABAR = Symbology(Kind.LINEAR, (0, 0), 0.17)
_STACKED_DATABAR = Symbology(Kind.STACKED, (0, 0), 0.17)
_SMALL_QR = Symbology(Kind.QR, (2, 2), 0.25)
#: In modules: the quiet zone after an add-on.
AFTER_ADD_ON = 5

_BY_NAME = {
    "EAN-13": Symbology(Kind.LINEAR, (11, 7), 0.264, retail_length=95),
    "ISBN": Symbology(Kind.LINEAR, (11, 7), 0.264, retail_length=95),
    "EAN-8": Symbology(Kind.LINEAR, (7, 7), 0.264, retail_length=67),
    "UPC-A": Symbology(Kind.LINEAR, (9, 9), 0.264, retail_length=95),
    "UPC-E": Symbology(Kind.LINEAR, (9, 7), 0.264, retail_length=51),
    "ITF-14": Symbology(Kind.LINEAR, (10, 10), 0.495),
    "DataBar Omni": _DATABAR,
    "DataBar Limited": _DATABAR,
    "DataBar Expanded": _DATABAR,
    "DataBar Stacked": _STACKED_DATABAR,
    "DataBar Stacked Omni": _STACKED_DATABAR,
    "DataBar Expanded Stacked": _STACKED_DATABAR,
    "PDF417": Symbology(Kind.STACKED, (2, 2), 0.17),
    "Compact PDF417": Symbology(Kind.STACKED, (2, 2), 0.17),
    "MicroPDF417": Symbology(Kind.STACKED, (1, 1), 0.17),
    "QR Code": Symbology(Kind.QR, (4, 4), 0.25),
    "QR Code Model 1": Symbology(Kind.QR, (4, 4), 0.25),
    "Micro QR Code": _SMALL_QR,
    "rMQR Code": _SMALL_QR,
    "Data Matrix": Symbology(Kind.DATA_MATRIX, (1, 1), 0.25),
    "Aztec": Symbology(Kind.MATRIX, (0, 0), 0.25),
    "MaxiCode": Symbology(Kind.MATRIX, (1, 1), 0),
}


def symbology_named(name: str) -> Symbology:
    """All the others that the decoder knows are linear, like Code 128 and Code 39, and have the same needs."""
    return _BY_NAME.get(name, _INDUSTRIAL)
