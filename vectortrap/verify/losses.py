"""Where a trap that is meant to take ink away has taken the wrong one: the ink that draws the edge."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from vectortrap.ink.inks import tint_density
from vectortrap.ink.tints import NEARLY_SOLID
from vectortrap.model.page import Keylines
from vectortrap.rips.ghostscript.separations import NOISE, Separations

#: An ink is the wrong one to take if it is this many times as dense as any that is left.
_MUCH_DENSER = 1.5
#: With this much black left, the edge is still black.
_STILL_BLACK = 0.5
_DIRECTIONS = 16


@dataclass(frozen=True)
class Intent:
    """What is known of how the traps were meant."""

    #: The density of each solid ink, where that was not simply the density of its look.
    densities: Mapping[str, float] = field(default_factory=dict)
    #: By pixel: where a whole colour may be cut back even from paper, as a bar is. None for anywhere.
    cut_back: np.ndarray | None = None
    #: Whether one colour may be cut back from another anywhere.
    has_reverse_traps: bool = False
    #: The keylines that were asked for, each with the pixels of its zone.
    keylines: Sequence[tuple[Keylines, np.ndarray]] = ()
    #: By pixel: where a bar may grow onto paper. None for nowhere.
    widened: np.ndarray | None = None


def is_wrong_ink(
    before: Separations,
    after: Separations,
    pixel: np.ndarray,
    ink: np.ndarray,
    inks: list[str],
    reach: int,
    intent: Intent,
) -> np.ndarray:
    """Tell for each loss, of an `ink` at a flat `pixel` index, whether that ink had to stay. `reach` is in pixels."""
    places, place = np.unique(pixel, return_inverse=True)
    old, new = (np.column_stack([page.plate(name).ravel()[places] for name in inks]) / 255 for page in (before, after))
    types = np.array([before.type_of(name) for name in inks])
    solids = [intent.densities.get(name) or (before.density(name) if name in before.looks else 0) for name in inks]
    is_colour = np.isin(types, ("Normal", "Opaque"))
    black = inks.index("Black")

    # A neighbour that is spread here does not count: by the printing order, it may be the darker.
    kept = np.where(is_colour, np.minimum(old, new), 0)
    densest_left = tint_density(kept, solids).max(axis=1)
    lost_density = (np.where(is_colour, tint_density(old, solids), 0))[place, ink]
    loses_solid_black = (ink == black) & (old[place, black] >= NEARLY_SOLID)
    loses_densest = (lost_density > _MUCH_DENSER * densest_left[place]) & (new[place, black] < _STILL_BLACK)
    is_under_opaque = (new[:, types == "Opaque"] >= NEARLY_SOLID).any(axis=1)
    wrong = (loses_solid_black | loses_densest) & ~is_under_opaque[place]

    may_face_paper = np.ones(len(pixel), bool) if intent.cut_back is None else intent.cut_back.ravel()[pixel]
    rows = np.flatnonzero(wrong & (may_face_paper | intent.has_reverse_traps))
    wrong[rows] = ~_is_found_across(
        before, inks, pixel[rows], ink[rows], kept[place[rows]], may_face_paper[rows], reach
    )
    return np.asarray(wrong)


def _is_found_across(
    before: Separations,
    inks: list[str],
    pixel: np.ndarray,
    ink: np.ndarray,
    left: np.ndarray,
    may_be_paper: np.ndarray,
    reach: int,
) -> np.ndarray:
    """Tell whether a colour nearby lacks the lost `ink` and has all the tints that are `left`.

    The whole colour has then been cut back to what it shares with its neighbour.
    """
    height, width = before.shape
    y, x = np.divmod(pixel, width)
    found = np.zeros(len(pixel), bool)
    tolerance = 2 * NOISE / 255
    for dx, dy in _steps(reach):
        if not len(rows := np.flatnonzero(~found)):
            break
        at = np.clip(y[rows] + dy, 0, height - 1), np.clip(x[rows] + dx, 0, width - 1)
        across = np.column_stack([before.plate(name)[at] for name in inks]) / 255
        lacks_it = (across - left[rows])[np.arange(len(rows)), ink[rows]] <= tolerance
        counts = may_be_paper[rows] | across.any(axis=1)
        found[rows] = counts & lacks_it & (across >= left[rows] - tolerance).all(axis=1)
    return found


def _steps(reach: int) -> Iterator[tuple[int, int]]:
    turns = np.exp(2j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)
    steps = np.rint(np.outer(np.arange(1, reach + 1), turns)).ravel()
    return iter(dict.fromkeys((int(step.real), int(step.imag)) for step in steps.tolist()))
