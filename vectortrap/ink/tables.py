"""Tables over a cube, and RGB to CMYK through one that is built from ramps.

The interpolation and the smoothing follow Morovič and others, "Color color processing".
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product

import numpy as np

from vectortrap.ink.inks import PROCESS_DENSITY, tint_density

NODES = 17
CORNERS = {
    "white": (1, 1, 1), "red": (1, 0, 0), "yellow": (1, 1, 0), "green": (0, 1, 0),
    "cyan": (0, 1, 1), "blue": (0, 0, 1), "magenta": (1, 0, 1), "black": (0, 0, 0),
}  # fmt: skip
HUES = tuple(CORNERS)[1:-1]
#: The two corners of each ramp: white to black, and for each hue from white, to black and to the next hue.
RAMP_ENDS = (
    ("white", "black"),
    *(
        ends
        for hue, following in zip(HUES, (*HUES[1:], HUES[0]), strict=True)
        for ends in (("white", hue), (hue, "black"), (hue, following))
    ),
)
#: By its two corners: rows of CMYK, evenly spaced from the first to the second.
Ramps = Mapping[tuple[str, str], np.ndarray]


def tetrahedral(table: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Points of the unit cube. Each cell is cut along its grey diagonal, so a grey draws on greys alone."""
    size = len(table)
    position = np.clip(points, 0, 1) * (size - 1)
    cell = np.minimum(position.astype(np.intp), size - 2)
    x, y, z = np.moveaxis(position - cell, -1, 0).astype(table.dtype)
    most, least = np.maximum(np.maximum(x, y), z), np.minimum(np.minimum(x, y), z)
    middle, diagonal = x + y + z - most - least, size * size + size + 1
    first = cell[..., 0] * size * size + cell[..., 1] * size + cell[..., 2]
    second = first + np.where(x == most, size * size, np.where(y == most, size, 1))
    third = first + diagonal - np.where(z == least, 1, np.where(y == least, size, size * size))
    nodes = table.reshape(size**3, -1)
    corners = ((first, 1 - most), (second, most - middle), (third, middle - least), (first + diagonal, least))
    return sum(nodes.take(index, axis=0) * weight[..., None] for index, weight in corners)  # type: ignore[return-value]


def _along(ramp: np.ndarray, share: np.ndarray | float) -> np.ndarray:
    return np.stack([np.interp(share, np.linspace(0, 1, len(ramp)), ink) for ink in ramp.T], axis=-1)


def _chroma(rgb: np.ndarray) -> np.ndarray:
    """In the plane across the grey axis, as x + iy; its angle is the pseudo-hue."""
    return rgb @ np.exp(2j * np.pi / 3 * np.arange(3))


def interpolated(ramps: Ramps, rgb: np.ndarray) -> np.ndarray:
    """Each colour from the grey and from its two neighbours in hue, all at its own pseudo-lightness R + G + B."""
    result, lightness = np.zeros((len(rgb), 4)), rgb.sum(axis=1).round(9)
    for level in np.unique(lightness):
        rows, grey = lightness == level, _along(ramps["white", "black"], 1 - level / 3)
        if level in (0, 3):
            result[rows] = grey
            continue
        ring = {}
        for (start, end), ramp in ramps.items():
            first, last = np.array(CORNERS[start]), np.array(CORNERS[end])
            share = (level - first.sum()) / (last.sum() - first.sum())
            if 0 <= share <= 1 and (start, end) != ("white", "black"):
                place = _chroma(first + share * (last - first))
                ring[round(np.angle(place) % (2 * np.pi), 6) % round(2 * np.pi, 6)] = place, _along(ramp, share)
        hues = sorted(ring)
        places, inks = (np.array([ring[hue][part] for hue in hues]) for part in (0, 1))
        wanted = _chroma(rgb[rows])
        before = np.searchsorted(hues, np.angle(wanted) % (2 * np.pi), side="right") - 1
        after = (before + 1) % len(hues)
        area = (places[before].conj() * places[after]).imag
        weights = (wanted.conj() * places[after]).imag / area, (places[before].conj() * wanted).imag / area
        result[rows] = grey + weights[0][:, None] * (inks[before] - grey) + weights[1][:, None] * (inks[after] - grey)
    return np.clip(result, 0, 1).round(9)


def _kinds(size: int) -> np.ndarray:
    """A number for each corner, edge, face and face ramp, one for the greys and one for the interior."""
    r, g, b = index = np.indices((size,) * 3)
    ends = (index == 0) + 2 * (index == size - 1)
    on_face = (ends > 0).sum(axis=0) == 1
    on_ramp = on_face & ((r == g) | (g == b) | (r == b))
    return ends[0] + 3 * ends[1] + 9 * ends[2] + 27 * on_ramp + 54 * ((r == g) & (g == b))


def _averaged(table: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """Neighbours count in opposite pairs of the node's own kind, so that a straight ramp stays where it is."""
    size = len(table)
    values, kinds = np.pad(table, [(1, 1)] * 3 + [(0, 0)]), np.pad(kinds, 1, constant_values=-1)

    def moved(array: np.ndarray, step: np.ndarray) -> np.ndarray:
        return array[tuple(slice(1 + axis, 1 + axis + size) for axis in step)]

    total, weights, own = np.zeros_like(table), np.zeros((*table.shape[:3], 1)), moved(kinds, np.zeros(3, int))
    for step in map(np.array, product((-1, 0, 1), repeat=3)):
        weight = ((moved(kinds, step) == own) & (moved(kinds, -step) == own))[..., None] / 2 ** np.abs(step).sum()
        total, weights = total + weight * moved(values, step), weights + weight
    return total / weights


def smoothed(table: np.ndarray) -> np.ndarray:
    """Each node among its own kind. The greys then get the lightness that their surroundings have come to."""
    result, axis = _averaged(table, _kinds(len(table))), (np.arange(len(table)),) * 3
    greys, surroundings = result[axis][::-1], _averaged(table, np.zeros(table.shape[:3], int))[axis]
    darkness, wanted = (tint_density(tints, PROCESS_DENSITY).sum(axis=1) for tints in (greys, surroundings))
    result[axis] = _along(greys, np.interp(wanted, np.maximum.accumulate(darkness), np.linspace(0, 1, len(greys))))
    result[0, 0, 0], result[-1, -1, -1] = table[0, 0, 0], table[-1, -1, -1]
    return result


def separation_table(ramps: Ramps) -> np.ndarray:
    """CMYK by R, G and B."""
    grid = np.indices((NODES,) * 3).reshape(3, -1).T / (NODES - 1)
    return smoothed(interpolated(ramps, grid).reshape(NODES, NODES, NODES, 4))
