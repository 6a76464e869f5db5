"""A shop's own decision on a pair of colours."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vectortrap.errors import OptionError, contained
from vectortrap.rules.contrast import Contrast

#: The widest trap that a hook may ask for, in points, unless the parameters' own are wider.
WIDEST = 4.0


@dataclass(frozen=True)
class Meeting:
    """Two inked colours that touch, and what the rules decided.

    Attributes:
        lighter: The colour of lower neutral density, as tints from 0 to 1 by ink name.
        darker: The other colour.
        spread: How many points the lighter goes under the darker.
        choke: How many points the darker goes under the lighter.
    """

    lighter: Mapping[str, float]
    darker: Mapping[str, float]
    spread: float
    choke: float


#: Returns the meeting with other widths, or None to leave the rules' decision.
PairHook = Callable[[Meeting], Meeting | None]
_Tints = tuple[float, ...]


def hooked_widths(hook: PairHook, edge: Contrast, here: np.ndarray, there: np.ndarray, widest: float) -> np.ndarray:
    """Ask the hook for the width on the near side of each edge.

    The rules' own are `here`, and `there` on the far side.
    """

    def named(tints: _Tints) -> dict[str, float]:
        return {name: tint for name, tint in zip(edge.plates.names, tints, strict=True) if tint}

    @lru_cache(maxsize=10_000)
    def ask(lighter: _Tints, darker: _Tints, spread: float, choke: float) -> tuple[float, float]:
        return _answer(hook, Meeting(named(lighter), named(darker), spread, choke), widest)

    near = edge.near.tints
    far = edge.far.tints
    widths = here.copy()
    for row in np.flatnonzero((edge.near_density > 0) & (edge.far_density > 0) & (near != far).any(axis=1)):
        own = tuple(near[row].round(3).tolist())
        other = tuple(far[row].round(3).tolist())
        if (edge.near_density[row], own) > (edge.far_density[row], other):
            widths[row], _ = ask(other, own, float(here[row]), float(there[row]))
        else:
            _, widths[row] = ask(own, other, float(there[row]), float(here[row]))
    return widths


def _answer(hook: PairHook, meeting: Meeting, widest: float) -> tuple[float, float]:
    try:
        answer = hook(meeting) or meeting
        spread = float(answer.spread)
        choke = float(answer.choke)
    except Exception as fault:
        raise OptionError(f"the on_pair hook failed: {contained(fault)}") from fault
    if not (0 <= spread <= widest and 0 <= choke <= widest):
        raise OptionError(f"the on_pair hook must give widths from 0 to {widest:g} pt, not {spread:g} and {choke:g}")
    return spread, choke
