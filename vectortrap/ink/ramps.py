"""A shop's own ramps, from a JSON file."""

from __future__ import annotations

import json

import numpy as np

from psparams.diagnostics import closest
from psparams.text import decode_file
from vectortrap.ink.separation import default_ramps
from vectortrap.ink.tables import Ramps

FORMAT_VERSION = 1
_MAX_BYTES = 1_000_000
_AGREEMENT = 0.005


def read_ramps(data: bytes) -> Ramps:
    """A ramp that the file leaves out is the default one, bent to the file's corners. Raises ValueError."""
    if len(data) > _MAX_BYTES:
        raise ValueError(f"a ramps file has at most {_MAX_BYTES:,} bytes")
    try:
        document = json.loads(decode_file(data))
    except (ValueError, RecursionError) as fault:
        raise ValueError(f"it is not valid JSON: {fault}") from None
    if not isinstance(document, dict) or not document.keys() - {"FormatVersion"}:
        raise ValueError('it has no ramps; write {"white-black": [[0, 0, 0, 0], [0, 0, 0, 1]]}')
    if document.pop("FormatVersion", FORMAT_VERSION) != FORMAT_VERSION:
        raise ValueError(f"its FormatVersion is not the number {FORMAT_VERSION}")
    defaults = default_ramps()
    names = {"-".join(ends[::way]): (ends, way) for ends in defaults for way in (1, -1)}
    own: dict[tuple[str, str], np.ndarray] = {}
    corners: dict[str, np.ndarray] = {}
    for name, rows in document.items():
        if name not in names:
            raise ValueError(f"there is no ramp {name}; did you mean {closest(name, names) or 'white-black'}?")
        ends, way = names[name]
        own[ends] = _checked(name, rows)[::way]
        for corner, tints in zip(ends, own[ends][[0, -1]], strict=True):
            if np.abs(corners.setdefault(corner, tints) - tints).max() > _AGREEMENT:
                raise ValueError(f"{name} gives {corner} other inks than an earlier ramp does")
    for ends, ramp in defaults.items():
        share = np.linspace(0, 1, len(ramp))[:, None]
        first, last = (corners.get(corner, tints) - tints for corner, tints in zip(ends, ramp[[0, -1]], strict=True))
        own.setdefault(ends, np.clip(ramp + (1 - share) * first + share * last, 0, 1))
    return {ends: own[ends] for ends in defaults}


def _checked(name: str, rows: object) -> np.ndarray:
    def is_colour(row: object) -> bool:
        return (
            isinstance(row, list)
            and len(row) == 4
            and all(type(tint) in (int, float) and 0 <= tint <= 1 for tint in row)
        )

    if not isinstance(rows, list) or len(rows) < 2 or not all(map(is_colour, rows)):
        raise ValueError(f"{name} takes two or more colours, each four numbers from 0 to 1")
    return np.array(rows, float)
